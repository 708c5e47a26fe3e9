"""Brings nodes and relationships into Python as long lists, which is many times faster than row by row."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import neo4j
import numpy as np
import pandas as pd

from wcycle_neo4j import progress
from wcycle_neo4j.arrays import Floats, Ints
from wcycle_neo4j.database.projection import Catalogue

_NODES_PER_ROW = 20_000
_EDGES_PER_ROW = 50_000


@dataclass(frozen=True)
class Selection:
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


def stream_projection(catalogue: Catalogue, selection: Selection) -> Streamed:
    properties = {f"p{index}": {"property": name} for index, name in enumerate(selection.relationship_properties)}
    with catalogue.reserved_name() as graph:
        with progress.task("Projecting the network in GDS"):
            _, projected = catalogue.gds.graph.project.native(
                graph,
                {"Node": {"label": selection.label}},
                {"EDGE": {"type": selection.relationship, "properties": properties}},
            )
        edges = projected.relationship_count
        with progress.task("Streaming the network", edges * len(properties)) as step:
            keys, element_ids, *node_values = _joined(
                catalogue.connection.stream(_nodes_query(selection), graph=graph),
                2 + len(selection.node_values),
            )
            span = max(1, _EDGES_PER_ROW * projected.node_count // max(edges, 1))
            columns = [_stream_property(catalogue, graph, name, span, step) for name in properties]
    return _assembled(pd.Index(keys), element_ids, node_values, *_aligned(columns))


def _nodes_query(selection: Selection) -> str:
    # `collect` skips nulls, so a missing value travels as NaN.
    values = "".join(f", collect(coalesce({value}, NaN))" for value in selection.node_values)
    return f"""
        CALL gds.degree.stream($graph) YIELD nodeId
        WITH nodeId, gds.util.asNode(nodeId) AS n WHERE n IS NOT NULL AND {selection.node_filter}
        RETURN nodeId / {_NODES_PER_ROW} AS row, collect(nodeId), collect(elementId(n)){values}"""


def _joined(rows: Iterable[neo4j.Record], width: int) -> list[list[Any]]:
    columns: list[list[Any]] = [[] for _ in range(width)]
    for row in rows:
        for column, values in zip(columns, row[1:], strict=True):
            column += values
    return columns


def _stream_property(
    catalogue: Catalogue, graph: str, name: str, span: int, step: progress.Task
) -> tuple[Ints, Ints, Floats]:
    sources, targets, values = [np.empty(0, np.int64)], [np.empty(0, np.int64)], [np.empty(0)]
    for row in catalogue.connection.stream(
        """CALL gds.graph.relationshipProperty.stream($graph, $name, ['*'], {concurrency: 1})
        YIELD sourceNodeId, targetNodeId, propertyValue
        RETURN sourceNodeId / $span AS row, collect(sourceNodeId), collect(targetNodeId),
               collect(coalesce(propertyValue, NaN))""",
        graph=graph,
        name=name,
        span=span,
    ):
        sources.append(np.array(row[1], np.int64))
        targets.append(np.array(row[2], np.int64))
        values.append(np.array(row[3], np.float64))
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
    keys: pd.Index,
    element_ids: list[str],
    node_values: list[list[Any]],
    source_keys: Any,
    target_keys: Any,
    values: list[Floats],
) -> Streamed:
    sources, targets = keys.get_indexer(source_keys), keys.get_indexer(target_keys)
    inside = (sources >= 0) & (targets >= 0)
    if not inside.all():
        sources, targets, values = sources[inside], targets[inside], [column[inside] for column in values]
    return Streamed(element_ids, node_values, sources, targets, values)
