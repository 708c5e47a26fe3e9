"""Merges the rows that list a pair of nodes, or an arc, more than once."""

from functools import cached_property

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.network.edge_table import EdgeTable, Ends, Links
from wcycle_neo4j.runtime.arrays import Flags, Places

# Below this, sorting takes less time than loading numba.
_ROWS_WORTH_COMPILING = 500_000


class Listings:
    """Which rows of a table repeat an earlier one: as a pair of nodes, or `as_arcs`."""

    def __init__(self, table: EdgeTable, *, as_arcs: bool = False) -> None:
        self.table, self.noun = table, "arc" if as_arcs else "pair"
        ends = table.sources, table.targets
        self.firsts = _first_listings(len(table.ids), *(ends if as_arcs else (np.minimum(*ends), np.maximum(*ends))))
        self.is_first = self.firsts == np.arange(len(self.firsts), dtype=np.uint32)
        self.repeats = np.flatnonzero(~self.is_first)
        self.originals = self.firsts[self.repeats]
        self.is_repeated = np.zeros(len(self.firsts), bool)
        self.is_repeated[self.originals] = True

    @cached_property
    def is_turned(self) -> Flags:
        """Which of the `repeats` run the other way than their originals."""
        return np.asarray(self.table.sources[self.repeats] != self.table.sources[self.originals])

    @cached_property
    def is_mirrored(self) -> bool:
        """Whether every pair is listed exactly once each way, with equal weights."""
        weights = self.table.weights
        return bool(
            0 < 2 * len(self.repeats) == len(weights)
            and self.is_turned.all()
            and (weights[self.repeats] == weights[self.originals]).all()
            and (self.is_repeated == self.is_first).all()
        )

    def nearly_mirrored(self) -> int:
        """The number of pairs that are listed once each way with about equal weights, if those are most."""
        pair_count, weights = len(self.firsts) - len(self.repeats), self.table.weights
        if self.is_mirrored or len(self.repeats) < 0.75 * pair_count:
            return 0
        is_alone = np.bincount(self.originals)[self.originals] == 1
        is_close = np.isclose(weights[self.repeats], weights[self.originals], rtol=1e-4, atol=0)
        count = int(np.count_nonzero(self.is_turned & is_alone & is_close))
        return count if count >= 0.75 * pair_count else 0

    def merged(self, rule: str, notes: list[str]) -> Links:
        """Each pair or arc where it first stands, with its one weight."""
        table, is_first = self.table, self.is_first
        if not len(self.repeats):
            return Links(table.sources, table.targets, table.weights)
        links = Links(table.sources[is_first], table.targets[is_first], table.weights[is_first])
        count = int(self.is_repeated.sum())
        if self.is_mirrored:
            notes.append(f"Mirrored: each of {counted(count, 'pair')} is listed both ways, and counts once.")
            return links
        repeated = counted(count, f"repeated {self.noun}")
        if rule == "error":
            row, first = int(self.repeats[0]), int(self.originals[0])
            source, target = table.ids[[table.sources[row], table.targets[row]]].tolist()
            raise InputError(
                f"{table.locate(row)}: {source!r} and {target!r} are already joined at {table.locate(first)} "
                f"({repeated} in all). Merge them with {option('duplicates')}: sum, max, min, mean or first."
            )
        notes = notes if table.times is None else []
        notes.append(f"Merged {repeated} by {option('duplicates', rule)}.")
        if rule == "sum" and (table.weights == 1).all():
            notes[-1] += (
                f" Such a pair weighs its number of rows; {option('duplicates', 'max')} gives each the weight 1."
            )
        involved = self.is_repeated | ~is_first
        by_pair = pd.Series(table.weights[involved]).groupby(self.firsts[involved], sort=False)
        links.weights[self.is_repeated[is_first]] = by_pair.agg(rule).to_numpy()
        return links


def _first_listings(node_count: int, lower: Ends, upper: Ends) -> Places:
    if len(lower) < _ROWS_WORTH_COMPILING:
        keys = lower.astype(np.int64) * node_count + upper
        _, first_rows, pairs = np.unique(keys, return_index=True, return_inverse=True)
        return first_rows[pairs].astype(np.uint32)
    from wcycle_neo4j.network.repeats import first_listings

    return first_listings(node_count, *(np.require(ends, np.uint32, ["C", "W"]) for ends in (lower, upper)))
