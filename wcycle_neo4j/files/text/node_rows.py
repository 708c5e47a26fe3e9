"""Node tables in delimited text."""

import itertools
import re
from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
import pyarrow as pa

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.files.cell_table import CellTable, File
from wcycle_neo4j.files.limits import require_short_lines
from wcycle_neo4j.files.text.blocks import split_table
from wcycle_neo4j.files.text.conventions import without_marker
from wcycle_neo4j.files.text.layout import Layout, find_layout
from wcycle_neo4j.files.text.records import records
from wcycle_neo4j.network.column_names import is_key_name
from wcycle_neo4j.network.edge_table import EdgeTable
from wcycle_neo4j.network.node_properties import typed, with_node_table
from wcycle_neo4j.network.weights import spells_number


def with_node_text(
    edges: EdgeTable, file: File, delimiter: str | None, *, adds_nodes: bool, decimal: str | None = None
) -> EdgeTable:
    data, name = file
    require_short_lines(data, name)
    lines = [record for record in itertools.islice(records(data, "\t"), 200) if any(record.cells)]
    if not lines:
        raise InputError(f"{name} has no nodes: it is empty.")
    if re.match(rb"\s*[\[{]\s*[\[{\"]", data):
        raise InputError(f"{name} is JSON. Save the node table as CSV, xlsx or Parquet.")
    known = set(map(str, edges.ids.tolist()))
    is_one_column = all(row.filled_width == 1 for row in lines) and (
        len(re.split("[,;| ]", lines[0].text)) == 1 or any(row.cells[0] in known for row in lines)
    )
    layout = Layout("\t", 1, lines[0], [], []) if is_one_column else find_layout(data, delimiter, name)
    table, _ = split_table(data, layout, name)
    if (
        len(table) > 2
        and not any(map(is_key_name, table.row(0)))
        and any(is_key_name(cell) and cell not in known for cell in table.row(1))
    ):
        table = table.without_first_row()
    first = table.row(0)
    joined = partial(
        joined_cells, adds_nodes=adds_nodes, as_typed=partial(typed, decimal=decimal, european=layout.delimiter == ";")
    )
    # A header's key names no node, and is no number.
    if not any(map(is_key_name, first)) and (first[0] in known or spells_number(first[0])):
        edges.notes.append(f"{name} has no header, so its columns are called column_2, column_3 and so on.")
        return joined(
            edges,
            table,
            [f"column_{number + 1}" for number in range(len(first))],
        )
    return joined(
        edges,
        table.without_first_row(),
        [without_marker(first[0]), *first[1:]],
    )


def joined_cells(
    edges: EdgeTable,
    table: CellTable,
    names: Sequence[str],
    *,
    adds_nodes: bool,
    as_typed: Callable[[pa.ChunkedArray], pd.Series] = typed,
) -> EdgeTable:
    frame = pa.table(table.columns, [str(place) for place in range(len(names))]).to_pandas().set_axis(names, axis=1)
    return with_node_table(edges, frame, table.name, table.locate, adds_nodes=adds_nodes, as_typed=as_typed)
