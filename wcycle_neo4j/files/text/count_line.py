"""The line that counts nodes and arcs, with which files for influence maximisation open."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.files.cell_table import CellTable
from wcycle_neo4j.files.text.layout import Layout
from wcycle_neo4j.files.text.records import Record
from wcycle_neo4j.network.edge_table import Doubt

_WHOLE = re.compile(r"[0-9]{1,18}")


def _counts(cells: list[str]) -> tuple[int, int] | None:
    filled = list(filter(None, cells))
    return (int(filled[0]), int(filled[1])) if len(filled) == 2 and all(map(_WHOLE.fullmatch, filled)) else None


def count_line_above(layout: Layout, data: bytes) -> Record | None:
    """Two whole numbers above wider rows, if the second is about the number of lines."""
    counts = _counts(layout.titles[0].cells) if len(layout.titles) == 1 else None
    return layout.titles[0] if counts and max(counts) >= data.count(b"\n") // 2 - len(layout.comments) - 1 else None


def take_count_line(cells: list[str], line: int, table: CellTable, notes: list[str]) -> None:
    """Note a count line. Where it could also be an edge that lacks its weight, it must agree with the rows."""
    nodes, arcs = map(int, filter(None, cells))
    listed = len(_ids(table))
    # Some count an edge as two arcs, or two rows as one edge.
    if arcs not in (len(table), 2 * len(table), len(table) / 2) or nodes < listed:
        raise InputError(
            f"{table.name}, line {line}: {' '.join(cells).strip()!r} is no whole edge, nor does it count the "
            f"{counted(listed, 'node')} and {counted(len(table), 'row')} below. Is the file cut short? "
            "Complete the row, or put '# ' before it to skip it."
        )
    notes.append(f"Skipped line {line}, which counts {counted(nodes, 'node')} and {counted(arcs, 'arc')}.")
    if nodes > listed:
        notes.append(
            Doubt(f"No row names {nodes - listed:,} of the nodes that line {line} counts, so they are left out.")
        )


def without_count_line(table: CellTable, notes: list[str]) -> CellTable:
    """Above rows of two cells, only the values tell a count line from an edge."""
    first = table.row(0)
    if len(table) < 3 or not (counts := _counts(first)):
        return table
    (nodes, arcs), below = counts, table.without_first_row()
    if (
        not len(below) // 2 <= arcs <= 2 * len(below)
        or len(_ids(below, 2000)) > nodes
        or len(ids := _ids(below)) > nodes
    ):
        return table
    are_ids = pc.is_in(pa.array(first[:2]), ids).to_pylist()
    is_tight = nodes - len(ids) in (0, 1) and not all(are_ids)
    if arcs == len(below) and (len(first) > 2 or len(below) >= 10 or is_tight):
        take_count_line(first, int(table.lines[0]), below, notes)
        return below
    if arcs == len(below) or (not are_ids[1] and (is_tight or abs(arcs - len(below)) < 0.1 * arcs)):
        notes.append(
            Doubt(
                f"Line {table.lines[0]}, {' '.join(first)!r}, is read as an edge, but may count the nodes and arcs. "
                f"{option('header', True)} skips it, and {option('header', False)} confirms the edge."
            )
        )
    return table


def _ids(table: CellTable, rows: int | None = None) -> pa.Array:
    chunks = [chunk for column in table.columns[:2] for chunk in column[:rows].chunks]
    return pc.unique(pa.chunked_array(chunks, pa.string()))
