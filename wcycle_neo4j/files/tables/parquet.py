"""Edge tables in Parquet."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from wcycle_neo4j.errors import InputError, counted, listing
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.cell_table import CellTable
from wcycle_neo4j.files.limits import MOST_COLUMNS, require_at_most, require_unpackable, unpacked_limit
from wcycle_neo4j.files.numbering import edges_of
from wcycle_neo4j.files.text.conventions import neo4j_prefixes
from wcycle_neo4j.files.text.records import BLANKS
from wcycle_neo4j.network.columns import choose_columns
from wcycle_neo4j.network.direction import declared_direction
from wcycle_neo4j.network.edge_table import EdgeTable

_PANDAS_INDEX = "__index_level_0__"


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    notes = ["Format: Parquet edge table.", *notes]
    try:
        stored = _load(data, name, notes)
        names = stored.column_names
        cells = [_as_text(column, title, name) for column, title in zip(stored.columns, names, strict=True)]
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{name}: this Parquet file is damaged or cut short ({error}).") from error
    table = CellTable(name, cells, np.arange(1, len(stored) + 1, dtype=np.uint32), "row")
    columns = choose_columns(names, table.samples(), settings, name)
    notes.append(columns.note)
    kind = stored.schema.types[columns.weight or 0]
    decimal = "." if pa.types.is_floating(kind) or pa.types.is_decimal(kind) else settings.decimal
    edges = edges_of(table, columns, notes, neo4j_prefixes(table, names, columns), decimal)
    return declared_direction(edges, names, cells.__getitem__)


def _load(data: bytes, name: str, notes: list[str]) -> pa.Table:
    limit, file = unpacked_limit(len(data)), parquet.ParquetFile(pa.BufferReader(data))
    metadata = file.metadata
    if not metadata.num_rows:
        raise InputError(f"{name} has no edges: it has no rows.")
    require_at_most(metadata.num_columns, MOST_COLUMNS, "columns", name)
    groups = [metadata.row_group(group) for group in range(metadata.num_row_groups)]
    # A run of equal values takes no room in the file, but at least four bytes each once it is read.
    size = 4 * max(metadata.num_rows, sum(group.num_rows for group in groups)) * metadata.num_columns
    require_unpackable(max(size, sum(group.total_byte_size for group in groups)), limit, name)
    flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
    if nested := [title for title in file.schema_arrow.names if title not in flat]:
        notes.append(f"Skipped {counted(len(nested), 'column')} of lists or records: {listing(nested, 5)}.")
    # Text stays in its dictionary until its full size is known.
    table = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=flat).read(flat)
    for chunk in (chunk for column in table.columns for chunk in column.chunks):
        if pa.types.is_dictionary(chunk.type):
            size += pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0
    require_unpackable(size, limit, name)
    if _PANDAS_INDEX not in flat:
        return table
    labels, table = table[_PANDAS_INDEX], table.drop_columns(_PANDAS_INDEX)
    if len(labels) == table.num_columns and set(map(str, labels.to_pylist())) == set(table.column_names):
        raise InputError(f"{name} holds an adjacency matrix, but Parquet is read as one edge a row. Save it as CSV.")
    return table


def _as_text(column: pa.ChunkedArray, title: str, name: str) -> pa.ChunkedArray:
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), None, column)
        # pandas turns whole ids into floats, and Arrow would write long ones with an exponent.
        whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**63))
        if pc.all(whole).as_py():
            column = column.cast(pa.int64(), safe=False)
    try:
        return pc.utf8_trim(column.cast(pa.string()).fill_null(""), BLANKS)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
        raise InputError(f"{name}: the column {title!r} holds neither text nor numbers. Leave it out.") from error
