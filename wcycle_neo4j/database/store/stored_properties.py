"""Stores a network's node properties, never over one of ours or of the user's."""

import hashlib
import itertools
import json
from typing import Any

import pandas as pd

from wcycle_neo4j.database.graphs.imported_graph import ImportedGraph
from wcycle_neo4j.database.graphs.lock import Writer
from wcycle_neo4j.errors import listing
from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.network.node_properties import values_of
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import CHOSEN_BY, columns_of

_BATCH = 20_000
# With those of indicators and groups, whether or not they are stored yet.
_OURS = {
    "id",
    "position",
    *INDICATORS,
    *(name for group in CHOSEN_BY for name in columns_of(group)),
    *(name for entry in INDICATORS.values() for name in entry.extra_columns),
}


def with_free_names(properties: pd.DataFrame) -> pd.DataFrame:
    names = {}
    for name in _OURS.intersection(properties):
        names[name] = next(new for count in itertools.count(1) if (new := "node_" * count + name) not in properties)
    if names:
        log.warning(
            f"wcycle writes {listing(sorted(names))} itself, so yours are stored as {listing(sorted(names.values()))}."
        )
    return properties.rename(columns=names)


def digests(properties: pd.DataFrame) -> dict[str, str]:
    """For the record, which thereby knows what was imported and whether a file brings anything new."""
    return {
        name: hashlib.sha256(json.dumps(values_of(column)).encode()).hexdigest()[:16]
        for name, column in properties.items()
    }


def rows_of(properties: pd.DataFrame) -> list[dict[str, Any]]:
    columns = [values_of(column) for _, column in properties.items()]
    return [dict(zip(properties.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def add_properties(writer: Writer, graph: ImportedGraph, network: Network) -> None:
    """To a network that is stored already. Running it again finishes the job."""
    record, wanted = graph.record(), digests(network.node_properties)
    stored, present = record.node_properties, graph.property_names() if wanted else []
    if users := [name for name in wanted if name in present and name not in stored]:
        log.warning(f"Nodes of {graph.name!r} have a {listing(users)} of your own, which is left as it is.")
    if names := [name for name in wanted if wanted[name] != stored.get(name) and name not in users]:
        record.properties["node_properties"] = json.dumps(stored | dict.fromkeys(names, ""))
        writer.commit(record.saving())
        query = f"MATCH {graph.nodes} RETURN collect(elementId(n)), collect(n.id)"
        ((elements, ids),) = graph.connection.rows(query)
        rows = rows_of(network.node_properties[names].reindex(pd.Index(ids, dtype=object)))
        query = f"""UNWIND range(0, size($rows) - 1) AS row
            MATCH {graph.nodes} WHERE elementId(n) = $elements[row] SET n += $rows[row]"""
        for first in range(0, len(rows), _BATCH):
            writer.commit((query, {"elements": elements[first : first + _BATCH], "rows": rows[first : first + _BATCH]}))
        record.properties["node_properties"] = json.dumps(stored | {name: wanted[name] for name in names})
        for verb, changed in (("Added", set(names) - stored.keys()), ("Renewed", stored.keys() & set(names))):
            if changed:
                log.info(f"{verb} the node properties {listing(sorted(changed))}.")
    if network.inverted and not record.properties.get("inverted"):
        record.properties["inverted"] = True
    elif not names:
        return
    writer.commit(record.saving())
