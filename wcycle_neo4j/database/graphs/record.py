"""The `WCycleNetwork` node: what a network is, and how and when each of its scores was computed."""

import json
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from wcycle_neo4j.database.bolt.connection import Connection, Statement
from wcycle_neo4j.database.bolt.naming import CONTACT_WEIGHTS, RECORD_LABEL, TIMES
from wcycle_neo4j.errors import DatabaseError
from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.selection import CHOSEN_BY

if TYPE_CHECKING:
    from wcycle_neo4j.network.model import Network

NEWEST_FORMAT = 2


@dataclass
class Record:
    """docs/storage.md describes the properties."""

    name: str
    properties: dict[str, Any] = field(default_factory=dict)
    is_read_otherwise: bool = False  # with another direction or time than it was scored with

    @property
    def state(self) -> str:
        return str(self.properties["state"])

    @property
    def format_version(self) -> int:
        """The oldest format that holds this network, so that earlier releases open all that they would read rightly."""
        newer_options = json.loads(self.properties.get("subgraph_options", "{}"))
        has_other_group = any(
            "subgraph" in self.details(name) and self._is_on_other_edges(name) for name in self.groups
        )
        return (
            2
            if self.properties.keys() & {"arcs", "contacts"}
            or has_other_group
            or any(value is not False for value in newer_options.values())
            else 1
        )

    def _is_on_other_edges(self, group: str) -> bool:
        return bool(self.details(group)["checksum"] != self.properties.get("scored_checksum"))

    @property
    def is_whole(self) -> bool:
        """Whether the network itself is there, whatever the state of its scores."""
        return self.state not in ("importing", "dropping")

    @property
    def results(self) -> list[str]:
        """The indicators and groups that are complete and all of one version of the network."""
        return list(self.properties.get("results", []))

    @property
    def indicators(self) -> list[str]:
        return [name for name in INDICATORS if name in self.results]

    @property
    def groups(self) -> list[str]:
        return [name for name in CHOSEN_BY if name in self.results]

    def is_about(self, checksum: str) -> bool:
        """Whether the results were computed on the network with this checksum."""
        return self.properties.get("scored_checksum") == checksum

    def fits(self, network: "Network") -> bool:
        """The paper's indicators of a graph also hold for the same graph read with another direction or time."""
        edges = self.properties.get("scored_edges", self.properties.get("scored_checksum"))
        return self.is_about(network.checksum) or (self.is_read_otherwise and edges == network.undirected.checksum)

    @property
    def stale(self) -> list[str]:
        """Those whose scores are half written, or belong to an earlier version of the network."""
        return list(self.properties.get("stale", []))

    @property
    def written(self) -> dict[str, int]:
        """The node properties that we have written, and so may overwrite or remove; and to how many nodes at most."""
        return dict(json.loads(self.properties.get("written", "{}")))

    @property
    def node_properties(self) -> dict[str, str]:
        """Those that came with the import, each with a digest of its values."""
        return dict(json.loads(self.properties.get("node_properties", "{}")))

    @property
    def contact_lists(self) -> list[str]:
        """The properties in which an imported network's relationships hold their contacts."""
        return [name for name, fact in ((TIMES, "contacts"), (CONTACT_WEIGHTS,) * 2) if self.properties.get(fact)]

    def details(self, indicator: str) -> dict[str, Any]:
        return dict(json.loads(self.properties[f"{indicator}_options"]))

    def was_computed(self, name: str) -> bool:
        """Whether this result was ever complete, even if it is stale now."""
        return f"{name}_options" in self.properties

    def describe(self, network: "Network") -> None:
        """From now on results are about this network. Those of another one are stale."""
        if not self.fits(network):
            self.mark_stale(self.results)
        self.properties.update(scored_checksum=network.checksum, scored_nodes=network.node_count)
        self.properties.pop("scored_edges", None)
        if network.directed or network.contacts:
            self.properties["scored_edges"] = network.undirected.checksum

    def mark_stale(self, names: Iterable[str]) -> None:
        stale = sorted({*self.stale, *names})
        self.properties.update(results=[name for name in self.results if name not in stale], stale=stale)

    def begin_scores(self, names: Iterable[str], properties: Iterable[str], nodes: int) -> None:
        self.mark_stale(names)
        self.properties.update(state="scoring", written=json.dumps(self.written | dict.fromkeys(properties, nodes)))

    def finish_scores(self, details: Mapping[str, Mapping[str, Any]], counts: dict[str, int]) -> None:
        for indicator, values in details.items():
            self.properties[f"{indicator}_options"] = json.dumps(values, default=str)
            self.properties[f"{indicator}_computed_at"] = now()
        if "wcycle" in details:
            self.properties["basis"] = details["wcycle"]["basis"]
        self.properties.update(
            state="ready",
            written=json.dumps(self.written | counts),
            results=[*self.results, *details],
            stale=[name for name in self.stale if name not in details],
        )

    def saving(self) -> Statement:
        """The statement that stores this record. A new `revision` tells readers that something changed."""
        self.properties.update(name=self.name, format_version=self.format_version, revision=uuid.uuid4().hex)
        return (
            f"MERGE (record:{RECORD_LABEL} {{name: $properties.name}}) SET record = $properties",
            {"properties": dict(self.properties)},
        )

    def deleting(self) -> Statement:
        return f"MATCH (record:{RECORD_LABEL} {{name: $name}}) DELETE record", {"name": self.name}


def now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


def all_records(connection: Connection) -> list[Record]:
    rows = connection.rows(f"MATCH (record:{RECORD_LABEL}) RETURN properties(record) ORDER BY record.name")
    return [Record(row[0]["name"], row[0]) for row in rows]


def find_record(connection: Connection, name: str) -> Record | None:
    record = next((record for record in all_records(connection) if record.name == name), None)
    if record and record.properties["format_version"] > NEWEST_FORMAT:
        raise DatabaseError(
            f"{name!r} was stored in format {record.properties['format_version']} by a later release; "
            f"this one reads up to format {NEWEST_FORMAT}. Upgrade wcycle-neo4j."
        )
    return record
