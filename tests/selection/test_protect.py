import itertools
import json
import random

import networkx as nx
import numpy as np
import pytest
from epidemics import exact_spread, step_by_step
from graphs import random_graph
from hypothesis import given
from hypothesis import strategies as st

import wcycle_neo4j as wcy
from wcycle_neo4j.selection.protection import guard
from wcycle_neo4j.selection.protection.outbreak_sample import ArcBlock, Plan, surveyed
from wcycle_neo4j.selection.protection.savings import SAVINGS, SIZES
from wcycle_neo4j.spreading.models import SpreadOptions
from wcycle_neo4j.spreading.simulator import model_for


def bridges(count, beyond=8):
    """Each bridge alone saves only itself, and each decoy saves three."""
    graph = nx.relabel_nodes(nx.circulant_graph(beyond, [1, 2]), "far{}".format)
    for number in range(count):
        nx.add_path(graph, ["s", f"bridge{number}", f"far{2 * number}"])
        graph.add_edge(f"bridge{number}", f"far{2 * number + 1}")
        nx.add_path(graph, ["s", f"decoy{number}", f"a{number}", f"b{number}"])
    return graph


def certainly_left(graph, guarded, sources=None, within=None):
    rest = graph.subgraph(set(graph) - set(guarded))
    if sources:
        return len(nx.multi_source_dijkstra_path_length(rest, sources, within, lambda *_: 1))
    return sum(len(nx.single_source_shortest_path_length(rest, node, within)) for node in rest) / len(graph)


TRAPS = {
    "two bridges": (bridges(2), 2, ["s"]),
    "three bridges": (bridges(3), 3, ["s"]),
    "a ring": (nx.cycle_graph(12), 3, None),
    "a ladder": (nx.ladder_graph(7), 2, None),
    "a path": (nx.path_graph(11), 2, None),
    "arcs": (nx.gnm_random_graph(14, 30, seed=3, directed=True), 2, [0, 1]),
}


@pytest.mark.parametrize("within", [None, 2])
@pytest.mark.parametrize("trap", TRAPS)
def test_it_equals_brute_force_on_traps_for_greedy_methods(trap, within):
    graph, size, sources = TRAPS[trap]
    best = min(
        certainly_left(graph, group, sources, within)
        for group in itertools.combinations(set(graph) - set(sources or ()), size)
    )
    chosen = wcy.protect_group(
        wcy.Network.from_networkx(graph, directed=graph.is_directed()), size, sources=sources, beta=1, within=within
    )
    assert certainly_left(graph, chosen.nodes, sources, within) == pytest.approx(best)
    assert chosen.members["gain"].sum() == pytest.approx(certainly_left(graph, [], sources, within) - best)
    assert chosen.spread.mean == pytest.approx(best, rel=0.03)


def test_bridges_are_found_where_not_every_group_can_be_tried(monkeypatch):
    monkeypatch.setattr(guard, "_MOST_GROUPS_TRIED", 0)
    assert sorted(wcy.protect_group(bridges(3, 200), 3, sources=["s"], beta=0.9).nodes) == [
        "bridge0",
        "bridge1",
        "bridge2",
    ]


@pytest.mark.parametrize(
    "model",
    [
        {"beta": 0.3, "mu": 0.5},
        {"beta": 0.3, "mu": 0.5, "within": 2},
        {"model": "threshold"},
        {"model": "weighted-cascade", "within": 1},
    ],
    ids=str,
)
@pytest.mark.parametrize("sources", [None, [0]])
def test_against_exact_enumeration_under_constraints(model, sources):
    graph, costs = random_graph(6, 8, seed=2), dict(enumerate([1, 2, 1, 1, 3, 2]))

    def left(group):
        starts = [sources] if sources else [[node] for node in graph if node not in group]
        return sum(exact_spread(graph, start, **model, protected=group) for start in starts) / (1 if sources else 6)

    groups = [
        (5, *others) for size in range(3) for others in itertools.combinations([1, 2, 4] + [0] * (not sources), size)
    ]
    chosen = wcy.protect_group(graph, budget=4, cost=costs, include=[5], exclude=[3], sources=sources, **model)
    assert left(chosen.nodes) <= 1.02 * min(left(group) for group in groups if sum(map(costs.get, group)) <= 4)
    assert (chosen.nodes[0], chosen.settings["spent"] <= 4) == (5, True)
    rows = chosen.comparison.set_index("group")["spread"]
    assert rows[["protected", "nobody"]].tolist() == pytest.approx([left(chosen.nodes), left([])], rel=0.03)
    assert (
        wcy.spread(graph, sources, protected=chosen.nodes, runs=chosen.spread.runs, **model).mean == chosen.spread.mean
    )


