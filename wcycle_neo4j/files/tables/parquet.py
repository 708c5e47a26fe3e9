"""Edge tables in Parquet."""

import os
import re
from pathlib import Path
from urllib.parse import unquote
from uuid import UUID

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from wcycle_neo4j.errors import InputError, counted, listing
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.cell_table import CellTable, File
from wcycle_neo4j.files.limits import MOST_COLUMNS, require_at_most, require_room, require_unpackable, unpacked_limit
from wcycle_neo4j.files.numbering import columns_and_rows, edges_of
from wcycle_neo4j.files.text.conventions import neo4j_prefixes
from wcycle_neo4j.files.text.decoding import is_utf8
from wcycle_neo4j.files.text.records import BLANKS
from wcycle_neo4j.network.column_names import is_weight_name, named_ends, paired_ends
from wcycle_neo4j.network.direction import declared_direction
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable

_PANDAS_INDEX = "__index_level_0__"
_NO_PARTITION = "__HIVE_DEFAULT_PARTITION__"


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    return _edges([File(data, name)], name, settings, ["Format: Parquet edge table.", *notes])


def read_folder(folder: Path, settings: FileOptions) -> EdgeTable:
    """As Spark, Dask and DuckDB write a table. A subfolder such as year=2020 adds that column."""
    paths = [
        path
        for path in folder.rglob("*")
        if path.is_file() and not any(part.startswith((".", "_")) for part in path.relative_to(folder).parts)
    ]
    paths.sort(key=lambda path: re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), path.as_posix()))
    try:
        others = [path.name for path in paths if not _is_parquet(path)]
        if others or not paths or settings.input_format not in (None, "parquet", "edges"):
            holding = f" It holds {listing(others, 5)}." if others else ""
            raise InputError(
                f"Cannot read {folder}: it is a folder, but not of Parquet parts alone.{holding} Name one file."
            )
        require_room(sum(path.stat().st_size for path in paths), str(folder), "parquet", loaded=False)
        parts = [File(path.read_bytes(), str(path)) for path in paths]
    except OSError as error:
        raise InputError(f"Cannot read {error.filename}: {error.strerror or error}.") from error
    return _edges(parts, str(folder), settings, [f"Format: Parquet edge table, in {counted(len(parts), 'part')}."])


def _is_parquet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PAR1"


def _edges(parts: list[File], name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    names, table, kinds = cell_table(parts, name, notes)
    if settings.time is not None:
        clock = table.candidates(names, name).find("time", settings.time)
        if pa.types.is_duration(kinds[clock]):
            table.columns[clock] = _in_seconds(table.columns[clock], kinds[clock].unit)
    partitions = [place for place, title in enumerate(names) if f"{os.sep}{title}=" in parts[0].name.removeprefix(name)]
    columns, table, times = columns_and_rows(table, names, settings, name, notes, partitions)
    kind = kinds[columns.weight or 0]
    decimal = "." if pa.types.is_floating(kind) or pa.types.is_decimal(kind) else settings.decimal
    edges = edges_of(table, columns, notes, neo4j_prefixes(table, names, columns), decimal).at(times)
    return declared_direction(edges, names, table.columns.__getitem__)


def _in_seconds(ticks: pa.ChunkedArray, unit: str) -> pa.ChunkedArray:
    numbers = pc.if_else(pc.equal(ticks, ""), None, ticks).cast(pa.float64())
    return _as_text(pc.divide(numbers, np.timedelta64(1, "s") / np.timedelta64(1, unit)))  # type: ignore[call-overload]


def cell_table(parts: list[File], name: str, notes: list[str]) -> tuple[list[str], CellTable, list[pa.DataType]]:
    """The names, the cells as text, and the types of the columns that can be read as such."""
    limit = unpacked_limit(sum(len(part.data) for part in parts))
    tables: list[pa.Table] = []
    for part in parts:
        try:
            stored, size = _load(part.data, part.name, limit, [] if tables else notes)
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"{part.name}: this Parquet file is damaged or cut short ({error}).") from error
        limit -= size
        for key, equals, value in (folder.partition("=") for folder in Path(part.name.removeprefix(name)).parts[:-1]):
            if equals and key not in stored.column_names:
                stored = stored.append_column(
                    key, pa.repeat("" if value == _NO_PARTITION else unquote(value), len(stored))
                )
        if tables and stored.column_names != tables[0].column_names:
            raise InputError(
                f"{part.name} has the columns {listing(stored.column_names)}, unlike the parts before it. Name one "
                f"file."
            )
        tables.append(stored)
    if not (count := sum(map(len, tables))):
        raise InputError(f"{name} has no edges: it has no rows.")
    titles, columns = tables[0].column_names, {}
    for place, title in enumerate(titles):
        try:
            columns[place] = pa.chunked_array(
                [chunk for table in tables for chunk in _as_text(table[place]).chunks], pa.string()
            )
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
            if place in (named_ends(titles) or paired_ends(titles) or ()) or is_weight_name(title):
                raise InputError(
                    f"{name}: the column {title!r} holds neither text, numbers nor UUIDs. Save it as text."
                ) from error
            skipped = f"Skipped the column {title!r}, which holds neither text nor numbers."
            notes.append(Doubt(skipped) if place < 2 and not named_ends(titles) else skipped)
    cells = CellTable(name, list(columns.values()), np.arange(1, count + 1, dtype=np.uint32), "row")
    return [titles[place] for place in columns], cells, [tables[0].schema.types[place] for place in columns]


def _load(data: bytes, name: str, limit: int, notes: list[str]) -> tuple[pa.Table, int]:
    """The table, and how much of the `limit` it takes."""
    file = parquet.ParquetFile(pa.BufferReader(data))
    metadata = file.metadata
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
        return table, size
    labels, table = table[_PANDAS_INDEX], table.drop_columns(_PANDAS_INDEX)
    if len(labels) == table.num_columns and set(map(str, labels.to_pylist())) == set(table.column_names):
        raise InputError(f"{name} holds an adjacency matrix, but Parquet is read as one edge a row. Save it as CSV.")
    return table, size


def _as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if (uuids := _as_uuids(column)) is not None:
        return uuids
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), None, column)
        # pandas turns whole ids into floats, and Arrow would write long ones with an exponent.
        whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**63))
        if pc.all(whole).as_py():
            column = column.cast(pa.int64(), safe=False)
    return pc.utf8_trim(column.cast(pa.string()).fill_null(""), BLANKS)


def _as_uuids(column: pa.ChunkedArray) -> pa.ChunkedArray | None:
    """Some programs mark them as such, and others only store 16 bytes that are no text."""
    if isinstance(column.type, pa.BaseExtensionType):
        column = pa.chunked_array([chunk.storage for chunk in column.chunks], column.type.storage_type)
        is_marked = column.type == pa.binary(16)
    else:
        is_marked = False
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    if kind not in (pa.binary(), pa.large_binary(), pa.binary(16)):
        return None
    encoded = column.cast(pa.large_binary()).combine_chunks().dictionary_encode()
    values = encoded.dictionary.to_pylist()
    if set(map(len, values)) != {16} or (
        not is_marked and all(is_utf8(value) and value.decode().isprintable() for value in values)
    ):
        return None
    texts = pa.array([str(UUID(bytes=value)) for value in values])
    return pa.chunked_array([texts.take(encoded.indices).fill_null("")])
