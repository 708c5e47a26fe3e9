"""Dijkstra's search, shared by betweenness and by the distances inside a group."""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.indicators.heap import remove_least, sift_up
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Flags, Floats, Places
from wcycle_neo4j.runtime.kernels import inlined, kernel, prefetch, signed

# Path lengths this close, relatively, are equal.
TOLERANCE = 1e-10

_BUCKETS = 4096
_LOOKAHEAD = 8
_NODES_IN_CACHE = 50_000
_MOST_BUCKETS_PER_EDGE = 64


class Search(NamedTuple):
    """Room for one search after another, and what the last one found."""

    distances: Floats  # (nodes,)
    order: Places  # (nodes,) those reached, each after its predecessors
    tight: Places  # (arcs + 1, 2) a predecessor on a shortest path, and the node, in that same order
    improved: Places  # (arcs + 1,)
    entries: Places  # (arcs + 2, 2) a node in a bucket, and the bucket's next entry
    settled: Flags  # (nodes,)
    bucket_width: float  # 0 where the lengths are too unlike for buckets


def with_lengths(network: Network, length: str) -> Adjacency:
    """The adjacency whose weights are the lengths that the option `length` names."""
    adjacency = network.adjacency
    if length == "weight":
        return adjacency
    weights = adjacency.weights
    return adjacency._replace(weights=1 / weights if length == "inverse" else np.ones_like(weights))


def new_search(adjacency: Adjacency) -> Search:
    nodes, arcs, lengths = len(adjacency.starts) - 1, len(adjacency.weights), adjacency.weights
    width = 0.99 * float(lengths.min()) if arcs else 0.0
    # The slack of a hundredth must cover the tolerance, however long the path.
    if arcs and not (
        lengths.max() < width * min(_BUCKETS - 2, 0.01 / TOLERANCE / nodes)
        and lengths.mean() < width * _MOST_BUCKETS_PER_EDGE
    ):
        width = 0.0
    return Search(
        np.full(nodes, np.inf),
        np.empty(nodes + 1, np.uint32),
        np.empty((arcs + 1, 2), np.uint32),
        np.empty(arcs + 1, np.uint32),
        np.empty((arcs + 2, 2), np.uint32),
        np.zeros(nodes, np.bool_),
        width,
    )


@inlined
def search_from(adjacency: Adjacency, source: int, search: Search) -> tuple[int, int]:
    """Returns the number of nodes reached and of tight arcs. Call `forget` before the next search."""
    search.distances[source] = 0
    return _by_buckets(adjacency, source, search) if search.bucket_width else _by_heap(adjacency, source, search)


@inlined
def forget(search: Search, reached: int) -> None:
    for node in search.order[:reached]:
        search.distances[node], search.settled[node] = np.inf, False


@kernel
def _by_buckets(adjacency: Adjacency, source: int, search: Search) -> tuple[int, int]:
    """No edge is shorter than a bucket is wide, so a whole bucket is final at once (Dinitz, 1978)."""
    starts, neighbours, lengths = adjacency
    distances, order, tight, improved, entries, settled, width = search
    heads = np.zeros(_BUCKETS, np.uint32)
    order[0], settled[source] = source, True
    scanned = tight_count = used = taken = bucket = 0
    reached, per_width = 1, 1 / width
    while True:
        improved_count = 0
        for step in range(scanned, reached):
            if reached - step > _LOOKAHEAD and len(distances) > _NODES_IN_CACHE:
                _fetch_ahead(starts, neighbours, lengths, distances, order, step)
            tight_count, improved_count = _scan(
                starts, neighbours, lengths, order[step], distances, tight, tight_count, improved, improved_count
            )
        scanned = reached
        for index in range(improved_count):
            slot = int(distances[improved[index]] * per_width) & (_BUCKETS - 1)
            used += 1
            entries[used, 0], entries[used, 1], heads[slot] = improved[index], heads[slot], used
        if taken == used:
            return reached, tight_count
        while not heads[bucket]:
            bucket = (bucket + 1) & (_BUCKETS - 1)
        entry, heads[bucket] = heads[bucket], 0
        while entry:
            node = order[reached] = entries[entry, 0]
            reached += not settled[node]
            settled[node] = True
            taken += 1
            entry = entries[entry, 1]


@kernel
def _by_heap(adjacency: Adjacency, source: int, search: Search) -> tuple[int, int]:
    starts, neighbours, lengths = adjacency
    distances, order, tight, improved, _, queued, _ = search
    heap, keys, slots = np.empty_like(order), np.empty_like(distances), np.empty_like(order)
    heap[0], queued[source] = source, True
    size, reached, tight_count = 1, 0, 0
    while size:
        node = order[reached] = heap[0]
        reached += 1
        size -= 1
        remove_least(heap, keys, slots, size)
        tight_count, count = _scan(starts, neighbours, lengths, node, distances, tight, tight_count, improved, 0)
        for index in range(count):
            other = improved[index]
            sift_up(heap, keys, slots, signed(slots[other]) if queued[other] else size, other, distances[other])
            size += not queued[other]
            queued[other] = True
    return reached, tight_count


@inlined
def _fetch_ahead(
    starts: Places, neighbours: Places, lengths: Floats, distances: Floats, order: Places, step: int
) -> None:
    """Three stages, each needing what the one before has fetched."""
    prefetch(starts, order[step + _LOOKAHEAD])
    first = starts[order[step + _LOOKAHEAD // 2]]
    for line in range(0, 24, 8):
        prefetch(neighbours, first + line)
        prefetch(lengths, first + line)
    for arc in range(starts[order[step + 1]], starts[order[step + 1] + 1]):
        prefetch(distances, neighbours[arc])


@inlined
def _scan(
    starts: Places,
    neighbours: Places,
    lengths: Floats,
    node: int,
    distances: Floats,
    tight: Places,
    tight_count: int,
    improved: Places,
    improved_count: int,
) -> tuple[int, int]:
    """Relax a settled node's arcs, and list its predecessors. Without branches, which would be mispredicted."""
    distance = distances[node]
    longest = distance * (1 + TOLERANCE)
    tights, improvements = np.uint64(tight_count), np.uint64(improved_count)
    for arc in range(starts[node], starts[node + 1]):
        other, length = neighbours[arc], lengths[arc]
        known = distances[other]
        tight[tights, 0], tight[tights, 1], improved[improvements] = other, node, other
        tights += np.uint64(known + length <= longest)
        improvements += np.uint64(distance + length < known)
        distances[other] = min(known, distance + length)
    return signed(tights), signed(improvements)
