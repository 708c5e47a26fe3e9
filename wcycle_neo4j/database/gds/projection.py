"""GDS projections that do not outlive their use, and the spanning forest found on one."""

from __future__ import annotations

import logging
import re
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from wcycle_neo4j.database.bolt.connection import Connection, side_by_side
from wcycle_neo4j.database.bolt.failures import explained
from wcycle_neo4j.errors import DatabaseError, WCycleError
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Ints, Places

if TYPE_CHECKING:
    from graphdatascience import GraphDataScience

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


@contextmanager
def _filters_left_alone() -> Iterator[None]:
    """With every query the GDS client filters warnings, and a logger, that other code shares."""
    filters = logging.getLogger("neo4j.notifications").filters
    before = filters[:]
    try:
        with warnings.catch_warnings():
            yield
    finally:
        filters[:] = [entry for entry in filters if entry in before or "graphdatascience" not in entry.__module__]


class Catalogue:
    """Our projections in the server's graph catalogue."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._clients: dict[object, GraphDataScience] = {}

    @property
    def gds(self) -> GraphDataScience:
        # A client is bound to its driver, which a reconnection replaces.
        driver = self.connection.driver
        if driver not in self._clients:
            self._clients = {driver: self._new_client()}
        return self._clients[driver]

    def _new_client(self) -> GraphDataScience:
        from graphdatascience import GraphDataScience
        from graphdatascience.error.gds_not_installed import GdsNotFound
        from graphdatascience.error.unable_to_connect import UnableToConnectError

        driver, address = self.connection.driver, self.connection.address
        try:
            with _filters_left_alone():
                return GraphDataScience(driver, database=address.database, arrow=False, show_progress=False)
        except GdsNotFound as error:
            # The client asks a reader for the version, whereas we found GDS on the writer.
            raise DatabaseError(
                f"Only some members of the cluster at {address.uri} have GDS. Set NEO4J_URI to bolt:// and the writer."
            ) from error
        except UnableToConnectError as error:
            # The client wraps the driver's exception, which tells the cause.
            with explained(address):
                raise error.__context__ or error from None

    @contextmanager
    def reserved_name(self) -> Iterator[str]:
        """A name to project under. Whatever bears it is dropped afterwards, also after an error or Ctrl-C.

        An open transaction vouches for the name, so the projection of a killed client is known to be stale.
        """
        name = f"wcycle-{uuid.uuid4().hex}"
        with _filters_left_alone(), self.connection.held_open(wcycle_projection=name):
            self.drop_stale()
            try:
                yield name
            except BaseException:
                # The first failure is the one to report.
                with suppress(WCycleError):
                    self._drop(name)
                raise
            self._drop(name)

    def build(self, name: str, project: Callable[[], Any]) -> Any:
        """Run `project`, which makes the projection `name`, in a way that Ctrl-C can cut short."""
        try:
            return side_by_side(project)[0]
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
        with explained(self.connection.address):
            self.gds.graph.drop(name, fail_if_missing=False)

    def spanning_forest(self, node_count: int, sources: Places, targets: Places) -> Ints:
        """A `ForestFinder` that asks `gds.spanningTree`, once for all components."""
        pairs = (sources.astype(np.int64) * node_count + targets).tolist()
        with progress.task("Finding the spanning forest in GDS"), self.reserved_name() as graph:
            parameters = {"graph": graph, "pairs": pairs, "root": node_count}
            self.build(graph, lambda: self.gds.run_cypher(_PROJECT_RANKS, parameters))
            ranks = self.connection.value(_TREE_RANKS, graph=graph, root=node_count, edges=len(pairs))
        return np.array(ranks, np.int64)
