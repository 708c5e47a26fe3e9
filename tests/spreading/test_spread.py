import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from epidemics import exact_chances, step_by_step
from graphs import random_graph, weighted
from scipy import stats

import wcycle_neo4j as wcy

KITE = weighted(("a", "b", 1), ("b", "c", 2.5), ("a", "c", 0.3), ("c", "d", 4), ("b", "d", 1), ("d", "e", 0.7))


def test_one_edge_by_hand():
    # p = 1 - 0.5² = 0.75, and the edge is crossed before recovery with p / (1 - (1 - p)(1 - μ)) = 6/7.
    result = wcy.spread(weighted(("a", "b", 2)), ["a"], beta=0.5, mu=0.5, runs=100_000)
    assert result.probability.to_dict() == {"a": 1, "b": pytest.approx(6 / 7, abs=0.004)}


@pytest.mark.parametrize(("beta", "mu"), [(0.2, 1), (0.2, 0.5), (0.9, 0.8), (0.02, 0.05), (0.002, 0.005), (0.6, 0.3)])
@pytest.mark.parametrize("seeds", [["a"], ["e", "b"]])
def test_chances_match_the_exact_markov_chain(beta, mu, seeds):
    runs = 100_000
    result = wcy.spread(KITE, seeds, beta=beta, mu=mu, runs=runs)
    for node, chance in exact_chances(KITE, seeds, beta, mu).items():
        noise = (max(chance * (1 - chance), 0) / runs) ** 0.5
        assert result.probability[node] == pytest.approx(chance, abs=4 * noise + 1e-9)
    assert result.mean == pytest.approx(result.probability.sum())


@pytest.mark.parametrize("mu", [0.3, 1])
def test_the_whole_distribution_matches_a_step_by_step_simulation(mu):
    graph, rng = random_graph(300, 700, seed=1), random.Random(1)
    plain = [step_by_step(graph, [0, 1], 0.15 * mu, mu, rng) for _ in range(1000)]
    assert stats.ks_2samp(plain, wcy.spread(graph, [0, 1], beta=0.15 * mu, mu=mu, runs=5000).reached).pvalue > 0.01


@pytest.mark.parametrize("mu", [0.5, 1])
def test_the_interval_covers_the_true_mean_95_times_in_100(mu):
    truth, network = sum(exact_chances(KITE, ["a"], 0.2, mu).values()), wcy.Network.from_networkx(KITE)
    intervals = [wcy.spread(network, ["a"], beta=0.2, mu=mu, runs=100, rng=seed).interval for seed in range(600)]
    assert 0.92 < np.mean([low <= truth <= high for low, high in intervals]) < 0.98


def test_a_seed_gives_the_same_result_on_any_number_of_threads(threads):
    graph, results = random_graph(200, 600, seed=2), []
    for count in (1, 2, 7):
        threads(count)
        results.append(wcy.spread(graph, [3], runs=1500, rng=5).reached.tolist())
    assert results[0] == results[1] == results[2] != wcy.spread(graph, [3], runs=1500, rng=6).reached.tolist()


def test_groups_share_their_outbreaks():
    graph = random_graph(200, 600, seed=2)
    assert (wcy.spread(graph, [3, 4]).reached >= wcy.spread(graph, [3]).reached).all()


def test_certain_and_impossible_infection():
    graph = nx.disjoint_union(nx.path_graph(600), nx.path_graph(3))
    assert wcy.spread(graph, [5, 5], beta=1).interval == (600, 600)
    assert wcy.spread(graph, [5, 601], beta=0, mu=1e-9).interval == (2, 2)


def test_beta_as_a_multiple_of_the_threshold(caplog):
    # A star of five: ⟨k⟩ = 10/6 and ⟨k²⟩ = 30/6, so β_c = 0.5 / ⟨w⟩.
    def star(weight):
        return weighted(*((0, leaf, weight) for leaf in range(1, 6)))

    assert wcy.spread(star(10), [0], beta="1.5x").beta == pytest.approx(0.075)
    assert caplog.text == ""
    scaled = wcy.spread(star(0.01), [0], beta="1.5x")
    assert (scaled.beta, scaled.weight_scale) == pytest.approx((0.75, 100))
    assert scaled.mean == wcy.spread(star(1), [0], beta=0.75).mean
    assert "scaled to mean 1" in caplog.text


@pytest.mark.parametrize("graph", [nx.cycle_graph(9), nx.path_graph(2), nx.empty_graph(3)])
def test_without_a_usable_threshold_an_absolute_beta_is_asked_for(graph):
    with pytest.raises(wcy.InputError, match="absolute probability"):
        wcy.spread(graph, [0])


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        *[({"beta": beta}, "`beta`") for beta in (1.5, -0.1, "fast", "nanx", "-1x")],
        *[({"mu": mu}, "`mu`") for mu in (0, 1.1, float("nan"))],
        ({"runs": 0}, "`runs`"),
        ({"rng": -1}, "`rng`"),
        ({"nodes": []}, "empty"),
        ({"nodes": pd.Series({"a": 1.0}).rename_axis("id")}, "not scores"),
        ({"nodes": ["a", "z"]}, "no node 'z'"),
    ],
)
def test_bad_settings_are_named(arguments, named):
    with pytest.raises(wcy.InputError, match=named):
        wcy.spread(KITE, **({"nodes": ["a"]} | arguments))
