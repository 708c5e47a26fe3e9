"""Brings nodes and relationships into Python as long lists, which is many times faster than row by row."""

import itertools
from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import neo4j
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wcycle_neo4j.database.bolt.connection import Connection, side_by_side
from wcycle_neo4j.database.bolt.naming import any_of, quoted
from wcycle_neo4j.database.gds.projection import Catalogue
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Flags, Floats, Ints
from wcycle_neo4j.runtime.memory import require_memory

_NODES_PER_ROW = 20_000
_EDGES_PER_ROW = 50_000
_NODES_AT_ONCE = 2000
# Both ends of a relationship travel in one integer. This many bits hold a node's id.
_ID_BITS = 48
_BYTES_PER_EDGE, _BYTES_PER_NODE = 130, 500


@dataclass(frozen=True)
class Scope:
    """What to stream. `node_filter` and `node_values` are Cypher expressions over the node `n`."""

    labels: Sequence[str]
    types: Sequence[str]
    relationship_properties: Sequence[str]
    node_values: Sequence[str]
    node_filter: str = "true"
    relationship_texts: Sequence[str] = ()  # properties of any type, which a projection cannot hold


@dataclass(frozen=True)
class Streamed:
    """Nodes and relationships in no particular order. A missing number is NaN, and anything else Infinity."""

    element_ids: list[str]
    node_values: list[list[Any]]
    sources: Ints
    targets: Ints
    relationship_values: list[Floats]
    relationship_texts: Sequence[NDArray[np.object_]] = ()

    def only(self, rows: Flags | Ints) -> "Streamed":
        values = [column[rows] for column in self.relationship_values]
        texts = [column[rows] for column in self.relationship_texts]
        return Streamed(self.element_ids, self.node_values, self.sources[rows], self.targets[rows], values, texts)


def stream_graph(catalogue: Catalogue, scope: Scope) -> Streamed:
    connection = catalogue.connection
    # Counts by one label and one type are kept by the server.
    nodes = sum(connection.value(f"MATCH (n:{quoted(label)}) RETURN count(n)") for label in scope.labels)
    edges = sum(
        connection.value(f"MATCH (:{quoted(label)})-[r:{quoted(kind)}]->() RETURN count(r)")
        for label, kind in itertools.product(scope.labels, scope.types)
    )
    require_memory(_BYTES_PER_EDGE * edges + _BYTES_PER_NODE * nodes, f"Reading {edges:,} relationships")
    # To GDS, * means every label or type.
    if not scope.relationship_texts and connection.has_gds and "*" not in (*scope.labels, *scope.types):
        return _through_projection(catalogue, scope)
    return _through_cypher(connection, scope, edges)


def as_number(value: str) -> str:
    return f"CASE WHEN {value} IS :: INTEGER | FLOAT THEN coalesce(toFloat({value}), NaN) ELSE Infinity END"


def as_text(value: str) -> str:
    """NaN for a list, a point or a duration, which as text would compare wrongly."""
    is_plain = f"{value} IS :: STRING | INTEGER | FLOAT | BOOLEAN | DATE | LOCAL TIME | LOCAL DATETIME | ZONED DATETIME"
    return f"CASE WHEN {is_plain} THEN coalesce(toStringOrNull({value}), '') ELSE NaN END"


