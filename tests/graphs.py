"""Graphs to test on, and slow, plain versions of the indicators to test against."""

import inspect
import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
from hypothesis import strategies as st

import wcycle_neo4j as wcy

FEW_WEIGHTS = st.integers(1, 4)
WIDE_WEIGHTS = st.builds(lambda digits, power: digits * 10.0**power, st.floats(1, 9.9), st.integers(-7, 6))


def weighted(*edges):
    graph = nx.Graph()
    graph.add_weighted_edges_from(edges)
    return graph


@st.composite
def graphs(draw, weights=FEW_WEIGHTS, most_nodes=8):
    """Up to three pieces and some isolated nodes, with nodes and edges inserted in any order."""
    pieces = draw(st.lists(st.integers(1, most_nodes), min_size=1, max_size=3))
    pairs = [
        ((piece, a), (piece, b))
        for piece, size in enumerate(pieces)
        for a, b in itertools.combinations(range(size), 2)
        if draw(st.booleans())
    ]
    graph = nx.Graph()
    nodes = [f"{piece}.{node}" for piece, size in enumerate(pieces) for node in range(size)]
    graph.add_nodes_from(draw(st.permutations(nodes)))
    for pair in draw(st.permutations(pairs)):
        graph.add_edge(*(f"{piece}.{node}" for piece, node in draw(st.permutations(pair))), weight=draw(weights))
    return graph


def random_graph(nodes, edges, seed, weights=(1, 2, 3)):
    rng = np.random.default_rng(seed)
    pairs = list(nx.gnm_random_graph(nodes, edges, seed=seed).edges)
    graph = nx.empty_graph(rng.permutation(nodes).tolist())
    graph.add_weighted_edges_from((*pairs[row], float(rng.choice(weights))) for row in rng.permutation(edges))
    return graph


def cycle_weight(graph, cycle):
    return sum(Fraction(graph[a][b]["weight"]) for a, b in nx.utils.pairwise(cycle, cyclic=True))


def wcycle_of(graph, cycles):
    """WCycle in exact fractions."""
    sums = dict.fromkeys(graph, Fraction(0))
    for cycle in cycles:
        weight = cycle_weight(graph, cycle)
        for node in cycle:
            sums[node] += weight
    return {node: float(total / max(len(cycles), 1)) for node, total in sums.items()}


def fundamental_cycles(network, basis):
    """Kruskal's forest, the earlier edge winning a tie, and the cycle that each other edge closes."""
    edges = sorted(network.to_pandas().values.tolist(), key=lambda edge: edge[2], reverse=basis == "max-tree")
    forest, cycles = nx.empty_graph(network.ids), []
    for a, b, _ in edges:
        if nx.has_path(forest, a, b):
            cycles.append(nx.shortest_path(forest, a, b))
        else:
            forest.add_edge(a, b)
    return cycles


def h_index(graph):
    strength = dict(graph.degree(weight="weight"))
    scores = {}
    for node in graph:
        neighbours = sorted(graph[node], key=strength.get, reverse=True)
        sums = itertools.accumulate(graph[node][other]["weight"] for other in neighbours)
        scores[node] = max(map(min, sums, map(strength.get, neighbours)), default=0)
    return scores


def coreness(graph, alpha, beta):
    graph, scores, highest = graph.copy(), {}, 0

    def level(node):
        return (graph.degree(node) ** alpha * graph.degree(node, "weight") ** beta) ** (1 / (alpha + beta))

    while graph:
        weakest = min(graph, key=level)
        highest = scores[weakest] = max(highest, level(weakest))
        graph.remove_node(weakest)
    return scores


def two_way_walk(graph):
    points = dict.fromkeys(graph, 0)
    for a, b in itertools.combinations(graph, 2):
        common = [node for node in graph if node in graph[a] and node in graph[b]]
        if len(common) >= 2:
            for node in sorted(common, key=lambda m: -graph[a][m]["weight"] * graph[b][m]["weight"])[:2]:
                points[node] += 1
    return points


def assert_same_scores(actual, expected):
    """Within 1e-9 relative, which also means the same zeros."""
    assert len(actual) == len(expected)
    np.testing.assert_allclose(actual, [expected[node] for node in actual.index], rtol=1e-9, atol=0)


def _directed(rows, **options):
    return wcy.Network.from_pandas(pd.DataFrame(rows, columns=["source", "target", "weight"]), **options)


# In most of them the merged arcs do not tell the edges' weights.
DIRECTED = {
    "plain": _directed([("a", "b", 1), ("c", "b", 2), ("b", "a", 0.1), ("c", "a", 5)], directed=True),
    "mirrored": _directed([("a", "b", 1), ("b", "a", 1), ("c", "b", 2), ("b", "c", 2)], reverse=True),
    "mirrored once merged": _directed([("a", "b", 1), ("a", "b", 1), ("b", "a", 2)], directed=True),
    "by max": _directed([("a", "c", 9), ("a", "b", 1), ("c", "b", 2), ("b", "a", 3)], reverse=True, duplicates="max"),
}


def node_link_data(graph, edges):
    """With this key for the edges, on any release of NetworkX."""
    argument = "edges" if "edges" in inspect.signature(nx.node_link_data).parameters else "link"
    return nx.node_link_data(graph, **{argument: edges})
