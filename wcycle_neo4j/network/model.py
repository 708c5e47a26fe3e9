"""Node ids, undirected weighted edges and perhaps arcs, in input order, as arrays."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wcycle_neo4j.errors import InputError, listing
from wcycle_neo4j.network import EdgeRules, TableOptions
from wcycle_neo4j.network.by_hand import check_by_hand
from wcycle_neo4j.network.cleaning import cleaned
from wcycle_neo4j.network.contacts import Contacts
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable, Links, Routine, Simplified
from wcycle_neo4j.options import accepts
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places
from wcycle_neo4j.runtime.progress import log

if TYPE_CHECKING:
    import networkx as nx

    from wcycle_neo4j.network.adjacency import Adjacency

# Also an igraph graph, a SciPy sparse matrix, or a Polars or Arrow table.
GraphLike: TypeAlias = "Network | nx.Graph | pd.DataFrame"


class Network:
    """A simple network with positive weights. Order matters: it decides ties and the cycle basis.

    Make one with `read_network` or a method such as `Network.from_pandas`, and treat it as read-only.
    A directed one has `arcs` beside its edges. Things spread along the arcs; the paper's indicators see the edges.
    One that was read with `time` also has `contacts`, along which things spread in their order.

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

    Attributes
    ----------
    node_properties : pandas.DataFrame
        By id: what a node table or the nodes' attributes said. It plays no part in the `checksum`.
    contacts : named tuple or None
        The `sources`, `targets`, `times` and `weights` of the contacts, by time. `to_pandas` gives them with ids.
    inverted : bool
        Whether the weights were made from distances, which paths are then measured by.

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
        check_by_hand(ids, (sources, targets, weights), arcs)
        self._fill(ids, (sources, targets, weights), arcs, notes)

    def _fill(
        self, ids: pd.Index, edges: Sequence[ArrayLike], arcs: Sequence[ArrayLike] | None, notes: Iterable[str]
    ) -> None:
        self.ids = ids.rename("id")
        self.sources, self.targets, self.weights = _laid_out(len(ids), *edges)
        self.arcs = None if arcs is None else Links(*_laid_out(len(ids), *arcs))
        notes = list(notes)
        self.notes = tuple(map(str, notes))
        self._simplifications = [str(note) for note in notes if isinstance(note, Simplified)]
        self.node_properties, self.inverted = pd.DataFrame(index=self.ids), False
        self.contacts: Contacts | None = None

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
        from wcycle_neo4j.network.from_graphs import networkx_edges

        rules = EdgeRules(**options)
        return network_of(networkx_edges(graph, weight, rules), rules)

    @staticmethod
    @accepts(EdgeRules)
    def from_igraph(graph: Any, weight: str | None = "weight", **options: Any) -> Network:
        """Convert an igraph graph. The ids are the vertices' `name` if they have one, and else their indices.

        Parameters
        ----------
        graph : igraph.Graph
            The graph.
        weight : str or None, default 'weight'
            The edge attribute of the weights. None gives every edge the weight 1.
        **options

        Returns
        -------
        Network
        """
        from wcycle_neo4j.network.from_graphs import igraph_edges

        rules = EdgeRules(**options)
        return network_of(igraph_edges(graph, weight, rules), rules)

    @staticmethod
    @accepts(EdgeRules)
    def from_scipy(matrix: Any, **options: Any) -> Network:
        """Convert a square sparse matrix, whose entries run from row to column. The ids are 0, 1, 2, …

        Parameters
        ----------
        matrix : scipy.sparse array or matrix
            The weights. An entry of 0 is no edge.
        **options

        Returns
        -------
        Network

        Examples
        --------
        >>> from scipy.sparse import csr_array
        >>> Network.from_scipy(csr_array([[0, 2], [1, 0]]), directed=True)
        <Network: 2 nodes, 1 edges, 2 arcs>
        """
        from wcycle_neo4j.network.from_graphs import sparse_edges

        rules = EdgeRules(**options)
        return network_of(sparse_edges(matrix, rules), rules)

    @staticmethod
    @accepts(TableOptions)
    def from_pandas(edges: pd.DataFrame, **options: Any) -> Network:
        """Convert a table with one row for each edge. Its columns are found as in a file, unless you name them.

        Parameters
        ----------
        edges : pandas.DataFrame, or a Polars or Arrow table
            The edges, in the order that decides ties. The ends may be the levels of a MultiIndex.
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
            With the same order, and the edge attribute `weight`. A directed network gives a `DiGraph`. Contacts are
            summed over time, with a warning.
        """
        import networkx as nx

        if self.contacts:
            log.warning("The contacts are summed over time in NetworkX's graph. `to_pandas` gives each of them.")
        graph, (sources, targets, weights) = nx.DiGraph() if self.directed else nx.Graph(), self.links
        graph.add_nodes_from(self.ids.tolist())
        for name, column in self.node_properties.items():
            filled = column.dropna()
            nx.set_node_attributes(graph, dict(zip(filled.index.tolist(), filled.tolist(), strict=True)), name)
        graph.add_weighted_edges_from(zip(self.ids_at(sources), self.ids_at(targets), weights.tolist(), strict=True))
        return graph

    def to_pandas(self) -> pd.DataFrame:
        """Convert to an edge table. Isolated nodes do not appear in it.

        Returns
        -------
        pandas.DataFrame
            The columns `source`, `target` and `weight`: of the arcs, if the network is directed. With contacts there
            is a row for each, and its `time`.
        """
        if contacts := self.contacts:
            ends = {"source": self.ids[contacts.sources], "target": self.ids[contacts.targets]}
            return pd.DataFrame(ends | {"weight": contacts.weights, "time": contacts.shown(contacts.times)})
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
        """The network without its arcs and contacts, as the paper's indicators see it."""
        edges = self.sources, self.targets, self.weights
        return assembled(self.ids, edges, None, like=self) if self.arcs or self.contacts else self

    @property
    def summed(self) -> Network:
        """The network without its contacts, as if it had been read without `time`."""
        edges = self.sources, self.targets, self.weights
        return assembled(self.ids, edges, self.arcs, like=self) if self.contacts else self

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of ids, edges, arcs, contacts and their order. It is stored in Neo4j, so it must never change."""
        digest = hashlib.sha256(json.dumps(self.ids.tolist(), default=str).encode())
        columns: tuple[Any, ...] = self.sources, self.targets, self.weights, *(self.arcs or ())
        for values, layout in zip(columns, ("<u4", "<u4", "<f8") * 2, strict=False):
            digest.update(values.astype(layout, copy=False).data)
        if contacts := self.contacts:
            digest.update(b"dates" if contacts.dated else b"times")
            for values, layout in ((contacts.links, "<u4"), (contacts.times, "<f8"), (contacts.weights, "<f8")):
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
        contacts = f", {len(self.contacts.times):,} contacts" if self.contacts else ""
        return f"<Network: {self.node_count:,} nodes, {self.edge_count:,} edges{arcs}{contacts}>"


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
    return sources, targets, weights


def assembled(
    ids: pd.Index,
    edges: Sequence[ArrayLike],
    arcs: Links | None,
    notes: Iterable[str] = (),
    *,
    like: Network | None = None,
    contacts: Contacts | None = None,
) -> Network:
    """From parts that need no checking. It has the node properties and the inversion of the one that it is `like`."""
    network = Network.__new__(Network)
    network._fill(ids, edges, arcs, notes)
    network.contacts = contacts
    if like:
        network.node_properties, network.inverted = like.node_properties.set_axis(network.ids), like.inverted
    return network


def network_of(table: EdgeTable, rules: EdgeRules, way_to_options: str = "") -> Network:
    """Clean the table, and tell the user what was decided.

    A user who needs a `way_to_options` never sees the network and its notes, so those come as warnings.
    """
    edges, arcs, contacts = cleaned(table, rules)
    for note in table.notes:
        is_warning = isinstance(note, Doubt) or (way_to_options and not isinstance(note, Routine))
        (log.warning if is_warning else log.info)(
            f"{note} {way_to_options}" if way_to_options and "`" in note else note
        )
    network = assembled(table.ids, edges, arcs, table.notes, contacts=contacts)
    network.inverted = rules.invert_weights and not rules.unweighted
    if table.node_properties is not None:
        network.node_properties = table.node_properties.set_axis(network.ids)
    return network


def as_network(graph: GraphLike) -> Network:
    """Lets public functions take other libraries' graphs and tables wherever they take a `Network`."""
    if isinstance(graph, Network):
        return graph
    from wcycle_neo4j.network import from_graphs, from_pandas

    libraries, rules = {kind.__module__.partition(".")[0] for kind in type(graph).__mro__}, TableOptions()
    converters: dict[str, tuple[bool, Callable[[], EdgeTable]]] = {
        "networkx": (
            "networkx" in libraries and hasattr(graph, "adj"),
            lambda: from_graphs.networkx_edges(graph, "weight", rules),
        ),
        "igraph": (
            "igraph" in libraries and hasattr(graph, "es"),
            lambda: from_graphs.igraph_edges(graph, "weight", rules),
        ),
        "scipy": ("scipy" in libraries and hasattr(graph, "tocoo"), lambda: from_graphs.sparse_edges(graph, rules)),
        "pandas": (
            "pandas" in libraries or hasattr(graph, "__arrow_c_stream__"),
            lambda: from_pandas.pandas_edges(graph, rules),
        ),
    }
    for library, (fits, convert) in converters.items():
        if fits:
            remedy = f"To give reading options, convert it first with Network.from_{library}."
            try:
                return network_of(convert(), rules, remedy)
            except InputError as error:
                raise InputError(f"{error} {remedy}") from None
    raise InputError(
        "`graph` must be a Network, a NetworkX or igraph graph, a SciPy sparse matrix, or a pandas, Polars or Arrow "
        f"edge table, not a {type(graph).__name__}. Read a file with read_network(path)."
    )
