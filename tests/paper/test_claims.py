"""The claims on made-up tables in which WCycle wins everything, until a test spoils one thing."""

import itertools

import networkx as nx
import pandas as pd
import pytest

import wcycle_neo4j as wcy
from wcycle_neo4j.paper.claims import PAPER_CLAIMS, RANDOM_CLAIMS, judge_tables
from wcycle_neo4j.paper.dataset import NETWORKS
from wcycle_neo4j.paper.findings import verdict_table
from wcycle_neo4j.paper.ranking_checks import inner_links

INDICATORS = ["wcycle", "wd", "wh", "wc", "wbc", "rw2"]
PLACES = {name: place for place, name in enumerate([*INDICATORS, "random"], 1)}


def tau(first, second):
    pair = {first, second}
    return 1.0 if len(pair) == 1 else 0.9 if pair <= {"wd", "wh", "wc"} else 0.2 if "wbc" in pair else 0.5


def winning_tables(places):
    """A group does the worse, by every measure, the higher its place."""
    groups = pd.DataFrame(itertools.product(range(1, 6), places), columns=["percent", "group"])
    place = groups["group"].map(places)
    groups = groups.assign(size=10 * groups["percent"], similarity=place, cost=groups["percent"] * place)
    spread = groups.assign(spread=(100 - 10 * place) * groups["percent"])
    spread = spread.assign(low=spread["spread"] - 1, high=spread["spread"] + 1)
    differences = spread.merge(spread.rename(columns={"group": "other"}), on="size").query("group != other")
    lead = differences["spread_x"] - differences["spread_y"]
    differences = differences[["size", "group", "other"]].assign(difference=lead, low=lead - 1, high=lead + 1)
    ranked = pd.DataFrame(itertools.product([3, 5, 10, 30, 50], INDICATORS), columns=["percent", "indicator"])
    rank = ranked["indicator"].map(places)
    return {
        "correlation": pd.DataFrame(
            [(*pair, tau(*pair)) for pair in itertools.product(INDICATORS, repeat=2)],
            columns=["indicator", "other", "tau_b"],
        ),
        "overlap": ranked.assign(jaccard=rank / 10).query("percent <= 10"),
        "individuation": ranked.assign(individuation=1 / rank).query("percent > 10"),
        "rank_frequency": pd.DataFrame({"indicator": INDICATORS, "rank": 1, "nodes": range(1, 7)}),
        "inner_links": groups.assign(links=place).query("size in (20, 50)"),
        "distance": groups.assign(distance=10 - place, low=9.9 - place, high=10.1 - place),
        "similarity": groups,
        "comparison": spread.query("percent == 3"),
        "spread_by_size": spread,
        "similarity_spread": spread.query("percent == 5"),
        "cost": spread,
        "differences": differences,
        "differences_by_beta": differences.assign(multiple=differences["size"] / 10),
    }


def winning(places=PLACES):
    return {network: {name: table.copy() for name, table in winning_tables(places).items()} for network in NETWORKS}


def spoil(results, measure, where, values, networks=NETWORKS):
    for network in networks:
        table = results[network][measure]
        table.loc[table.eval(where), list(values)] = list(values.values())
    return results


def judged(results):
    return verdict_table(judge_tables(results)).set_index("claim")


