"""Adjacency matrices in delimited text."""

import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pandas as pd
import pyarrow as pa

from wcycle_neo4j.errors import InputError, counted, listing, option
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.numbering import note_lookalikes
from wcycle_neo4j.files.text.layout import Layout
from wcycle_neo4j.files.text.records import Record, records, unclosed_quote
from wcycle_neo4j.network.column_names import is_amount_name, named_ends, paired_ends
from wcycle_neo4j.network.direction import asymmetry
from wcycle_neo4j.network.edge_table import EdgeTable, by_line
from wcycle_neo4j.network.weights import parse_weights, spells_number

_ZEROS = frozenset(("0", "0.0", "0,0"))
_SAMPLE = 20


@dataclass(frozen=True)
class Matrix:
    top: list[str]
    side: list[str]
    rows: list[Record]
    indent: int  # 1 if each row opens with its label
    delimiter: str
    titles: int


def find_matrix(data: bytes, layout: Layout, name: str, settings: FileOptions) -> Matrix | None:
    """The matrix, or None for an edge list. Of a long edge list, only the first rows are looked at."""
    forced = settings.input_format == "matrix"
    if not forced and (settings.input_format == "edges" or {"source", "target", "time"} & set(settings.named_columns)):
        return None
    # The layout takes a header that lacks its corner cell for a title.
    first = next((title for title in layout.titles[-1:] if title.filled_width > 1), layout.first)
    if first.filled_width < layout.first.filled_width - 1:
        first = layout.first
    filled = (row for row in records(data, layout.delimiter, first.start, first.line) if any(row.cells))
    rows = list(islice(filled, None if forced else first.filled_width + 2))
    if not rows:
        return None
    head, body = rows[0].cells[: rows[0].filled_width], rows[1:]
    titles = sum(title.line < first.line for title in layout.titles)
    if _has_labels_last(head, body):
        head = ["", *head[: len(body)]]
        body = [row._replace(cells=[row.cells[len(body)], *row.cells[: len(body)]]) for row in body]
    side = [row.cells[0] for row in body]
    cornerless = Counter(head) == Counter(side) and all(len(row.cells) > len(head) for row in body)
    top = head if cornerless else head[1:]
    side = _spelled_as(top, side)
    labelled = Matrix(top, side, body, 1, layout.delimiter, titles)
    same_labels = len(top) > 1 and Counter(top) == Counter(side)
    if forced:
        # The first row and column of a symmetric matrix agree too, without being labels.
        has_corner = cornerless or settings.header or not spells_number(head[0])
        if settings.header is not False and ((same_labels and has_corner) or not head[0]):
            return labelled
        return _half_labelled(rows, layout.delimiter, titles, settings.header) or labelled
    if named_ends(head) or not (_holds_numbers(body) or (same_labels and (len(top) > 2 or not head[0]))):
        return None
    # With a number in the corner, three short edges can spell the same labels by chance.
    if same_labels and (not spells_number(head[0]) or (cornerless and len(head) > 2)):
        return labelled
    bare = _half_labelled(rows, layout.delimiter, titles, settings.header)
    if (same_labels and len(top) > 2) or (bare and _is_hollow_or_symmetric(bare)) or _has_two_axes(head, side):
        raise InputError(
            f"{name}, line {first.line}: this looks like an adjacency matrix, but it lacks the same labels along the "
            f"top and the side. Use {option('input_format', 'matrix')}, or {option('input_format', 'edges')} if each "
            "row is an edge."
        )
    return None


def _has_labels_last(head: list[str], body: list[Record]) -> bool:
    size = len(body)
    if size < 3 or len(head) > size + 1 or any(row.filled_width != size + 1 for row in body):
        return False
    return not any(map(spells_number, head)) and set(head[:size]) == {row.cells[size] for row in body}


def _spelled_as(top: list[str], side: list[str]) -> list[str]:
    """The side's labels as the header spells them, if they differ only in letter case or Unicode form."""

    def folded(label: str) -> str:
        return unicodedata.normalize("NFKC", label).casefold()

    spellings = {folded(label): label for label in top}
    if len(spellings) == len(top) == len(side) and spellings.keys() == set(map(folded, side)):
        return [spellings[folded(label)] for label in side]
    return side


def _holds_numbers(rows: list[Record]) -> bool:
    """Mostly, so that a slip in one cell is reported as such. The diagonal often holds a dash."""
    cells = [
        cell
        for place, row in enumerate(rows[:_SAMPLE])
        for column, cell in enumerate(row.cells[1:_SAMPLE])
        if column != place
    ]
    return bool(cells) and sum(not cell or bool(spells_number(cell)) for cell in cells) >= len(cells) / 2


def _half_labelled(rows: list[Record], delimiter: str, titles: int, header: bool | None) -> Matrix | None:
    """A square of cells with labels along one edge, or none."""
    width, head = max(row.filled_width for row in rows), rows[0].cells
    if len(rows) == width + 1 and header is not False:
        return Matrix(head[:width], head[:width], rows[1:], 0, delimiter, titles)
    if len(rows) == width - 1 and not header and all(map(spells_number, filter(None, head[2:]))):
        side = [row.cells[0] for row in rows]
        return Matrix(side, side, rows, 1, delimiter, titles)
    if len(rows) == width and not header and all(map(spells_number, filter(None, head))):
        numbers = [str(number + 1) for number in range(width)]
        return Matrix(numbers, numbers, rows, 0, delimiter, titles)
    return None


