"""The edges of a NetworkX graph."""

import heapq
from collections.abc import Hashable
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from wcycle_neo4j.errors import InputError, counted, listing
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.network.edge_table import EdgeTable, Locate, id_index
from wcycle_neo4j.runtime.progress import log

Edge = tuple[Hashable, Hashable, dict[str, Any]]


def networkx_edges(graph: nx.Graph, weight: str | None, rules: EdgeRules) -> EdgeTable:
    if not len(graph):
        raise InputError("The graph has no nodes.")
    edges = list(graph.edges(data=True)) if graph.is_directed() else _edges_in_adjacency_order(graph)
    place = {node: index for index, node in enumerate(graph)}

    def locate(row: int) -> str:
        return f"edge {edges[row][:2]!r}"

    weights = [1.0] * len(edges) if weight is None or rules.unweighted else _weights(edges, weight, rules, locate)
    sources, targets = (np.array([place[edge[end]] for edge in edges], np.int64) for end in (0, 1))
    table = EdgeTable(id_index(list(graph)), sources, targets, np.array(weights, np.float64), locate, [])
    if graph.is_directed():
        return replace(table, sign_of_direction=f"it is a {type(graph).__name__}")
    return replace(table, both_ways=np.ones(len(edges), bool))


def _weights(edges: list[Edge], attribute: str, rules: EdgeRules, locate: Locate) -> list[Any]:
    values = [data.get(attribute) for _, _, data in edges]
    for row, value in enumerate(values):
        if value is not None and not isinstance(value, Real | Decimal):
            raise InputError(f"{locate(row)}: the {attribute!r} {value!r} is not a number.")
    missing = values.count(None)
    if missing and rules.default_weight is None:
        present = sorted({str(name) for _, _, data in edges for name in data})
        if missing == len(edges) and attribute != "weight":
            raise InputError(f"No edge has the attribute {attribute!r}. Edge attributes: {listing(present)}.")
        if present:
            log.warning(
                f"{counted(missing, 'edge')} without {attribute!r} got the weight 1, as in NetworkX. Edge "
                f"attributes: {listing(present)}; Network.from_networkx takes weight= and default_weight=."
            )
    default = 1.0 if rules.default_weight is None else rules.default_weight
    return [default if value is None else value for value in values]


def _edges_in_adjacency_order(graph: nx.Graph) -> list[Edge]:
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
