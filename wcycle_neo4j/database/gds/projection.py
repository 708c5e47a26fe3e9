"""GDS projections that do not outlive their use, and the spanning forest found on one."""

from __future__ import annotations

import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from wcycle_neo4j.database.bolt.connection import Connection, side_by_side
from wcycle_neo4j.errors import WCycleError
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Ints, Places

_OUR_NAMES = re.compile("wcycle-[0-9a-f]{32}")

# gds.spanningTree covers one component and breaks ties by internal ids. So each edge weighs its rank, and
# a root is joined to every node by edges heavier than all others: the tree takes one into each component.
_PROJECT_RANKS = """
UNWIND range(0, size($pairs) + $root - 1) AS rank
WITH rank, coalesce($pairs[rank], $root * $root + rank - size($pairs)) AS pair
RETURN gds.graph.project(
  $graph, pair / $root, pair % $root,
  {relationshipProperties: {rank: toFloat(rank + 1)}}, {undirectedRelationshipTypes: ['*']}
)"""
_TREE_RANKS = """
CALL gds.spanningTree.stream($graph, {sourceNode: $root, relationshipWeightProperty: 'rank'})
YIELD nodeId, weight
WHERE nodeId <> $root AND weight <= $edges
RETURN collect(toInteger(weight) - 1)"""


class Catalogue:
    """Our projections in the server's graph catalogue."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    @contextmanager
    def reserved_name(self) -> Iterator[str]:
        """A name to project under. Whatever bears it is dropped afterwards, also after an error or Ctrl-C.

        An open transaction vouches for the name, so the projection of a killed client is known to be stale.
        """
        name = f"wcycle-{uuid.uuid4().hex}"
        with self.connection.held_open(wcycle_projection=name):
            self.drop_stale()
            try:
                yield name
            except BaseException:
                # The first failure is the one to report.
                with suppress(WCycleError):
                    self._drop(name)
                raise
            self._drop(name)

    def build(self, name: str, query: str, **parameters: Any) -> Any:
        """The row of a query that projects as `$graph`. Ctrl-C can cut it short."""
        try:
            return side_by_side(lambda: list(self.connection.stream(query, graph=name, **parameters)))[0][0]
        except KeyboardInterrupt:
            from wcycle_neo4j.database.gds.sweeper import drop_later

            drop_later(self.connection.address, name)
            raise

    def drop_stale(self) -> None:
        names = self.connection.value("CALL gds.graph.list() YIELD graphName RETURN collect(graphName)")
        if ours := set(filter(_OUR_NAMES.fullmatch, names)):
            in_use = self.connection.value(
                "SHOW TRANSACTIONS YIELD metaData RETURN collect(metaData.wcycle_projection)"
            )
            for name in ours.difference(in_use):
                self._drop(name)

    def _drop(self, name: str) -> None:
        self.connection.rows("CALL gds.graph.drop($name, false) YIELD graphName", name=name)

    def spanning_forest(self, node_count: int, sources: Places, targets: Places) -> Ints:
        """A `ForestFinder` that asks `gds.spanningTree`, once for all components."""
        pairs = (sources.astype(np.int64) * node_count + targets).tolist()
        with progress.task("Finding the spanning forest in GDS"), self.reserved_name() as graph:
            self.build(graph, _PROJECT_RANKS, pairs=pairs, root=node_count)
            ranks = self.connection.value(_TREE_RANKS, graph=graph, root=node_count, edges=len(pairs))
        return np.array(ranks, np.int64)
