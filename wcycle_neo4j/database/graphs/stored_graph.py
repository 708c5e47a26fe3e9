"""A network in the database, as the rest of this package needs to know it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from wcycle_neo4j.database.bolt.naming import quoted, require_storable
from wcycle_neo4j.database.bolt.values import column
from wcycle_neo4j.database.gds.projection import Catalogue
from wcycle_neo4j.database.graphs.lock import Writer
from wcycle_neo4j.database.graphs.record import Record
from wcycle_neo4j.database.graphs.subgraph import Subgraph
from wcycle_neo4j.errors import DatabaseError, InputError, listing, option, unknown
from wcycle_neo4j.network.edge_table import id_index
from wcycle_neo4j.options import is_number

if TYPE_CHECKING:
    from wcycle_neo4j.network.model import Network

Result = TypeVar("Result")
_READ_ATTEMPTS = 5
_ROWS_AT_ONCE = 10_000


@dataclass(frozen=True)
class Snapshot:
    """A network as read, the element id of each of its nodes, and the graph's `counts` just before."""

    network: Network
    element_ids: list[str]
    counts: list[int]


class StoredGraph(ABC):
    """`nodes`, `id` and `order` are Cypher over the node `n`: its pattern, its id, and what breaks ties."""

    name: str
    handle: str | Subgraph  # what the user calls it
    nodes: str
    id: str
    order: str
    prefix = ""
    # Whether this command has compared the results' checksum, and has said that they are out of date.
    is_checked = has_warned = False

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue, self.connection = catalogue, catalogue.connection

    @abstractmethod
    def record(self) -> Record:
        """The record as it is now. Fails, with the remedy, where there is no such network."""

    @abstractmethod
    def read(self) -> Snapshot: ...

    @abstractmethod
    def counts(self) -> list[int]:
        """Of nodes and relationships. The server keeps these, so they tell at no cost that a graph has changed."""

    def _counted(self, patterns: list[str]) -> list[int]:
        return [self.connection.value(f"MATCH {pattern} RETURN count(x)") for pattern in patterns]

    def outside(self, snapshot: Snapshot) -> list[str]:
        """The element ids of nodes that were not read, and so must lose their earlier scores."""
        return []

    def announce_writing(self, columns: list[str]) -> None:  # noqa: B027
        """Warn of what the user may not expect to lose."""

    def index(self, writer: Writer, properties: list[str]) -> None:  # noqa: B027
        """Make top-k queries over these properties fast. The schema of a user's graph is theirs, so it gets none."""

    def drop_indexes(self, writer: Writer, properties: list[str] | None = None) -> None:  # noqa: B027
        """Drop our indexes over these properties, or all."""

    def record_for(self, snapshot: Snapshot, details: dict[str, dict[str, Any]]) -> Record:
        """The record to update with results that have these `details`, to which it may add."""
        record = self.record()
        record.describe(snapshot.network)
        record.properties["counts"] = snapshot.counts
        return record

    def column(self, name: str) -> str:
        """One of our columns, such as wcycle, as Cypher over the node `n`."""
        return f"n.{quoted(self.prefix + name)}"

    def users_own(self, properties: list[str]) -> list[str]:
        """Those that we did not write, or that are on more nodes than we wrote them to."""
        ours = self.record().written
        counts = ", ".join(f"count(n.{quoted(name)})" for name in properties)
        found = self.connection.value(f"MATCH {self.nodes} RETURN [{counts}]") if properties else []
        return [name for name, count in zip(properties, found, strict=True) if count > ours.get(name, 0)]

    def require_writable(self, properties: list[str], overwrite: bool) -> None:
        if not overwrite and (taken := self.users_own(properties)):
            raise InputError(
                f"Nodes of {self.name!r} have {listing(taken)}, which wcycle did not write. "
                "A copy of a scored node has them too. Keep that data with "
                f"{option('write', False)}{' or a ' + option('prefix') if self.handle != self.name else ''}, or lose "
                f"it with {option('overwrite', True)}."
            )

    def property_names(self) -> list[str]:
        query = f"MATCH {self.nodes} UNWIND keys(n) AS key WITH DISTINCT key ORDER BY key RETURN collect(key)"
        return list(self.connection.value(query))

    def require_properties(self, names: Sequence[str], asked_by: str) -> None:
        for name in names:
            require_storable(option(asked_by), name)
            if not self.connection.value(f"MATCH {self.nodes} WHERE n.{quoted(name)} IS NOT NULL RETURN 1 LIMIT 1"):
                raise unknown(f"node property for {option(asked_by)}:", name, self.property_names())

    def in_order(self, condition: str, values: Sequence[str], **parameters: Any) -> list[tuple[Any, ...]]:
        """The columns of the ids and the `values`, sorted here so that the server need not hold them all."""
        columns = enumerate([self.order, f"coalesce({self.id}, elementId(n))", *values])
        query = f"MATCH {self.nodes} {condition} RETURN {', '.join(f'{value} AS c{place}' for place, value in columns)}"
        rows = list(self.connection.stream(query, _ROWS_AT_ONCE, **parameters))
        # As in Cypher: text, then numbers, then nodes without.
        rows.sort(
            key=lambda row: (0, row[0]) if isinstance(row[0], str) else (1, row[0]) if is_number(row[0]) else (2, 0)
        )
        return list(zip(*rows, strict=True))[1:] or [()] * (1 + len(values))

    def properties_of(self, names: Sequence[str], condition: str = "", **parameters: Any) -> pd.DataFrame:
        """By id, as they are in the database now."""
        values = [f"n.{quoted(name)}" for name in names]
        ids, *columns = self.in_order(condition, values, **parameters)
        table = pd.DataFrame(
            {name: column(list(cells)) for name, cells in zip(names, columns, strict=True)}, range(len(ids))
        )
        return table.set_axis(id_index(ids).rename("id"))

    def with_properties(self, network: Network, names: Sequence[str]) -> Network:
        if names:
            network.node_properties = self.properties_of(names).reindex(network.ids)
        return network

    def consistently(self, read: Callable[[Record], Result]) -> Result:
        """Read without a lock, and again if another command changed the network meanwhile."""
        record = self.record()
        for _ in range(_READ_ATTEMPTS):
            result = read(record)
            before, record = record, self.record()
            if before.properties.get("revision") == record.properties.get("revision"):
                return result
        raise DatabaseError(f"Other commands keep changing {self.name!r}. Try again when they are done.")
