"""Neighbour lists in compressed rows."""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.arrays import Floats, Places
from wcycle_neo4j.compiled import kernel


class Adjacency(NamedTuple):
    """Each edge as two arcs. Node i's arcs are `starts[i]:starts[i + 1]`, in the order of the edges."""

    starts: Places  # (nodes + 1,)
    neighbours: Places  # (arcs,)
    weights: Floats  # (arcs,)

    @property
    def degrees(self) -> Places:
        return np.diff(self.starts)


def adjacency_of(node_count: int, sources: Places, targets: Places, weights: Floats) -> Adjacency:
    arcs = 2 * len(weights)
    adjacency = Adjacency(np.zeros(node_count + 1, np.uint32), np.empty(arcs, np.uint32), np.empty(arcs))
    _fill(sources, targets, weights, *adjacency)
    return adjacency


@kernel
def _fill(
    sources: Places, targets: Places, edge_weights: Floats, starts: Places, neighbours: Places, weights: Floats
) -> None:
    for edge in range(len(sources)):
        starts[sources[edge]] += 1
        starts[targets[edge]] += 1
    for node in range(1, len(starts)):
        starts[node] += starts[node - 1]
    # Rows are filled from their ends, which leaves `starts` at their beginnings.
    for edge in range(len(sources) - 1, -1, -1):
        for node, other in ((sources[edge], targets[edge]), (targets[edge], sources[edge])):
            starts[node] -= 1
            neighbours[starts[node]] = other
            weights[starts[node]] = edge_weights[edge]
