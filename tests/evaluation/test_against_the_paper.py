import math

import pandas as pd
import pytest
from support import PAPER_NETWORKS

import wcycle_neo4j as wcy

RUNS = 2000
PAPER_ONLY = {"selected": False, "stability": False, "protection": False}
# Where the paper's Table 3 cannot be reproduced, and what independent code gives there.
TABLE_3_DIFFERS = {
    ("Bible", "wcycle"): 0.883,
    ("Collaboration", "wcycle"): 0.9869,
    ("USAir", "wc"): 0.6747,
    ("USAir", "wbc"): 0.9518,
}


@pytest.fixture(scope="session")
def evaluations(data_dir):
    return {
        name: wcy.evaluate(wcy.read_network(data_dir / "paper" / f"{name}.csv"), runs=RUNS, **PAPER_ONLY)
        for name in PAPER_NETWORKS
    }


def test_table_1(evaluations, tables, paper_name):
    published = tables["published"]["topology"][paper_name] | ({"edges": 2126} if paper_name == "USAir" else {})
    ours = evaluations[paper_name]["topology"].iloc[0]
    for measure, value in published.items():
        last_digit = 1e-3 if measure in ("mean_degree", "clustering") else 1e-4
        assert ours[measure] == pytest.approx(value, abs=last_digit), measure


def test_table_2(evaluations, tables, paper_name, reference_scores):
    ours = evaluations[paper_name]["overlap"].query("percent == 5").set_index("indicator")["jaccard"]
    scores = reference_scores.loc[evaluations[paper_name].network.ids].map(lambda value: float(f"{value:.12g}"))
    groups = {name: set(values.nlargest(math.ceil(len(values) / 20)).index) for name, values in scores.items()}
    for name, group in groups.items():
        jaccards = [len(group & other) / len(group | other) for key, other in groups.items() if key != name]
        assert ours[name] == pytest.approx(sum(jaccards) / 5)
    if paper_name != "USAir":  # whose published row is up to 0.074 away
        assert ours.to_dict() == pytest.approx(tables["published"]["jaccard_top_5_percent"][paper_name], abs=0.025)


def test_table_3(evaluations, tables, paper_name):
    table = evaluations[paper_name]["individuation"].set_index(["percent", "indicator"])["individuation"]
    for indicator, published in tables["published"]["individuation"][paper_name].items():
        expected = TABLE_3_DIFFERS.get((paper_name, indicator), published)
        assert table[50 if paper_name == "USAir" else 30, indicator] == pytest.approx(expected, abs=1e-4), indicator


def test_spread_of_the_top_3_percent(evaluations, tables, paper_name):
    evaluation, expected = (
        evaluations[paper_name],
        tables["measured"]["spread_top_3_percent_at_1.5_threshold"][paper_name],
    )
    assert evaluation["topology"]["threshold"][0] == pytest.approx(expected["threshold"], abs=1e-8)
    assert evaluation.settings["size"] == expected["k"]
    deviation = expected["sd_of_one_run"]
    for row in evaluation["comparison"].itertuples():
        # Random groups vary more than one fixed group does, so each row brings its own standard error.
        noise = (row.high - row.spread) / 1.96 * (1 + RUNS / expected["runs"]) ** 0.5
        assert row.spread == pytest.approx(expected["mean_reached"][row.group], abs=4 * noise)
    group = wcy.top_group(evaluation.scores["wcycle"])
    assert wcy.spread(evaluation.network, group, runs=RUNS).reached.std() == pytest.approx(deviation, rel=0.1)


def test_distance_similarity_and_cost(evaluations, tables, paper_name):
    evaluation = evaluations[paper_name]
    ours = evaluation["comparison"].set_index("group")
    hops = wcy.evaluate(evaluation.network, evaluation.scores, length="hops", runs=2, **PAPER_ONLY)[
        "comparison"
    ].set_index("group")
    for group, expected in tables["measured"]["top_3_percent_group"][paper_name].items():
        measured = {
            "distance_hops": hops["distance"][group],
            "distance_weighted": ours["distance"][group],
            "similarity": ours["similarity"][group],
            "cost": ours["cost"][group],
        }
        assert measured == pytest.approx(expected, rel=2e-5), group


def test_mean_kendall_tau_b(evaluations, tables):
    taus = pd.concat(evaluation["correlation"] for evaluation in evaluations.values())
    means = taus.groupby(["indicator", "other"])["tau_b"].mean()
    for indicator, expected in tables["measured"]["mean_kendall_tau_b"].items():
        assert means[indicator].to_dict() == pytest.approx(expected, abs=2e-4)
