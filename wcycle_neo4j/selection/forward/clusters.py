"""Symmetric worlds, where an edge is open both ways or not at all, so a node reaches just its cluster."""

import numpy as np

from wcycle_neo4j.runtime.arrays import Ints, Places, Words
from wcycle_neo4j.runtime.kernels import inlined, kernel, lowest_bit
from wcycle_neo4j.spreading.worlds import BITS, BLOCK, Worlds


class ClusterBlock:
    """64 worlds. In each, following `rings` from a node goes round its cluster."""

    outbreaks = float(BLOCK)

    def __init__(self, edges: Worlds) -> None:
        node_count = len(edges.starts) - 1
        self.rings = np.empty((BLOCK, node_count), np.uint32)
        self.first_gains = _find_clusters(edges, np.empty((node_count, BLOCK), np.int32), self.rings)
        self.byte_count = self.rings.nbytes + 2 * self.first_gains.nbytes

    def uncovered(self) -> Words:
        return np.zeros(self.rings.shape[1], np.uint64)

    def cover(self, node: int, covered: Words, gains: Ints) -> None:
        _cover(self.rings, node, covered, gains)

    def reached_by(self, nodes: Ints) -> Ints:
        return _reached_by(self.rings, nodes, self.uncovered())


@inlined
def _root(parents: np.ndarray, node: int, world: int) -> int:
    """A root holds minus its cluster's size."""
    while parents[node, world] >= 0:
        node = parents[node, world]
    return node


@kernel
def _find_clusters(edges: Worlds, parents: np.ndarray, rings: Places) -> Ints:
    """Union by size. Swapping two nodes' successors joins their rings. Returns each node's summed cluster size."""
    starts, neighbours, open_in = edges
    parents[:] = -1
    for world in range(BLOCK):
        for node in range(len(parents)):
            rings[world, node] = node
    for node in range(len(parents)):
        for arc in range(starts[node], starts[node + 1]):
            mask = open_in[arc]
            while mask:
                world = lowest_bit(mask)
                mask &= mask - np.uint64(1)
                large, small = _root(parents, node, world), _root(parents, int(neighbours[arc]), world)
                if large != small:
                    if parents[small, world] < parents[large, world]:
                        large, small = small, large
                    parents[large, world] += parents[small, world]
                    parents[small, world] = large
                    rings[world, large], rings[world, small] = rings[world, small], rings[world, large]
    gains = np.zeros(len(parents), np.int64)
    for node in range(len(parents)):
        for world in range(BLOCK):
            gains[node] -= parents[_root(parents, node, world), world]
    return gains


@inlined
def _cover_ring(rings: Places, world: int, node: int, covered: Words) -> int:
    size, member = 0, np.uint32(node)
    while not covered[member] & BITS[world]:
        covered[member] |= BITS[world]
        member = rings[world, member]
        size += 1
    return size


@kernel
def _cover(rings: Places, node: int, covered: Words, gains: Ints) -> None:
    for world in range(BLOCK):
        size = _cover_ring(rings, world, node, covered)
        member = np.uint32(node)
        for _ in range(size):
            gains[member] -= size
            member = rings[world, member]


@kernel
def _reached_by(rings: Places, nodes: Ints, covered: Words) -> Ints:
    reached = np.zeros(BLOCK, np.int64)
    for world in range(BLOCK):
        for node in nodes:
            size = _cover_ring(rings, world, node, covered)
            reached[world] += size
    return reached
