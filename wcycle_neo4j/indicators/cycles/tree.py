"""The fundamental cycles of a spanning forest: one for each edge outside it."""

from collections.abc import Callable

import numpy as np

from wcycle_neo4j.indicators.cycles.basis import DEPTH, ENDING, THROUGH, Basis, empty_ledger, sum_up_the_tree
from wcycle_neo4j.indicators.cycles.wide import add_to, load, minus, narrow, plus, store, widen
from wcycle_neo4j.network.adjacency import Adjacency, adjacency_of
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places, Words
from wcycle_neo4j.runtime.kernels import kernel

# Given the node count and the ends of the edges, best first: which of them form the best spanning forest.
ForestFinder = Callable[[int, Places, Places], Ints]


def scipy_forest(node_count: int, sources: Places, targets: Places) -> Ints:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    # SciPy reads a zero as no edge, so ranks start at 1.
    ranks = np.arange(1.0, len(sources) + 1)
    ends = (sources.astype(np.int32), targets.astype(np.int32))
    forest = minimum_spanning_tree(csr_array((ranks, ends), shape=(node_count, node_count)))
    return np.asarray(forest.data, np.int64) - 1


def spanning_forest(network: Network, basis: str, find_forest: ForestFinder) -> Adjacency:
    """The maximum or minimum spanning forest. Of two equal weights the earlier edge wins, so it is unique."""
    ranking = np.argsort(-network.weights if basis == "max-tree" else network.weights, kind="stable")
    edges = np.sort(ranking[find_forest(network.node_count, network.sources[ranking], network.targets[ranking])])
    return adjacency_of(network.node_count, network.sources[edges], network.targets[edges], network.weights[edges])


def add_tree_cycles(forest: Adjacency, adjacency: Adjacency, scale: float, basis: Basis, sums: Floats) -> int:
    """Add each fundamental cycle's weight to the `sums` of its nodes, and return the number of cycles."""
    ledger = empty_ledger(len(sums))
    _root(forest, basis.order, basis.parents)
    cycle_count = _close_cycles(adjacency, scale, basis, ledger)
    sum_up_the_tree(basis, ledger, scale, sums)
    return cycle_count


@kernel
def _root(forest: Adjacency, order: Places, parents: Places) -> None:
    node_count = len(order)
    parents[:] = node_count
    stack = np.empty(node_count, np.uint32)
    visited = 0
    for root in range(node_count):
        if parents[root] != node_count:
            continue
        parents[root] = stack[0] = root
        height = 1
        while height:
            height -= 1
            node = order[visited] = stack[height]
            visited += 1
            for child in forest.neighbours[forest.starts[node] : forest.starts[node + 1]]:
                if child != parents[node]:
                    parents[child] = node
                    stack[height] = child
                    height += 1


@kernel
def _close_cycles(adjacency: Adjacency, scale: float, basis: Basis, ledger: Words) -> int:
    """Tarjan's offline lowest common ancestors: a finished node points towards the current root path."""
    starts, neighbours, weights = adjacency
    order, parents, corners, cycle_weights = basis
    unvisited = len(order)
    towards_path = np.full(len(order), unvisited, np.uint32)
    cycle_count = 0
    path_end = order[0]
    for node in order:
        parent = parents[node]
        while parent != node and path_end != parent:
            towards_path[path_end] = parents[path_end]
            path_end = parents[path_end]
        path_end = towards_path[node] = node
        for arc in range(starts[node], starts[node + 1]):
            if neighbours[arc] == parent:
                store(ledger, node, DEPTH, plus(load(ledger, parent, DEPTH), widen(weights[arc], scale)))
        for arc in range(starts[node], starts[node + 1]):
            apex = other = neighbours[arc]
            if other == parent or towards_path[other] == unvisited:
                continue
            while towards_path[apex] != apex:
                towards_path[apex] = towards_path[towards_path[apex]]
                apex = towards_path[apex]
            shared = load(ledger, apex, DEPTH)
            sides = plus(minus(load(ledger, node, DEPTH), shared), minus(load(ledger, other, DEPTH), shared))
            weight = plus(sides, widen(weights[arc], scale))
            add_to(ledger, node, THROUGH, weight)
            add_to(ledger, other, THROUGH, weight)
            # Both sides arrive at the apex, which must count the cycle once.
            store(ledger, apex, THROUGH, minus(load(ledger, apex, THROUGH), weight))
            add_to(ledger, apex, ENDING, weight)
            if len(corners):
                corners[cycle_count, 0], corners[cycle_count, 1], corners[cycle_count, 2] = node, apex, other
                cycle_weights[cycle_count] += narrow(weight, scale)
            cycle_count += 1
    return cycle_count
