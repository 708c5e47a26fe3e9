"""The few heaviest basic cycles through each of some nodes, without spelling out any cycle."""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.indicators import TREE_BASES
from wcycle_neo4j.indicators.cycles.basis import empty_basis
from wcycle_neo4j.indicators.cycles.sums import cycle_adder, wcycle_scores
from wcycle_neo4j.indicators.cycles.tree import ForestFinder
from wcycle_neo4j.indicators.rounding import rounded
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places
from wcycle_neo4j.runtime.kernels import inlined, kernel, signed


class HeaviestCycles(NamedTuple):
    """Nodes are named by their places among the chosen ones; −1 stands for none.

    A cycle climbs from its left end to its apex, and descends to its right end: along the tree, or in Paton's basis by
    one edge. Its row of `shapes` is: the first chosen node at or above the left end, that end's depth, the apex's
    depth, the first chosen node at or above the right end (in Paton's: that end, if chosen), and the length.
    """

    of_node: Ints  # (chosen, most) rows of `shapes`, heaviest first
    shapes: Ints  # (cycles, 5)
    weights: Floats
    above: Ints  # (chosen,) the next chosen node up the tree
    depths: Ints  # (chosen,)
    cycle_count: int


def heaviest_cycles(
    network: Network, basis: str, chosen: Ints, most: int, find_forest: ForestFinder | None = None
) -> HeaviestCycles:
    found, follows_tree = empty_basis(network.node_count, room=network.edge_count), basis in TREE_BASES
    _, count = wcycle_scores(network.adjacency, cycle_adder(network, basis, find_forest), found)
    corners, weights = found.corners[:count], rounded(found.cycle_weights[:count])
    places = np.full(network.node_count + 1, -1)
    places[chosen] = np.arange(len(chosen))
    depths, nearest = _tree_of(found.order, found.parents, places)
    above = np.where(found.parents == np.arange(network.node_count), network.node_count, found.parents)
    of_node = np.full((len(chosen), most), -1)
    falling = np.argsort(-weights, kind="stable")
    _hand_out(falling, corners, follows_tree, above, depths, nearest.copy(), places, of_node)
    used = np.unique(of_node[of_node >= 0])
    left, apex, right = corners[used].T
    lengths = depths[left] - depths[apex] + 1 + (depths[right] - depths[apex] if follows_tree else 1)
    ends = places[nearest[left]], places[nearest[right] if follows_tree else right]
    shapes = np.column_stack([ends[0], depths[left], depths[apex], ends[1], lengths])
    rows = np.where(of_node >= 0, np.searchsorted(used, of_node), -1)
    return HeaviestCycles(rows, shapes, weights[used], places[nearest[above[chosen]]], depths[chosen], count)


@kernel
def _tree_of(order: Places, parents: Places, places: Ints) -> tuple[Ints, Ints]:
    """Each node's depth, and the first chosen node at or above it. An added node lies above all roots."""
    depths, nearest = np.full(len(places), -1), np.full(len(places), len(order))
    for node in order:
        parent = len(order) if parents[node] == node else signed(parents[node])
        depths[node] = depths[parent] + 1
        nearest[node] = signed(node) if places[node] >= 0 else nearest[parent]
    return depths, nearest


@inlined
def _first_open(next_open: Ints, node: int) -> int:
    while next_open[node] != node:
        next_open[node] = next_open[next_open[node]]
        node = next_open[node]
    return node


@kernel
def _hand_out(
    falling: Ints,
    corners: Places,
    follows_tree: bool,
    above: Ints,
    depths: Ints,
    next_open: Ints,
    places: Ints,
    of_node: Ints,
) -> None:
    """`next_open` leads up the tree past all nodes that want no more cycles, so a long cycle costs no more."""
    counts, wanted = np.zeros(len(of_node), np.int64), of_node.size
    for cycle in falling:
        left, apex, right = signed(corners[cycle, 0]), signed(corners[cycle, 1]), signed(corners[cycle, 2])
        for end, least_depth in ((left, depths[apex]), (right, depths[apex] + 1 if follows_tree else depths[right])):
            node = _first_open(next_open, end)
            while depths[node] >= least_depth:
                of_node[places[node], counts[places[node]]] = cycle
                counts[places[node]] += 1
                wanted -= 1
                if counts[places[node]] == of_node.shape[1]:
                    next_open[node] = above[node]
                node = _first_open(next_open, above[node])
        if not wanted:
            break
