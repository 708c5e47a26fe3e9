"""Weighted betweenness (`wbc`): each pair once, not normalised.

Brandes' algorithm runs on the 2-core alone, each node standing for the tree that hangs on it.
"""

import numpy as np

from wcycle_neo4j.arrays import Floats, Ints, Places
from wcycle_neo4j.compiled import kernel
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.indicators.core import two_core
from wcycle_neo4j.indicators.shortest_paths import search, with_lengths
from wcycle_neo4j.indicators.sources import sum_over_sources
from wcycle_neo4j.network import Network
from wcycle_neo4j.network.adjacency import Adjacency, component_labels

# Path lengths this close, relatively, are equal.
TOLERANCE = 1e-10


def betweenness(network: Network, length: str) -> Floats:
    adjacency = with_lengths(network, length)
    core = two_core(adjacency)
    labels = component_labels(adjacency)
    scores, tree_sizes = _pairs_parted_by_trees(core.peeled, np.bincount(labels)[labels])
    work = np.bincount(labels[core.nodes], core.adjacency.degrees + 20.0)[labels[core.nodes]].astype(float)
    shared = (core.adjacency, tree_sizes[core.nodes])
    scores[core.nodes] += sum_over_sources(_dependencies, shared, work, "Betweenness") / 2
    if not np.isfinite(scores).all():
        raise InputError(
            "wbc cannot be computed: some nodes are joined by more than 1e308 shortest paths, as in a large "
            "grid. Leave it out with --indicators."
        )
    return scores


@kernel
def _pairs_parted_by_trees(peeled: Places, component_sizes: Ints) -> tuple[Floats, Floats]:
    """For each node: the pairs whose only way leads through it and its tree, and that tree's size."""
    pairs, sizes = np.zeros(len(component_sizes)), np.ones(len(component_sizes))
    for row in range(len(peeled)):
        leaf, stem = peeled[row, 0], peeled[row, 1]
        pairs[stem] += sizes[leaf] * (sizes[stem] - 1)
        sizes[stem] += sizes[leaf]
    for node in range(len(sizes)):
        pairs[node] += (sizes[node] - 1) * (component_sizes[node] - sizes[node])
    return pairs, sizes


@kernel
def _dependencies(shared: tuple[Adjacency, Floats], sources: Ints) -> Floats:
    adjacency, tree_sizes = shared
    starts, neighbours, lengths = adjacency
    node_count = len(tree_sizes)
    totals = np.zeros(node_count)
    distances, order = np.full(node_count, np.inf), np.empty(node_count, np.uint32)
    paths, onward = np.zeros(node_count), np.zeros(node_count)
    predecessors, ends = np.empty(len(neighbours) + 1, np.uint32), np.zeros(node_count, np.int64)
    for source in sources:
        reached = search(adjacency, source, distances, order)
        paths[source] = 1
        found = 0
        for step in range(1, reached):
            node = order[step]
            longest = distances[node] * (1 + TOLERANCE)
            count = 0.0
            for arc in range(starts[node], starts[node + 1]):
                other = neighbours[arc]
                # Only nodes settled earlier have paths, which keeps near-zero lengths from making a loop.
                if distances[other] + lengths[arc] <= longest and paths[other] > 0:
                    count += paths[other]
                    predecessors[found] = other
                    found += 1
            paths[node], ends[step] = count, found
        for step in range(reached - 1, 0, -1):
            node = order[step]
            totals[node] += tree_sizes[source] * paths[node] * onward[node]
            share = tree_sizes[node] / paths[node] + onward[node]
            for entry in range(ends[step - 1], ends[step]):
                onward[predecessors[entry]] += share
        for node in order[:reached]:
            distances[node], paths[node], onward[node] = np.inf, 0, 0
    return totals
