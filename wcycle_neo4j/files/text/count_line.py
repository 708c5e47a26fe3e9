"""The line that counts nodes and arcs, with which files for influence maximisation open."""

import re

import numpy as np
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
    if arcs != len(table) or nodes < listed:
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
    """Above rows of two numbers, only the values tell a count line from an edge."""
    first = table.row(0)
    if len(table) < 3 or not (counts := _counts(first)):
        return table
    (nodes, arcs), below = counts, table.without_first_row()
    # A file may also count each edge as two arcs, or be cut short.
    if arcs != len(below) and not (nodes < arcs and len(below) // 2 <= arcs <= 2 * len(below)):
        return table
    named = [pc.any(pc.is_in(column, pa.array(first[1:2]))).as_py() for column in below.columns[:2]]
    if arcs != len(below) and any(named):
        return table
    ids = _ids(below)
    if len(ids) > nodes or not pc.all(pc.match_substring_regex(ids, f"^{_WHOLE.pattern}$")).as_py():
        return table
    numbers = ids.cast(pa.int64()).to_numpy()
    nodes_agree = nodes == len(ids) or nodes - numbers.max() in (0, 1)
    if arcs == len(below) and (
        len(first) > 2 or len(below) > 100 or (nodes_agree and not np.isin(counts, numbers).all())
    ):
        take_count_line(first, int(table.lines[0]), below, notes)
        return below
    if nodes_agree:
        notes.append(
            Doubt(
                f"Line {table.lines[0]}, {' '.join(first)!r}, is read as an edge, but may count the nodes and arcs. "
                f"{option('header', True)} skips it, and {option('header', False)} confirms the edge."
            )
        )
    return table


def _ids(table: CellTable) -> pa.Array:
    return pc.unique(pa.chunked_array([chunk for column in table.columns[:2] for chunk in column.chunks], pa.string()))