@given(seed=st.integers(0, 999), mu=st.sampled_from([0.5, 1.0]), sources=st.sampled_from([[], [0, 1]]))
def test_one_pass_gives_what_protecting_each_node_saves(seed, mu, sources):
    network = wcy.Network.from_networkx(random_graph(25, 45, seed))
    model, guarded = model_for(network, SpreadOptions(beta=0.3, mu=mu)), np.array([7])
    job = Plan(model, np.uint64(seed), np.array(sources, np.int64), np.arange(25, dtype=np.uint32), 25)
    blocks = [ArcBlock(network.adjacency, job, 0)]
    found = surveyed(blocks, guarded, SAVINGS)
    for node in range(2, 25, 3):
        assert found.gains[node] == pytest.approx(
            found.sizes.mean() - surveyed(blocks, np.append(guarded, node), SIZES).sizes.mean()
        )


@pytest.mark.parametrize("within", [None, 6])
def test_following_only_a_few_large_outbreaks_to_their_ends_has_no_bias(within):
    network, settings = wcy.Network.from_networkx(random_graph(400, 900, seed=1)), {"beta": "1.5x", "within": within}
    job = Plan(
        model_for(network, SpreadOptions(**settings)),
        np.uint64(1),
        np.empty(0, np.int64),
        np.arange(400, dtype=np.uint32),
        128,
    )
    blocks, nobody = [ArcBlock(network.adjacency, job, number) for number in range(16)], np.empty(0, np.int64)
    found = surveyed(blocks, nobody, SAVINGS)
    assert found.sizes.mean() == pytest.approx(wcy.spread(network, None, runs=40_000, **settings).mean, rel=0.04)
    if within is None:
        saved = [found.sizes.mean() - surveyed(blocks, np.array([node]), SIZES).sizes.mean() for node in range(20)]
        assert found.gains[:20].sum() == pytest.approx(sum(saved), rel=0.1)


def test_evident_answers_and_refusals(caplog):
    star = nx.star_graph(4)
    assert wcy.protect_group(star, "all", beta=1).spread.mean == 0
    assert wcy.protect_group(star, 9, sources=[1], beta=1).spread.mean == 1
    assert len(wcy.protect_group(star, budget=2.5, beta=1).nodes) == 2
    assert not caplog.text.count("Nothing spreads")
    assert wcy.protect_group(star, 1, sources=[1], beta=0).members["gain"].tolist() == [0]
    assert "Nothing spreads" in caplog.text
    for arguments, message in [
        ({"sources": [1], "include": [1]}, "a source cannot be protected"),
        ({"sources": [9]}, "no node 9"),
        ({"sources": []}, "empty"),
        ({"sources": range(5)}, "no node to choose"),
    ]:
        with pytest.raises(wcy.InputError, match=message):
            wcy.protect_group(star, 1, beta=1, **arguments)
    with pytest.raises(wcy.InputError, match="a source cannot be protected"):
        wcy.spread(star, [1], protected=[1], beta=1)


def test_the_levels_on_one_network_of_each_kind(data_dir):
    """`python -m benchmarks protect block` does all of them."""
    levels, rng = json.loads((data_dir / "reference" / "levels.json").read_text()), random.Random(1)
    anywhere, known = next(level for level in levels["protect"] if level["network"] == "Twitter"), levels["block"][0]
    network = wcy.read_network(data_dir / "paper" / "Twitter.csv")
    chosen = wcy.protect_group(network, anywhere["top"])
    assert wcy.spread(network, None, protected=chosen.nodes, runs=50_000, rng=9).mean <= 1.03 * anywhere["greedy"][0]

    network, sources = (
        wcy.read_network(data_dir / "directed" / "EmailCore.txt", directed=True),
        list(map(str, known["sources"])),
    )
    chosen = wcy.protect_group(network, known["top"], sources=sources, model=known["model"])
    graph = network.to_networkx()
    plain = [step_by_step(graph, sources, None, 1, rng, known["model"], protected=chosen.nodes) for _ in range(1500)]
    assert np.mean(plain) - 2 * np.std(plain) / 1500**0.5 <= 1.03 * known["greedy"][0]


def test_a_budget_buys_two_cheap_nodes_in_place_of_a_dear_one_and_no_needless_node():
    graph = nx.star_graph(["s", "a", "b", "c"])
    for hub, leaves in (("a", 13), ("b", 9), ("c", 9)):
        graph.add_edges_from((hub, f"{hub}{leaf}") for leaf in range(leaves))
    cost = dict.fromkeys(graph, 3) | {"a": 6, "b": 5, "c": 5}
    assert sorted(wcy.protect_group(graph, sources=["s"], beta=1, budget=10, cost=cost).nodes) == ["b", "c"]
    funnel = nx.Graph([("s", "a"), ("s", "b"), ("a", "h"), ("b", "h"), *(("h", leaf) for leaf in range(30))])
    assert sorted(wcy.protect_group(funnel, sources=["s"], beta=1, budget=100).nodes) == ["a", "b"]
