"""Weighted coreness: peel the weakest node again and again; a node scores the highest level seen so far."""

import numpy as np

from wcycle_neo4j.arrays import Floats
from wcycle_neo4j.compiled import inlined, kernel, signed
from wcycle_neo4j.indicators.heap import remove_least, sift_up
from wcycle_neo4j.indicators.strength import add_carefully, strength_with_error
from wcycle_neo4j.network import Network
from wcycle_neo4j.network.adjacency import Adjacency


def s_core(network: Network) -> Floats:
    """`wc`: peeling by remaining strength. The paper's Table 3 comes from this."""
    return weighted_k_shell(network, alpha=0, beta=1)


def weighted_k_shell(network: Network, alpha: float, beta: float) -> Floats:
    """`wks`: peeling by (degree^α × strength^β)^(1 / (α + β)), the formula that the paper prints."""
    return _peel(network.adjacency, strength_with_error(network.adjacency), alpha / (alpha + beta))


@inlined
def _level(degree: int, strength: float, degree_share: float) -> float:
    if degree == 0:
        return 0.0
    if degree_share == 0:
        return strength
    return float(degree**degree_share * max(strength, 0.0) ** (1 - degree_share))


@kernel
def _peel(adjacency: Adjacency, strengths: Floats, degree_share: float) -> Floats:
    starts, neighbours, weights = adjacency
    node_count = len(strengths)
    degrees = np.empty(node_count, np.int64)
    heap, keys, slots = np.empty(node_count, np.uint32), np.empty(node_count), np.empty(node_count, np.uint32)
    for node in range(node_count):
        degrees[node] = starts[node + 1] - starts[node]
        level = _level(degrees[node], strengths[node, 0] + strengths[node, 1], degree_share)
        sift_up(heap, keys, slots, node, node, level)

    cores = np.empty(node_count)
    highest = 0.0
    for last in range(node_count - 1, -1, -1):
        weakest = heap[0]
        highest = cores[weakest] = max(highest, keys[0])
        remove_least(heap, keys, slots, last)
        degrees[weakest] = 0
        for arc in range(starts[weakest], starts[weakest + 1]):
            other = neighbours[arc]
            if degrees[other]:
                degrees[other] -= 1
                level = _level(degrees[other], add_carefully(strengths, other, -weights[arc]), degree_share)
                sift_up(heap, keys, slots, signed(slots[other]), other, level)
    return cores
