"""A network as Arrow tables, and those as CSV files. Links name their ends by position, so ids appear only once."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from wcycle_neo4j.database.bolt.naming import CONTACT_WEIGHTS, TIMES
from wcycle_neo4j.database.store.stored_form import contact_lists, link_properties
from wcycle_neo4j.network.model import Network


def node_tables(network: Network) -> dict[str, pa.Table]:
    """`position`, `id` and the properties of the nodes, under "text" and "integer", as far as there are such ids."""
    ids = network.ids
    if ids.dtype == object:
        is_text = np.array([isinstance(node, str) for node in ids], bool)
    else:
        is_text = np.full(len(ids), ids.dtype != "int64")
    return {
        kind: pa.table(
            {"position": np.flatnonzero(rows), "id": pa.array(ids[rows].tolist(), arrow_type)}
            | {name: pa.array(column[rows]) for name, column in network.node_properties.items()}
        )
        for kind, rows, arrow_type in (("text", is_text, pa.large_string()), ("integer", ~is_text, pa.int64()))
        if rows.any()
    }


def neo4j_type(column: pa.ChunkedArray) -> str:
    return {pa.int64(): "long", pa.float64(): "double", pa.bool_(): "boolean"}.get(column.type, "string")


def link_table(network: Network, separator: str = ";") -> pa.Table:
    """A list is text, with the `separator` between its numbers."""
    columns = {"source": network.links.sources, "target": network.links.targets} | link_properties(network)
    lists = {
        name: pc.binary_join(values.cast(pa.large_list(pa.large_string())), pa.scalar(separator, pa.large_string()))
        for name, values in contact_lists(network).items()
    }
    return pa.table({name: pa.array(values, from_pandas=True) for name, values in columns.items()} | lists)


def longest_lists(links: pa.Table) -> int:
    """At most so many bytes of one row."""
    return sum(
        pc.max(pc.binary_length(links[name])).as_py() for name in {TIMES, CONTACT_WEIGHTS} & set(links.column_names)
    )


def write_table(table: pa.Table, path: Path) -> None:
    """Arrow quotes all text, and writes the shortest digits that give the same float back."""
    try:
        with path.open("wb") as file:
            csv.write_csv(table, file, csv.WriteOptions(batch_size=65_536))
    except OSError as error:
        error.filename = str(path)  # a failed write does not say where
        raise
