"""From a path to the reader of its format."""

import os
from pathlib import Path

import pyarrow as pa

from wcycle_neo4j import progress
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network import Network
from wcycle_neo4j.network.columns import ColumnChoice
from wcycle_neo4j.options import EdgeRules
from wcycle_neo4j.readers.delimited import read_delimited
from wcycle_neo4j.readers.delimiters import named_delimiter
from wcycle_neo4j.readers.edge_list import ListedEdges
from wcycle_neo4j.readers.formats import refuse_binary_formats, refuse_text_formats
from wcycle_neo4j.readers.settings import ReadSettings
from wcycle_neo4j.readers.text import as_utf8


def read_network(
    path: str | os.PathLike[str],
    *,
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
    """Read an edge list: one edge a row, separated by commas, tabs, semicolons, bars or spaces.

    Ids stay text as typed. What was decided on the way is in the network's `notes`.

    Args:
        source, target, weight: a column's name, or its number counted from 1.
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
    )
    edges = _listed_edges(Path(path), encoding, settings)
    # Arrow would keep the memory of the cells for itself, while NumPy needs it next.
    pa.default_memory_pool().release_unused()
    with progress.task("Merging repeated edges"):
        return edges.cleaned(settings.rules)


def default_name(path: str | os.PathLike[str]) -> str:
    """The file's stem. KONECT calls its files out.NAME, where the stem would say nothing."""
    file = Path(path)
    is_konect = file.stem == "out" and file.suffix.lower() not in (
        "",
        ".csv",
        ".tsv",
        ".txt",
        ".edges",
        ".dat",
    )
    return file.suffix[1:] if is_konect else file.stem


def _listed_edges(path: Path, encoding: str | None, settings: ReadSettings) -> ListedEdges:
    """A step of its own, so that the file's text is freed before the edges are merged."""
    name = str(path)
    try:
        data = path.expanduser().read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from error
    refuse_binary_formats(data, name)
    data, encoding_note = as_utf8(data, encoding, name)
    refuse_text_formats(data, name)
    return read_delimited(data, name, settings, [encoding_note])
