"""Two-way random walk betweenness (`rw2`).

For each pair of nodes with two or more common neighbours, the two neighbours with the largest product
of weights get one point each. The earlier node wins a tie.
"""

import numpy as np

from wcycle_neo4j.indicators import EstimateOptions, IndicatorResult
from wcycle_neo4j.indicators.source_sampling import Sources, choose_sources, sum_over_sources
from wcycle_neo4j.indicators.two_core import two_core
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Places
from wcycle_neo4j.runtime.kernels import inlined, kernel


def two_way_walk(network: Network, options: EstimateOptions) -> IndicatorResult:
    # Two common neighbours make a cycle of four, so trees play no part.
    adjacency, nodes, _ = two_core(network.adjacency)
    work = np.zeros(len(nodes))
    _count_arcs_two_steps_away(adjacency, work)
    sources, details = choose_sources("rw2", work, work, options)
    scores = np.zeros(network.node_count)
    scores[nodes] = sum_over_sources(_points, adjacency, None, sources, "Two-way walks")
    return IndicatorResult(scores, details)


@kernel
def _count_arcs_two_steps_away(adjacency: Adjacency, counts: Floats) -> None:
    starts, neighbours, _ = adjacency
    for node in range(len(counts)):
        for middle in neighbours[starts[node] : starts[node + 1]]:
            counts[node] += starts[middle + 1] - starts[middle]


@inlined
def _beats(product: float, middle: int, rival_product: float, rival: int) -> bool:
    return product > rival_product or (product == rival_product and middle < rival)


def _points(adjacency: Adjacency, no_settings: None, sources: Sources) -> Floats:
    """Points from the pairs of each source with the nodes after it."""
    points = np.zeros(len(adjacency.starts) - 1)
    _add_points(adjacency, sources, np.full((len(points), 2), -1.0), np.zeros((len(points), 2), np.uint32), points)
    return points


@kernel
def _add_points(adjacency: Adjacency, sources: Sources, products: Floats, middles: Places, points: Floats) -> None:
    """`products` and `middles` hold the two best ways to each target."""
    starts, neighbours, weights = adjacency
    targets = np.empty(len(points), np.uint32)
    for index, source in enumerate(sources.places):
        found = 0
        for first_arc in range(starts[source], starts[source + 1]):
            middle = neighbours[first_arc]
            for second_arc in range(starts[middle], starts[middle + 1]):
                target = neighbours[second_arc]
                if target <= source:
                    continue
                product = weights[first_arc] * weights[second_arc]
                if products[target, 0] < 0:
                    targets[found] = target
                    found += 1
                if _beats(product, middle, products[target, 0], middles[target, 0]):
                    products[target, 1], middles[target, 1] = products[target, 0], middles[target, 0]
                    products[target, 0], middles[target, 0] = product, middle
                elif _beats(product, middle, products[target, 1], middles[target, 1]):
                    products[target, 1], middles[target, 1] = product, middle
        for target in targets[:found]:
            if products[target, 1] >= 0:
                points[middles[target, 0]] += sources.multipliers[index]
                points[middles[target, 1]] += sources.multipliers[index]
            products[target, 0] = products[target, 1] = -1
