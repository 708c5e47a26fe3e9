"""Cells as text in columns, with the line of each row. Any tabular format can be read into this."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.network.candidates import Candidates
from wcycle_neo4j.network.column_values import sampled_rows
from wcycle_neo4j.network.edge_table import Locate, by_line
from wcycle_neo4j.runtime.arrays import Flags, Ints, Places

_SAMPLE_ROWS = 1000


class File(NamedTuple):
    data: bytes
    name: str  # what messages call it


@dataclass(frozen=True)
class CellTable:
    name: str
    columns: list[pa.ChunkedArray]
    lines: Places
    unit: str = "line"

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, row: int) -> list[str]:
        return [column[row].as_py() for column in self.columns]

    @property
    def locate(self) -> Locate:
        """It holds on to no cell, so that the text can be freed."""
        return by_line(self.name, self.lines, self.unit)

    def without_first_row(self) -> "CellTable":
        return replace(self, columns=[column[1:] for column in self.columns], lines=self.lines[1:])

    def only(self, rows: Flags) -> "CellTable":
        return replace(self, columns=[column.filter(rows) for column in self.columns], lines=self.lines[rows])

    def candidates(self, names: Sequence[str] | None, where: str) -> Candidates:
        rows = sampled_rows(len(self))
        return Candidates(names, self.samples(), lambda place: _taken(self.columns[place], rows), where)

    def samples(self) -> list[list[str]]:
        """The first filled cells of each column."""
        return [_first_filled(column) for column in self.columns]


def _taken(column: pa.ChunkedArray, rows: Ints) -> list[str]:
    """Chunk by chunk, since Arrow would first join them all."""
    starts = np.cumsum([0, *map(len, column.chunks)])
    parts = np.split(rows, np.searchsorted(rows, starts[1:-1]))
    return [
        cell
        for chunk, start, part in zip(column.chunks, starts, parts, strict=False)
        for cell in chunk.take(part - start).to_pylist()
    ]


def _first_filled(column: pa.ChunkedArray) -> list[str]:
    cells = [cell for cell in column[:_SAMPLE_ROWS].to_pylist() if cell]
    return cells or list(column.filter(pc.not_equal(column, ""))[:_SAMPLE_ROWS].to_pylist())
