"""The edges of a DataFrame with one row for each."""

import numpy as np
import pandas as pd
import pyarrow as pa

from wcycle_neo4j.errors import InputError, listing
from wcycle_neo4j.network import TableOptions
from wcycle_neo4j.network.columns import choose_columns
from wcycle_neo4j.network.direction import declared_direction
from wcycle_neo4j.network.edge_table import EdgeTable, Locate, id_index
from wcycle_neo4j.network.weights import parse_weights
from wcycle_neo4j.runtime.arrays import Flags, Floats

_SAMPLE_ROWS = 1000


def pandas_edges(edges: pd.DataFrame, choice: TableOptions) -> EdgeTable:
    if not len(edges):
        raise InputError("The edge table has no rows.")
    if edges.shape[1] > 2 and edges.index.equals(edges.columns) and not choice.named_columns:
        raise InputError(
            "The table has the same labels on its rows and columns, like an adjacency matrix. If it is one, "
            "pass networkx.from_pandas_adjacency(table); if not, name its source and target columns."
        )
    if pd.api.types.is_integer_dtype(edges.columns):
        # Beside labels such as 0, 1, 2, a number counted from 1 would mean another column.
        for column in choice.named_columns.values():
            if column not in edges.columns:
                raise InputError(f"The edge table has no column {column!r}, only {listing(edges.columns.tolist())}.")
    cells = [edges.iloc[:, place] for place in range(edges.shape[1])]
    # Labels 0, 1, 2 are what pandas gives a table that has no header.
    unnamed = list(edges.columns) == list(range(len(cells))) and not choice.named_columns
    names = None if unnamed else list(edges.columns)
    columns = choose_columns(names, [_sample(column) for column in cells], choice, "The edge table")

    def locate(row: int) -> str:
        return f"row {edges.index[row : row + 1].tolist()[0]!r} of the edge table"

    ends = cells[columns.source], cells[columns.target]
    for role, end in zip(("source", "target"), ends, strict=True):
        missing = (end.isna() | end.isin([""])).to_numpy()
        if missing.any():
            raise InputError(f"{locate(int(missing.argmax()))}: the {role} is missing.")
    notes = [columns.note]
    weights, missing = np.ones(len(edges)), None
    if columns.weight is not None:
        weights, missing = _numbers(cells[columns.weight], locate, notes, choice.decimal)

    # Columns of two types would be cast to a common one, turning 1 into 1.0.
    both = pd.concat(ends if ends[0].dtype == ends[1].dtype else [end.astype(object) for end in ends])
    row_by_row = np.arange(len(both)).reshape(2, -1).T.ravel()
    try:
        places, ids = pd.factorize(both.array.take(row_by_row))
    except TypeError as error:
        raise InputError(f"The edge table has an id that cannot name a node ({error}).") from error
    table = EdgeTable(id_index(pd.Series(ids).tolist()), places[::2], places[1::2], weights, locate, notes, missing)
    return declared_direction(table, names, lambda place: pa.array(cells[place].astype("string").fillna("")))


def _sample(column: pd.Series) -> list[str]:
    return [text for value in column.dropna().iloc[:_SAMPLE_ROWS] if (text := str(value).strip())]


def _numbers(column: pd.Series, locate: Locate, notes: list[str], decimal: str | None) -> tuple[Floats, Flags]:
    missing = column.isna().to_numpy()
    if column.dtype.kind in "iufb":
        return column.to_numpy(np.float64, na_value=np.nan, copy=True), missing
    text = column.astype(str).str.strip().mask(missing, "")
    return parse_weights(pa.chunked_array([pa.array(text.tolist(), pa.string())]), locate, notes, decimal)
