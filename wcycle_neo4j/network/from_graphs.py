"""The edges of graphs in Python: NetworkX, igraph and SciPy. None of these libraries is imported for it."""

import heapq
import itertools
from collections.abc import Hashable
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, counted, listing, option
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.network.column_names import distance_hint, unused_times
from wcycle_neo4j.network.direction import asymmetry
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable, Locate, by_ends, id_index
from wcycle_neo4j.network.filters import among, filtered_by_weight, kept_rows
from wcycle_neo4j.network.node_properties import from_attributes
from wcycle_neo4j.network.python_values import ids_of_two_types, in_one_unit
from wcycle_neo4j.network.times import parse_times
from wcycle_neo4j.runtime.arrays import Floats

Edge = tuple[Hashable, Hashable, dict[str, Any]]


def networkx_edges(graph: Any, weight: str | None, rules: EdgeRules) -> EdgeTable:
    edges = list(graph.edges(data=True)) if graph.is_directed() else _edges_in_adjacency_order(graph)
    kind = f"it is a {type(graph).__name__}" if graph.is_directed() else ""
    return _attributed(dict(graph.nodes(data=True)), edges, weight, rules, kind)


def igraph_edges(graph: Any, weight: str | None, rules: EdgeRules) -> EdgeTable:
    is_named = "name" in graph.vs.attributes()
    ids = graph.vs["name"] if is_named else list(range(graph.vcount()))
    if len(set(ids)) < len(ids) or None in ids:
        raise InputError(
            "The vertices' `name` is missing or repeated on some. Rename that attribute to use their indices."
        )
    nodes = {
        node: {key: value for key, value in vertex.attributes().items() if key != "name"}
        for node, vertex in zip(ids, graph.vs, strict=True)
    }
    edges = [(ids[edge.source], ids[edge.target], edge.attributes()) for edge in graph.es]
    return _attributed(nodes, edges, weight, rules, "igraph says so" if graph.is_directed() else "")


def sparse_edges(matrix: Any, rules: EdgeRules) -> EdgeTable:
    if not hasattr(matrix, "tocoo") or matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError("`matrix` must be a two-dimensional SciPy sparse matrix of real numbers.")
    rows, columns = matrix.shape
    if rows != columns or not rows:
        raise InputError(
            f"An adjacency matrix must be square, not {rows:,} × {columns:,}. If rows and columns are two kinds of "
            "node, pass scipy.sparse.bmat([[None, matrix], [matrix.T, None]])."
        )
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    entries, ids = entries.tocoo(), pd.Index(np.arange(rows))
    weights = np.where(rules.unweighted & ~np.isnan(entries.data), 1.0, entries.data.astype(np.float64))
    locate, sign = by_ends("the entry", ids, entries.row, entries.col), asymmetry(entries.row, entries.col)
    return filtered_by_weight(
        EdgeTable(ids, entries.row, entries.col, weights, locate, [], sign_of_direction=sign), rules
    )


def _attributed(
    nodes: dict[Hashable, dict[str, Any]],
    edges: list[Edge],
    weight: str | None,
    rules: EdgeRules,
    sign_of_direction: str,
) -> EdgeTable:
    if not nodes:
        raise InputError("The graph has no nodes.")
    notes: list[str] = []
    attributes = sorted({name for _, _, data in edges for name, value in data.items() if value is not None}, key=str)

    def locate(row: int) -> str:
        return f"edge {edges[row][:2]!r}"

    def column(name: str) -> list[Any]:
        return [data.get(name) for _, _, data in edges]

    columns = among({str(name): partial(column, name) for name in attributes})
    kept, times = kept_rows(rules, columns, locate, notes) if rules.where else None, None
    if rules.time is not None:
        if rules.time not in attributes:
            raise InputError(f"No edge has the attribute {rules.time!r}. Edge attributes: {listing(attributes)}.")
        times = parse_times(columns(str(rules.time)), kept, locate, notes, rules)
        attributes.remove(rules.time)
    notes += unused_times([name for name in attributes if name != weight], rules)
    edges = edges if kept is None else list(itertools.compress(edges, kept))
    weights = np.ones(len(edges))
    if weight is not None and not rules.unweighted:
        if edges and weight != "weight" and weight not in attributes:
            raise InputError(f"No edge has the attribute {weight!r}. Edge attributes: {listing(attributes)}.")
        weights = _weights(column(weight), weight, attributes, rules, locate, notes)
    place, ids = {node: index for index, node in enumerate(nodes)}, id_index(list(nodes))
    sources, targets = (
        np.array([(place[source], place[target]) for source, target, _ in edges], np.int64).reshape(-1, 2).T
    )
    notes += ids_of_two_types(ids)
    both_ways, properties = (
        None if sign_of_direction else np.ones(len(edges), bool),
        from_attributes(list(nodes.values()), notes),
    )
    is_filled = (
        None
        if rules.default_weight is None or weight is None or rules.unweighted
        else np.array([value is None for value in column(weight)], bool)
    )
    return EdgeTable(
        ids, sources, targets, weights, locate, notes, is_filled, both_ways, sign_of_direction, properties
    ).at(times)


def _weights(
    values: list[Any], attribute: str, attributes: list[str], rules: EdgeRules, locate: Locate, notes: list[str]
) -> Floats:
    values = in_one_unit(values, locate, notes)
    for row, value in enumerate(values):
        if value is not None and not isinstance(value, Real | Decimal | np.bool_):
            raise InputError(f"{locate(row)}: the {attribute!r} {value!r} is not a number.")
    if (missing := values.count(None)) and attributes and rules.default_weight is None:
        notes.append(
            Doubt(
                f"{counted(missing, 'edge')} without {attribute!r} got the weight 1, as in NetworkX. Edge "
                f"attributes: {listing(attributes)}. {option('weight')} and {option('default_weight')} change that."
            )
        )
    notes += distance_hint(attribute, rules)
    return np.array([1.0 if value is None else value for value in values], np.float64)


def _edges_in_adjacency_order(graph: Any) -> list[Edge]:
    """Edges in an order that agrees with every node's order of neighbours, which `graph.edges()` does not.

    A topological sort: a pair waits for its predecessor in the neighbour list of either end.
    """
    listed: dict[tuple[Hashable, Hashable], list[Edge]] = {}
    for edge in graph.edges(data=True):
        listed.setdefault(edge[:2], []).append(edge)
    number = {pair: index for index, pair in enumerate(listed)}
    waits_for = [0] * len(listed)
    followers: list[list[int]] = [[] for _ in listed]
    for node, neighbours in graph.adjacency():
        previous = None
        for neighbour in neighbours:
            pair = number[node, neighbour] if (node, neighbour) in number else number[neighbour, node]
            if previous is not None:
                followers[previous].append(pair)
                waits_for[pair] += 1
            previous = pair

    ready = [pair for pair, count in enumerate(waits_for) if count == 0]
    order = []
    while ready:
        order.append(heapq.heappop(ready))
        for follower in followers[order[-1]]:
            waits_for[follower] -= 1
            if waits_for[follower] == 0:
                heapq.heappush(ready, follower)
    parallel_edges = list(listed.values())
    # The neighbour orders of some graph views contradict each other.
    agreed = order if len(order) == len(listed) else range(len(listed))
    return [edge for pair in agreed for edge in parallel_edges[pair]]
