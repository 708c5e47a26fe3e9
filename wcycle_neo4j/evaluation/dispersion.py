"""Means over the pairs inside a group: their distance (Figure 5), and their neighbours' similarity (Figure 8)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from wcycle_neo4j.arrays import Floats, Ints
from wcycle_neo4j.compiled import kernel
from wcycle_neo4j.indicators.shortest_paths import search
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.parallel import map_pieces

# From one node to each of several: a value, which is infinite where the pair has none.
PairMeasure = Callable[[Adjacency, int, Ints], Floats]

_ARCS_PER_PIECE = 2_000_000


class PairMeans(NamedTuple):
    """Shape (groups, sizes). A mean is NaN where no pair has a value."""

    means: Floats
    share_with_value: Floats


@kernel
def distances(adjacency: Adjacency, source: int, targets: Ints) -> Floats:
    found = np.full(len(adjacency.starts) - 1, np.inf)
    search(adjacency, source, found, np.empty(len(found), np.uint32))
    return found[targets]


@kernel
def similarities(adjacency: Adjacency, source: int, targets: Ints) -> Floats:
    """The Jaccard similarity of neighbourhoods; 0 between two isolated nodes."""
    starts, neighbours, _ = adjacency
    own = neighbours[starts[source] : starts[source + 1]]
    is_own = np.zeros(len(starts), np.bool_)
    for node in own:
        is_own[node] = True
    values = np.empty(len(targets))
    for index, target in enumerate(targets):
        theirs = neighbours[starts[target] : starts[target + 1]]
        common = 0
        for node in theirs:
            common += is_own[node]
        values[index] = common / max(len(own) + len(theirs) - common, 1)
    return values


def pair_means(
    measure: PairMeasure, adjacency: Adjacency, groups: Sequence[Ints], sizes: Sequence[int], description: str
) -> PairMeans:
    """The mean of `measure` over the pairs among the first `size` nodes of each group, for rising `sizes`."""
    per_piece = max(1, _ARCS_PER_PIECE // (len(adjacency.neighbours) + 20 * len(adjacency.starts)))
    ranks = np.arange(1, sizes[-1])
    owners = [index for index in range(len(groups)) for _ in ranks[::per_piece]]
    pieces = [
        (group[: sizes[-1]], ranks[first : first + per_piece])
        for group in groups
        for first in range(0, len(ranks), per_piece)
    ]
    # Each pair is counted at its later node, so the pairs of a smaller group are a prefix.
    by_rank = np.zeros((len(groups), sizes[-1], 3))
    results = map_pieces(_sums_towards_earlier, (measure, adjacency), pieces, description)
    for sums, owner, (_, piece_ranks) in zip(results, owners, pieces, strict=True):
        by_rank[owner, piece_ranks] = sums
    total, with_value, pairs = np.moveaxis(by_rank.cumsum(axis=1)[:, np.array(sizes) - 1], 2, 0)
    with np.errstate(invalid="ignore"):
        return PairMeans(total / with_value, with_value / pairs)


def _sums_towards_earlier(shared: tuple[PairMeasure, Adjacency], piece: tuple[Ints, Ints]) -> Floats:
    (measure, adjacency), (group, ranks) = shared, piece
    sums = np.empty((len(ranks), 3))
    for row, rank in enumerate(ranks):
        values = measure(adjacency, group[rank], group[:rank])
        values = values[values < np.inf]
        sums[row] = values.sum(), len(values), rank
    return sums
