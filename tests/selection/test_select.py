import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest
from epidemics import exact_spread, step_by_step
from graphs import graphs, random_graph, weighted
from hypothesis import given
from hypothesis import strategies as st

import wcycle_neo4j as wcy
from wcycle_neo4j.runtime.randomness import stream_key
from wcycle_neo4j.selection import Limits
from wcycle_neo4j.selection.constraints import constraints_for
from wcycle_neo4j.selection.forward.clusters import ClusterBlock
from wcycle_neo4j.selection.forward.gains import CondensedBlock
from wcycle_neo4j.selection.forward.outskirts import OutskirtsBlock
from wcycle_neo4j.selection.greedy import choose
from wcycle_neo4j.selection.sample import world_block
from wcycle_neo4j.spreading.models.wsir import Wsir
from wcycle_neo4j.spreading.simulator import simulate
from wcycle_neo4j.spreading.starters import NestedGroups

GREEDY_BOUND = 1 - 1 / math.e


@given(
    graph=st.one_of(graphs(), st.integers(0, 99).map(lambda seed: random_graph(40, 55, seed))),
    beta=st.sampled_from([0.05, 0.2, 0.5, 1.0]),
    mu=st.sampled_from([0.4, 1.0]),
)
def test_every_step_takes_the_node_that_plain_searches_find_best(graph, beta, mu):
    network, model = wcy.Network.from_networkx(graph), Wsir(beta=beta, mu=mu, is_symmetric=mu == 1)
    job = model, stream_key(1, "test"), ClusterBlock if mu == 1 else CondensedBlock
    blocks = [world_block(network.adjacency, job, number) for number in range(2)]
    choice = choose(blocks, constraints_for(network, Limits(top=4)))
    for step, node in enumerate(choice.places):
        others = np.setdiff1d(np.arange(len(graph)), choice.places[:step])
        groups = [NestedGroups(np.append(choice.places[:step], other), [step + 1]) for other in others]
        spreads = simulate(network, model, groups, 128, 1, "test").reached.mean(axis=1)
        assert node == others[spreads.argmax()]
        assert choice.gains[: step + 1].sum() == spreads.max()


@pytest.mark.parametrize(("beta", "least_giant"), [(0.02, 1), (0.12, 0.1)], ids=["no giant", "a giant"])
def test_outskirts_give_the_gains_of_whole_worlds_once_the_giant_is_started(beta, least_giant, monkeypatch):
    monkeypatch.setattr("wcycle_neo4j.selection.forward.outskirts._LEAST_GIANT", least_giant)
    graph = random_graph(200, 400, seed=1)
    graph.add_weighted_edges_from((0, other, 1000) for other in range(1, 30))
    network, model = wcy.Network.from_networkx(graph), Wsir(beta=beta, mu=0.5)
    cut, whole = (
        world_block(network.adjacency, (model, np.uint64(1), kind), 0) for kind in (OutskirtsBlock, CondensedBlock)
    )
    assert isinstance(cut, OutskirtsBlock) and cut.missed_giants(np.arange(0)) == 64 * (least_giant < 1)
    ours, theirs = (choose([block], constraints_for(network, Limits(top=40, include=[0]))) for block in (cut, whole))
    assert (ours.places.tolist(), ours.gains.tolist()) == (theirs.places.tolist(), theirs.gains.tolist())
    assert cut.reached_by(ours.places).tolist() == whole.reached_by(ours.places).tolist()


def test_where_outskirts_cannot_tell_whole_worlds_decide(monkeypatch):
    monkeypatch.setattr("wcycle_neo4j.selection.sample._MOST_NODES_CONDENSED", 0)
    rings = nx.disjoint_union_all(nx.cycle_graph(size, nx.DiGraph) for size in (100, 120, 110))
    chosen = wcy.select_group(wcy.Network.from_networkx(rings, directed=True), 2, beta=1)
    assert chosen.members["gain"].tolist() == [120, 110]
    # Only nodes that lie below the giant can be had.
    tail = nx.cycle_graph(30, nx.DiGraph)
    tail.add_edges_from([(0, "quiet"), (0, "hub"), *(("hub", -leaf) for leaf in range(1, 9))])
    chosen = wcy.select_group(wcy.Network.from_networkx(tail, directed=True), 1, beta=1, exclude=range(30))
    assert chosen.nodes == ["hub"]