def _is_hollow_or_symmetric(matrix: Matrix) -> bool:
    size = min(len(matrix.top), _SAMPLE)
    square = [row.cells[matrix.indent :][:size] for row in matrix.rows[:size]]
    if size < 3 or any(len(row) < size for row in square) or not all(map(spells_number, chain(*square))):
        return False
    hollow = all(square[place][place] in _ZEROS for place in range(size))
    return hollow or square == [list(column) for column in zip(*square, strict=True)]


def _has_two_axes(head: list[str], side: list[str]) -> bool:
    """Labels on both edges that do not agree: a two-mode matrix, or one with a slip or rows missing."""
    if len(head) < 3 or spells_number(head[0]):
        return False
    shared = len(set(head[1:]) & set(side))
    words = not any(map(spells_number, side))
    if shared > 1 and shared >= len(side) / 2 and (words or not head[0]):
        return True
    return not head[0] and words and not paired_ends(head) and not any(map(is_amount_name, head))


def read_matrix(matrix: Matrix, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    settings.refuse("source target weight", name, "an adjacency matrix")
    if matrix.titles:
        notes.append(f"Skipped {counted(matrix.titles, 'title line')}.")
    if respelled := matrix.indent and sum(
        row.cells[0] != label for row, label in zip(matrix.rows, matrix.side, strict=True)
    ):
        notes.append(f"Matched {counted(respelled, 'row label')} to the header despite letter case or Unicode form.")
    places = {label: place for place, label in enumerate(_nodes(matrix, name, notes))}
    sources, targets, lines, cells = [], [], [], []
    blanks = 0
    for number, (label, row) in enumerate(zip(matrix.side, matrix.rows, strict=True)):
        source = places[label]
        for target, cell in enumerate(_cells(matrix, number, name)):
            if cell in _ZEROS:
                continue
            if not cell or (source == target and not spells_number(cell)):
                blanks += 1
                continue
            sources.append(source)
            targets.append(target)
            lines.append(row.line)
            cells.append(cell)

    def locate(entry: int) -> str:
        return f"{name}, line {lines[entry]}, column {matrix.top[targets[entry]]!r}"

    if wrong := next(((entry, cell) for entry, cell in enumerate(cells) if not spells_number(cell)), None):
        raise InputError(f"{locate(wrong[0])}: {wrong[1]!r} is not a number. Write 0 or nothing for no edge.")
    if not cells:
        raise InputError(f"{name} has no edges: every cell of the matrix is 0 or empty.")
    weights, _ = parse_weights(pa.chunked_array([cells]), locate, notes, settings.decimal, matrix.delimiter == ";")
    kept = weights != 0
    notes.append(
        f"Matrix: {len(matrix.side):,} × {len(matrix.top):,}, with {counted(int(kept.sum()), 'cell')} other than 0."
        + (f" Took {counted(blanks, 'blank cell')} for no edge." if blanks else "")
    )
    if settings.unweighted:
        weights = np.where(np.isnan(weights), np.nan, 1.0)
        notes.append("Every such cell has the weight 1.")
    ids = pd.Index(list(places))
    note_lookalikes(ids, notes)
    starts, ends, at = (np.array(values, np.uint32)[kept] for values in (sources, targets, lines))
    return EdgeTable(
        ids, starts, ends, weights[kept], by_line(name, at), notes, sign_of_direction=asymmetry(starts, ends)
    )


def _nodes(matrix: Matrix, name: str, notes: list[str]) -> list[str]:
    for labels, axis in ((matrix.top, "column"), (matrix.side, "row")):
        if "" in labels:
            raise InputError(f"{name}: {axis} {labels.index('') + 1} of the matrix has no label.")
        if repeated := [label for label, count in Counter(labels).items() if count > 1]:
            raise InputError(f"{name}: several {axis}s of the matrix are labelled {listing(repeated, 3)}.")
    top, side = set(matrix.top), set(matrix.side)
    if top == side:
        return matrix.top
    if top & side:
        raise InputError(
            f"{name}: the matrix's labels differ. Only along the top: {listing(sorted(top - side), 3)}. "
            f"Only along the side: {listing(sorted(side - top), 3)}. Make them the same, or all different."
        )
    notes.append(f"Two-mode: {counted(len(top), 'column')} and {counted(len(side), 'row')} are separate nodes.")
    return matrix.top + matrix.side


def _cells(matrix: Matrix, number: int, name: str) -> list[str]:
    row, size = matrix.rows[number], len(matrix.top)
    if not row.closed:
        raise unclosed_quote(row, name)
    cells = row.cells[matrix.indent :]
    # The rows of a lower triangle stop at the diagonal.
    is_triangle = len(matrix.rows[0].cells) - matrix.indent == len(cells) - number <= 1
    if any(cells[size:]) or (len(cells) < size and not is_triangle):
        raise InputError(
            f"{name}, line {row.line}: the row has {counted(len(cells), 'cell')}, but the matrix has {size:,} columns."
        )
    return cells[:size]