def _through_cypher(connection: Connection, scope: Scope, edges: int) -> Streamed:
    """A row for each node, so the server never holds more than one node's relationships."""
    labels = any_of(scope.labels)
    lists = [
        "elementId(other)",
        *(as_number(f"r.{quoted(name)}") for name in scope.relationship_properties),
        *(as_text(f"r.{quoted(name)}") for name in scope.relationship_texts),
    ]
    query = f"""MATCH (n:{labels}) WHERE {scope.node_filter}
        CALL (n) {{
          MATCH (n)-[r:{any_of(scope.types)}]->(other:{labels})
          RETURN [{", ".join(f"collect({value})" for value in lists)}] AS lists
        }}
        RETURN elementId(n), [{", ".join(scope.node_values)}], lists"""
    element_ids, node_rows, degrees, places = [], [], [], Numbering()
    columns: list[Any] = [
        array("q"),
        *(array("d") for _ in scope.relationship_properties),
        *([] for _ in scope.relationship_texts),
    ]
    with progress.task("Streaming the network", edges) as step:
        for element, values, (others, *rest) in connection.stream(query, rows_at_once=_NODES_AT_ONCE):
            element_ids.append(element)
            node_rows.append(values)
            degrees.append(len(others))
            for column, cells in zip(columns, (map(places.__getitem__, others), *rest), strict=True):
                column.extend(cells)
            step.advance(len(others))
    targets = pd.Index(element_ids, dtype=object).get_indexer(list(places))[np.array(columns[0], np.int64)]
    node_values = [[row[place] for row in node_rows] for place in range(len(scope.node_values))]
    split = 1 + len(scope.relationship_properties)
    numbers, texts = (
        [np.array(column) for column in columns[1:split]],
        [np.array(column, object) for column in columns[split:]],
    )
    return only_inside(
        Streamed(element_ids, node_values, np.repeat(np.arange(len(degrees)), degrees), targets, numbers, texts)
    )


class Numbering(dict[str, int]):
    """Numbers element ids as they come, so that each is held once."""

    def __missing__(self, element: str) -> int:
        number = self[element] = len(self)
        return number


def _lists(values: Iterable[str]) -> str:
    """`collect` skips nulls, so a missing value travels as NaN."""
    return "".join(f", collect(coalesce({value}, NaN))" for value in values)


def _through_projection(catalogue: Catalogue, scope: Scope) -> Streamed:
    properties = {f"p{index}": {"property": name} for index, name in enumerate(scope.relationship_properties)}
    with catalogue.reserved_name() as graph:
        with progress.task("Projecting the network in GDS"):
            nodes, edges = catalogue.build(
                graph,
                "CALL gds.graph.project($graph, $labels, $types) YIELD nodeCount, relationshipCount",
                labels={f"L{index}": {"label": label} for index, label in enumerate(scope.labels)},
                types={f"T{index}": {"type": kind, "properties": properties} for index, kind in enumerate(scope.types)},
            )
        return stream_projection(catalogue.connection, Projected(graph, nodes, edges, ["*"]), scope, list(properties))


class Projected(NamedTuple):
    name: str
    nodes: int
    edges: int
    types: list[str]


def stream_projection(connection: Connection, graph: Projected, scope: Scope, properties: list[str]) -> Streamed:
    with progress.task("Streaming the network", graph.edges * max(len(properties), 1)) as step:
        nodes = connection.stream(_nodes_query(scope), graph=graph.name)
        (keys, element_ids, *node_values), *columns = side_by_side(
            partial(_joined, nodes, 2 + len(scope.node_values)),
            *(partial(_stream_property, connection, graph, name, step) for name in properties or [""]),
        )
    sources, targets, values = _aligned(columns)
    place = _place_finder(np.array(keys, np.int64))
    return only_inside(Streamed(element_ids, node_values, place(sources), place(targets), values[: len(properties)]))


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
    connection: Connection, graph: Projected, name: str, step: progress.Task
) -> tuple[Ints, Ints, Floats]:
    span = max(1, min(_EDGES_PER_ROW * graph.nodes // max(graph.edges, 1), _NODES_PER_ROW))
    sources, targets, values = [np.empty(0, np.int64)], [np.empty(0, np.int64)], [np.empty(0)]
    procedure = "relationshipProperty.stream($graph, $name," if name else "relationships.stream($graph,"
    for row in connection.stream(
        f"""CALL gds.graph.{procedure} $types, {{concurrency: 1}})
        YIELD sourceNodeId, targetNodeId{", propertyValue" if name else ""}
        RETURN sourceNodeId / $span AS row, collect(sourceNodeId % $span * {1 << _ID_BITS} + targetNodeId)
               {_lists(["propertyValue" if name else "null"])}""",
        graph=graph.name,
        types=graph.types,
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


def only_inside(streamed: Streamed) -> Streamed:
    """An end of −1 is a node that was filtered out, or deleted meanwhile."""
    inside = (streamed.sources >= 0) & (streamed.targets >= 0)
    return streamed if inside.all() else streamed.only(inside)
