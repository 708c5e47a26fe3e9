"""The edges of a DataFrame with one row for each."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.errors import InputError, listing, option
from wcycle_neo4j.network import EdgeRules, TableOptions
from wcycle_neo4j.network.candidates import Candidates
from wcycle_neo4j.network.cleaning import unshared_ends
from wcycle_neo4j.network.column_names import all_named_ends, named_ends, paired_ends
from wcycle_neo4j.network.column_values import sampled_rows
from wcycle_neo4j.network.columns import blaming_the_ends, choose_columns
from wcycle_neo4j.network.direction import declared_direction
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable, Locate, Times, id_index
from wcycle_neo4j.network.filters import kept_rows
from wcycle_neo4j.network.node_properties import as_frame, with_node_frame
from wcycle_neo4j.network.python_values import ids_of_two_types, in_one_unit
from wcycle_neo4j.network.times import as_numbers, merged_times, on_days, parse_times, require_times, seconds_since_1970
from wcycle_neo4j.network.weights import parse_weights
from wcycle_neo4j.runtime.arrays import Flags, Floats

_SAMPLE_ROWS = 1000


def pandas_edges(given: Any, choice: TableOptions) -> EdgeTable:
    edges = _with_ends_as_columns(as_frame(given, "`edges`"), choice)
    if not len(edges):
        raise InputError("The edge table has no rows.")
    if not choice.named_columns and _is_matrix(edges):
        raise InputError(
            "The table is labelled along its rows and columns, like an adjacency matrix or a crosstab. If it is one, "
            f"pass table.stack(), which lists its cells; if not, name the ends with {option('source')} and "
            f"{option('target')}."
        )
    if pd.api.types.is_integer_dtype(edges.columns):
        # Beside labels such as 0, 1, 2, a number counted from 1 would mean another column.
        for column in choice.named_columns.values():
            if column not in edges.columns:
                raise InputError(f"The edge table has no column {column!r}, only {listing(edges.columns.tolist())}.")
    cells, rows = [edges.iloc[:, place] for place in range(edges.shape[1])], sampled_rows(len(edges))
    # Labels 0, 1, 2 are what pandas gives a table that has no header.
    names = None if list(edges.columns) == list(range(len(cells))) else list(edges.columns)
    table = Candidates(
        names,
        list(map(_sample, cells)),
        lambda place: _as_text(cells[place].iloc[rows]).to_pylist(),
        "The edge table",
        first_number=0,
    )
    columns = choose_columns(table, choice)
    notes, labels = list(columns.notes), edges.index
    is_pivoted = pd.api.types.is_string_dtype(labels) and all(kind.kind in "iufb" for kind in edges.dtypes)
    if is_pivoted and columns.assumption and not all_named_ends(list(edges.columns)):
        notes.append(Doubt("Each row was read as an edge. If the table's labels are the nodes, pass table.stack()."))

    def locate(row: int) -> str:
        return f"row {labels[row : row + 1].tolist()[0]!r} of the edge table"

    kept = times = None
    if choice.where:
        kept = kept_rows(choice, lambda name: _as_text(cells[table.find("where", name)]), locate, notes)
    if columns.time is not None and columns.day is not None:
        moments = on_days(_as_text(cells[columns.day]), _as_text(cells[columns.time]))
        times = parse_times(moments, kept, locate, notes, choice)
    elif columns.time is not None:
        times = _times(cells[columns.time], kept, locate, notes, choice)
    if kept is not None:
        cells, labels = [column[kept] for column in cells], labels[kept]
    ends = cells[columns.source], cells[columns.target]
    for role, end in zip(("source", "target"), ends, strict=True):
        missing = end.isna().to_numpy() | (end.dtype.kind not in "iufb" and end.astype(object).isin([""]).to_numpy())
        if missing.any():
            raise InputError(f"{locate(int(missing.argmax()))}: the {role} is missing.")
    weights, missing = np.ones(len(labels)), None
    if columns.weight is not None:
        with blaming_the_ends(columns):
            weights, missing = _numbers(cells[columns.weight], locate, notes, choice.decimal)

    # Columns of two types would be cast to a common one, turning 1 into 1.0.
    both = pd.concat(ends if ends[0].dtype == ends[1].dtype else [end.astype(object) for end in ends])
    row_by_row = np.arange(len(both)).reshape(2, -1).T.ravel()
    try:
        places, ids = both.array.take(row_by_row).factorize()
    except (TypeError, pa.ArrowException) as error:
        raise InputError(f"The edge table has an id that cannot name a node ({error}).") from error
    listed = EdgeTable(id_index(pd.Series(ids).tolist()), places[::2], places[1::2], weights, locate, notes, missing)
    notes += ids_of_two_types(listed.ids) or unshared_ends(listed, are_named=not columns.assumption)
    listed = declared_direction(listed.at(times), names, lambda place: _as_text(cells[place]))
    return listed if choice.node_table is None else with_node_frame(listed, choice.node_table)


def _with_ends_as_columns(edges: pd.DataFrame, choice: TableOptions) -> pd.DataFrame:
    """After `groupby` or `stack` they are in the index."""
    levels, names = list(edges.index.names), list(edges.columns)
    wanted = [choice.named_columns.get(role) for role in ("source", "target")]
    if any(name is not None and name in levels and name not in names for name in (*wanted, choice.time)):
        return edges.reset_index(allow_duplicates=True)
    if named_ends(names) or paired_ends(names) or any(name is not None for name in wanted):
        return edges
    if len(levels) == 1:
        is_an_end = levels[0] is not None and edges.columns.name is None and all_named_ends([*levels, *names])
        return edges.reset_index(allow_duplicates=True) if is_an_end else edges
    # After `concat` with keys, the levels only label the rows.
    if len(names) > 1 and not all_named_ends(levels) and not all(kind.kind in "iufbmM" for kind in edges.dtypes):
        return edges
    if len(levels) == 2 and not all_named_ends(levels):
        edges = edges.rename_axis(["source", "target"])
    return edges.rename(columns={0: "weight"} if names == [0] else {}).reset_index(allow_duplicates=True)


def _is_matrix(table: pd.DataFrame) -> bool:
    names = list(table.columns)
    if named_ends(names) or not all(kind.kind in "iufb" for kind in table.dtypes):
        return (
            table.shape[1] > 2 and table.index.equals(table.columns) and not pd.api.types.is_integer_dtype(table.index)
        )
    if table.columns.name is not None and table.index.name is not None:
        return True
    if not pd.api.types.is_integer_dtype(table.index):
        return len(table.index.intersection(table.columns)) > 1
    # Three rows of three numbers are labelled alike by default.
    cells = table.to_numpy(np.float64, na_value=0) if table.shape[1] > 2 and table.index.equals(table.columns) else None
    return cells is not None and (len(cells) > 3 or not cells.diagonal().any() or np.array_equal(cells, cells.T))


def _sample(column: pd.Series) -> list[str]:
    return [text for value in column.dropna().iloc[:_SAMPLE_ROWS] if (text := str(value).strip())]


def _as_text(column: pd.Series) -> pa.ChunkedArray:
    if column.dtype.kind == "m":
        column = column.dt.total_seconds()
    return pc.utf8_trim_whitespace(
        pa.chunked_array([pa.array(column.astype("string").fillna("").tolist(), pa.string())])
    )


def _numbers(column: pd.Series, locate: Locate, notes: list[str], decimal: str | None) -> tuple[Floats, Flags]:
    missing = column.isna().to_numpy()
    if column.dtype.kind == "m" or column.dtype == object:
        values = column.tolist()
        if (numbers := in_one_unit(values, locate, notes)) is not values:
            return np.array(numbers, np.float64), missing
    if column.dtype.kind in "iufb":
        return column.to_numpy(np.float64, na_value=np.nan, copy=True), missing
    return parse_weights(_as_text(column), locate, notes, decimal)


def _times(column: pd.Series, kept: Flags | None, locate: Locate, notes: list[str], rules: EdgeRules) -> Times:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    if column.dtype.kind not in "iufmM":
        return parse_times(_as_text(column), kept, locate, notes, rules)
    rows = np.arange(len(column)) if kept is None else np.flatnonzero(kept)
    column = column.iloc[rows]

    def locate_kept(row: int) -> str:
        return locate(int(rows[row]))

    require_times(column.isna().to_numpy(), locate_kept, rules)
    if column.dtype.kind == "M":
        return Times(seconds_since_1970(pd.to_datetime(column, utc=True).dt.tz_localize(None).to_numpy()), True)
    times = (column.dt.total_seconds() if column.dtype.kind == "m" else column).to_numpy(np.float64)
    notes += merged_times(column.nunique(), times) if np.abs(times).max() > 2**53 else []
    return as_numbers(times, locate_kept, notes)
