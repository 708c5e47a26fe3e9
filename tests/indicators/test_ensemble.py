import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import random_graph, wcycle_of, weighted

import wcycle_neo4j as wcy
from wcycle_neo4j.indicators.cycles import ensemble

GRAPH = nx.disjoint_union(random_graph(30, 70, seed=1), random_graph(10, 12, seed=2))


def reordered(graph, rng):
    copy = nx.empty_graph(rng.sample(list(graph), len(graph)))
    edges = rng.sample(list(graph.edges(data="weight")), graph.number_of_edges())
    copy.add_weighted_edges_from((*rng.sample([a, b], 2), weight) for a, b, weight in edges)
    return copy


def test_mean_error_and_top_share_match_networkx_on_shuffled_graphs():
    rng, walks = random.Random(1), 1500
    shuffled = (reordered(GRAPH, rng) for _ in range(walks))
    plain = pd.DataFrame([wcycle_of(graph, nx.cycle_basis(graph)) for graph in shuffled])[list(GRAPH)]
    ours = wcy.scores(GRAPH, "wcycle", basis="ensemble", walks=walks)
    error = plain.std() / walks**0.5
    assert (abs(ours["wcycle"] - plain.mean()) <= 4 * 2**0.5 * error + 1e-9).all()
    np.testing.assert_allclose(ours["wcycle_error"], error, rtol=0.25, atol=1e-9)
    on_top = (plain.rank(axis=1, ascending=False, method="first") <= 2).mean()
    np.testing.assert_allclose(ours["wcycle_top_share"], on_top, atol=0.06)
    assert ours["wcycle_top_share"].sum() == pytest.approx(2)


def test_a_seed_gives_the_same_scores_in_any_order_and_on_any_threads(threads):
    expected = wcy.scores(GRAPH, "wcycle", basis="ensemble", rng=3).sort_index()
    for count in (1, 3):
        threads(count)
        shuffled = wcy.scores(reordered(GRAPH, random.Random(count)), "wcycle", basis="ensemble", rng=3)
        pd.testing.assert_frame_equal(shuffled.sort_index(), expected, check_exact=True)
    assert not wcy.wcycle(GRAPH, "ensemble", rng=4).sort_index().equals(expected["wcycle"])


def test_a_single_cycle_has_no_error():
    table = wcy.scores(weighted((1, 2, 0.1), (2, 3, 0.2), (3, 1, 0.4), (3, 4, 5)), "wcycle", basis="ensemble", walks=7)
    assert table["wcycle"].tolist() == [0.7, 0.7, 0.7, 0]
    assert not table["wcycle_error"].any()
    assert table["wcycle_top_share"].tolist() == pytest.approx([1 / 3, 1 / 3, 1 / 3, 0])


def test_walks_double_until_the_halves_agree_or_the_cap_is_said(monkeypatch, caplog):
    graph = random_graph(600, 2500, seed=3)
    settled = wcy.wcycle(graph, "ensemble").attrs["options"]["wcycle"]
    assert settled["agreement"] >= 0.8
    assert settled["walks"] > ensemble.FIRST_WALKS
    assert wcy.wcycle(graph, "ensemble", walks=settled["walks"] // 2).attrs["options"]["wcycle"]["agreement"] < 0.8
    assert caplog.text == ""
    monkeypatch.setattr(ensemble, "MOST_WORK", 3100 * 21)
    assert wcy.wcycle(graph, "ensemble").attrs["options"]["wcycle"]["walks"] == 21
    assert "cap on work" in caplog.text


def test_walks_belong_to_the_ensemble():
    with pytest.raises(wcy.InputError, match="`basis='ensemble'`"):
        wcy.wcycle(GRAPH, walks=10)
