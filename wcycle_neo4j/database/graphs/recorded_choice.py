"""A `Subgraph` in its record, and what later commands take from there."""

import json
from dataclasses import replace
from typing import Any

from wcycle_neo4j.database.bolt.connection import Connection
from wcycle_neo4j.database.graphs.record import NEWEST_FORMAT, Record, all_records, find_record
from wcycle_neo4j.database.graphs.subgraph import Subgraph, edge_source
from wcycle_neo4j.errors import InputError, listing, option
from wcycle_neo4j.options import given

_FORMAT_1_KEYS = (
    *("label", "relationship", "weight", "id", "prefix"),
    *("unweighted", "default_weight", "invert_weights", "duplicates", "negative"),
)


def for_the_record(subgraph: Subgraph) -> dict[str, str]:
    """Earlier releases read `subgraph` of every record, and would fail on a key or a value that they do not know."""
    older = {name: getattr(subgraph, name) for name in _FORMAT_1_KEYS}
    older |= {"label": subgraph.labels[0], "relationship": (*subgraph.relationships, "?")[0]}
    newer = {name: value for name, value in given(subgraph).items() if value != older.get(name, NotImplemented)}
    if subgraph.relationship is None:
        newer["relationship"] = None
    return {"subgraph": json.dumps(older)} | ({"subgraph_options": json.dumps(newer)} if newer else {})


def recorded_subgraph(record: Record) -> Subgraph:
    options = json.loads(record.properties["subgraph"]) | json.loads(record.properties.get("subgraph_options", "{}"))
    return Subgraph(
        **{name: value for name, value in options.items() if value != getattr(Subgraph, name, NotImplemented)}
    )


def own_records(connection: Connection) -> list[Record]:
    """Those of a later format are left out, since their options may be unknown."""
    records = all_records(connection)
    return [
        record
        for record in records
        if "subgraph" in record.properties and record.properties["format_version"] <= NEWEST_FORMAT
    ]


def completed(connection: Connection, subgraph: Subgraph, *, needs_results: bool = False) -> Subgraph:
    """`subgraph`, with what it leaves open taken from how the same edges were last scored.

    A prefix or further labels are taken too, unless the graph is whole without them and the command can do without
    stored results.
    """
    source, record = edge_source(subgraph), find_record(connection, str(subgraph))
    if record is None and not subgraph.prefix and (needs_results or not source):
        record = _only_candidate(connection, subgraph)
    if record is None or source not in ({}, edge_source(recorded_subgraph(record))):
        return subgraph
    recorded, options = recorded_subgraph(record), given(subgraph)
    if subgraph.weight is not None or subgraph.unweighted:
        recorded = replace(recorded, weight=None, unweighted=False)
    if subgraph.directed is not None or subgraph.reverse:
        recorded = replace(recorded, directed=None, reverse=False)
    del options["label"]
    return replace(recorded, **options)


def _only_candidate(connection: Connection, subgraph: Subgraph) -> Record | None:
    graphs = [(record, recorded_subgraph(record)) for record in own_records(connection)]
    fitting = [
        (record, graph)
        for record, graph in graphs
        if set(subgraph.labels) <= set(graph.labels) and edge_source(subgraph) in ({}, edge_source(graph))
    ]
    fitting = [entry for entry in fitting if entry[1].labels == subgraph.labels] or fitting
    if len(fitting) > 1:
        raise InputError(
            f"These nodes have several sets of scores: {listing(record.name for record, _ in fitting)}. "
            f"Name one by all its labels and its {option('prefix')}."
        )
    return fitting[0][0] if fitting else None


def graph_of_query(connection: Connection, label: Any, prefix: str) -> Any:
    """A shipped query's `label` is a user's if scores of it are recorded, and else an imported network's name."""
    if isinstance(label, Subgraph):
        return label
    if not isinstance(label, str):
        return Subgraph(label, prefix=prefix)
    if find_record(connection, label) and not find_record(connection, str(Subgraph(label, prefix=prefix))):
        return label
    scored = [set(recorded_subgraph(record).labels) for record in own_records(connection)]
    readings = [labels for labels in ([label], label.split("|")) if any(set(labels) <= others for others in scored)]
    return Subgraph(readings[0], prefix=prefix) if readings else label
