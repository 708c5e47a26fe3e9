"""Every model, with and without direction and a deadline, forwards and backwards."""

import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from epidemics import exact_chances, exact_spread, step_by_step
from scipy import stats

import wcycle_neo4j as wcy
from wcycle_neo4j.selection.sample import Sample
from wcycle_neo4j.spreading.models import SpreadOptions
from wcycle_neo4j.spreading.simulator import model_for

ARCS = [
    ("a", "b", 0.6),
    ("b", "c", 0.25),
    ("a", "c", 0.03),
    ("c", "d", 1),
    ("d", "b", 0.5),
    ("d", "e", 0.7),
    ("e", "a", 0.4),
]
MODELS = [
    {"beta": 0.5, "mu": 1},
    {"beta": 0.3, "mu": 0.4},
    {"beta": 0.97, "mu": 0.6},
    {"beta": 0.1, "mu": 0.01},
    {"model": "cascade"},
    {"model": "weighted-cascade"},
    {"model": "threshold"},
]
each_model = pytest.mark.parametrize("model", MODELS, ids=str)
each_way = pytest.mark.parametrize("directed", [False, True])


def kite(directed):
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_weighted_edges_from([*ARCS, ("b", "a", 0.1)] if directed else ARCS)
    return graph, wcy.Network.from_networkx(graph, directed=directed)


@each_way
@each_model
def test_chances_and_steps_match_exact_enumeration(model, directed):
    (graph, network), runs = kite(directed), 40_000
    endless = wcy.spread(network, ["a"], runs=runs, **model)
    assert endless.by_step.iloc[-1] == pytest.approx(endless.mean, rel=1e-12)
    for within in (0, 1, 2, 3, None):
        result = wcy.spread(network, ["a"], runs=runs, within=within, **model)
        for node, chance in exact_chances(graph, ["a"], within=within, **model).items():
            noise = (max(chance * (1 - chance), 0) / runs) ** 0.5
            assert result.probability[node] == pytest.approx(chance, abs=4.5 * noise + 1e-9)
        assert result.by_step.tolist() == endless.by_step.tolist()[: len(result.by_step)]
        assert result.by_step.iloc[-1] == pytest.approx(result.mean, rel=1e-12)


@each_way
@each_model
def test_the_sample_that_a_group_is_chosen_on_matches_exact_enumeration(model, directed):
    graph, network = kite(directed)
    for within in (0, 1, 3, None):
        sample = Sample(network, model_for(network, SpreadOptions(within=within, **model)), 1, 2.0)
        sample.grow_to(1)
        sample.grow_to(int(10_000 / sample.outbreaks))
        for group in (["a"], ["d"], ["e", "c"]):
            reached = sum(block.reached_by(network.places_of(group)).sum() for block in sample.blocks)
            assert reached / sample.outbreaks == pytest.approx(
                exact_spread(graph, group, within=within, **model), abs=0.06
            )


@each_way
@each_model
@pytest.mark.parametrize("within", [4, None])
def test_the_whole_distribution_matches_a_plain_simulation(model, directed, within):
    graph, rng = nx.gnm_random_graph(80, 170 * (1 + directed), seed=1, directed=directed), random.Random(1)
    nx.set_edge_attributes(graph, {edge: rng.uniform(0.05, 0.7) for edge in graph.edges}, "weight")
    settings = model.get("beta"), model.get("mu", 1), rng, model.get("model", "wsir"), within
    plain = [step_by_step(graph, [0, 1], *settings) for _ in range(60 if model.get("mu") == 0.01 else 500)]
    ours = wcy.spread(wcy.Network.from_networkx(graph, directed=directed), [0, 1], runs=4000, within=within, **model)
    assert stats.ks_2samp(plain, ours.reached, method="asymp").pvalue > 0.001


@each_model
@pytest.mark.parametrize("within", [1, None])
def test_selection_finds_the_exhaustive_optimum_under_each_constraint(model, within):
    graph, network = kite(directed=True)
    costs = {"a": 0.1, "b": 0.1, "c": 0.2, "d": 0.3, "e": 0.1}
    for limits, allowed in (
        ({"top": 1}, "a b c d e"),
        ({"top": 2, "include": ["b"], "exclude": ["d"]}, "ba bc be"),
        ({"budget": 0.1, "cost": costs}, "a b e"),
    ):
        spreads = {frozenset(group): exact_spread(graph, group, within=within, **model) for group in allowed.split()}
        chosen = wcy.select_group(network, within=within, precision=0.02, **limits, **model)
        assert spreads[frozenset(chosen.nodes)] >= 0.98 * max(spreads.values())
        assert chosen.comparison["group"].tolist() == ["selected", "wcycle", "random", "wd_out"]