BEHIND = {"difference": -2, "low": -3, "high": -1}
LEVEL = {"difference": 1, "low": -1, "high": 3}
SPOILERS = {
    "correlation": ("correlation", "indicator == 'wbc' or other == 'wbc'", {"tau_b": 0.95}),
    "overlap": ("overlap", "indicator == 'rw2'", {"jaccard": 0}),
    "individuation": ("individuation", "indicator == 'wcycle'", {"individuation": 0.4}),
    "shared ranks": ("rank_frequency", "indicator == 'wcycle'", {"nodes": 3}),
    "inner links": ("inner_links", "group == 'wbc'", {"links": 0}),
    "distance": ("distance", "group == 'wh'", {"distance": 20}),
    "spread by size": ("differences", "other == 'wc' and size != 50", BEHIND),
    "growth": ("spread_by_size", "group == 'wd' and percent == 1", {"spread": 0}),
    "spread by rate": ("differences_by_beta", "other == 'rw2'", BEHIND),
    "similarity": ("similarity", "group == 'wbc'", {"similarity": 0}),
    "similarity and spread": ("similarity_spread", "group in ('wc', 'wbc', 'rw2')", {"spread": 1000}),
    "least alike and furthest": ("similarity_spread", "group == 'wd'", {"similarity": 0}),
    "cost": ("cost", "group == 'wbc'", {"spread": 900, "low": 899, "high": 901}),
    "spread against random": ("differences", "other == 'random'", BEHIND),
    "distance against random": ("distance", "group == 'random'", {"distance": 20, "low": 19, "high": 21}),
    "cost against random": ("cost", "group == 'random'", {"cost": 1}),
}


@pytest.mark.parametrize("claim", [claim.name for claim in (*PAPER_CLAIMS, *RANDOM_CLAIMS)])
def test_each_claim_can_fail_while_all_others_hold(claim):
    verdicts = judged(spoil(winning(), *SPOILERS[claim]))["verdict"]
    assert verdicts[claim] == "does not hold"
    assert set(verdicts.drop(claim)) == {"holds"}


def test_one_exception_is_named_with_its_numbers():
    results = spoil(winning(), "differences_by_beta", "other == 'wbc' and multiple == 3", BEHIND, ["Twitter"])
    assert judged(results).loc["spread by rate", ["verdict", "evidence", "exceptions"]].tolist() == [
        "holds in part",
        "29 of 30 cases confirmed, 1 contradicted",
        "Twitter at 3 × threshold: -2.0 nodes against WBC, interval -3.0 to -1.0 (contradicted)",
    ]


@pytest.mark.parametrize(("networks", "verdict"), [(["Bible"], "holds in part"), (NETWORKS, "undecided")])
def test_a_lead_within_noise_confirms_nothing(networks, verdict):
    results = spoil(winning(), "differences", "other == 'wd'", LEVEL, networks)
    assert set(judged(results)["verdict"][["spread by size", "least alike and furthest"]]) == {verdict}


def test_what_the_paper_concedes_is_not_held_against_it():
    results = spoil(winning(), "differences", "other == 'wbc' and size <= 20", BEHIND, ["USAir"])
    spoil(results, "distance", "group == 'wbc' and percent > 2", {"distance": 20}, ["USAir"])
    spoil(results, *SPOILERS["cost"], ["USAir"])
    spoil(results, *SPOILERS["individuation"], ["Moreno_health", "Twitter"])
    assert set(judged(results)["verdict"]) == {"holds"}


def test_a_group_that_wcycle_cannot_afford_contradicts_the_cost_claim():
    row = judged(spoil(winning(), "cost", "group == 'wd' and percent == 2", {"cost": 0}, ["Bible"])).loc["cost"]
    assert row["exceptions"] == "Bible for the cost of WD's 2%: every WCycle group costs more (contradicted)"


def test_groups_that_are_not_the_papers_never_count_as_benchmarks():
    table = judged(winning(PLACES | {"random": 0, "selected": -1, "wks": -2}))
    left_out = table["source"] == "not in the paper"
    assert set(table["verdict"][~left_out]) == {"holds"}
    assert set(table["verdict"][left_out]) == {"does not hold"}
    assert "spread against selected" in table.index


def test_inner_links_are_the_edges_of_the_induced_subgraph():
    graph = nx.les_miserables_graph()
    evaluation = wcy.evaluate(graph, runs=2, selected=False, protection=False)
    links = inner_links(evaluation)
    assert len(links) == 12
    for size, group, count in links.itertuples(index=False):
        assert count == graph.subgraph(wcy.top_group(evaluation.scores[group], size)).number_of_edges()
