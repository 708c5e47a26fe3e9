"""The three sources of a user's edges: relationships, a query, or a projection. Each gives its rows as they are."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

import neo4j
import numpy as np
import pandas as pd

from wcycle_neo4j.database.bolt.connection import Connection
from wcycle_neo4j.database.bolt.failures import explained
from wcycle_neo4j.database.bolt.naming import any_of, quoted
from wcycle_neo4j.database.gds.projection import Catalogue
from wcycle_neo4j.database.gds.streaming import (
    Projected,
    Scope,
    Streamed,
    as_number,
    as_text,
    only_inside,
    stream_graph,
    stream_projection,
)
from wcycle_neo4j.database.graphs.scope_checks import require_relationships, warn_of_other_ends
from wcycle_neo4j.database.graphs.subgraph import Subgraph
from wcycle_neo4j.database.graphs.weight_checks import checked_weight, weight_among
from wcycle_neo4j.errors import InputError, listing, option, unknown
from wcycle_neo4j.network.conditions import parse_condition
from wcycle_neo4j.network.filters import found_name
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Flags
from wcycle_neo4j.runtime.memory import require_memory

_ROWS_AT_ONCE = 5000
_VERSION = re.compile(r"(?is)(\s|/\*.*?\*/|//[^\n]*)*+(CYPHER(\s+\d+)?(\s+\w+\s*=\s*\w+)*\s)?")


class Listed(NamedTuple):
    """The first of the `relationship_values` are the weights, if any. `columns` are for conditions and times."""

    streamed: Streamed
    columns: Mapping[str, Callable[[], Sequence[object]]] = {}
    both_ways: Flags | None = None


def listed_edges(catalogue: Catalogue, subgraph: Subgraph, node_id: str) -> Listed:
    scope = Scope(subgraph.labels, subgraph.relationships, (), [node_id])
    if subgraph.edges is not None:
        return _of_query(catalogue.connection, subgraph, subgraph.edges, scope)
    if subgraph.projection is not None:
        return _of_projection(catalogue.connection, subgraph, scope)
    return _of_relationships(catalogue, subgraph, scope)


def pattern_of(subgraph: Subgraph) -> str:
    nodes = f"(:{any_of(subgraph.labels)})"
    return f"MATCH {nodes}-[r:{any_of(subgraph.relationships)}]->{nodes}"


def _wanted_columns(subgraph: Subgraph, names: Sequence[str]) -> list[str]:
    """Those that the conditions name, and that of the times."""
    if subgraph.time is not None and subgraph.time not in names:
        raise unknown(f"property or column for {option('time')}:", subgraph.time, sorted(names))
    wanted = [found_name(parse_condition(text).column, names) for text in subgraph.where]
    return list(dict.fromkeys([*wanted, *[str(subgraph.time)] * (subgraph.time is not None)]))


def _with_texts(streamed: Streamed, names: list[str]) -> Listed:
    for name, cells in zip(names, streamed.relationship_texts, strict=True):
        if pd.isna(cells).any():
            raise InputError(
                f"{option('where')} and {option('time')} take numbers, dates and text, but {name!r} holds lists, "
                f"durations or the like. In a query for {option('edges')}, UNWIND a list, or return a number such as a "
                "duration's .seconds."
            )
    return Listed(
        streamed, {name: cells.tolist for name, cells in zip(names, streamed.relationship_texts, strict=True)}
    )


def _of_relationships(catalogue: Catalogue, subgraph: Subgraph, scope: Scope) -> Listed:
    connection, match = catalogue.connection, pattern_of(subgraph)
    require_relationships(connection, subgraph)
    with progress.task("Checking the weights"):
        # Rows that a condition drops may hold anything.
        weight = checked_weight(connection, subgraph, match, refuses=not subgraph.where)
    needs_keys = subgraph.where or subgraph.time is not None
    keys = connection.value(f"{match} UNWIND keys(r) AS key RETURN collect(DISTINCT key)") if needs_keys else []
    texts = _wanted_columns(subgraph, keys)
    streamed = stream_graph(
        catalogue, replace(scope, relationship_properties=[weight] if weight else [], relationship_texts=texts)
    )
    warn_of_other_ends(connection, subgraph, len(streamed.sources))
    return _with_texts(streamed, texts)


def _of_query(connection: Connection, subgraph: Subgraph, text: str, scope: Scope) -> Listed:
    version = cast(re.Match[str], _VERSION.match(text))[0]
    body = re.sub(r";(\s|/\*(?s:.*?)\*/|//.*)*+$", "", text[len(version) :])
    names = _returned_by(connection, version, body)
    others = [name for name in names if name not in ("source", "target")]
    weight, texts = weight_among(subgraph, others, f"column of {option('edges')}:"), _wanted_columns(subgraph, others)
    values = [*([as_number(quoted(weight))] if weight else []), *(as_text(quoted(name)) for name in texts)]
    ends = [f"CASE WHEN {end} IS :: NODE THEN coalesce(elementId({end}), '') END" for end in ("source", "target")]
    # Passing them through a list hides their types from the planner, which would refuse `elementId` of a text.
    hidden = ", ".join(f"[{quoted(name)}, 0, ''][0] AS {quoted(name)}" for name in names)
    query = f"{version}CALL () {{\n{body}\n}}\nWITH {hidden} RETURN {', '.join(ends + values)}"
    nodes = list(
        connection.stream(
            f"MATCH (n:{any_of(scope.labels)}) RETURN elementId(n), {scope.node_values[0]}", _ROWS_AT_ONCE
        )
    )
    places, columns = (
        defaultdict(lambda: -1, {row[0]: place for place, row in enumerate(nodes)}),
        [list[Any]() for _ in ends + values],
    )
    with (
        progress.task("Running your query") as step,
        explained(connection.address),
        connection.session(default_access_mode=neo4j.READ_ACCESS, fetch_size=_ROWS_AT_ONCE) as session,
    ):
        for source, target, *rest in session.run(query):
            if source is None or target is None:
                raise InputError(
                    f"{option('edges')} must return nodes as source and target, as in RETURN a AS source, not their "
                    f"properties."
                )
            for column, cell in zip(columns, (places[source], places[target], *rest), strict=True):
                column.append(cell)
            step.advance()
    sources, targets = np.array(columns[:2], np.int64)
    numbers, cells = (
        [np.array(column) for column in columns[2 : 2 + bool(weight)]],
        [np.array(column, object) for column in columns[2 + bool(weight) :]],
    )
    streamed = only_inside(
        Streamed([row[0] for row in nodes], [[row[1] for row in nodes]], sources, targets, numbers, cells)
    )
    _check_left_out(
        subgraph, len(sources), len(streamed.sources), f"rows of {option('edges')}", "is null or has another label"
    )
    return _with_texts(streamed, texts)


def _returned_by(connection: Connection, version: str, body: str) -> list[str]:
    """The server plans the query without running it."""
    with explained(connection.address), connection.session() as session:
        result = session.run(f"{version}EXPLAIN {body}")
        names, kind = list(result.keys()), result.consume().query_type
    if kind != "r":
        raise InputError(f"{option('edges')} must only read, but this query writes to the database.")
    if not {"source", "target"} <= set(names) or any(not re.fullmatch(r"[\w ]+", name) for name in names):
        raise InputError(
            f"{option('edges')} returns {listing(names)}. Name its columns, as in "
            "RETURN a AS source, b AS target, count(*) AS weight."
        )
    return names


def _of_projection(connection: Connection, subgraph: Subgraph, scope: Scope) -> Listed:
    if not connection.has_gds:
        raise InputError(f"{option('projection')} needs GDS, which this server lacks. Use {option('edges')}.")
    query = """CALL db.info() YIELD name
        CALL gds.graph.list() YIELD graphName, database, nodeCount, relationshipCount, schemaWithOrientation
        WHERE database = name RETURN graphName, nodeCount, relationshipCount, schemaWithOrientation"""
    known = {row[0]: row for row in connection.rows(query)}
    if subgraph.projection not in known:
        raise InputError(f"{unknown('projection', subgraph.projection, known)} A restart of the server drops them all.")
    name, node_count, edge_count, schema = known[subgraph.projection]
    require_memory(150 * edge_count + 500 * node_count, f"Reading {edge_count:,} relationships")
    kinds = dict(sorted(schema["relationships"].items()))
    available = sorted({key for kind in kinds.values() for key in kind["properties"]})
    weight = weight_among(subgraph, available, f"relationship property in {name!r}:")
    wanted = list(dict.fromkeys([*([weight] if weight else []), *_wanted_columns(subgraph, available)]))
    scope, both_ways, listed = replace(scope, node_filter=f"n:{any_of(scope.labels)}"), [], 0
    parts: list[Streamed] = []
    for kind, details in kinds.items():
        present = [key for key in wanted if key in details["properties"]]
        part = stream_projection(connection, Projected(name, node_count, edge_count, [kind]), scope, present)
        values = dict(zip(present, part.relationship_values, strict=True))
        part = replace(
            part, relationship_values=[values.get(key, np.full(len(part.sources), np.nan)) for key in wanted]
        )
        listed += len(part.sources)
        # GDS lists an undirected relationship from both ends.
        is_undirected = details["direction"] == "UNDIRECTED"
        parts.append(_numbered_as(parts[0], part) if parts else part)
        parts[-1] = parts[-1].only(parts[-1].sources <= parts[-1].targets) if is_undirected else parts[-1]
        both_ways.append(np.full(len(parts[-1].sources), is_undirected))
    _check_left_out(subgraph, edge_count, listed, f"relationships in {name!r}", "has another label or was deleted")
    sources, targets, *columns = map(
        np.concatenate, zip(*((part.sources, part.targets, *part.relationship_values) for part in parts), strict=True)
    )
    streamed = replace(parts[0], sources=sources, targets=targets, relationship_values=columns[: bool(weight)])
    return Listed(
        streamed, {key: column.tolist for key, column in zip(wanted, columns, strict=True)}, np.concatenate(both_ways)
    )


def _numbered_as(first: Streamed, other: Streamed) -> Streamed:
    places = pd.Index(first.element_ids, dtype=object).get_indexer(other.element_ids)
    return only_inside(replace(other, sources=places[other.sources], targets=places[other.targets]))


def _check_left_out(subgraph: Subgraph, total: int, kept: int, what: str, cause: str) -> None:
    labels = listing(subgraph.labels)
    if not kept:
        raise InputError(
            f"None of the {total:,} {what} joins two nodes of {labels}. Check that, and {option('label')}."
        )
    if kept < total:
        progress.log.warning(f"Left out {total - kept:,} of the {total:,} {what}, since an end {cause}.")
