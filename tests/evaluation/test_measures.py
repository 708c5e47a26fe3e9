import itertools
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from epidemics import step_by_step
from graphs import random_graph, weighted

import wcycle_neo4j as wcy
from wcycle_neo4j.report.tables import comparison

GRAPH = nx.disjoint_union(random_graph(150, 400, seed=1), random_graph(50, 140, seed=2))
WITH_CHANCE = ["comparison", "distance", "spread_by_size", "spread_by_beta", "similarity", "similarity_spread", "cost"]


@pytest.fixture(scope="module")
def evaluation():
    return wcy.evaluate(GRAPH, top=13, runs=3000, selected=False, protection=False)


def test_topology_agrees_with_networkx(evaluation):
    row = evaluation["topology"].iloc[0]
    assert row["clustering"] == pytest.approx(nx.average_clustering(GRAPH))
    assert row["density"] == pytest.approx(nx.density(GRAPH))
    assert (row["components"], row["cycles"]) == (nx.number_connected_components(GRAPH), len(nx.cycle_basis(GRAPH)))


def test_tau_a_counts_pairs(evaluation):
    signs = [np.sign(np.subtract.outer(*[evaluation.scores[name].to_numpy()] * 2)) for name in ("wcycle", "wc")]
    tau_a = evaluation["correlation"].set_index(["indicator", "other"])["tau_a"]["wc", "wcycle"]
    assert tau_a == pytest.approx((signs[0] * signs[1]).sum() / (200 * 199))


def test_distance_and_similarity_agree_with_networkx(evaluation):
    lengths = dict(nx.all_pairs_dijkstra_path_length(GRAPH))
    table = evaluation["distance"].merge(evaluation["similarity"], on=["percent", "size", "group"])
    for row in table.query("group != 'random' and percent > 2").itertuples():
        pairs = list(itertools.combinations(wcy.top_group(evaluation.scores[row.group], f"{row.percent}%"), 2))
        joined = [lengths[a][b] for a, b in pairs if b in lengths[a]]
        assert (row.distance, row.connected) == pytest.approx((np.mean(joined), len(joined) / len(pairs)))
        assert row.similarity == pytest.approx(np.mean([value for *_, value in nx.jaccard_coefficient(GRAPH, pairs)]))
    assert any("several components" in note for note in evaluation.notes)


def test_rank_frequency_and_cost_by_hand():
    # Strengths 6, 4, 4, 2 and six times 1, so the costs s / p(s) are 60, 20, 20, 20 and 1 / 0.6.
    graph = weighted((0, 1, 3), (0, 2, 3), (1, 4, 1), (2, 5, 1), (3, 6, 1), (3, 7, 1), (8, 9, 1))
    result = wcy.evaluate(graph, top=2, beta=0.1)
    assert result["rank_frequency"].query("indicator == 'wd'")["nodes"].tolist() == [1, 2]
    costs = result["comparison"].set_index("group")["cost"]
    assert (costs["wd"], costs["random"]) == pytest.approx((80, 2 * 13))


def test_random_groups_stand_beside_every_result_and_are_truly_random(evaluation):
    for measure in WITH_CHANCE:
        counts = evaluation[measure]["group"].value_counts()
        assert counts["random"] == counts["wcycle"] > 0, measure
    rng, beta = random.Random(1), evaluation.settings["beta_value"]
    plain = [step_by_step(GRAPH, rng.sample(list(GRAPH), 13), beta, 0.5, rng) for _ in range(1500)]
    ours = evaluation["comparison"].set_index("group")["spread"]["random"]
    assert ours == pytest.approx(np.mean(plain), abs=4 * np.std(plain) * (1 / 1500 + 1 / 3000) ** 0.5)


def test_groups_are_compared_on_the_outbreaks_that_spread_uses(evaluation):
    wcycle, wd = (wcy.spread(GRAPH, wcy.top_group(evaluation.scores[name], 13), runs=3000) for name in ("wcycle", "wd"))
    row = evaluation["differences"].set_index(["size", "group", "other"]).loc[13, "wcycle", "wd"]
    assert row["difference"] == pytest.approx(wcycle.mean - wd.mean)
    # 2.64 standard errors: 95% for six comparisons at once.
    assert row["high"] - row["difference"] == pytest.approx(
        2.64 * (wcycle.reached - wd.reached).std() / 3000**0.5, rel=0.01
    )


@pytest.mark.parametrize(
    ("graph", "notes"),
    [
        (nx.balanced_tree(3, 3), ["no cycle", "group of one"]),
        (nx.cycle_graph(200), ["no threshold", "τ-b", "in place of a usable threshold"]),
        (nx.empty_graph(1), ["no threshold", "no cycle", "group of one", "τ-b"]),
        (nx.empty_graph(200), ["several components"]),
        (nx.grid_2d_graph(9, 9), ["is left out"]),
        (weighted(*((a, b, 1e-3) for a, b in nx.karate_club_graph().edges)), ["scaled to mean 1"]),
    ],
)
def test_undefined_measures_get_a_note(graph, notes):
    result = wcy.evaluate(graph, runs=20)
    for expected in notes:
        assert any(expected in note for note in result.notes), expected
    for measure in ("spread_by_size", "spread_by_beta", "cost", "overlap", "individuation"):
        assert np.isfinite(result[measure].select_dtypes("number")).all(axis=None)


