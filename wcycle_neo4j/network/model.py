"""Node ids, and undirected weighted edges in input order, as arrays."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wcycle_neo4j.arrays import Floats, Ints, Places
from wcycle_neo4j.errors import InputError, listing
from wcycle_neo4j.options import EdgeRules

if TYPE_CHECKING:
    import networkx as nx

    from wcycle_neo4j.network.adjacency import Adjacency


class Network:
    """A simple undirected network with positive weights. Order matters: it decides ties and the cycle basis.

    Make one with `read_network`, `Network.from_networkx` or `Network.from_pandas`, and treat it as read-only.

    Attributes:
        ids: the nodes' ids, in input order.
        sources, targets: the two ends of each edge, as places in `ids`.
        weights: each edge's weight.
        notes: what was decided while reading, such as how many self-loops were dropped.
    """

    def __init__(
        self,
        ids: pd.Index,
        sources: ArrayLike,
        targets: ArrayLike,
        weights: ArrayLike,
        notes: Iterable[str] = (),
    ) -> None:
        self.ids = ids.rename("id")
        # One memory layout, so that each kernel is compiled once.
        self.sources: Places = np.require(sources, np.uint32, ["C", "W"])
        self.targets: Places = np.require(targets, np.uint32, ["C", "W"])
        self.weights: Floats = np.require(weights, np.float64, ["C", "W"])
        self.notes = tuple(notes)
        if len(ids) + 2 * len(self.weights) >= 2**32:
            raise InputError("A network can have at most 2.1 billion edges.")
        # Kernels check no bounds.
        if any(len(ends) != len(self.weights) or (ends >= len(ids)).any() for ends in (self.sources, self.targets)):
            raise InputError("Every edge needs a weight, and two ends that are places in `ids`.")

    @staticmethod
    def from_networkx(
        graph: nx.Graph, weight: str | None = "weight", *, unweighted: bool = False, **rules: Any
    ) -> Network:
        """Convert a NetworkX graph, keeping the order of its nodes and of each node's neighbours.

        `unweighted`, or `weight=None` as in NetworkX, gives every edge the weight 1. `rules` are `duplicates`,
        `negative`, `default_weight` and `invert_weights`, as for `read_network`.
        """
        from wcycle_neo4j.network.from_networkx import network_from_networkx

        return network_from_networkx(graph, None if unweighted else weight, EdgeRules(**rules))

    @staticmethod
    def from_pandas(
        edges: pd.DataFrame,
        *,
        source: Hashable | None = None,
        target: Hashable | None = None,
        weight: Hashable | None = None,
        unweighted: bool = False,
        **rules: Any,
    ) -> Network:
        """Convert a table with one row per edge. Columns are found as in a file, unless named here."""
        from wcycle_neo4j.network.from_pandas import network_from_pandas

        return network_from_pandas(edges, source, target, weight, unweighted, EdgeRules(**rules))

    def to_networkx(self) -> nx.Graph:
        """A `networkx.Graph` with the same order, and the edge attribute `weight`."""
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from(self.ids.tolist())
        graph.add_weighted_edges_from(
            zip(self.ids_at(self.sources), self.ids_at(self.targets), self.weights.tolist(), strict=True)
        )
        return graph

    def to_pandas(self) -> pd.DataFrame:
        """The edges as the columns `source`, `target` and `weight`. Isolated nodes do not appear."""
        return pd.DataFrame(
            {"source": self.ids[self.sources], "target": self.ids[self.targets], "weight": self.weights}
        )

    @property
    def node_count(self) -> int:
        return len(self.ids)

    @property
    def edge_count(self) -> int:
        return len(self.weights)

    @cached_property
    def total_weight(self) -> float:
        return float(self.weights.sum())

    @cached_property
    def adjacency(self) -> Adjacency:
        """Each node's neighbours, for the kernels."""
        from wcycle_neo4j.network.adjacency import adjacency_of

        return adjacency_of(self.node_count, self.sources, self.targets, self.weights)

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of ids, edges, weights and their order. It is stored in Neo4j, so it must never change."""
        digest = hashlib.sha256(json.dumps(self.ids.tolist(), default=str).encode())
        for values, layout in ((self.sources, "<u4"), (self.targets, "<u4"), (self.weights, "<f8")):
            digest.update(values.astype(layout, copy=False).data)
        return digest.hexdigest()

    def ids_at(self, places: ArrayLike) -> list[Any]:
        return list(self.ids[np.asarray(places, dtype=np.int64)].tolist())

    def places_of(self, nodes: Iterable[Hashable]) -> Ints:
        """Where these ids stand in `ids`. An id matches by value, or else by how it is written."""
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
        return f"<Network: {self.node_count:,} nodes, {self.edge_count:,} edges>"


def id_index(ids: Sequence[Hashable]) -> pd.Index:
    """An index that keeps every id's own type: left alone, pandas would turn 1 into 1.0 beside 2.5."""
    uniform = set(map(type, ids)) in ({str}, {int})
    return pd.Index(ids, dtype=None if uniform else object, tupleize_cols=False)
