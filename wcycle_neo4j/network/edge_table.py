"""The raw edge table, which every source fills and `cleaning` turns into a network's edges."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wcycle_neo4j.runtime.arrays import Flags, Floats, Places

Ends = NDArray[np.integer[Any]]
# Names a row's place for a message, as in "edges.csv, line 7".
Locate = Callable[[int], str]


@dataclass(frozen=True)
class EdgeTable:
    """Edges as their source lists them, before any is dropped or merged."""

    ids: pd.Index
    sources: Ends  # (rows,) places in `ids`
    targets: Ends
    weights: Floats
    locate: Locate
    notes: list[str]
    missing: Flags | None = None  # the rows that have no weight
    both_ways: Flags | None = None  # the rows that the source declares undirected
    sign_of_direction: str = ""  # why the source looks directed, as in "it is a DiGraph"
    node_properties: pd.DataFrame | None = None  # a row for each of `ids`
    merges_arcs_first: bool = False  # so that rows which are equal both ways only in sum count once
    times: Floats | None = None
    dated: bool = False  # whether the times were dates, and are now seconds since 1970

    def only(self, rows: Flags) -> "EdgeTable":
        def locate(row: int) -> str:
            return self.locate(int(np.flatnonzero(rows)[row]))

        names = "sources", "targets", "weights", "missing", "both_ways", "times"
        columns = {name: getattr(self, name) for name in names}
        kept: dict[str, Any] = {name: values[rows] for name, values in columns.items() if values is not None}
        return replace(self, locate=locate, **kept)

    def at(self, times: "Times | None") -> "EdgeTable":
        return self if times is None else replace(self, times=times.values, dated=times.dated)


class Times(NamedTuple):
    """Of the rows of a table. Those that were `dated` are seconds since 1970."""

    values: Floats
    dated: bool


class Links(NamedTuple):
    """Edges or arcs, each once, with ends as places in the ids."""

    sources: Ends
    targets: Ends
    weights: Floats


class Doubt(str):
    """A note that is also given as a warning, since the reading may not be what the user meant."""


class Routine(str):
    """A note of something that anyone would expect."""


class Simplified(Routine):
    """A note that node properties were not kept as they are. Only an export makes a warning of it."""


def by_line(name: str, lines: Sequence[int] | Places, unit: str = "line") -> Locate:
    return lambda row: f"{name}, {unit} {lines[row]}"


def by_ends(name: str, ids: pd.Index, sources: Ends, targets: Ends) -> Locate:
    return lambda row: "{} from {!r} to {!r}".format(name, *ids[[sources[row], targets[row]]].tolist())


def id_index(ids: Sequence[Hashable]) -> pd.Index:
    """An index that keeps every id's own type: left alone, pandas would turn 1 into 1.0 beside 2.5."""
    uniform = set(map(type, ids)) in ({str}, {int})
    return pd.Index(ids, dtype=None if uniform else object, tupleize_cols=False)
