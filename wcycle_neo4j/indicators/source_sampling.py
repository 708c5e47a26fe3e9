"""Scores that are a sum over source nodes: computed on all cores, and estimated from a sample where need be."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from wcycle_neo4j.errors import option
from wcycle_neo4j.indicators import EstimateOptions
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.runtime.parallel import map_pieces
from wcycle_neo4j.runtime.randomness import stream_key

Settings = TypeVar("Settings")

# Work is counted in arcs scanned, of which a core does some 10⁸ to 10⁹ a second.
MOST_EXACT_WORK = 1e11
SAMPLED_WORK = 3e9
# A piece is long enough to be worth handing over, and short enough for even shares and a prompt Ctrl-C.
_LEAST_PIECE, _LONGEST_PIECE, _PIECES = 3e5, 1e8, 32


class Sources(NamedTuple):
    """Source nodes, how many sources each stands for, and an estimate of its work."""

    places: Ints
    multipliers: Floats
    work: Floats


def choose_sources(
    name: str, work: Floats, importance: Floats, options: EstimateOptions
) -> tuple[Sources, dict[str, Any]]:
    """All nodes, or else a sample that shares out the affordable work by importance; and details for the record."""
    if options.exact or work.sum() <= MOST_EXACT_WORK:
        return Sources(np.arange(len(work)), np.ones(len(work)), work), {"exact": True}
    rng = np.random.default_rng(int(stream_key(options.seed, name)))
    chances = np.minimum(1, SAMPLED_WORK * importance / importance.sum() / work)
    # Systematic sampling in a random order: each node is taken with exactly its chance.
    order = rng.permutation(len(work))
    places = np.sort(order[np.diff(np.floor(np.cumsum(chances[order]) + rng.random()), prepend=0) > 0])
    progress.log.warning(
        f"{name} is estimated from {len(places):,} of {len(work):,} source nodes. The exact score takes "
        f"{work.sum() / work[places].sum():,.0f} times as long ({work.sum():.1e} steps); {option('exact', True)} "
        "computes it all the same."
    )
    details = {"exact": False, "sources": len(places), "of_sources": len(work), "seed": options.seed}
    return Sources(places, 1 / chances[places], work[places]), details


def sum_over_sources(
    contribution: Callable[[Adjacency, Settings, Sources], Floats],
    adjacency: Adjacency,
    settings: Settings,
    sources: Sources,
    description: str,
) -> Floats:
    piece_work = np.clip(sources.work.sum() / _PIECES, _LEAST_PIECE, _LONGEST_PIECE)
    cuts = np.flatnonzero(np.diff(np.cumsum(sources.work) // piece_work)) + 1
    pieces = [Sources(*arrays) for arrays in zip(*(np.split(array, cuts) for array in sources), strict=True)]
    totals = np.zeros(len(adjacency.starts) - 1)
    for part in map_pieces(contribution, adjacency, settings, pieces, description):
        totals += part
    return totals
