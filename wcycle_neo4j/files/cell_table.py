"""Cells as text in columns, with the line of each row. Any tabular format can be read into this."""

from dataclasses import dataclass, replace

import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.network.edge_table import Locate, by_line
from wcycle_neo4j.runtime.arrays import Places

_SAMPLE_ROWS = 1000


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

    def samples(self) -> list[list[str]]:
        """The first filled cells of each column."""
        return [_first_filled(column) for column in self.columns]


def _first_filled(column: pa.ChunkedArray) -> list[str]:
    cells = [cell for cell in column[:_SAMPLE_ROWS].to_pylist() if cell]
    return cells or list(column.filter(pc.not_equal(column, ""))[:_SAMPLE_ROWS].to_pylist())
