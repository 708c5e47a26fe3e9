"""Splits delimited text into columns: by Arrow where a block of lines is regular, else line by line."""

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from wcycle_neo4j.files.cell_table import CellTable
from wcycle_neo4j.files.text.layout import Layout
from wcycle_neo4j.files.text.records import BLANKS, COMMENT, MARKERS, WHITESPACE, Record, records, unclosed_quote
from wcycle_neo4j.network.weights import spells_number
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Places

BLOCK_BYTES = 1 << 22

Block = tuple[list[pa.ChunkedArray], Places]


@dataclass
class Skipped:
    """The lines that gave no row."""

    comments: int = 0
    # For each marker, the first line that opens with it and is too short or long for a row.
    doubtful: dict[str, Record] = field(default_factory=dict)

    def doubt(self, record: Record) -> None:
        self.doubtful.setdefault(next(filter(record.text.startswith, MARKERS)), record)


def split_table(data: bytes, layout: Layout, name: str) -> tuple[CellTable, int]:
    """All rows from the layout's first on, and the number of comments among them."""
    blocks: list[Block] = []
    skipped = Skipped()
    for comment in layout.comments:
        if not comment.is_comment:
            skipped.doubt(comment)
    start, line = layout.first.start, layout.first.line
    with progress.task(f"Reading {name}", len(data)) as task:
        while start < len(data):
            end = data.find(b"\n", start + BLOCK_BYTES) + 1 or len(data)
            if columns := split_regular(data[start:end], layout):
                blocks.append((columns, np.arange(line, line + len(columns[0]), dtype=np.uint32)))
                line += len(columns[0])
            else:
                block, end = _split_by_line(data, start, end, line, layout, name, skipped)
                blocks.append(block)
                line += data.count(b"\n", start, end)
            task.done = start = end
    columns = [
        pa.chunked_array([chunk for cells, _ in blocks for chunk in cells[place].chunks], pa.string())
        for place in range(layout.width)
    ]
    for marker, record in skipped.doubtful.items():
        # Where ids open with the marker, such a line is more likely a broken row than a comment.
        if any(pc.any(pc.starts_with(column[1:], marker)).as_py() for column in columns[:2]):
            raise layout.misfit(record, name)
    return CellTable(name, columns, np.concatenate([lines for _, lines in blocks])), skipped.comments


def split_regular(block: bytes, layout: Layout) -> list[pa.ChunkedArray] | None:
    """The columns of a block in which every line is one plain row, or None."""
    delimiter = layout.delimiter
    if b'"' in block:
        if not _is_plainly_quoted(block, delimiter):
            return None
    elif delimiter == WHITESPACE:
        block = _single_spaced(block)
    width = max(layout.width, len(layout.first.cells))
    names = [str(place) for place in range(width)]
    try:
        columns: list[pa.ChunkedArray] = csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(column_names=names),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        ).columns
    except pa.ArrowInvalid:
        return None
    # Between quotes, even the delimiter can pad a cell.
    if not block.isascii() or any(sign.encode() in block for sign in ' \t"' if sign != delimiter):
        columns = [pc.utf8_trim(column, BLANKS) for column in columns]

    # An empty first cell may be an empty row; between blanks, any empty cell is padding.
    if any(_lengths(column)["min"] == 0 for column in (columns if delimiter == WHITESPACE else columns[:1])):
        return None
    if any(_lengths(column)["max"] > 0 for column in columns[layout.width :]):
        return None
    marked = any(marker[0].encode() in block for marker in MARKERS)
    if marked and pc.any(pc.match_substring_regex(columns[0], COMMENT)).as_py():
        return None
    return columns[: layout.width]


def _lengths(column: pa.ChunkedArray) -> dict[str, int]:
    return dict(pc.min_max(pc.binary_length(column)).as_py())


def _single_spaced(block: bytes) -> bytes:
    block = block.replace(b"\t", b" ")
    gap = np.frombuffer(block, np.uint8) <= ord(" ")
    if not gap[0] and not (gap[1:] & gap[:-1]).any():
        return block
    while b"  " in block:
        block = block.replace(b"  ", b" ")
    return block.replace(b" \n", b"\n").replace(b"\n ", b"\n").lstrip(b" ")


def _is_plainly_quoted(block: bytes, delimiter: str) -> bool:
    """Whether quotes only ever enclose a whole cell on one line, where Arrow and `records` agree."""
    stop = re.escape(delimiter) if delimiter not in " \t" else delimiter
    tab = "\t" if delimiter == WHITESPACE else ""
    cell = f'(?:"(?:[^"\n]|"")*"|[^"\n{tab}{stop}]*)'
    return bool(pc.match_substring_regex(pa.scalar(block), f"^(?:{cell}[\n{stop}])*$").as_py())


def _spaced_numbers(record: Record) -> list[str]:
    """A row of numbers with a space typed for a tab. Unlike names, numbers hold no spaces of their own."""
    parts = record.text.split()
    return parts if all(map(spells_number, parts)) else []


def _split_by_line(
    data: bytes, start: int, end: int, line: int, layout: Layout, name: str, skipped: Skipped
) -> tuple[Block, int]:
    """A block's rows, and where it ended: a quoted cell may run past `end`."""
    width = layout.width
    cells: list[str] = []
    lines = []
    for record in records(data, layout.delimiter, start, line):
        if record.is_comment:
            skipped.comments += 1
        elif any(record.cells):
            if record.closed and len(record.cells) >= width and not any(record.cells[width:]):
                cells += record.cells[:width]
                lines.append(record.line)
            elif layout.delimiter == "\t" and len(numbers := _spaced_numbers(record)) == width:
                cells += numbers
                lines.append(record.line)
            elif record.is_marked and data.count(b"\n", record.start, record.end) == 1:
                skipped.comments += 1
                skipped.doubt(record)
            else:
                raise layout.misfit(record, name) if record.closed else unclosed_quote(record, name)
        if record.end >= end:
            end = record.end
            break
    columns = [pa.chunked_array([pa.array(cells[place::width], pa.string())]) for place in range(width)]
    return (columns, np.array(lines, np.uint32)), end
