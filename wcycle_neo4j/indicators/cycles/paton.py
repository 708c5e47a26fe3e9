"""Paton's cycle basis (CACM 12(9), 1969), as `networkx.cycle_basis` finds it, in O(N + E).

The walk pops a node from a stack and goes through its neighbours. An unseen one becomes its child and
waits on the stack. One that is already waiting closes a cycle: from the node up the tree to the
nearest ancestor that has met that neighbour, and back through the neighbour.
"""

import numpy as np

from wcycle_neo4j.indicators.cycles.basis import DEPTH, ENDING, THROUGH, Basis, empty_ledger, sum_up_the_tree
from wcycle_neo4j.indicators.cycles.wide import add_to, load, minus, narrow, plus, store, widen
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.runtime.arrays import Floats, Places, Words
from wcycle_neo4j.runtime.kernels import inlined, kernel, prefetch

_UNSEEN, _WAITING, _ON_PATH, _LEFT = range(4)
_NODES_IN_CACHE = 20_000

# Those who met a waiting node form a stack; `earlier` is the row of the meeting before.
_MEETING = np.dtype([("node", np.uint32), ("earlier", np.uint32), ("weight", np.float64)], align=True)


def add_paton_cycles(
    adjacency: Adjacency, scale: float, basis: Basis, sums: Floats, roots: Places | None = None
) -> int:
    """Add each basic cycle's weight to the `sums` of its nodes, and return the number of cycles.

    A component is entered at the first of its nodes in `roots`; by default, at its last node.
    """
    roots = np.arange(len(sums) - 1, -1, -1, dtype=np.uint32) if roots is None else roots
    ledger = empty_ledger(len(sums))
    meetings = np.empty(len(sums) + len(adjacency.neighbours) // 2, _MEETING)
    cycle_count = _walk(adjacency, roots, scale, basis, ledger, meetings)
    sum_up_the_tree(basis, ledger, scale, sums)
    return cycle_count


@kernel
def _walk(adjacency: Adjacency, roots: Places, scale: float, basis: Basis, ledger: Words, meetings: np.ndarray) -> int:
    """Row i of `meetings` is the latest meeting of node i; earlier ones follow after the last node."""
    starts, neighbours, weights = adjacency
    order, parents, corners, cycle_weights = basis
    node_count = len(order)
    status = np.zeros(node_count, np.uint8)
    stack = np.empty(node_count, np.uint32)
    arcs_ahead = np.empty(node_count, np.uint32)
    visited, cycle_count, kept = 0, 0, node_count
    for root in roots:
        if status[root] != _UNSEEN:
            continue
        parents[root] = stack[0] = root
        path_end = stack[0]
        height = 1
        while height:
            height -= 1
            node = stack[height]
            while path_end != parents[node]:
                status[path_end] = _LEFT
                path_end = parents[path_end]
            path_end = order[visited] = node
            visited += 1
            status[node] = _ON_PATH
            depth = load(ledger, node, DEPTH)
            if node_count > _NODES_IN_CACHE:
                _fetch_ahead(adjacency, stack, height, status, ledger, meetings)
            ahead, is_leaf = 0, True
            for arc in range(starts[node], starts[node + 1]):
                arcs_ahead[ahead] = arc
                ahead += status[neighbours[arc]] < _ON_PATH
                is_leaf &= status[neighbours[arc]] != _UNSEEN
            for index in range(ahead):
                arc = arcs_ahead[index]
                other = neighbours[arc]
                latest = meetings[other]
                reach = plus(depth, widen(weights[arc], scale))
                if status[other] == _UNSEEN:
                    status[other] = _WAITING
                    parents[other] = node
                    store(ledger, other, DEPTH, reach)
                    stack[height] = other
                    height += 1
                else:
                    # A node that has left the path never returns to it. The parent is always on it.
                    while status[latest["node"]] == _LEFT:
                        meetings[other] = meetings[latest["earlier"]]
                    apex = latest["node"]
                    weight = minus(plus(reach, widen(latest["weight"], scale)), load(ledger, apex, DEPTH))
                    add_to(ledger, node, THROUGH, weight)
                    add_to(ledger, apex, ENDING, weight)
                    add_to(ledger, other, THROUGH, weight)
                    add_to(ledger, other, ENDING, weight)
                    if len(corners):
                        corners[cycle_count, 0], corners[cycle_count, 1] = node, apex
                        corners[cycle_count, 2] = other
                        cycle_weights[cycle_count] += narrow(weight, scale)
                    cycle_count += 1
                    # Most nodes are leaves, and a leaf is nobody's ancestor: its meetings need no record.
                    if is_leaf:
                        continue
                    meetings[kept] = latest
                    latest["earlier"] = kept
                    kept += 1
                latest["node"], latest["weight"] = node, weights[arc]
    return cycle_count


@inlined
def _fetch_ahead(
    adjacency: Adjacency, stack: Places, height: int, status: np.ndarray, ledger: Words, meetings: np.ndarray
) -> None:
    """Ask for what the next nodes on the stack will need, in stages, so that the cache misses overlap."""
    starts, neighbours, weights = adjacency
    if height >= 4:
        prefetch(starts, stack[height - 4])
        for line in range(0, 32, 8):
            prefetch(neighbours, starts[stack[height - 3]] + line)
            prefetch(weights, starts[stack[height - 3]] + line)
        for arc in range(starts[stack[height - 2]], starts[stack[height - 2] + 1]):
            waiting = neighbours[arc] * (status[neighbours[arc]] == _WAITING)
            prefetch(meetings, waiting)
            prefetch(ledger, waiting)
        for arc in range(starts[stack[height - 1]], starts[stack[height - 1] + 1]):
            prefetch(ledger, meetings[neighbours[arc] * (status[neighbours[arc]] == _WAITING)]["node"])