def test_given_scores_are_matched_by_id(evaluation):
    shuffled = wcy.evaluate(GRAPH, evaluation.scores[::-1], top=13, runs=3000, selected=False, protection=False)
    pd.testing.assert_frame_equal(shuffled["comparison"], evaluation["comparison"])
    with pytest.raises(wcy.InputError, match="lacks a value for the node"):
        wcy.evaluate(GRAPH, evaluation.scores[1:])


def test_tables_are_written_as_csv(evaluation, tmp_path):
    evaluation.to_csv(tmp_path)
    for measure, table in evaluation.items():
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / f"{measure}.csv"), table, check_dtype=False)


def test_the_lead_over_random_groups_and_whether_it_beats_chance():
    # At β = 1 a group reaches its components: 12, 4 or 1 nodes. One random node reaches (144 + 16 + 24) / 40 = 4.6.
    graph = nx.disjoint_union_all([nx.cycle_graph(12), nx.cycle_graph(4), nx.empty_graph(24)])
    scores = pd.DataFrame(
        {name: [float(node == best) for node in graph] for name, best in {"wd": 0, "wh": 12, "wc": 20}.items()}
    )
    for runs, close_one in ((20_000, "no, worse"), (64, "within noise")):
        evaluation = wcy.evaluate(graph, scores, top=1, beta=1, runs=runs, selected=False, protection=False)
        table = evaluation["comparison"].set_index("group")
        assert table["over_random"].to_dict() == pytest.approx((table["spread"] - table["spread"]["random"]).to_dict())
        for name, lead in {"wd": 7.4, "wh": -0.6, "wc": -3.6}.items():
            assert table["over_random_low"][name] < lead < table["over_random_high"][name]
        shown = comparison(evaluation).set_index("Group")["Beats chance"]
        assert shown.to_dict() == {"wd": "yes", "wh": close_one, "wc": "no, worse", "random": ""}


def test_the_users_own_rankings_are_contenders_everywhere(tmp_path, caplog):
    graph, odd = nx.les_miserables_graph(), "_<b>$\\nonsense$"
    ranks = nx.pagerank(graph)
    nx.set_node_attributes(graph, ranks, "pagerank")
    scores, quick = wcy.scores(graph), {"top": 5, "runs": 20, "stability": False, "selected": False}
    plain = wcy.evaluate(graph, scores, protection=False, **quick)
    scores = scores.assign(**{odd: scores["wd"], "random": scores["wd"].where(scores["wd"] < 100), "role": "x"})
    evaluation = wcy.evaluate(graph, scores, compare="pagerank,voterank", **quick)
    members = evaluation["groups"].groupby("group")["id"].agg(list)
    assert members["pagerank"] == sorted(ranks, key=ranks.get, reverse=True)[:5]
    assert members["voterank"] == nx.voterank(graph, 5)
    assert members[odd] == members["wd"]
    assert "Valjean" not in members["own_random"]
    for name, table in evaluation.items():
        for key in {"group", "indicator"} & set(table):
            assert {odd, "pagerank", "voterank", "own_random"} <= set(table[key]), name
    assert len(evaluation["overlap"].merge(plain["overlap"])) == len(plain["overlap"])
    assert "left out: 'role'" in caplog.text and "'random' is missing on 2 nodes" in caplog.text
    page = wcy.write_report(evaluation, tmp_path).read_text(encoding="utf-8")
    assert "Your pagerank" in page and "Your _&lt;b&gt;$" in page and odd not in page
    nx.set_node_attributes(graph, {"Myriel": "high"}, "pagerank")
    with pytest.raises(wcy.InputError, match="needs numbers in 'pagerank'"):
        wcy.evaluate(graph, compare="pagerank")


def test_own_rankings_with_our_names_or_huge_numbers_keep_their_order():
    graph = nx.karate_club_graph()
    nx.set_node_attributes(graph, {node: -node for node in graph}, "voterank")
    ours = wcy.scores(graph, "wcycle,wd")
    scores = pd.concat([ours, -ours[["wd"]]], axis=1).assign(late=[17 * 10**17 + node for node in graph])
    quick = {"runs": 2, "selected": False, "stability": False, "protection": False}
    groups = wcy.evaluate(graph, scores, top=2, compare="voterank", **quick)["groups"].groupby("group")["id"].agg(list)
    expected = {"wd": [33, 0], "own_wd": [9, 11], "late": [33, 32], "voterank": [33, 0], "own_voterank": [0, 1]}
    assert groups[list(expected)].to_dict() == expected
