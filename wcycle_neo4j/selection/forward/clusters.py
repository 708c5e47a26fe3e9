"""Symmetric worlds, where an edge is open both ways or not at all, so a node reaches just its cluster."""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.runtime.arrays import Ints, Places, Words
from wcycle_neo4j.runtime.kernels import inlined, kernel, signed
from wcycle_neo4j.selection.forward.node_sets import (
    Numbered,
    add_if,
    credit_members,
    empty_numbered,
    empty_sets,
    holds,
    number_members,
    number_of,
)
from wcycle_neo4j.spreading.outbreaks import count_by_world
from wcycle_neo4j.spreading.worlds import AT_A_TIME, BITS, BLOCK, Worlds, single_worlds, split_worlds


class Clusters(NamedTuple):
    """A node is in its world's largest cluster, or alone, or in a ring, where `successors` lead round its cluster."""

    in_giant: Words
    giant_sizes: Ints
    in_ring: Numbered
    successors: Places


class ClusterBlock:
    """64 worlds. The last word of `covered` stands for the giants."""

    outbreaks = float(BLOCK)

    def __init__(self, edges: Worlds) -> None:
        count, counts = len(edges.starts) - 1, count_by_world(edges.open_in[: edges.starts[-1]])
        # Room for the worst case costs nothing: pages that are never written are never mapped.
        room = np.empty(min(BLOCK * count, 2 * counts.sum()) + 1, np.uint32)
        self._clusters = Clusters(empty_sets(count), np.zeros(BLOCK, np.int64), empty_numbered(count), room)
        self.first_gains = np.zeros(count, np.int64)
        used = _find_clusters(edges, counts, *single_worlds(edges, counts), self._clusters, self.first_gains)
        self._clusters = self._clusters._replace(successors=room[:used])
        self.byte_count = room[:used].nbytes + 5 * self.first_gains.nbytes

    def uncovered(self) -> Words:
        return np.zeros(len(self.first_gains) + 1, np.uint64)

    def cover(self, node: int, covered: Words, gains: Ints) -> None:
        _cover(*self._clusters[:2], *self._clusters.in_ring, self._clusters.successors, node, covered, gains)

    def reached_by(self, nodes: Ints) -> Ints:
        return _reached_by(self._clusters, nodes, self.uncovered())


@inlined
def _root(parents: np.ndarray, node: int) -> int:
    """A root holds minus its cluster's size."""
    while parents[node] >= 0:
        node = parents[node]
    return node


@kernel
def _join(starts: Places, neighbours: Places, parents: np.ndarray, ring: Places) -> int:
    """Union by size. Swapping two nodes' successors joins their rings. Returns the root of the largest cluster."""
    for node in range(len(parents)):
        parents[node], ring[node] = -1, node
    giant = 0
    for node in range(len(parents)):
        for arc in range(starts[node], starts[node + 1]):
            large, small = _root(parents, node), _root(parents, signed(neighbours[arc]))
            if large != small:
                if parents[small] < parents[large]:
                    large, small = small, large
                parents[large] += parents[small]
                parents[small] = large
                ring[large], ring[small] = ring[small], ring[large]
                giant = large if parents[large] < parents[giant] else giant
    return giant


@kernel
def _find_clusters(
    edges: Worlds, counts: Ints, starts: Places, neighbours: Places, result: Clusters, gains: Ints
) -> int:
    """Adds each node's cluster sizes to `gains`, and returns the number of successors."""
    in_giant, giant_sizes, in_ring, successors = result
    parents, ring, used = np.empty(len(gains), np.int32), np.empty(len(gains), np.uint32), 0
    for world in range(BLOCK):
        if not world % AT_A_TIME:
            split_worlds(edges, world, counts, starts, neighbours)
        giant, first = _join(starts[world % AT_A_TIME], neighbours, parents, ring), used
        giant_sizes[world] = -parents[giant]
        for node in range(len(gains)):
            root = _root(parents, node)
            gains[node] -= parents[root]
            is_in_ring = (root != giant) & (parents[root] < -1)
            add_if(in_giant, world, node, root == giant)
            add_if(in_ring.members, world, node, is_in_ring)
            successors[used] = ring[node]
            used += is_in_ring
        number_members(in_ring, world, first)
    return used


@inlined
def _cover_cluster(clusters: Clusters, world: int, node: int, covered: Words) -> int:
    """Returns how many nodes that covers anew."""
    is_giant = holds(clusters.in_giant, world, node)
    entry = len(covered) - 1 if is_giant else node
    size = 0
    if not covered[entry] & BITS[world]:
        covered[entry] |= BITS[world]
        size = clusters.giant_sizes[world] if is_giant else 1
        if holds(clusters.in_ring.members, world, node):
            member = signed(clusters.successors[number_of(clusters.in_ring, world, node)])
            while member != node:
                covered[member] |= BITS[world]
                member = signed(clusters.successors[number_of(clusters.in_ring, world, member)])
                size += 1
    return size


@kernel
def _cover(
    in_giant: Words,
    giant_sizes: Ints,
    members: Words,
    before: Ints,
    successors: Places,
    node: int,
    covered: Words,
    gains: Ints,
) -> None:
    """It takes `Clusters` apart, since it is called often, and numba is slow to see the type of a nested tuple."""
    clusters = Clusters(in_giant, giant_sizes, Numbered(members, before), successors)
    for world in range(BLOCK):
        size, member = _cover_cluster(clusters, world, node, covered), node
        if size and holds(in_giant, world, node):
            credit_members(in_giant, world, -size, gains)
        elif size:
            gains[node] -= size
            for _ in range(size - 1):
                member = signed(successors[number_of(clusters.in_ring, world, member)])
                gains[member] -= size


@kernel
def _reached_by(clusters: Clusters, nodes: Ints, covered: Words) -> Ints:
    reached = np.zeros(BLOCK, np.int64)
    for world in range(BLOCK):
        for node in nodes:
            size = _cover_cluster(clusters, world, node, covered)
            reached[world] += size
    return reached
