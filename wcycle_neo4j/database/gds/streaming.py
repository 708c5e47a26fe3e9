"""Brings nodes and relationships into Python as long lists, which is many times faster than row by row."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import neo4j
import numpy as np
import pandas as pd

from wcycle_neo4j.database.bolt.connection import Connection, side_by_side
from wcycle_neo4j.database.bolt.naming import quoted
from wcycle_neo4j.database.gds.projection import Catalogue
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.runtime.memory import require_memory

_NODES_PER_ROW = 20_000
_EDGES_PER_ROW = 50_000
# Both ends of a relationship travel in one integer. This many bits hold a node's id.
_ID_BITS = 48
_BYTES_PER_EDGE, _BYTES_PER_NODE = 130, 500


@dataclass(frozen=True)
class Scope:
    """What to stream. `node_filter` and `node_values` are Cypher expressions over the node `n`."""

    label: str
    relationship: str
    relationship_properties: tuple[str, ...]
    node_values: tuple[str, ...]
    node_filter: str = "true"


@dataclass(frozen=True)
class Streamed:
    """Nodes and relationships in no particular order. A missing relationship property is NaN."""

    element_ids: list[str]
    node_values: list[list[Any]]
    sources: Ints
    targets: Ints
    relationship_values: list[Floats]


def stream_graph(catalogue: Catalogue, scope: Scope) -> Streamed:
    connection, label = catalogue.connection, quoted(scope.label)
    nodes = connection.value(f"MATCH (n:{label}) RETURN count(n)")
    edges = connection.value(f"MATCH (:{label})-[r:{quoted(scope.relationship)}]->() RETURN count(r)")
    require_memory(_BYTES_PER_EDGE * edges + _BYTES_PER_NODE * nodes, f"Reading {edges:,} relationships")
    # To GDS, * means every label or type.
    if connection.has_gds and "*" not in (scope.label, scope.relationship):
        return _through_projection(catalogue, scope)
    return _through_cypher(connection, scope, nodes, edges)


def _through_cypher(connection: Connection, scope: Scope, nodes: int, edges: int) -> Streamed:
    label = quoted(scope.label)
    values = [f"toFloat(r.{quoted(name)})" for name in scope.relationship_properties]
    # While a transaction is open, no id is reused between the two queries.
    with connection.held_open(), progress.task("Streaming the network", edges) as step:
        element_ids, *node_values = _joined(
            connection.stream(
                f"""MATCH (n:{label}) WHERE {scope.node_filter}
                WITH n, toInteger(rand() * $rows) AS row
                RETURN row, collect(elementId(n)){_lists(scope.node_values)}""",
                rows=nodes // _NODES_PER_ROW + 1,
            ),
            1 + len(scope.node_values),
        )
        keys = pd.Index(element_ids, dtype=object)
        parts = [np.empty((2 + len(values), 0))]
        for _, sources, targets, *lists in connection.stream(
            f"""MATCH (a:{label})-[r:{quoted(scope.relationship)}]->(b:{label})
            WITH a, r, b, toInteger(rand() * $rows) AS row
            RETURN row, collect(elementId(a)), collect(elementId(b)){_lists(values)}""",
            rows=edges // _EDGES_PER_ROW + 1,
        ):
            parts.append(np.array([keys.get_indexer(sources), keys.get_indexer(targets), *lists], np.float64))
            step.advance(len(sources))
    table = np.hstack(parts)
    return _assembled(element_ids, node_values, table[0].astype(np.int64), table[1].astype(np.int64), list(table[2:]))


def _lists(values: Iterable[str]) -> str:
    """`collect` skips nulls, so a missing value travels as NaN."""
    return "".join(f", collect(coalesce({value}, NaN))" for value in values)


def _through_projection(catalogue: Catalogue, scope: Scope) -> Streamed:
    properties = {f"p{index}": {"property": name} for index, name in enumerate(scope.relationship_properties)}
    with catalogue.reserved_name() as graph:
        with progress.task("Projecting the network in GDS"):
            labels, types = (
                {"Node": {"label": scope.label}},
                {"EDGE": {"type": scope.relationship, "properties": properties}},
            )
            _, projected = catalogue.build(graph, partial(catalogue.gds.graph.project.native, graph, labels, types))
        edges = projected.relationship_count
        with progress.task("Streaming the network", edges * max(len(properties), 1)) as step:
            span = max(1, min(_EDGES_PER_ROW * projected.node_count // max(edges, 1), _NODES_PER_ROW))
            nodes = catalogue.connection.stream(_nodes_query(scope), graph=graph)
            (keys, element_ids, *node_values), *columns = side_by_side(
                partial(_joined, nodes, 2 + len(scope.node_values)),
                *(partial(_stream_property, catalogue, graph, name, span, step) for name in properties or [None]),
            )
    sources, targets, values = _aligned(columns)
    place = _place_finder(np.array(keys, np.int64))
    return _assembled(element_ids, node_values, place(sources), place(targets), values[: len(properties)])


def _place_finder(keys: Ints) -> Callable[[Ints], Ints]:
    """From node ids to their places in `keys`, or −1. The ids of one label mostly lie close enough for a table."""
    if not len(keys) or np.ptp(keys) > 16 * len(keys):
        return lambda ids: np.asarray(pd.Index(keys).get_indexer(ids))
    before = keys.min() - 1
    table = np.full(keys.max() - before + 2, -1)
    table[keys - before] = np.arange(len(keys))
    return lambda ids: table.take(ids - before, mode="clip")


def _nodes_query(scope: Scope) -> str:
    return f"""
        CALL gds.degree.stream($graph) YIELD nodeId
        WITH nodeId, gds.util.asNode(nodeId) AS n WHERE n IS NOT NULL AND {scope.node_filter}
        RETURN nodeId / {_NODES_PER_ROW} AS row, collect(nodeId), collect(elementId(n)){_lists(scope.node_values)}"""


def _joined(rows: Iterable[neo4j.Record], width: int) -> list[list[Any]]:
    columns: list[list[Any]] = [[] for _ in range(width)]
    for row in rows:
        for column, values in zip(columns, row[1:], strict=True):
            column += values
    return columns


def _stream_property(
    catalogue: Catalogue, graph: str, name: str | None, span: int, step: progress.Task
) -> tuple[Ints, Ints, Floats]:
    sources, targets, values = [np.empty(0, np.int64)], [np.empty(0, np.int64)], [np.empty(0)]
    procedure = "relationshipProperty.stream($graph, $name," if name else "relationships.stream($graph,"
    for row in catalogue.connection.stream(
        f"""CALL gds.graph.{procedure} ['*'], {{concurrency: 1}})
        YIELD sourceNodeId, targetNodeId{", propertyValue" if name else ""}
        RETURN sourceNodeId / $span AS row, collect(sourceNodeId % $span * {1 << _ID_BITS} + targetNodeId)
               {_lists(["propertyValue" if name else "null"])}""",
        graph=graph,
        name=name,
        span=span,
    ):
        ends = np.array(row[1], np.int64)
        sources.append((ends >> _ID_BITS) + row[0] * span)
        targets.append(ends & ((1 << _ID_BITS) - 1))
        values.append(np.array(row[2], np.float64))
        step.advance(len(row[1]))
    return np.concatenate(sources), np.concatenate(targets), np.concatenate(values)


def _aligned(columns: list[tuple[Ints, Ints, Floats]]) -> tuple[Ints, Ints, list[Floats]]:
    """GDS promises no order, though in practice each stream has the same."""
    sources, targets, _ = columns[0]
    if not all(np.array_equal(sources, other[0]) and np.array_equal(targets, other[1]) for other in columns):
        orders = [np.lexsort(column[:2]) for column in columns]
        columns = [(a[order], b[order], c[order]) for (a, b, c), order in zip(columns, orders, strict=True)]
    return columns[0][0], columns[0][1], [column[2] for column in columns]


def _assembled(
    element_ids: list[str], node_values: list[list[Any]], sources: Ints, targets: Ints, values: list[Floats]
) -> Streamed:
    """An end of −1 is a node that was filtered out, or deleted meanwhile."""
    inside = (sources >= 0) & (targets >= 0)
    if not inside.all():
        sources, targets, values = sources[inside], targets[inside], [column[inside] for column in values]
    return Streamed(element_ids, node_values, sources, targets, values)
