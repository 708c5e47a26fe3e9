"""Matrix Market. SciPy's reader refuses the loose banners of Network Repository, and forgets each entry's line."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.cell_table import CellTable
from wcycle_neo4j.files.limits import MOST_DECLARED_NODES, require_at_most, require_short_lines
from wcycle_neo4j.files.text.blocks import split_table
from wcycle_neo4j.files.text.layout import Layout
from wcycle_neo4j.files.text.records import WHITESPACE, records
from wcycle_neo4j.network.direction import asymmetry
from wcycle_neo4j.network.edge_table import EdgeTable, by_line
from wcycle_neo4j.network.filters import filtered_by_weight
from wcycle_neo4j.network.weights import parse_weights
from wcycle_neo4j.runtime.arrays import Floats, Places

_BANNER = re.compile(rb"(?im)^[ \t]*%+[ \t]*Matrix ?Market[ \t]+((?:matrix|vector|coordinate|array)\b.*)")
_KNOWN = re.compile(r"matrix|coordinate|array|real|double|(unsigned-)?integer|pattern|general|(skew-|un|a)?symmetric")
_WHOLE = "^[0-9]{1,18}$"


class _Shape(NamedTuple):
    banner: list[str]
    rows: int
    columns: int
    entries: int

    @property
    def is_triangle(self) -> bool:
        return "symmetric" in self.banner or "skew-symmetric" in self.banner


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    require_short_lines(data, name)
    shape, table = _entries(data, name)
    notes = [f"Format: Matrix Market, {' '.join(shape.banner) or 'without a banner'}.", *notes]
    weights, lines = _weights(shape, table, settings, notes), table.lines
    if "array" in shape.banner:
        kept = weights != 0
        sources, targets = (ends[kept] for ends in _array_places(shape))
        weights, lines = weights[kept], lines[kept]
    else:
        sources, targets = _places(table, 0, shape.rows), _places(table, 1, shape.columns)
    if settings.unweighted:
        weights = np.ones(len(weights))
    elif "skew-symmetric" in shape.banner:
        notes.append(f"Skew-symmetric: each of {counted(len(weights), 'edge')} also runs back with the other sign.")
        sources, targets = np.c_[sources, targets].ravel(), np.c_[targets, sources].ravel()
        weights, lines = np.c_[weights, -weights].ravel(), lines.repeat(2)
    ids = _numbered("", shape.rows)
    if shape.rows != shape.columns:
        notes.append(f"Two-mode: {shape.rows:,} rows and {shape.columns:,} columns got the prefixes 'a', 'b'.")
        ids = _numbered("a", shape.rows).append(_numbered("b", shape.columns))
        targets = targets + np.uint32(shape.rows)
    edges = EdgeTable(ids, sources, targets, weights, by_line(name, lines), notes)
    if "symmetric" in shape.banner:
        return filtered_by_weight(replace(edges, both_ways=np.ones(len(weights), bool)), settings)
    return filtered_by_weight(replace(edges, sign_of_direction=asymmetry(sources, targets)), settings)


def _entries(data: bytes, name: str) -> tuple[_Shape, CellTable]:
    filled = (row for row in records(data, WHITESPACE) if any(row.cells) and not row.is_marked)
    size, first = next(filled, None), next(filled, None)
    if size is None or first is None:
        raise InputError(f"{name} has no edges: the matrix has no entries.")
    banner = _BANNER.search(data, 0, size.start)
    words = banner[1].decode().lower().split() if banner else []
    if unknown := [word for word in words if not _KNOWN.fullmatch(word)]:
        raise InputError(f"{name}: a {unknown[0]!r} Matrix Market file cannot be read. Save a matrix of real numbers.")
    where, dense = f"{name}, line {size.line}", "array" in words
    remedy = f"If the file is a plain edge list, use {option('input_format', 'edges')}."
    if len(size.cells) != (2 if dense else 3) or not all(re.match(_WHOLE, cell) for cell in size.cells):
        raise InputError(f"{where}: {size.text[:80]!r} does not give the matrix's size. {remedy}")
    rows, columns, *stated = map(int, size.cells)
    require_at_most(rows if rows == columns else rows + columns, MOST_DECLARED_NODES, "declared nodes", where)
    shape = _Shape(words, rows, columns, stated[0] if stated else rows * columns)
    if shape.is_triangle and rows != columns:
        raise InputError(f"{where}: a symmetric matrix must be square, not {rows:,} × {columns:,}.")
    if dense and shape.is_triangle:
        shape = shape._replace(entries=rows * (rows + (1 if "symmetric" in words else -1)) // 2)
    width = len(first.cells)
    if width not in ((1,) if dense else (2, 3) if "pattern" in words or not words else (3,)):
        raise InputError(f"{name}, line {first.line}: {first.text[:80]!r} is no entry of a {' '.join(words)} file.")
    table, _ = split_table(data, Layout(WHITESPACE, width, first, [], []), name)
    if len(table) != shape.entries:
        raise InputError(
            f"{where}: the size calls for {shape.entries:,} entries, but {len(table):,} follow. "
            f"Is the file cut short? {remedy}"
        )
    return shape, table


def _weights(shape: _Shape, table: CellTable, settings: FileOptions, notes: list[str]) -> Floats:
    has_values = len(table.columns) != 2
    if settings.weight is not None and not (has_values and str(settings.weight).lower() in ("3", "weight", "value")):
        held = f"Its values are {option('weight', 3)}" if has_values else "It has no values"
        raise InputError(f"{table.name}: {option('weight')} {settings.weight!r} names nothing in this matrix. {held}.")
    if has_values and "pattern" in shape.banner and settings.weight is None and not settings.unweighted:
        raise InputError(
            f"{table.locate(0)}: the banner says 'pattern', but entries have a third number. "
            f"Use {option('weight', 3)} if that is the weight, or {option('unweighted', True)}."
        )
    notes.append(f"Weight: {'the values' if has_values and not settings.unweighted else '1 for every edge'}.")
    if not has_values or (settings.unweighted and "array" not in shape.banner):
        return np.ones(len(table))
    return parse_weights(table.columns[-1], table.locate, notes, settings.decimal)[0]


def _places(table: CellTable, column: int, size: int) -> Places:
    cells = table.columns[column]
    numbers = pc.if_else(pc.match_substring_regex(cells, _WHOLE), cells, "0").cast(pa.int64()).to_numpy()
    if (outside := (numbers < 1) | (numbers > size)).any():
        row = int(outside.argmax())
        raise InputError(f"{table.locate(row)}: the index {cells[row].as_py()!r} is not a number from 1 to {size:,}.")
    return np.asarray(numbers - 1, np.uint32)


def _array_places(shape: _Shape) -> tuple[Places, Places]:
    """An array runs down each column in turn; a symmetric one starts at the diagonal."""
    if shape.is_triangle:
        columns, rows = np.triu_indices(shape.rows, int("skew-symmetric" in shape.banner))
    else:
        columns, rows = np.divmod(np.arange(shape.entries), shape.rows)
    return rows.astype(np.uint32), columns.astype(np.uint32)


def _numbered(prefix: str, count: int) -> pd.Index:
    numbers = pa.array(np.arange(1, count + 1)).cast(pa.string())
    return pd.Index(pc.binary_join_element_wise(prefix, numbers, "").to_pandas())
