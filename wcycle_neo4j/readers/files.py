"""From a path to the reader of its format."""

import os
import re
import sys
from importlib import import_module
from pathlib import Path

import pyarrow as pa

from wcycle_neo4j import progress
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network import Network
from wcycle_neo4j.network.columns import ColumnChoice
from wcycle_neo4j.options import EdgeRules
from wcycle_neo4j.readers.archives import unpacked
from wcycle_neo4j.readers.delimited import read_delimited
from wcycle_neo4j.readers.delimiters import named_delimiter
from wcycle_neo4j.readers.edge_list import ListedEdges
from wcycle_neo4j.readers.footprint import require_room
from wcycle_neo4j.readers.formats import FORMATS, binary_format, declared_encoding, text_format
from wcycle_neo4j.readers.settings import ReadSettings
from wcycle_neo4j.readers.text import as_utf8

STANDARD_INPUT = "-"
_PACKING_SUFFIXES = re.compile(r"(?i)(?<=.)(\.(gz|gzip|bz2|xz|zip|tar|tgz))+$")
_KNOWN_SUFFIXES = {"", ".csv", ".tsv", ".txt", ".edges", ".dat", ".net", *(f".{kind}" for kind in FORMATS)}


def read_network(
    path: str | os.PathLike[str],
    *,
    input_format: str | None = None,
    sheet: str | int | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = None,
    unweighted: bool = False,
    default_weight: float | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    invert_weights: bool = False,
    duplicates: str = "sum",
    negative: str = "error",
) -> Network:
    """Read an edge list, an adjacency matrix, or an xlsx, Parquet, Matrix Market, Pajek, GML, GraphML or GEXF file.

    The file may be compressed, and the path "-" is standard input.
    Ids stay text as typed. What was decided on the way is in the network's `notes`.

    Args:
        input_format: "edges", "matrix", "xlsx", "parquet", "mtx", "pajek", "gml", "graphml" or "gexf".
            By default the content decides.
        sheet: a workbook's sheet, by name or by number counted from 1.
        source, target, weight: a column's name, or its number counted from 1.
            In a graph format, `weight` names an edge attribute.
        unweighted: give every edge the weight 1.
        default_weight: the weight of an edge whose weight cell is empty.
        header: whether the first row names the columns.
        delimiter: one character, or "tab", "space" (any run of blanks), "comma", "semicolon" or "pipe".
        decimal: the decimal mark of the weights, "." or ",".
        encoding: needed where the file is neither UTF-8 nor UTF-16, as in "cp1252".
        invert_weights: turn distances into strengths (1 / weight).
        duplicates: what a repeated pair becomes: "sum", "max", "min", "mean", "first" or "error".
        negative: what a negative weight becomes: "error", "drop" or "abs".

    Raises:
        InputError: the file is faulty, or can be read in two ways. The message names the line and the option.
    """
    settings = ReadSettings(
        ColumnChoice(source, target, weight, unweighted),
        EdgeRules(duplicates, negative, default_weight, invert_weights),
        header,
        None if delimiter is None else named_delimiter(delimiter),
        decimal,
        encoding,
        input_format,
        sheet,
    )
    with progress.task("Reading the network"):
        edges = _listed_edges(os.fspath(path), settings)
        # Arrow would keep the memory of the cells for itself, while NumPy needs it next.
        pa.default_memory_pool().release_unused()
    with progress.task("Merging repeated edges"):
        return edges.cleaned(settings.rules)


def default_name(path: str | os.PathLike[str]) -> str:
    """The file's stem, without .gz and the like. KONECT calls its files out.NAME, where the stem would say nothing."""
    if os.fspath(path) == STANDARD_INPUT:
        return "stdin"
    file = Path(_PACKING_SUFFIXES.sub("", Path(path).name))
    is_konect = file.stem == "out" and file.suffix.lower() not in _KNOWN_SUFFIXES
    return file.suffix[1:] if is_konect else file.stem


def _listed_edges(path: str, settings: ReadSettings) -> ListedEdges:
    """A step of its own, so that the file's text is freed before the edges are merged."""
    data, name, notes = unpacked(*_contents(path))
    require_room(len(data), name)
    suffix = Path(_PACKING_SUFFIXES.sub("", name)).suffix.lower()
    kind = binary_format(data, name, settings.input_format)
    if kind is None:
        data, encoding_note = as_utf8(data, settings.encoding or declared_encoding(data), name)
        notes.append(encoding_note)
        kind = settings.input_format or text_format(data, name, suffix)
    if kind not in FORMATS:
        settings.refuse("sheet", name, "a text file")
        return read_delimited(data, name, settings, notes)
    found = FORMATS[kind]
    settings.refuse(found.idle_options, name, found.title)
    require_room(len(data), name, kind)
    # Loaded only now, since some readers bring a library that is slow to import.
    edges: ListedEdges = import_module(f"{__package__}.{found.module}").read(data, name, settings, notes)
    return edges


def _contents(path: str) -> tuple[bytes, str]:
    """The bytes, and what messages call them."""
    name = "standard input" if path == STANDARD_INPUT else str(Path(path))
    try:
        if path != STANDARD_INPUT:
            file = Path(path).expanduser()
            require_room(file.stat().st_size, name, loaded=False)
            return file.read_bytes(), name
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("Nothing is piped to standard input. Pipe a file in, or give its path in place of '-'.")
        return sys.stdin.buffer.read(), name
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from error
