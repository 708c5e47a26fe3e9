"""Checks the arrays of a `Network` that a user makes directly. Kernels check nothing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wcycle_neo4j.errors import InputError, counted
from wcycle_neo4j.network.cleaning import LARGEST_WEIGHT
from wcycle_neo4j.network.edge_table import EdgeTable, by_ends
from wcycle_neo4j.network.merging import Listings
from wcycle_neo4j.runtime.progress import log


def check_by_hand(ids: pd.Index, edges: Sequence[ArrayLike], arcs: Sequence[ArrayLike] | None) -> None:
    if not isinstance(ids, pd.Index) or not ids.is_unique:
        raise InputError("`ids` must be a pandas Index that names each node once.")
    pairs = Listings(_checked(ids, edges, "edge"))
    loops = np.count_nonzero(pairs.table.sources == pairs.table.targets)
    if loops or len(pairs.repeats):
        log.warning(
            f"A Network should be simple, but this one has {counted(int(loops), 'self-loop')} and "
            f"{counted(len(pairs.repeats), 'repeated pair')}, which distort the scores. "
            "Network.from_pandas drops and merges those."
        )
    if arcs is not None:
        table = _checked(ids, arcs, "arc")
        joined = [
            {frozenset(ends) for ends in zip(links.sources, links.targets, strict=True)}
            for links in (table, pairs.table)
        ]
        if joined[0] != joined[1] or len(Listings(table, as_arcs=True).repeats):
            raise InputError("`arcs` must list each arc once, and join the same pairs as the edges.")


def _checked(ids: pd.Index, links: Sequence[ArrayLike], noun: str) -> EdgeTable:
    try:
        sources, targets, weights = np.array(links, np.float64).reshape(3, -1)
    except (TypeError, ValueError):
        sources = targets = weights = np.full(1, np.nan)
    if not all(((ends >= 0) & (ends < len(ids)) & (ends == np.floor(ends))).all() for ends in (sources, targets)):
        raise InputError(f"Every {noun} needs a weight, and two ends that are places in `ids`.")
    ends = sources.astype(np.int64), targets.astype(np.int64)
    locate = by_ends(f"the {noun}", ids, *ends)
    if (bad := ~((weights >= 0) & (weights <= LARGEST_WEIGHT))).any():
        row = int(bad.argmax())
        raise InputError(
            f"`weights`: {locate(row)} weighs {weights[row]:g}, but a weight must be from 0 to 1e150. "
            "Network.from_pandas has options for negative and missing ones."
        )
    return EdgeTable(ids, *ends, weights, locate, [])
