import graphs as plain
import networkx as nx
import pytest
from graphs import WIDE_WEIGHTS, assert_same_scores, graphs, random_graph, weighted
from hypothesis import given
from hypothesis import strategies as st

import wcycle_neo4j as wcy


def score(graph, indicator, **options):
    return wcy.scores(graph, [indicator], **options)[indicator]


@given(st.one_of(graphs(), graphs(WIDE_WEIGHTS)))
def test_local_indicators_agree_with_plain_versions(graph):
    table = wcy.scores(graph, "wd,wh,wc,wks,rw2")
    assert_same_scores(table["wd"], dict(graph.degree(weight="weight")))
    assert_same_scores(table["wh"], plain.h_index(graph))
    assert_same_scores(table["wc"], plain.coreness(graph, 0, 1))
    assert_same_scores(table["wks"], plain.coreness(graph, 1, 1))
    assert_same_scores(table["rw2"], plain.two_way_walk(graph))


@given(graphs())
def test_wks_on_degree_alone_is_the_core_number(graph):
    assert_same_scores(score(graph, "wks", wks_beta=0), nx.core_number(graph))


@pytest.mark.parametrize(
    ("length", "weight"),
    [("weight", "weight"), ("hops", None), ("inverse", lambda a, b, data: 12 // data["weight"])],
)
@given(graph=graphs(most_nodes=10))
def test_betweenness_agrees_with_networkx(graph, length, weight):
    expected = nx.betweenness_centrality(graph, weight=weight, normalized=False)
    assert_same_scores(score(graph, "wbc", length=length), expected)


@pytest.mark.parametrize("weights", [(1,), (1, 2, 3), (1, 7, 50, 400), (1, 1000, 10**6)])
@pytest.mark.parametrize("edges", [150, 700])
def test_betweenness_on_larger_graphs(weights, edges):
    graph = random_graph(130, edges, seed=3, weights=weights)
    assert_same_scores(score(graph, "wbc"), nx.betweenness_centrality(graph, weight="weight", normalized=False))


def test_paths_that_differ_by_rounding_are_equally_short():
    square = weighted(("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", 0.3))
    assert score(square, "wbc").to_dict() == {"a": 0, "b": 0.5, "c": 0}


def test_two_way_walk_known_answer():
    edges = [(1, 2, 1), (1, 4, 3), (1, 5, 1), (2, 3, 2), (2, 5, 3), (3, 4, 7), (4, 5, 8), (3, 5, 4)]
    assert score(weighted(*edges), "rw2").sort_index().tolist() == [2, 2, 3, 3, 2]


def test_scores_are_rounded_so_that_equal_sums_tie():
    strengths = score(weighted(("a", "x", 0.1), ("a", "y", 0.2), ("b", "z", 0.3)), "wd")
    assert strengths["a"] == strengths["b"] == 0.3


def test_the_papers_networks_match_the_reference(paper_network, reference_scores):
    table = wcy.scores(paper_network)
    assert list(table) == ["wcycle", "wd", "wh", "wc", "wbc", "rw2"]
    for indicator in table:
        assert_same_scores(table[indicator], reference_scores[indicator])


@pytest.mark.parametrize("directed", [False, True])
def test_voterank_elects_in_networkxs_order(directed):
    for seed in range(30):
        graph = nx.gnm_random_graph(60, 5 + 13 * seed, seed, directed)
        votes = wcy.scores(wcy.Network.from_networkx(graph, directed=directed), "voterank")["voterank"]
        assert wcy.top_group(votes[votes > 0], "all") == nx.voterank(graph)