@pytest.mark.parametrize("mu", [0.5, 1])
@pytest.mark.parametrize("seed", range(4))
def test_against_the_exhaustive_optimum(seed, mu):
    graph = random_graph(6, 6 + seed % 2, seed)
    groups = [group for size in (1, 2, 3) for group in itertools.combinations(graph, size)]
    spreads = {frozenset(group): exact_spread(graph, group, 0.15, mu) for group in groups}
    for size, share in ((1, 0.99), (2, 0.95), (3, 0.95)):
        chosen = wcy.select_group(graph, size, beta=0.15, mu=mu)
        best = max(value for group, value in spreads.items() if len(group) == size)
        assert spreads[frozenset(chosen.nodes)] >= share * best
        assert chosen.spread.mean == pytest.approx(spreads[frozenset(chosen.nodes)], rel=0.02)

    costs = dict(zip(graph, [3, 3, 4, 5, 7, 9], strict=True))
    for budget in (3, 7, 9, 12):
        chosen = wcy.select_group(graph, budget=budget, cost=costs, beta=0.15, mu=mu)
        best = max(value for group, value in spreads.items() if sum(map(costs.get, group)) <= budget)
        assert chosen.settings["spent"] == sum(map(costs.get, chosen.nodes)) <= budget
        assert spreads[frozenset(chosen.nodes)] >= GREEDY_BOUND * best


def test_a_budget_takes_the_better_of_gain_and_gain_per_cost():
    stars = nx.disjoint_union_all([nx.star_graph(9), nx.star_graph(5), nx.star_graph(5), nx.empty_graph(1)])
    dear = dict.fromkeys(stars, 99)
    # By gain per cost the cheap lone node comes first, and leaves too little for the large star.
    assert wcy.select_group(stars, budget=10, cost=dear | {0: 10, 22: 0.5}, beta=1).nodes == [0]
    # By gain the large star takes the whole budget, though two small ones reach more.
    assert wcy.select_group(stars, budget=10, cost=dear | {0: 10, 10: 5, 16: 5}, beta=1).nodes == [10, 16]


def test_on_a_star_of_stars_it_finds_the_hubs_that_wcycle_cannot():
    hubs = [f"hub{number}" for number in range(4)]
    graph = weighted(("a", "b", 1), ("b", "c", 1), ("c", "a", 1), ("c", "centre", 1))
    for hub in hubs:
        graph.add_edges_from([("centre", hub), *((hub, f"{hub}.{leaf}") for leaf in range(20))], weight=1)
    chosen = wcy.select_group(graph, 4, beta=0.1)
    assert sorted(chosen.nodes) == hubs
    assert not wcy.wcycle(graph)[hubs].any()
    spreads = chosen.comparison.set_index("group")
    assert spreads["low"]["selected"] > 1.5 * max(spreads["high"]["wcycle"], spreads["high"]["random"])


def test_included_and_excluded_nodes():
    stars = nx.disjoint_union_all([nx.star_graph(9), nx.star_graph(7), nx.star_graph(5)])
    assert wcy.select_group(stars, 2, beta=0.3, include=[19], exclude=[0]).nodes == [19, 10]
    assert wcy.select_group(stars, 2, beta=1, include=[3]).members["gain"].tolist() == [10, 8]
    assert wcy.select_group(stars, "all", beta=1, exclude=range(3, 24)).nodes == [0, 1, 2]


def test_the_spread_is_measured_on_fresh_outbreaks_whatever_the_threads(threads):
    graph, results = random_graph(300, 700, seed=1), []
    for count in (1, 3):
        threads(count)
        results.append(wcy.select_group(graph, 10, rng=4))
    assert results[0].members.equals(results[1].members)
    chosen = results[0]
    assert chosen.spread.mean == wcy.spread(graph, chosen.nodes, runs=chosen.spread.runs, rng=4).mean
    assert chosen.spread.mean != chosen.members["gain"].sum() == pytest.approx(chosen.spread.mean, rel=0.03)


