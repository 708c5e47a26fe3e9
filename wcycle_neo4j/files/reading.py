"""From a path to the reader of its format."""

import os
import re
import sys
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

import pyarrow as pa

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.archives import unpacked
from wcycle_neo4j.files.cell_table import File
from wcycle_neo4j.files.formats import FORMATS, binary_format, declared_encoding, text_format
from wcycle_neo4j.files.limits import require_room
from wcycle_neo4j.files.node_table import with_companion, with_node_file
from wcycle_neo4j.files.text.decoding import as_utf8
from wcycle_neo4j.files.text.delimiters import named_delimiter
from wcycle_neo4j.files.text.edge_list import read_delimited
from wcycle_neo4j.network.edge_table import EdgeTable
from wcycle_neo4j.network.model import Network, network_of
from wcycle_neo4j.network.node_properties import with_node_frame
from wcycle_neo4j.options import accepts
from wcycle_neo4j.runtime import progress

STANDARD_INPUT = "-"
_PACKING_SUFFIXES = re.compile(r"(?i)(?<=.)(\.(gz|gzip|bz2|xz|zip|tar|tgz))+$")
_KNOWN_SUFFIXES = {"", ".csv", ".tsv", ".txt", ".edges", ".dat", ".net", ".cyjs", *(f".{kind}" for kind in FORMATS)}


@accepts(FileOptions)
def read_network(path: str | os.PathLike[str], **options: Any) -> Network:
    """Read a network from a file, whose content tells its format.

    That is an edge list, an adjacency matrix, xlsx, Parquet, Matrix Market, Pajek, GML, GraphML, GEXF, JSON or SIF.

    Parameters
    ----------
    path : str or path
        The file, which may be compressed. "-" is standard input, and a folder holds the parts of a Parquet table.
    **options

    Returns
    -------
    Network
        Ids stay text as typed. What was decided on the way is in its `notes`.

    Raises
    ------
    InputError
        The file is faulty, or can be read in two ways. The message names the line and the parameter that settles it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "flights.csv")
    ...     _ = path.write_text("from,to,year,passengers\\nJFK,LAX,2020,900\\nJFK,LAX,2021,700\\n")
    ...     read_network(path, weight="passengers", duplicates="max").total_weight
    900.0
    """
    settings = FileOptions(**options)
    if settings.delimiter is not None:
        settings = replace(settings, delimiter=named_delimiter(settings.delimiter))
    with progress.task("Reading the network"):
        edges = _listed_edges(os.fspath(path), settings)
        if isinstance(table := settings.node_table, str | os.PathLike):
            edges = with_node_file(edges, _contents(os.fspath(table)), settings)
        elif table is not None:
            edges = with_node_frame(edges, table)
        # Arrow would keep the memory of the cells for itself, while NumPy needs it next.
        pa.default_memory_pool().release_unused()
    with progress.task("Merging repeated edges"):
        return network_of(edges, settings)


def default_name(path: str | os.PathLike[str]) -> str:
    """The file's stem, without .gz and the like. KONECT calls its files out.NAME, where the stem would say nothing."""
    if os.fspath(path) == STANDARD_INPUT:
        return "stdin"
    file = Path(_PACKING_SUFFIXES.sub("", Path(path).name))
    is_konect = file.stem == "out" and file.suffix.lower() not in _KNOWN_SUFFIXES
    return file.suffix[1:] if is_konect else file.stem


def _listed_edges(path: str, settings: FileOptions) -> EdgeTable:
    """A step of its own, so that the file's text is freed before the edges are merged."""
    if path != STANDARD_INPUT and (folder := Path(path).expanduser()).is_dir():
        from wcycle_neo4j.files.tables.parquet import read_folder

        settings.refuse(FORMATS["parquet"].idle_options, str(folder), "a folder of Parquet parts")
        return read_folder(folder, settings)
    (data, name), node_table, notes = unpacked(_contents(path))
    require_room(len(data), name)
    suffix = Path(_PACKING_SUFFIXES.sub("", name)).suffix.lower()
    kind = binary_format(data, name, settings.input_format)
    if kind is None:
        data, encoding_note = as_utf8(data, settings.encoding or declared_encoding(data), name)
        notes.append(encoding_note)
        as_table = any(value is not None for value in (settings.source, settings.target, settings.delimiter))
        kind = settings.input_format or text_format(
            data,
            name,
            suffix,
            as_table=as_table
            or (settings.header is not None and suffix != ".sif")
            or str(settings.weight).isdigit()
            or str(settings.time).isdigit(),
        )
    if kind not in FORMATS:
        settings.refuse("sheet", name, "a text file")
        edges = read_delimited(data, name, settings, notes)
    else:
        found = FORMATS[kind]
        settings.refuse(found.idle_options, name, found.title)
        require_room(len(data), name, kind)
        # Loaded only now, since some readers bring a library that is slow to import.
        edges = import_module(f"{__package__}.{found.module}").read(data, name, settings, notes)
    return with_companion(edges, node_table, settings) if node_table else edges


def _contents(path: str) -> File:
    name = "standard input" if path == STANDARD_INPUT else str(Path(path))
    try:
        if path != STANDARD_INPUT:
            file = Path(path).expanduser()
            require_room(file.stat().st_size, name, loaded=False)
            return File(file.read_bytes(), name)
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("Nothing is piped to standard input. Pipe a file in, or give its path in place of '-'.")
        return File(sys.stdin.buffer.read(), name)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from error
