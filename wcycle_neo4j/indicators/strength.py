"""Strength (`wd`, `wd_out`), and the weighted H-index (`wh`) built on it."""

import numpy as np

from wcycle_neo4j.indicators import IndicatorResult
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import Options
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.runtime.kernels import inlined, kernel


@inlined
def add_carefully(sums: Floats, node: int, value: float) -> float:
    """Add to row `node` of (sum, rounding error) pairs by Knuth's two-sum, and return the corrected sum."""
    before = sums[node, 0]
    after = sums[node, 0] = before + value
    absorbed = after - before
    sums[node, 1] += (before - (after - absorbed)) + (value - absorbed)
    return float(after + sums[node, 1])


def strength_with_error(adjacency: Adjacency) -> Floats:
    """Shape (nodes, 2), for `add_carefully` to go on from."""
    sums = np.zeros((len(adjacency.starts) - 1, 2))
    _add_weights(adjacency, sums)
    return sums


@kernel
def _add_weights(adjacency: Adjacency, sums: Floats) -> None:
    for node in range(len(sums)):
        for arc in range(adjacency.starts[node], adjacency.starts[node + 1]):
            add_carefully(sums, node, adjacency.weights[arc])


def strength(adjacency: Adjacency) -> Floats:
    """The summed weight of a node's edges."""
    sums = strength_with_error(adjacency)
    return sums[:, 0] + sums[:, 1]


def weighted_degree(network: Network, options: Options) -> IndicatorResult:
    return IndicatorResult(strength(network.adjacency))


def outgoing_strength(network: Network, options: Options) -> IndicatorResult:
    return IndicatorResult(strength(network.outgoing))


def h_index(network: Network, options: Options) -> IndicatorResult:
    """With neighbours by falling strength, the largest min(weight summed so far, that neighbour's strength)."""
    strengths, index = strength(network.adjacency), np.zeros(network.node_count)
    _raise_h_index(network.adjacency, strengths, np.argsort(-strengths), np.zeros((len(index), 2)), index)
    return IndicatorResult(index)


@kernel
def _raise_h_index(
    adjacency: Adjacency, strengths: Floats, strongest_first: Ints, summed: Floats, index: Floats
) -> None:
    # One pass over all nodes by falling strength meets every node's neighbours in that order.
    for neighbour in strongest_first:
        for arc in range(adjacency.starts[neighbour], adjacency.starts[neighbour + 1]):
            node = adjacency.neighbours[arc]
            so_far = add_carefully(summed, node, adjacency.weights[arc])
            index[node] = max(index[node], min(so_far, strengths[neighbour]))
