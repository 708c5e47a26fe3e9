"""WCycle averaged over many Paton walks in random orders, which frees it from the order of the input."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from wcycle_neo4j.indicators.cycles.paton import add_paton_cycles
from wcycle_neo4j.indicators.cycles.sums import wcycle_scores
from wcycle_neo4j.indicators.groups import jaccard, ranking
from wcycle_neo4j.indicators.rounding import rounded
from wcycle_neo4j.network.adjacency import Adjacency, adjacency_of
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places
from wcycle_neo4j.runtime.kernels import kernel
from wcycle_neo4j.runtime.parallel import map_pieces
from wcycle_neo4j.runtime.randomness import draw_below, open_stream, stream_key

WANTED_AGREEMENT = 0.8
FIRST_WALKS = 512
MOST_WALKS = 65_536
# Walks × (nodes + edges).
MOST_WORK = 2_000_000_000
_WORK_PER_PIECE = 2_000_000


class Ensemble(NamedTuple):
    """Arrays are in the network's node order."""

    mean: Floats
    standard_error: Floats
    top_share: Floats  # the share of walks in which the node is in the top group
    walks: int
    agreement: float  # the Jaccard similarity of the top groups of two independent halves
    cycle_count: int


@dataclass
class _Tally:
    """Running mean and squared deviations, merged by Chan's formula so that nothing cancels."""

    walks: int
    mean: Floats
    squares: Floats
    times_on_top: Floats

    @classmethod
    def empty(cls, node_count: int) -> Self:
        return cls(0, *np.zeros((3, node_count)))

    def merge(self, other: "_Tally") -> None:
        self.walks += other.walks
        shift, share = other.mean - self.mean, other.walks / self.walks
        self.squares += other.squares + shift * shift * ((self.walks - other.walks) * share)
        self.mean += shift * share
        self.times_on_top += other.times_on_top


def most_walks(network: Network) -> int:
    return max(2, min(MOST_WALKS, MOST_WORK // (network.node_count + network.edge_count)))


def ensemble(network: Network, group_size: int, walks: int | None, seed: int) -> Ensemble:
    """Without `walks`, their number doubles until the halves agree on the top group or the work is capped."""
    adjacency, place = _in_canonical_order(network)
    job = (stream_key(seed, "walks"), group_size)
    limit = walks or most_walks(network)
    span = 2 * max(1, min(32, _WORK_PER_PIECE // (network.node_count + network.edge_count)))
    halves = (_Tally.empty(network.node_count), _Tally.empty(network.node_count))
    done, goal = 0, walks or min(FIRST_WALKS, limit)
    while True:
        # Even walks make one half, and odd walks the other.
        pieces = [range(first + odd, min(first + span, goal), 2) for first in range(done, goal, span) for odd in (0, 1)]
        pieces = [piece for piece in pieces if piece]
        for (tally, cycles), piece in zip(
            map_pieces(_walk, adjacency, job, pieces, f"Walks to {goal:,}"), pieces, strict=True
        ):
            halves[piece.start % 2].merge(tally)
            cycle_count = cycles
        agreement = jaccard(*(ranking(rounded(half.mean))[:group_size] for half in halves))
        if goal == limit or agreement >= WANTED_AGREEMENT:
            break
        done, goal = goal, min(2 * goal, limit)
    whole = halves[0]
    whole.merge(halves[1])
    error = np.sqrt(whole.squares / (goal - 1) / goal)
    return Ensemble(whole.mean[place], error[place], whole.times_on_top[place] / goal, goal, agreement, cycle_count)


def _in_canonical_order(network: Network) -> tuple[Adjacency, Ints]:
    """Nodes by the text of their ids and edges by their ends, and each node's new place."""
    texts = [(str(node), type(node).__name__) for node in network.ids.tolist()]
    place = np.argsort(sorted(range(len(texts)), key=texts.__getitem__))
    ends = place[network.sources], place[network.targets]
    lower, upper = np.minimum(*ends), np.maximum(*ends)
    order = np.argsort(lower * len(place) + upper)
    adjacency = adjacency_of(
        len(place), lower[order].astype(np.uint32), upper[order].astype(np.uint32), network.weights[order]
    )
    return adjacency, place


def _walk(adjacency: Adjacency, job: tuple[np.uint64, int], walks: range) -> tuple[_Tally, int]:
    key, group_size = job
    shuffled = Adjacency(adjacency.starts, np.empty_like(adjacency.neighbours), np.empty_like(adjacency.weights))
    roots = np.empty(len(adjacency.starts) - 1, np.uint32)
    tally = _Tally.empty(len(roots))
    for walk in walks:
        _shuffle(adjacency, key, walk, shuffled, roots)
        scores, cycle_count = wcycle_scores(shuffled, partial(add_paton_cycles, roots=roots))
        tally.walks += 1
        cutoff = np.partition(scores, -group_size)[-group_size]
        _count_walk(scores, cutoff, group_size, tally.walks, tally.mean, tally.squares, tally.times_on_top)
    return tally, cycle_count


@kernel
def _shuffle(adjacency: Adjacency, key: np.uint64, walk: int, shuffled: Adjacency, roots: Places) -> None:
    """A walk uses each edge from one end only, so shuffling every row is as random as shuffling the edges."""
    state = open_stream(key, walk)
    for node in range(len(roots)):
        state, pick = draw_below(state, node + 1)
        roots[node] = roots[pick]
        roots[pick] = node
        first = adjacency.starts[node]
        for arc in range(first, adjacency.starts[node + 1]):
            state, pick = draw_below(state, arc - first + 1)
            swap = first + pick
            shuffled.neighbours[arc], shuffled.weights[arc] = shuffled.neighbours[swap], shuffled.weights[swap]
            shuffled.neighbours[swap], shuffled.weights[swap] = adjacency.neighbours[arc], adjacency.weights[arc]


@kernel
def _count_walk(
    scores: Floats, cutoff: float, group_size: int, walks: int, mean: Floats, squares: Floats, times_on_top: Floats
) -> None:
    """Welford's update. Nodes tied at the cutoff share the group's last places, and a score of 0 earns none."""
    above = tied = 0
    for score in scores:
        above += score > cutoff
        tied += score == cutoff
    tied_share = (group_size - above) / tied if cutoff > 0 else 0.0
    for node, score in enumerate(scores):
        shift = score - mean[node]
        mean[node] += shift / walks
        squares[node] += shift * (score - mean[node])
        times_on_top[node] += (score > cutoff) + (score == cutoff) * tied_share
