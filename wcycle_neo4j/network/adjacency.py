"""Neighbour lists in compressed rows."""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.network.edge_table import Ends
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places
from wcycle_neo4j.runtime.kernels import kernel


class Adjacency(NamedTuple):
    """Node i's arcs are `starts[i]:starts[i + 1]`, in the order of the input. An edge is two arcs."""

    starts: Places  # (nodes + 1,)
    neighbours: Places  # (arcs,)
    weights: Floats  # (arcs,)

    @property
    def degrees(self) -> Places:
        return np.diff(self.starts)

    @property
    def owners(self) -> Places:
        """The node in whose row each arc stands."""
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.uint32), self.degrees)


def adjacency_of(node_count: int, sources: Places, targets: Places, weights: Floats) -> Adjacency:
    arcs = 2 * len(weights)
    adjacency = Adjacency(np.zeros(node_count + 1, np.uint32), np.empty(arcs, np.uint32), np.empty(arcs))
    _fill(sources, targets, weights, *adjacency)
    return adjacency


def one_way_adjacency(node_count: int, owners: Ends, others: Ends, weights: Floats) -> Adjacency:
    adjacency = Adjacency(
        np.zeros(node_count + 1, np.uint32), np.empty(len(weights), np.uint32), np.empty(len(weights))
    )
    _fill_one_way(owners, others, weights, adjacency)
    return adjacency


@kernel
def _fill_one_way(owners: Ends, others: Ends, arc_weights: Floats, adjacency: Adjacency) -> None:
    starts, neighbours, weights = adjacency
    for node in owners:
        starts[node] += 1
    for node in range(1, len(starts)):
        starts[node] += starts[node - 1]
    for arc in range(len(owners) - 1, -1, -1):
        starts[owners[arc]] -= 1
        neighbours[starts[owners[arc]]], weights[starts[owners[arc]]] = others[arc], arc_weights[arc]


@kernel
def _fill(
    sources: Places,
    targets: Places,
    edge_weights: Floats,
    starts: Places,
    neighbours: Places,
    weights: Floats,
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


def component_labels(adjacency: Adjacency) -> Ints:
    """Each node's connected component, numbered in the order of their first nodes."""
    labels = np.full(len(adjacency.starts) - 1, -1, np.int64)
    _label_components(adjacency, labels)
    return labels


@kernel
def _label_components(adjacency: Adjacency, labels: Ints) -> None:
    stack = np.empty(len(labels), np.uint32)
    label = 0
    for root in range(len(labels)):
        if labels[root] >= 0:
            continue
        labels[root], stack[0], height = label, root, 1
        while height:
            height -= 1
            node = stack[height]
            for other in adjacency.neighbours[adjacency.starts[node] : adjacency.starts[node + 1]]:
                if labels[other] < 0:
                    labels[other], stack[height] = label, other
                    height += 1
        label += 1
