"""The part of a network that is drawn: all of it, unless it is too large to read."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from wcycle_neo4j.network.adjacency import Adjacency, component_labels
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Ints

MOST_NODES = 6000
MOST_EDGES = 20_000
_LONGEST_PATH = 12


class Excerpt(NamedTuple):
    nodes: Ints  # (nodes,) places in the network, rising
    edges: Ints  # (edges, 2) places in `nodes`


def excerpt_of(network: Network, marked: Ints, neighbours_each: int = 6) -> Excerpt:
    """A bounded subgraph that holds the marked nodes."""
    whole = network.node_count <= MOST_NODES
    nodes = np.arange(network.node_count) if whole else _surroundings(network.adjacency, marked, neighbours_each)
    kept = np.zeros(network.node_count, np.bool_)
    kept[nodes] = True
    inside = np.flatnonzero(kept[network.sources] & kept[network.targets])
    edges = (np.cumsum(kept) - 1)[np.column_stack([network.sources[inside], network.targets[inside]])]
    if len(edges) > MOST_EDGES:
        edges = _backbone(len(nodes), edges, network.weights[inside])
    return Excerpt(nodes, edges)


def _surroundings(adjacency: Adjacency, marked: Ints, neighbours_each: int) -> Ints:
    """The marked nodes, short paths between them, and a few neighbours of each."""
    parents = _towards_first_marked(adjacency, marked)
    steps = [marked]
    for _ in range(_LONGEST_PATH):
        above = parents[steps[-1]]
        steps.append(above[above < len(parents)])
    rng = np.random.default_rng(0)
    for node in marked:
        neighbours = adjacency.neighbours[adjacency.starts[node] : adjacency.starts[node + 1]]
        steps.append(rng.choice(neighbours, min(len(neighbours), neighbours_each), replace=False))
    found = np.concatenate(steps, dtype=np.int64)
    firsts = np.sort(np.unique(found, return_index=True)[1])
    return np.sort(found[firsts[:MOST_NODES]])


def _towards_first_marked(adjacency: Adjacency, marked: Ints) -> Ints:
    """Each node's next step to the first marked node of its component. For that node it is the node count."""
    roots = marked[np.unique(component_labels(adjacency)[marked], return_index=True)[1]]
    # An added node that points to all roots lets one search serve every component.
    added = len(adjacency.starts) - 1
    neighbours = np.concatenate([adjacency.neighbours, roots], dtype=np.int32)
    starts = np.concatenate([adjacency.starts, [len(neighbours)]], dtype=np.int32)
    graph = csr_array((np.ones(len(neighbours)), neighbours, starts), shape=(added + 1, added + 1))
    return np.asarray(breadth_first_order(graph, added)[1][:added], np.int64)


def _backbone(node_count: int, edges: Ints, weights: Floats) -> Ints:
    """A maximum spanning forest, so that no component falls apart, and the heaviest of the other edges."""
    # Equal weights are taken in random order: in input order, the first rows' nodes would get all the edges.
    shuffled = np.random.default_rng(0).permutation(len(edges))
    edges = edges[shuffled[np.argsort(-weights[shuffled], kind="stable")]]
    ranks = csr_array((np.arange(1.0, len(edges) + 1), edges.T.astype(np.int32)), shape=(node_count, node_count))
    chosen = np.zeros(len(edges), np.bool_)
    chosen[minimum_spanning_tree(ranks).data.astype(np.int64) - 1] = True
    chosen[np.flatnonzero(~chosen)[: MOST_EDGES - chosen.sum()]] = True
    return np.asarray(edges[chosen])
