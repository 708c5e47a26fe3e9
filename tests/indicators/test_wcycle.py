import logging

import networkx as nx
import pandas as pd
import pytest
from graphs import (
    WIDE_WEIGHTS,
    assert_same_scores,
    cycle_weight,
    fundamental_cycles,
    graphs,
    random_graph,
    wcycle_of,
    weighted,
)
from hypothesis import given
from hypothesis import strategies as st

import wcycle_neo4j as wcy

BASES = ["paton", "max-tree", "min-tree"]


def expected_cycles(graph, basis):
    return nx.cycle_basis(graph) if basis == "paton" else fundamental_cycles(wcy.Network.from_networkx(graph), basis)


@pytest.mark.parametrize("basis", BASES)
def test_two_triangles_and_a_tail_by_hand(basis):
    graph = weighted((1, 2, 1), (2, 3, 2), (1, 3, 3), (3, 4, 4), (4, 5, 5), (3, 5, 7), (5, 6, 100))
    assert wcy.wcycle(graph, basis).to_dict() == {1: 3, 2: 3, 3: 11, 4: 8, 5: 8, 6: 0}


@pytest.mark.parametrize("basis", BASES)
@given(graph=st.one_of(graphs(), graphs(WIDE_WEIGHTS), graphs(st.sampled_from([1e-200, 3e-40, 0.1, 7e90]))))
def test_agrees_with_listed_cycles_in_exact_fractions(graph, basis):
    assert_same_scores(wcy.wcycle(graph, basis), wcycle_of(graph, expected_cycles(graph, basis)))


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("edges", [250, 900])
def test_larger_graphs_with_weights_from_1e_minus_7_to_1e7(basis, edges):
    graph = random_graph(200, edges, seed=edges, weights=(1e-7, 1.1e-7, 0.3, 1e7))
    assert_same_scores(wcy.wcycle(graph, basis), wcycle_of(graph, expected_cycles(graph, basis)))


@pytest.mark.parametrize("basis", BASES)
def test_equal_sums_tie_and_a_bridge_between_heavy_cycles_is_zero(basis):
    graph = weighted(
        *[
            ("a", "b", 0.1),
            ("b", "c", 0.2),
            ("c", "a", 0.3),
            ("x", "y", 0.25),
            ("y", "z", 0.25),
            ("z", "x", 0.1),
        ],
        *[("c", "bridge", 1e7 / 3), ("bridge", "x", 1e-7)],
    )
    scores = wcy.wcycle(graph, basis)
    assert scores.pop("bridge") == 0
    assert set(scores) == {0.3}


@pytest.mark.parametrize("basis", BASES)
def test_a_forest_scores_zero_and_says_why(basis, caplog):
    with caplog.at_level(logging.WARNING):
        assert not wcy.wcycle(nx.disjoint_union(nx.star_graph(4), nx.empty_graph(2)), basis).any()
    assert "forest" in caplog.text


@pytest.mark.parametrize("basis", BASES)
@given(graph=graphs())
def test_listed_cycles_are_the_basis_and_explain_each_score(graph, basis):
    listed = wcy.cycle_basis(graph, basis)
    assert sorted(map(sorted, listed["nodes"])) == sorted(map(sorted, expected_cycles(graph, basis)))
    assert list(listed["weight"]) == sorted((cycle_weight(graph, cycle) for cycle in listed["nodes"]), reverse=True)
    for node in list(graph)[:4]:
        through = wcy.cycle_basis(graph, basis, node=node)
        assert list(through["nodes"]) == [cycle for cycle in listed["nodes"] if node in cycle]


def test_an_edge_table_is_scored_in_row_order():
    rows = [(a, b, data["weight"]) for a, b, data in random_graph(30, 90, seed=1).edges(data=True)][::-1]
    table = pd.DataFrame(rows, columns=["source", "target", "weight"])
    assert_same_scores(wcy.wcycle(table), wcycle_of(weighted(*rows), nx.cycle_basis(weighted(*rows))))


def test_unknown_names_are_refused_with_the_choices():
    with pytest.raises(wcy.InputError, match=r"'maxtree'.*Did you mean 'max-tree'"):
        wcy.wcycle(nx.path_graph(3), "maxtree")
    with pytest.raises(wcy.InputError, match=r"indicator 'pagerank'.*'wcycle'"):
        wcy.scores(nx.path_graph(3), ["pagerank"])
    with pytest.raises(wcy.InputError, match="no node 'nobody'"):
        wcy.cycle_basis(nx.path_graph(3), node="nobody")
