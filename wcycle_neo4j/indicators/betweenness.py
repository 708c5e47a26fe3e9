"""Weighted betweenness (`wbc`): each pair once, not normalised.

Brandes' algorithm runs on the 2-core alone, each node standing for the tree that hangs on it.
"""

import numpy as np

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.indicators import IndicatorResult, PathOptions
from wcycle_neo4j.indicators.shortest_paths import Search, forget, new_search, search_from, with_lengths
from wcycle_neo4j.indicators.source_sampling import Sources, choose_sources, sum_over_sources
from wcycle_neo4j.indicators.two_core import two_core
from wcycle_neo4j.network.adjacency import Adjacency, component_labels
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places
from wcycle_neo4j.runtime.kernels import kernel


def betweenness(network: Network, options: PathOptions) -> IndicatorResult:
    length = options.length_on(network)
    adjacency = with_lengths(network, length)
    core = two_core(adjacency)
    labels = component_labels(adjacency)
    scores, tree_sizes = np.zeros(network.node_count), np.ones(network.node_count)
    _count_pairs_parted_by_trees(core.peeled, np.bincount(labels)[labels], scores, tree_sizes)
    work = np.bincount(labels[core.nodes], core.adjacency.degrees + 20.0)[labels[core.nodes]].astype(float)
    sizes = tree_sizes[core.nodes]
    sources, details = choose_sources("wbc", work, sizes, options)
    scores[core.nodes] += sum_over_sources(_dependencies, core.adjacency, sizes, sources, "Betweenness") / 2
    if not np.isfinite(scores).all():
        raise InputError(
            "wbc cannot be computed: some nodes are joined by more than 1e308 shortest paths, as in a large "
            f"grid. Leave it out of {option('indicators')} when you score."
        )
    if length == "weight":
        details["length_assumed"] = options.length is None and bool((network.weights != network.weights[:1]).any())
    return IndicatorResult(scores, {"length": length} | details)


@kernel
def _count_pairs_parted_by_trees(peeled: Places, component_sizes: Ints, pairs: Floats, sizes: Floats) -> None:
    """For each node: the pairs whose only way leads through it and its tree, and that tree's size."""
    for row in range(len(peeled)):
        leaf, stem = peeled[row, 0], peeled[row, 1]
        pairs[stem] += sizes[leaf] * (sizes[stem] - 1)
        sizes[stem] += sizes[leaf]
    for node in range(len(sizes)):
        pairs[node] += (sizes[node] - 1) * (component_sizes[node] - sizes[node])


def _dependencies(adjacency: Adjacency, tree_sizes: Floats, sources: Sources) -> Floats:
    search, (totals, paths, dependency) = new_search(adjacency), np.zeros((3, len(tree_sizes)))
    _add_dependencies(adjacency, tree_sizes, sources, search, paths, dependency, totals)
    return totals


@kernel
def _add_dependencies(
    adjacency: Adjacency,
    tree_sizes: Floats,
    sources: Sources,
    search: Search,
    paths: Floats,
    dependency: Floats,
    totals: Floats,
) -> None:
    tight, order = search.tight, search.order
    paths_by_arc = np.empty(len(tight))
    for index, source in enumerate(sources.places):
        reached, tight_count = search_from(adjacency, source, search)
        paths[source] = 1
        for arc in range(tight_count):
            # A length near 0 looks tight both ways, but the later node has no paths yet to hand on.
            paths_by_arc[arc] = paths[tight[arc, 0]]
            paths[tight[arc, 1]] += paths_by_arc[arc]
        for arc in range(tight_count - 1, -1, -1):
            node = tight[arc, 1]
            dependency[tight[arc, 0]] += paths_by_arc[arc] / paths[node] * (tree_sizes[node] + dependency[node])
        dependency[source] = 0
        for node in order[:reached]:
            totals[node] += sources.multipliers[index] * tree_sizes[source] * dependency[node]
            paths[node] = dependency[node] = 0
        forget(search, reached)
