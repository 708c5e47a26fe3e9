"""NetworkX graphs as networks."""

import heapq
from collections.abc import Hashable
from decimal import Decimal
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from wcycle_neo4j.errors import InputError, counted, listing
from wcycle_neo4j.network.cleaning import Locate, clean_network
from wcycle_neo4j.network.model import Network, id_index
from wcycle_neo4j.options import EdgeRules
from wcycle_neo4j.progress import log

Edge = tuple[Hashable, Hashable, dict[str, Any]]


def network_from_networkx(graph: nx.Graph, weight: str | None, rules: EdgeRules) -> Network:
    if not len(graph):
        raise InputError("The graph has no nodes.")
    edges = list(graph.edges(data=True)) if graph.is_directed() else _edges_in_adjacency_order(graph)
    place = {node: index for index, node in enumerate(graph)}

    def locate(row: int) -> str:
        return f"edge {edges[row][:2]!r}"

    weights = [1.0] * len(edges) if weight is None else _weights(edges, weight, rules, locate)
    return clean_network(
        id_index(list(graph)),
        np.array([place[edge[0]] for edge in edges], np.int64),
        np.array([place[edge[1]] for edge in edges], np.int64),
        np.array(weights, np.float64),
        rules,
        locate,
    )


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
