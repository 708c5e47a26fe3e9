"""Dijkstra's search, shared by betweenness and by the distances inside a group."""

import numpy as np

from wcycle_neo4j.arrays import Floats, Places
from wcycle_neo4j.compiled import kernel, signed
from wcycle_neo4j.indicators.heap import remove_least, sift_up
from wcycle_neo4j.network import Network
from wcycle_neo4j.network.adjacency import Adjacency


def with_lengths(network: Network, length: str) -> Adjacency:
    """The adjacency whose weights are the lengths that `--length` names."""
    adjacency = network.adjacency
    if length == "weight":
        return adjacency
    weights = adjacency.weights
    return adjacency._replace(weights=1 / weights if length == "inverse" else np.ones_like(weights))


@kernel
def search(adjacency: Adjacency, source: int, distances: Floats, order: Places) -> int:
    """Fill `distances`, which must be infinite, and `order`, nearest first. Returns how many were reached."""
    starts, neighbours, lengths = adjacency
    heap, keys, slots = np.empty_like(order), np.empty_like(distances), np.empty_like(order)
    heap[0], keys[0], distances[source] = source, 0.0, 0.0
    size, reached = 1, 0
    while size:
        node, distance = heap[0], keys[0]
        size -= 1
        remove_least(heap, keys, slots, size)
        order[reached] = node
        reached += 1
        for arc in range(starts[node], starts[node + 1]):
            other, through = neighbours[arc], distance + lengths[arc]
            if through < distances[other]:
                is_new = distances[other] == np.inf
                sift_up(heap, keys, slots, size if is_new else signed(slots[other]), other, through)
                size += is_new
                distances[other] = through
    return reached
