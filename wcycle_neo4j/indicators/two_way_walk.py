"""Two-way random walk betweenness (`rw2`).

For each pair of nodes with two or more common neighbours, the two neighbours with the largest product
of weights get one point each. The earlier node wins a tie.
"""

import numpy as np

from wcycle_neo4j.arrays import Floats, Ints
from wcycle_neo4j.compiled import inlined, kernel
from wcycle_neo4j.indicators.core import two_core
from wcycle_neo4j.indicators.sources import sum_over_sources
from wcycle_neo4j.network import Network
from wcycle_neo4j.network.adjacency import Adjacency


def two_way_walk(network: Network) -> Floats:
    # Two common neighbours make a cycle of four, so trees play no part.
    core = two_core(network.adjacency)
    scores = np.zeros(network.node_count)
    if len(core.nodes):
        adjacency = core.adjacency
        work = np.add.reduceat(adjacency.degrees[adjacency.neighbours], adjacency.starts[:-1], dtype=float)
        scores[core.nodes] = sum_over_sources(_points, adjacency, work, "Two-way walks")
    return scores


@inlined
def _beats(product: float, middle: int, rival_product: float, rival: int) -> bool:
    return product > rival_product or (product == rival_product and middle < rival)


@kernel
def _points(adjacency: Adjacency, sources: Ints) -> Floats:
    """Points from the pairs of each source with the nodes after it."""
    starts, neighbours, weights = adjacency
    node_count = len(starts) - 1
    points = np.zeros(node_count)
    products, middles = np.full((node_count, 2), -1.0), np.zeros((node_count, 2), np.uint32)
    targets = np.empty(node_count, np.uint32)
    for source in sources:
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
                points[middles[target, 0]] += 1
                points[middles[target, 1]] += 1
            products[target, 0] = products[target, 1] = -1
    return points
