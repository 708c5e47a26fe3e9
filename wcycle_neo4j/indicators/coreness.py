"""Weighted coreness: peel the weakest node again and again; a node scores the highest level seen so far."""

import numpy as np

from wcycle_neo4j.indicators import IndicatorResult, ShellOptions
from wcycle_neo4j.indicators.heap import remove_least, sift_up
from wcycle_neo4j.indicators.strength import add_carefully, strength_with_error
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import Options
from wcycle_neo4j.runtime.arrays import Floats
from wcycle_neo4j.runtime.kernels import inlined, kernel, signed


def s_core(network: Network, options: Options) -> IndicatorResult:
    """`wc`: peeling by remaining strength. The paper's Table 3 comes from this."""
    return IndicatorResult(_peel(network.adjacency, strength_with_error(network.adjacency), 0.0))


def k_shell(network: Network, options: ShellOptions) -> IndicatorResult:
    """`wks`: peeling by (degree^α × strength^β)^(1 / (α + β)), the formula that the paper prints."""
    alpha, beta = float(options.wks_alpha), float(options.wks_beta)
    values = _peel(network.adjacency, strength_with_error(network.adjacency), alpha / (alpha + beta))
    return IndicatorResult(values, {"wks_alpha": alpha, "wks_beta": beta})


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
