"""A network with all that is known of its nodes, for other programs."""

import csv
import io
import json
import os
import re
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from wcycle_neo4j.errors import InputError, listing, option
from wcycle_neo4j.files import EXPORT_SUFFIXES
from wcycle_neo4j.files.graphs.xml_writing import MARK, gexf, graphml
from wcycle_neo4j.files.spreadsheet import write_csv
from wcycle_neo4j.files.writing import destination, replacing
from wcycle_neo4j.network.column_names import named_ends
from wcycle_neo4j.network.model import GraphLike, Network, as_network
from wcycle_neo4j.network.node_properties import by_node, values_of
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.progress import log

_GRAPH_FORMATS = {".graphml": graphml, ".gexf": gexf}
_NOT_IN_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
_TYPES = {"integer": "Int64", "boolean": "boolean", "floating": "float64", "mixed-integer-float": "float64"}


def export(graph: GraphLike, out: str | os.PathLike[str], scores: pd.DataFrame | None = None) -> Path:
    """Write a network for Gephi or Cytoscape, or its nodes for a spreadsheet.

    Parameters
    ----------
    graph : Network, networkx.Graph or pandas.DataFrame
        The network, with its node properties. Contacts are summed over time, with a warning.
    out : str or path
        A file that ends in .graphml or .gexf; or in .csv or .parquet, for the nodes alone. An earlier export is
        replaced only once the new one is whole. A file that does not look like one is refused.
    scores : pandas.DataFrame, optional
        Further columns by node id, such as `scores(graph)` gives.

    Returns
    -------
    pathlib.Path
        The file.

    Examples
    --------
    >>> import wcycle_neo4j as wcy
    >>> wcy.export(graph, "flights.graphml", wcy.scores(graph))  # doctest: +SKIP
    """
    path, network = destination(out, EXPORT_SUFFIXES), as_network(graph)
    _spare_foreign_file(path)
    for note in network._simplifications:
        log.warning(note)
    lines_of = _GRAPH_FORMATS.get(path.suffix.lower())
    table = _node_table(network, by_node(network.ids, scores), is_graph=lines_of is not None)
    if lines_of:
        table = _fit_for_xml(network, table)
        if network.contacts:
            log.warning("The contacts are summed over time: the file has their pairs and weights, but not their times.")
    else:
        table.insert(0, "id", _of_one_type(pd.Series(network.ids.tolist(), name="id")))
    with progress.task(f"Writing {path.name}"), replacing(path) as stream:
        if path.suffix.lower() == ".parquet":
            table.to_parquet(stream, index=False)
        else:
            text = io.TextIOWrapper(stream, encoding="utf-8", errors="replace", newline="")
            if lines_of:
                text.writelines(lines_of(network, table))
            else:
                write_csv(table.astype(object).where(table.notna(), None), text)
            text.detach()
    return path


def _spare_foreign_file(path: Path) -> None:
    """The network's own source is the likeliest file of that name, and holds more than the export would."""
    if not path.exists() or not path.stat().st_size:
        return
    is_export = False
    with suppress(OSError, pa.ArrowException), path.open("rb") as file:
        head = file.read(4096).decode("utf-8-sig", errors="replace")
        if path.suffix.lower() in _GRAPH_FORMATS:
            is_export = MARK in head
        else:
            is_parquet = path.suffix.lower() == ".parquet"
            titles = parquet.read_schema(file).names if is_parquet else next(csv.reader(head.splitlines()), [])
            is_export = titles[:1] == ["id"] and not named_ends(titles)
    if not is_export:
        raise InputError(
            f"{str(path)!r} exists and is no earlier export, so it is kept. Give {option('out')} another name."
        )


def _node_table(network: Network, scores: pd.DataFrame, *, is_graph: bool) -> pd.DataFrame:
    """Scores keep their names, and so do properties, unless a reader would take one for the id."""
    taken = {"id", "label"} if is_graph else {"id"}
    if is_graph and all(re.fullmatch(r"n\d+", str(node)) for node in network.ids):
        taken.add("name")
    columns: dict[str, pd.Series] = {}
    for title, column in [*scores.items(), *network.node_properties.items()]:
        name = str(title)
        while name.lower() in taken or name in columns:
            name = f"node_{name}"
        if name != str(title):
            log.warning(f"The node property {title!r} is called {name!r} in the file, since its name is taken.")
        columns[name] = _of_one_type(column.reset_index(drop=True))
    names = list(columns)
    return pd.DataFrame(columns, range(network.node_count), names[scores.shape[1] :] + names[: scores.shape[1]])


def _of_one_type(column: pd.Series) -> pd.Series:
    """Whole numbers, numbers, truth values or text."""
    kind = pd.api.types.infer_dtype(column.dropna())
    try:
        return column.astype(_TYPES[kind])
    except (KeyError, OverflowError, TypeError):
        if kind not in ("string", "empty"):
            log.warning(f"{column.name!r} is written as text, since it holds lists, dates or values of several kinds.")
        return pd.Series([None if value is None else _as_text(value) for value in values_of(column)], dtype="string")


def _as_text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=str) if isinstance(value, list | dict) else str(value)


def _fit_for_xml(network: Network, table: pd.DataFrame) -> pd.DataFrame:
    ids, remedy = pd.Series(list(map(str, network.ids.tolist())), dtype=object), "Export to .csv or .parquet."
    if (unfit := ids.str.contains(_NOT_IN_XML) | (ids.str.strip() == "")).any():
        raise InputError(f"XML cannot hold the id {ids[unfit.idxmax()]!r}. {remedy}")
    if (again := ids.duplicated()).any():
        raise InputError(f"Ids are text in this format, and two would both be {ids[again.idxmax()]!r}. {remedy}")
    if (padded := ids != ids.str.strip()).any():
        log.warning(f"Readers may trim the spaces around ids such as {ids[padded.idxmax()]!r}, as ours does.")
    texts = [name for name, kind in table.dtypes.items() if kind == "string"]
    if changed := [name for name in texts if table[name].str.contains(_NOT_IN_XML).any()]:
        log.warning(f"XML cannot hold the control characters in {listing(changed)}, so each becomes \ufffd.")
    for name in changed:
        table[name] = table[name].str.replace(_NOT_IN_XML, "\ufffd", regex=True)
    return table.rename(columns=lambda name: re.sub(_NOT_IN_XML, "\ufffd", name))