def test_the_sample_adapts_to_precision_and_memory(caplog):
    # At μ = 1 a hub reaches itself and β of its leaves, so the best ten reach 10 + 0.1 × (36 + … + 45).
    graph, best = nx.disjoint_union_all(map(nx.star_graph, range(6, 46))), 50.5
    outbreaks = []
    for precision in (0.05, 0.003):
        chosen = [wcy.select_group(graph, 10, beta=0.1, mu=1, precision=precision, rng=seed) for seed in range(8)]
        reached = [sum(1 + 0.1 * graph.degree[hub] for hub in one.nodes) for one in chosen]
        assert np.mean(reached) >= (1 - precision) * best
        outbreaks.append(np.mean([one.settings["outbreaks"] for one in chosen]))
    capped = wcy.select_group(graph, 10, beta=0.1, mu=1, precision=0.003, memory=0.0006).settings
    assert capped["outbreaks"] < outbreaks[0] < outbreaks[1]
    assert not capped["precision_met"]
    assert "`memory`" in caplog.text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"top": 2, "budget": 5}, "either"),
        ({"budget": 0.1}, "buys no node"),
        ({"budget": -1}, "`budget`"),
        ({"cost": {}}, "needs a `budget`"),
        ({"budget": 5, "cost": {0: 1, 1: -1, 2: "x"}}, "missing on 4 nodes: 1 has -1"),
        ({"budget": 1, "cost": dict.fromkeys(range(5), 1), "include": [0, 1]}, "more than the budget"),
        ({"top": 1, "include": [0, 1]}, "Raise `top`"),
        ({"include": [1], "exclude": [1]}, "both name 1"),
        ({"exclude": range(5)}, "no node to choose"),
        ({"exclude": [9]}, "no node 9"),
        ({"memory": 1e-9}, "`memory`"),
        ({"precision": 0}, "`precision`"),
    ],
)
def test_impossible_demands_are_named(arguments, message):
    with pytest.raises(wcy.InputError, match=message):
        wcy.select_group(nx.star_graph(4), beta=0.3, **arguments)


def test_the_papers_networks_reach_the_greedy_reference(paper_network, paper_name, tables):
    greedy = tables["measured"]["spread_top_3_percent_at_1.5_threshold"][paper_name]["mean_reached"]["greedy"]
    chosen = wcy.select_group(paper_network)
    judged = wcy.spread(paper_network, chosen.nodes, runs=10_000, rng=99)
    assert judged.mean >= 0.995 * greedy
    graph, rng = paper_network.to_networkx(), random.Random(1)
    plain = [step_by_step(graph, chosen.nodes, judged.beta, 0.5, rng) for _ in range(25)]
    assert np.mean(plain) == pytest.approx(judged.mean, abs=4 * judged.reached.std() / 5)


def test_at_figure_10s_costs_the_budgeted_group_is_ahead(data_dir):
    """`python -m benchmarks budgets` does the same on all six networks."""
    network = wcy.read_network(data_dir / "paper" / "USAir.csv")
    points = wcy.evaluate(network, selected=False, protection=False, stability=False, runs=1000)["cost"]
    scores = wcy.scores(network)
    for point in points.query("group != 'random'").itertuples():
        chosen = wcy.select_group(network, budget=point.cost, precision=0.005)
        assert chosen.settings["spent"] <= point.cost
        ours, theirs = (
            wcy.spread(network, group, runs=1000, rng=9).reached
            for group in (chosen.nodes, wcy.top_group(scores[point.group], point.size))
        )
        assert (ours - theirs).mean() > 3 * (ours - theirs).std() / 1000**0.5


def test_a_tie_is_called_a_tie():
    assert wcy.select_group(nx.complete_graph(6), 1, beta=1).verdict.count("(a tie)") == 2
    assert "a tie" not in wcy.select_group(nx.disjoint_union(nx.cycle_graph(3), nx.star_graph(30)), 1, beta=0.2).verdict