def test_the_directed_threshold_by_hand():
    # 8 arcs of mean weight 3.58 / 8. In × out is 4, 4, 2, 2, 1 for a to e, and a and b are mutual.
    assert wcy.spread(kite(True)[1], ["a"], beta="0.5x").beta == pytest.approx(0.5 * 8 / (3.58 / 8 * (13 - 2)))
    novel = nx.les_miserables_graph()
    both_ways = wcy.Network.from_networkx(novel.to_directed(), directed=True)
    assert wcy.spread(both_ways, ["Valjean"]).beta == pytest.approx(wcy.spread(novel, ["Valjean"]).beta)


def test_delays_longer_than_the_ring_of_lists():
    path = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"]})
    result = wcy.spread(path, ["a"], beta=0.001, mu=1e-9, within=1500, runs=20_000)
    assert result.probability.tolist() == pytest.approx(stats.binom.sf([-1, 0, 1], 1500, 0.001), abs=0.015)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": "cascade"}, "the edge from 'Valjean' to 'Cosette' weighs 31 .*weighted-cascade"),
        ({"model": "threshold", "beta": "1.5x"}, "`beta` does not apply"),
        ({"model": "weighted-cascade", "mu": 0.5}, "`mu` does not apply"),
        ({"model": "cascades"}, "Did you mean 'cascade'"),
        *[({"within": steps}, "`within`") for steps in (-1, 1.5, "3", True, 10**7)],
    ],
)
def test_what_a_model_cannot_take_is_refused(arguments, message):
    with pytest.raises(wcy.InputError, match=message):
        wcy.spread(nx.les_miserables_graph(), ["Valjean"], **arguments)


def test_a_warning_where_the_weights_unit_matters_names_the_limit_of_large_weights(caplog):
    edges = nx.to_pandas_edgelist(nx.les_miserables_graph())
    large = wcy.spread(edges.assign(weight=edges["weight"] * 1000), ["Valjean"], runs=4000)
    assert "unit" not in caplog.text
    small = edges.assign(weight=edges["weight"] * 0.043)
    assert wcy.spread(small, ["Valjean"], runs=4000).mean > 1.5 * large.mean
    advised = float(caplog.text.split("`beta=")[1].split("`")[0])
    assert "unit" in caplog.text
    assert wcy.spread(small, ["Valjean"], beta=advised, runs=4000).mean == pytest.approx(large.mean, rel=0.02)


def test_intervals_cover_the_truth_where_outbreaks_are_rare(caplog):
    graph = nx.complete_graph(30)
    nx.set_edge_attributes(graph, 1.0, "weight")
    graph.add_edge("far", 0, weight=0.002)
    network, truth = wcy.Network.from_networkx(graph), 1 + 0.002 * 30
    results = [wcy.spread(network, ["far"], model="cascade", rng=seed) for seed in range(100)]
    assert np.mean([result.interval[0] <= truth <= result.interval[1] for result in results]) >= 0.95
    assert max(result.interval[1] for result in results) < 2.5
    assert "more `runs`" in caplog.text


def test_intervals_allow_for_a_giant_outbreak_that_was_not_seen_among_small_ones():
    arcs = [
        *(("s", leaf, 0.5) for leaf in range(20)),
        ("s", "hub", 0.002),
        *(("hub", -far, 1) for far in range(1, 501)),
    ]
    network = wcy.Network.from_pandas(pd.DataFrame(arcs, columns=["from", "to", "weight"]), directed=True)
    intervals = [wcy.spread(network, ["s"], model="cascade", rng=seed).interval for seed in range(40)]
    assert all(low <= 11 + 0.002 * 501 <= high for low, high in intervals)


def test_the_difference_to_a_rival_is_paired():
    stars = wcy.Network.from_networkx(
        nx.disjoint_union(nx.star_graph(40), nx.star_graph(3)).to_directed(), directed=True
    )
    result = wcy.spread(stars, [0, 41], beta=0.3, mu=1, runs=2000)
    rivals = result.comparison.set_index("group")
    assert rivals.loc["wd_out", ["difference_low", "difference_high"]].tolist() == [0, 0]
    result = wcy.spread(stars, [0, 42], beta=0.3, mu=1, runs=2000)
    rival = result.comparison.set_index("group").loc["wd_out"]
    # A leaf reaches 1 + 0.3 × 1.6 nodes, and its hub 1.9.
    assert rival["difference_low"] < 1.48 - 1.9 < rival["difference_high"] < 0
    assert rival["difference_high"] - rival["difference_low"] < (rival["high"] - rival["low"]) / 2
