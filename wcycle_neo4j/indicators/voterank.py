"""VoteRank (Zhang, Chen, Dong and Zhao, 2016): nodes are elected one by one, and each weakens its voters."""

import heapq

import numpy as np

from wcycle_neo4j.indicators import IndicatorResult
from wcycle_neo4j.network.adjacency import Adjacency, one_way_adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import Options
from wcycle_neo4j.runtime.arrays import Floats
from wcycle_neo4j.runtime.kernels import kernel


def voterank(network: Network, options: Options) -> IndicatorResult:
    """Of n elected nodes the first scores n and the last 1. A node that is left without votes scores 0."""
    voters = network.outgoing if network.directed else _in_networkx_order(network)
    ranks = _elect(voters, 1 / (network.arc_count / network.node_count) if network.arc_count else 0.0)
    return IndicatorResult(np.where(ranks > 0, ranks.max() + 1 - ranks, 0), {"elected": int(ranks.max())})


def _in_networkx_order(network: Network) -> Adjacency:
    """Rounding decides near ties, so votes are summed as there: earlier nodes first, then later ones as listed."""
    lower, higher = np.minimum(network.sources, network.targets), np.maximum(network.sources, network.targets)
    later = one_way_adjacency(network.node_count, lower, higher, network.weights)
    ends = later.neighbours, later.owners
    owners, others = np.concatenate(ends), np.concatenate(ends[::-1])
    return one_way_adjacency(network.node_count, owners, others, np.zeros(len(owners)))


@kernel
def _elect(voters: Adjacency, weakening: float) -> Floats:
    """Each node's turn, or 0. Votes only fall, so a count that still holds at the top of the heap wins."""
    starts, neighbours, _ = voters
    ability, ranks, elected = np.ones(len(starts) - 1), np.zeros(len(starts) - 1), 0
    heap = [(-float(starts[node + 1] - starts[node]), node) for node in range(len(ranks))]
    heapq.heapify(heap)
    while heap and heap[0][0] < 0:
        earlier, node = heap[0]
        votes = 0.0
        for arc in range(starts[node], starts[node + 1]):
            votes += ability[neighbours[arc]]
        if votes != -earlier:
            heapq.heapreplace(heap, (-votes, node))
            continue
        heapq.heappop(heap)
        elected += 1
        ranks[node], ability[node] = elected, 0
        for arc in range(starts[node], starts[node + 1]):
            ability[neighbours[arc]] = max(ability[neighbours[arc]] - weakening, 0.0)
    return ranks
