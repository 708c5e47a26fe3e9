"""Scores that are a sum over source nodes, computed on all cores."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from wcycle_neo4j.arrays import Floats, Ints
from wcycle_neo4j.parallel import map_pieces

Shared = TypeVar("Shared")

# Work is counted in arcs scanned. A piece is long enough to be worth handing over, and short
# enough for even shares and a prompt Ctrl-C.
_LEAST_PIECE, _LONGEST_PIECE, _PIECES = 3e5, 3e7, 32


def sum_over_sources(
    contribution: Callable[[Shared, Ints], Floats], shared: Shared, work: Floats, description: str
) -> Floats:
    """Add up `contribution(shared, sources)` over all nodes, where `work` estimates each one's cost."""
    piece_work = np.clip(work.sum() / _PIECES, _LEAST_PIECE, _LONGEST_PIECE)
    cuts = np.flatnonzero(np.diff(np.cumsum(work) // piece_work)) + 1
    totals = np.zeros(len(work))
    for part in map_pieces(contribution, shared, np.split(np.arange(len(work)), cuts), description):
        totals += part
    return totals
