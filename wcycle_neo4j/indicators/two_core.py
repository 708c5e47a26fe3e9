"""Peels off the trees that hang on a network. They hold no cycle and no choice of path."""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.runtime.arrays import Flags, Ints, Places
from wcycle_neo4j.runtime.kernels import kernel, signed


class Core(NamedTuple):
    """The 2-core, renumbered in order, and how the rest hangs on it."""

    adjacency: Adjacency
    nodes: Ints  # (core nodes,) their places in the whole network
    peeled: Places  # (peeled nodes, 2) a leaf and the node it hung on, in the order of peeling


def two_core(adjacency: Adjacency) -> Core:
    degrees, room = adjacency.degrees, np.empty((len(adjacency.starts) - 1, 2), np.uint32)
    peeled = room[: _peel_leaves(adjacency, degrees, room)]
    kept = degrees > 0
    arcs = np.repeat(kept, adjacency.degrees) & kept[adjacency.neighbours]
    nodes = np.flatnonzero(kept)
    starts, neighbours, weights = keep_arcs(adjacency, arcs)
    renumbered = (np.cumsum(kept) - 1).astype(np.uint32)
    return Core(Adjacency(starts[np.append(nodes, len(kept))], renumbered[neighbours], weights), nodes, peeled)


def keep_arcs(adjacency: Adjacency, kept: Flags) -> Adjacency:
    kept_before = np.zeros(len(kept) + 1, np.uint32)
    np.cumsum(kept, out=kept_before[1:])
    return Adjacency(kept_before[adjacency.starts], adjacency.neighbours[kept], adjacency.weights[kept])


@kernel
def _peel_leaves(adjacency: Adjacency, degrees: Places, peeled: Places) -> int:
    count = 0
    for first in range(len(degrees)):
        leaf = first
        while degrees[leaf] == 1:
            arc = signed(adjacency.starts[leaf])
            while degrees[adjacency.neighbours[arc]] == 0:
                arc += 1
            stem = adjacency.neighbours[arc]
            degrees[leaf] = 0
            degrees[stem] -= 1
            peeled[count, 0], peeled[count, 1] = leaf, stem
            count += 1
            leaf = signed(stem)
    return count
