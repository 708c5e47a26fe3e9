"""Tables with one row per edge as networks."""

from collections.abc import Hashable

import numpy as np
import pandas as pd
import pyarrow as pa

from wcycle_neo4j.arrays import Flags, Floats
from wcycle_neo4j.errors import InputError, listing
from wcycle_neo4j.network.cleaning import Locate, clean_network
from wcycle_neo4j.network.columns import ColumnChoice, choose_columns
from wcycle_neo4j.network.model import Network, id_index
from wcycle_neo4j.network.weights import fill_missing, parse_weights
from wcycle_neo4j.options import EdgeRules

_SAMPLE_ROWS = 1000


def network_from_pandas(
    edges: pd.DataFrame,
    source: Hashable | None,
    target: Hashable | None,
    weight: Hashable | None,
    unweighted: bool,
    rules: EdgeRules,
) -> Network:
    choice = ColumnChoice(source, target, weight, unweighted)
    if not len(edges):
        raise InputError("The edge table has no rows.")
    if edges.shape[1] > 2 and edges.index.equals(edges.columns) and not choice.given:
        raise InputError(
            "The table has the same labels on its rows and columns, like an adjacency matrix. If it is one, "
            "pass networkx.from_pandas_adjacency(table); if not, name its source and target columns."
        )
    if pd.api.types.is_integer_dtype(edges.columns):
        # Beside labels such as 0, 1, 2, a number counted from 1 would mean another column.
        for column in (source, target, weight):
            if column is not None and column not in edges.columns:
                raise InputError(f"The edge table has no column {column!r}, only {listing(edges.columns.tolist())}.")
    cells = [edges.iloc[:, place] for place in range(edges.shape[1])]
    # Labels 0, 1, 2 are what pandas gives a table that has no header.
    unnamed = list(edges.columns) == list(range(len(cells))) and not choice.given
    columns = choose_columns(
        None if unnamed else list(edges.columns),
        [_sample(column) for column in cells],
        choice,
        "The edge table",
    )

    def locate(row: int) -> str:
        return f"row {edges.index[row : row + 1].tolist()[0]!r} of the edge table"

    ends = cells[columns.source], cells[columns.target]
    for role, end in zip(("source", "target"), ends, strict=True):
        missing = (end.isna() | end.isin([""])).to_numpy()
        if missing.any():
            raise InputError(f"{locate(int(missing.argmax()))}: the {role} is missing.")
    notes = [columns.note]
    weights = np.ones(len(edges))
    if columns.weight is not None:
        weights, missing = _numbers(cells[columns.weight], locate, notes)
        weights = fill_missing(weights, missing, rules.default_weight, locate, notes)

    # Columns of two types would be cast to a common one, turning 1 into 1.0.
    both = pd.concat(ends if ends[0].dtype == ends[1].dtype else [end.astype(object) for end in ends])
    row_by_row = np.arange(len(both)).reshape(2, -1).T.ravel()
    try:
        places, ids = pd.factorize(both.array.take(row_by_row))
    except TypeError as error:
        raise InputError(f"The edge table has an id that cannot name a node ({error}).") from error
    return clean_network(id_index(pd.Series(ids).tolist()), places[::2], places[1::2], weights, rules, locate, notes)


def _sample(column: pd.Series) -> list[str]:
    return [text for value in column.dropna().iloc[:_SAMPLE_ROWS] if (text := str(value).strip())]


def _numbers(column: pd.Series, locate: Locate, notes: list[str]) -> tuple[Floats, Flags]:
    missing = column.isna().to_numpy()
    if column.dtype.kind in "iufb":
        return column.to_numpy(np.float64, na_value=np.nan, copy=True), missing
    text = column.astype(str).str.strip().mask(missing, "")
    weights, empty = parse_weights(pa.chunked_array([pa.array(text.tolist(), pa.string())]), locate, notes)
    return weights, empty
