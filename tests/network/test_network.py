import hashlib
import struct

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import graphs, weighted
from hypothesis import given

import wcycle_neo4j as wcy


def from_rows(rows, **rules):
    return wcy.Network.from_pandas(pd.DataFrame(rows, columns=["source", "target", "weight"]), **rules)


def rows_of(network):
    return [tuple(row) for row in network.to_pandas().values.tolist()]


@given(graphs())
def test_networkx_round_trip_keeps_every_order(graph):
    back = wcy.Network.from_networkx(graph).to_networkx()
    assert [(node, list(others.items())) for node, others in back.adjacency()] == [
        (node, list(others.items())) for node, others in graph.adjacency()
    ]


def test_ids_keep_their_types():
    graph = nx.Graph([((0, 1), (0, 2)), (1, 2.5), ("1", 1)])
    ids = wcy.Network.from_networkx(graph).ids.tolist()
    assert [(node, type(node)) for node in ids] == [(node, type(node)) for node in graph]


def test_directed_graphs_and_multigraphs_follow_the_rules_for_files():
    triangle = weighted((1, 2, 1), (2, 3, 2), (1, 3, 4))
    assert wcy.Network.from_networkx(triangle.to_directed()).total_weight == 7
    parallel = nx.MultiGraph([(1, 2, {"weight": 2}), (1, 2, {"weight": 2}), (2, 2, {"weight": 9})])
    assert rows_of(wcy.Network.from_networkx(parallel)) == [(1, 2, 4)]


@pytest.mark.parametrize(("rule", "weight"), [("sum", 9), ("max", 6), ("min", 1), ("mean", 3), ("first", 2)])
def test_a_repeated_pair_keeps_its_first_place(rule, weight):
    network = from_rows([("a", "b", 2), ("b", "c", 5), ("b", "a", 6), ("a", "b", 1)], duplicates=rule)
    assert rows_of(network) == [("a", "b", weight), ("b", "c", 5)]
    assert f"Merged 1 repeated pair by `duplicates={rule!r}`." in network.notes


def test_long_lists_are_merged_like_short_ones(monkeypatch):
    rows = np.random.default_rng(1).integers(1, 30, (600, 3))
    short = from_rows(rows)
    monkeypatch.setattr("wcycle_neo4j.network.merging._ROWS_WORTH_COMPILING", 0)
    assert rows_of(from_rows(rows)) == rows_of(short)
    assert short.total_weight == rows[rows[:, 0] != rows[:, 1], 2].sum()


def test_only_a_wholly_mirrored_list_counts_once():
    mirrored = [("a", "b", 2), ("b", "a", 2), ("c", "b", 1), ("b", "c", 1)]
    assert from_rows(mirrored, duplicates="error").total_weight == 3
    assert from_rows([*mirrored, ("c", "d", 1)]).total_weight == 7
    assert from_rows([("a", "b", 2), ("a", "b", 2)]).total_weight == 4


def test_inverted_repeats_add_strengths_or_pick_among_the_distances():
    rows = [("a", "b", 2), ("a", "b", 4)]
    assert from_rows(rows, invert_weights=True).total_weight == 0.75
    assert from_rows(rows, invert_weights=True, duplicates="min").total_weight == 0.5


@pytest.mark.parametrize("weight", [-1, float("nan"), float("inf"), "heavy"])
def test_a_bad_weight_names_its_edge(weight):
    with pytest.raises(wcy.InputError, match=r"edge \('b', 'c'\)"):
        wcy.wcycle(weighted(("a", "b", 1), ("b", "c", weight)))


def test_weights_under_another_name_are_not_silently_ignored(caplog):
    graph = nx.Graph([(1, 2, {"calls": 5})])
    assert wcy.Network.from_networkx(graph, "calls").total_weight == 5
    assert wcy.Network.from_networkx(graph).total_weight == 1
    assert "'calls'" in caplog.text
    with pytest.raises(wcy.InputError, match=r"'cals'.*'calls'"):
        wcy.Network.from_networkx(graph, "cals")


def test_the_stored_checksum_is_frozen():
    content = b'["a", "b", "c"]' + struct.pack("<4I2d", 0, 1, 1, 2, 2.0, 0.5)
    assert from_rows([("a", "b", 2), ("b", "c", 0.5)]).checksum == hashlib.sha256(content).hexdigest()


def test_numbered_columns_go_by_their_labels():
    table = pd.DataFrame([["a", "b", 5]])
    assert rows_of(wcy.Network.from_pandas(table, source=1, target=0, weight=2)) == [("b", "a", 5)]
    with pytest.raises(wcy.InputError, match="no column 3"):
        wcy.Network.from_pandas(table, source=1, target=2, weight=3)
