"""Node ids, undirected weighted edges and perhaps arcs, in input order, as arrays."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wcycle_neo4j.errors import InputError, listing
from wcycle_neo4j.network import EdgeRules, TableOptions
from wcycle_neo4j.network.cleaning import cleaned
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable, Links
from wcycle_neo4j.options import accepts
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places
from wcycle_neo4j.runtime.progress import log

if TYPE_CHECKING:
    import networkx as nx

    from wcycle_neo4j.network.adjacency import Adjacency

GraphLike: TypeAlias = "Network | nx.Graph | pd.DataFrame"


class Network:
    """A simple network with positive weights. Order matters: it decides ties and the cycle basis.

    Make one with `read_network`, `Network.from_networkx` or `Network.from_pandas`, and treat it as read-only.
    A directed one has `arcs` beside its edges. Things spread along the arcs; the paper's indicators see the edges.

    Parameters
    ----------
    ids : pandas.Index
        The nodes' ids, in input order.
    sources, targets : array_like of int
        The two ends of each edge, as places in `ids`.
    weights : array_like of float
        Each edge's weight.
    notes : iterable of str, optional
        What was decided while reading, such as how many self-loops were dropped.
    arcs : tuple of array_like, optional
        The sources, targets and weights of the arcs that join the same pairs. `directed=True` makes them for you.

    Examples
    --------
    >>> Network(pd.Index(["a", "b", "c"]), [0, 1], [1, 2], [2.0, 0.5])
    <Network: 3 nodes, 2 edges>
    """

    def __init__(
        self,
        ids: pd.Index,
        sources: ArrayLike,
        targets: ArrayLike,
        weights: ArrayLike,
        notes: Iterable[str] = (),
        *,
        arcs: tuple[ArrayLike, ArrayLike, ArrayLike] | None = None,
    ) -> None:
        self.ids = ids.rename("id")
        self.sources, self.targets, self.weights = _laid_out(len(ids), sources, targets, weights)
        self.arcs = None if arcs is None else Links(*_laid_out(len(ids), *arcs))
        self.notes = tuple(map(str, notes))

    @staticmethod
    @accepts(EdgeRules)
    def from_networkx(graph: nx.Graph, weight: str | None = "weight", **options: Any) -> Network:
        """Convert a NetworkX graph, keeping the order of its nodes and of each node's neighbours.

        Parameters
        ----------
        graph : networkx.Graph
            Any kind of NetworkX graph.
        weight : str or None, default 'weight'
            The edge attribute of the weights. None gives every edge the weight 1, as in NetworkX.
        **options

        Returns
        -------
        Network

        Examples
        --------
        >>> import networkx as nx
        >>> Network.from_networkx(nx.les_miserables_graph()).total_weight
        820.0
        """
        from wcycle_neo4j.network.from_networkx import networkx_edges

        rules = EdgeRules(**options)
        return network_of(networkx_edges(graph, weight, rules), rules)

    @staticmethod
    @accepts(TableOptions)
    def from_pandas(edges: pd.DataFrame, **options: Any) -> Network:
        """Convert a table with one row for each edge. Its columns are found as in a file, unless you name them.

        Parameters
        ----------
        edges : pandas.DataFrame
            The edges, in the order that decides ties.
        **options

        Returns
        -------
        Network

        Examples
        --------
        >>> calls = pd.DataFrame({"caller": ["a", "b"], "callee": ["b", "a"], "minutes": [5, 2]})
        >>> Network.from_pandas(calls, duplicates="max").weights.tolist()
        [5.0]
        """
        from wcycle_neo4j.network.from_pandas import pandas_edges

        rules = TableOptions(**options)
        return network_of(pandas_edges(edges, rules), rules)

    def to_networkx(self) -> nx.Graph:
        """Convert to NetworkX.

        Returns
        -------
        networkx.Graph
            With the same order, and the edge attribute `weight`. A directed network gives a `DiGraph`.
        """
        import networkx as nx

        graph, (sources, targets, weights) = nx.DiGraph() if self.directed else nx.Graph(), self.links
        graph.add_nodes_from(self.ids.tolist())
        graph.add_weighted_edges_from(zip(self.ids_at(sources), self.ids_at(targets), weights.tolist(), strict=True))
        return graph

    def to_pandas(self) -> pd.DataFrame:
        """Convert to an edge table. Isolated nodes do not appear in it.

        Returns
        -------
        pandas.DataFrame
            The columns `source`, `target` and `weight`: of the arcs, if the network is directed.
        """
        sources, targets, weights = self.links
        return pd.DataFrame({"source": self.ids[sources], "target": self.ids[targets], "weight": weights})

    @property
    def directed(self) -> bool:
        """Whether the network has `arcs`."""
        return self.arcs is not None

    @property
    def links(self) -> Links:
        """The `sources`, `targets` and `weights` of the arcs if there are any, and else of the edges."""
        return self.arcs or Links(self.sources, self.targets, self.weights)

    @property
    def arc_count(self) -> int:
        """The number of arcs. An edge of an undirected network is two."""
        return len(self.arcs.weights) if self.arcs else 2 * self.edge_count

    @property
    def node_count(self) -> int:
        """The number of nodes, isolated ones included."""
        return len(self.ids)

    @property
    def edge_count(self) -> int:
        """The number of edges."""
        return len(self.weights)

    @cached_property
    def total_weight(self) -> float:
        """The summed weight of the edges."""
        return float(self.weights.sum())

    @cached_property
    def adjacency(self) -> Adjacency:
        """Each node's neighbours, for the kernels."""
        from wcycle_neo4j.network.adjacency import adjacency_of

        return adjacency_of(self.node_count, self.sources, self.targets, self.weights)

    @cached_property
    def outgoing(self) -> Adjacency:
        """Each node's arcs to others, for the kernels."""
        from wcycle_neo4j.network.adjacency import one_way_adjacency

        return one_way_adjacency(self.node_count, *self.arcs) if self.arcs else self.adjacency

    @cached_property
    def incoming(self) -> Adjacency:
        """Each node's arcs from others, for the kernels."""
        from wcycle_neo4j.network.adjacency import one_way_adjacency

        sources, targets, weights = self.links
        return one_way_adjacency(self.node_count, targets, sources, weights) if self.arcs else self.adjacency

    @property
    def undirected(self) -> Network:
        """The network without its arcs, as the paper's indicators see it."""
        return Network(self.ids, self.sources, self.targets, self.weights) if self.arcs else self

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of ids, edges, arcs, weights and their order. It is stored in Neo4j, so it must never change."""
        digest = hashlib.sha256(json.dumps(self.ids.tolist(), default=str).encode())
        columns: tuple[Any, ...] = self.sources, self.targets, self.weights, *(self.arcs or ())
        for values, layout in zip(columns, ("<u4", "<u4", "<f8") * 2, strict=False):
            digest.update(values.astype(layout, copy=False).data)
        return digest.hexdigest()

    def ids_at(self, places: ArrayLike) -> list[Any]:
        """The ids that stand at some places in `ids`.

        Parameters
        ----------
        places : array_like of int
            Counted from 0.

        Returns
        -------
        list
        """
        return list(self.ids[np.asarray(places, dtype=np.int64)].tolist())

    def places_of(self, nodes: Iterable[Hashable] | NodeFinder) -> Ints:
        """Where some nodes stand in `ids`.

        Parameters
        ----------
        nodes : iterable
            Ids. One matches by value, or else by how it is written.

        Returns
        -------
        numpy.ndarray of int
        """
        if isinstance(nodes, NodeFinder):
            nodes = nodes.find(self)
        if isinstance(nodes, pd.DataFrame) or (isinstance(nodes, pd.Series) and nodes.index.name == "id"):
            raise InputError("Expected node ids, not scores or a table. Pass its .index or its column of ids.")
        wanted: list[Any] = list(nodes) if isinstance(nodes, Iterable) and not isinstance(nodes, str) else [nodes]
        places: Ints = self.ids.get_indexer(pd.Index(wanted, dtype=object, tupleize_cols=False))
        unmatched = np.flatnonzero(places < 0)
        if len(unmatched):
            by_text = {str(node): place for place, node in enumerate(self.ids.tolist())}
            if missing := [wanted[index] for index in unmatched if str(wanted[index]) not in by_text]:
                raise InputError(f"The network has no node {listing(missing, 5)}.")
            places[unmatched] = [by_text[str(wanted[index])] for index in unmatched]
        return places

    def __repr__(self) -> str:
        arcs = f", {self.arc_count:,} arcs" if self.arcs else ""
        return f"<Network: {self.node_count:,} nodes, {self.edge_count:,} edges{arcs}>"


@dataclass(frozen=True)
class NodeFinder:
    """Stands for nodes that can be told only once the network is at hand, such as those that a file names."""

    find: Callable[[Network], Iterable[Hashable]]


def _laid_out(node_count: int, *links: ArrayLike) -> tuple[Places, Places, Floats]:
    """One memory layout, so that each kernel is compiled once."""
    sources, targets, weights = (
        np.require(values, kind, ["C", "W"]) for values, kind in zip(links, ("u4", "u4", "f8"), strict=True)
    )
    if node_count + 2 * len(weights) >= 2**32:
        raise InputError("A network can have at most 2.1 billion edges.")
    # Kernels check no bounds.
    if any(len(ends) != len(weights) or (ends >= node_count).any() for ends in (sources, targets)):
        raise InputError("Every edge needs a weight, and two ends that are places in `ids`.")
    return sources, targets, weights


def network_of(table: EdgeTable, rules: EdgeRules) -> Network:
    """Clean the table, and tell the user what was decided."""
    edges, arcs = cleaned(table, rules)
    for note in table.notes:
        (log.warning if isinstance(note, Doubt) else log.info)(note)
    return Network(table.ids, *edges, table.notes, arcs=arcs)


def as_network(graph: GraphLike) -> Network:
    """Lets public functions take a NetworkX graph or an edge table wherever they take a `Network`."""
    if isinstance(graph, Network):
        return graph
    if isinstance(graph, pd.DataFrame):
        convert: Callable[..., Network] = Network.from_pandas
    elif isinstance(graph, import_module("networkx").Graph):
        convert = Network.from_networkx
    else:
        raise InputError(
            f"`graph` must be a Network, a NetworkX graph or a pandas edge table, not a {type(graph).__name__}. "
            "Read a file with read_network(path)."
        )
    try:
        return convert(graph)
    except InputError as error:
        raise InputError(f"{error} To give reading options, convert it first with {convert.__qualname__}.") from None
