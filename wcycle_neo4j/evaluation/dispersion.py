"""Means over the pairs inside a group: their distance (Figure 5), and their neighbours' similarity (Figure 8)."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from wcycle_neo4j.indicators import source_sampling
from wcycle_neo4j.indicators.shortest_paths import Search, forget, new_search, search_from
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.runtime.kernels import kernel
from wcycle_neo4j.runtime.parallel import map_pieces

_ARCS_PER_PIECE = 5_000_000
_LEAST_SOURCES_PER_SIZE = 2


class PairMeasure(NamedTuple):
    """`sums` gives, for each of some ranks in a group, the sum and the count of its values towards earlier members."""

    sums: Callable[[Adjacency, Ints, Ints], Floats]
    work_per_source: Callable[[Adjacency, Ints], float]


class PairMeans(NamedTuple):
    """Shape (groups, sizes). A mean is NaN where no pair has a value."""

    means: Floats
    share_with_value: Floats
    sources: int  # of each group, if they are a sample, else 0


def _distances(adjacency: Adjacency, group: Ints, ranks: Ints) -> Floats:
    return _sum_distances(adjacency, group, ranks, new_search(adjacency))


@kernel
def _sum_distances(adjacency: Adjacency, group: Ints, ranks: Ints, search: Search) -> Floats:
    sums = np.zeros((len(ranks), 2))
    for row, rank in enumerate(ranks):
        reached, _ = search_from(adjacency, group[rank], search)
        for other in group[:rank]:
            if search.distances[other] < np.inf:
                sums[row, 0] += search.distances[other]
                sums[row, 1] += 1
        forget(search, reached)
    return sums


@kernel
def _similarities(adjacency: Adjacency, group: Ints, ranks: Ints) -> Floats:
    """The Jaccard similarity of neighbourhoods; 0 between two isolated nodes."""
    starts, neighbours, _ = adjacency
    is_own = np.zeros(len(starts), np.bool_)
    sums = np.zeros((len(ranks), 2))
    for row, rank in enumerate(ranks):
        own = neighbours[starts[group[rank]] : starts[group[rank] + 1]]
        for node in own:
            is_own[node] = True
        for other in group[:rank]:
            common = degree = 0
            for arc in range(starts[other], starts[other + 1]):
                common += is_own[neighbours[arc]]
                degree += 1
            sums[row, 0] += common / max(len(own) + degree - common, 1)
        sums[row, 1] = rank
        for node in own:
            is_own[node] = False
    return sums


DISTANCE = PairMeasure(_distances, lambda adjacency, _: len(adjacency.neighbours) + 20.0 * len(adjacency.starts))
SIMILARITY = PairMeasure(
    _similarities, lambda adjacency, group: float(adjacency.degrees[group].sum() + 20 * len(group))
)


def pair_means(
    measure: PairMeasure, adjacency: Adjacency, groups: Sequence[Ints], sizes: Sequence[int], exact: bool, title: str
) -> PairMeans:
    """The mean of `measure` over the pairs among the first `size` nodes of each group, for rising `sizes`."""
    groups = [group[: sizes[-1]] for group in groups]
    work = sum(measure.work_per_source(adjacency, group) for group in groups)
    is_sampled = not exact and work * sizes[-1] > source_sampling.MOST_EXACT_WORK
    per_size = (
        max(_LEAST_SOURCES_PER_SIZE, int(source_sampling.SAMPLED_WORK / work / len(sizes))) if is_sampled else sizes[-1]
    )
    ranks, multipliers = _evenly_spaced(sizes, per_size)
    per_piece = max(1, int(_ARCS_PER_PIECE * len(groups) / work))
    runs = [ranks[first : first + per_piece] for first in range(0, len(ranks), per_piece)]
    pieces = [(index, run) for index in range(len(groups)) for run in runs]
    # Each pair is counted at its later node, so the pairs of a smaller group are a prefix.
    by_rank = np.zeros((len(groups), sizes[-1], 3))
    results = map_pieces(_run, adjacency, (measure.sums, groups), pieces, title)
    for sums, (index, run) in zip(results, pieces, strict=True):
        by_rank[index, run] = np.column_stack([sums, run])
    by_rank[:, ranks] *= multipliers[:, None]
    total, with_value, pairs = np.moveaxis(by_rank.cumsum(axis=1)[:, np.array(sizes) - 1], 2, 0)
    with np.errstate(invalid="ignore"):
        return PairMeans(total / with_value, with_value / pairs, len(ranks) if is_sampled else 0)


def _evenly_spaced(sizes: Sequence[int], most: int) -> tuple[Ints, Floats]:
    """Up to `most` ranks between one size and the next, and how many ranks each stands for."""
    ranks: list[int] = []
    multipliers: list[float] = []
    for first, end in itertools.pairwise([1, *sizes]):
        count = min(most, end - first)
        ranks += [first + (2 * index + 1) * (end - first) // (2 * count) for index in range(count)]
        multipliers += [(end - first) / max(count, 1)] * count
    return np.array(ranks, np.int64), np.array(multipliers)


def _run(adjacency: Adjacency, job: tuple[Callable[..., Floats], Sequence[Ints]], piece: tuple[int, Ints]) -> Floats:
    (sums, groups), (index, ranks) = job, piece
    return sums(adjacency, groups[index], ranks)
