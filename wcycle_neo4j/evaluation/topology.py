"""The paper's Table 1."""

import numpy as np
import pandas as pd

from wcycle_neo4j.indicators.two_core import keep_arcs
from wcycle_neo4j.network.adjacency import Adjacency, component_labels
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats
from wcycle_neo4j.runtime.kernels import kernel
from wcycle_neo4j.spreading.models.wsir import epidemic_threshold


def topology(network: Network) -> pd.DataFrame:
    nodes, edges = network.node_count, network.edge_count
    components = int(component_labels(network.adjacency).max()) + 1
    row = {
        "nodes": nodes,
        "edges": edges,
        "mean_degree": 2 * edges / nodes,
        "mean_weight": network.total_weight / max(edges, 1),
        "density": 2 * edges / max(nodes * (nodes - 1), 1),
        "clustering": mean_clustering(network.adjacency),
        "components": components,
        "cycles": edges - nodes + components,
        "threshold": epidemic_threshold(network) or np.nan,
    }
    row |= {"arcs": network.arc_count} if network.directed else {}
    return pd.DataFrame([row | ({"contacts": len(network.contacts.times)} if network.contacts else {})])


def mean_clustering(adjacency: Adjacency) -> float:
    """Unweighted; a node with fewer than two neighbours counts as 0."""
    degrees = adjacency.degrees
    # With each edge pointing to its better-linked end, no node has many arcs, and a triangle is met once.
    rank = np.argsort(np.argsort(degrees, kind="stable")).astype(np.uint32)
    upward = keep_arcs(adjacency, rank[adjacency.neighbours] > np.repeat(rank, degrees))
    return float((_triangles(upward) / np.maximum(degrees * (degrees - 1.0) / 2, 1)).mean())


@kernel
def _triangles(upward: Adjacency) -> Floats:
    starts, neighbours, _ = upward
    triangles = np.zeros(len(starts) - 1)
    marked = np.zeros(len(triangles), np.bool_)
    for low in range(len(triangles)):
        above = neighbours[starts[low] : starts[low + 1]]
        for middle in above:
            marked[middle] = True
        for middle in above:
            for high in neighbours[starts[middle] : starts[middle + 1]]:
                if marked[high]:
                    triangles[low] += 1
                    triangles[middle] += 1
                    triangles[high] += 1
        for middle in above:
            marked[middle] = False
    return triangles
