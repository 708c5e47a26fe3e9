"""A network that we imported: its name is its label."""

import os

import numpy as np

from wcycle_neo4j import errors
from wcycle_neo4j.database.bolt.naming import (
    LINK_TYPE,
    NODE_LABEL,
    PAIR_WEIGHT,
    index_prefix,
    quoted,
    require_network_name,
)
from wcycle_neo4j.database.gds.projection import Catalogue
from wcycle_neo4j.database.gds.streaming import Scope, stream_graph
from wcycle_neo4j.database.graphs.lock import Writer
from wcycle_neo4j.database.graphs.record import Record, all_records, find_record
from wcycle_neo4j.database.graphs.stored_contacts import stored_contacts
from wcycle_neo4j.database.graphs.stored_graph import Snapshot, StoredGraph
from wcycle_neo4j.errors import InputError, listing, option, shell_line, unknown
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.network.cleaning import cleaned
from wcycle_neo4j.network.contacts import link_places
from wcycle_neo4j.network.edge_table import EdgeTable, Links, by_ends, id_index
from wcycle_neo4j.network.model import assembled
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Floats, Ints


def _in_order(positions: Floats) -> Ints:
    """Unless users have edited the network, positions are 0, 1, 2, … and need no sorting."""
    if len(positions) and positions.min() >= 0 and positions.max() < len(positions):
        order = np.full(len(positions), -1)
        order[positions.astype(np.int64)] = np.arange(len(positions))
        if order.min() >= 0:
            return order
    return np.argsort(positions, kind="stable")


def _with_pair_weights(edges: Links, table: EdgeTable, stored: Floats) -> Links:
    """Matched by their ends, since users may have deleted or added links."""
    has_one, weights = stored > 0, edges.weights.copy()
    places = link_places(edges, len(table.ids), table.sources[has_one], table.targets[has_one], is_directed=False)
    weights[places[places >= 0]] = stored[has_one][places >= 0]
    return edges._replace(weights=weights)


def _file_for_a_name(name: str, stored: list[str]) -> InputError | None:
    if not os.path.isfile(name):  # noqa: PTH113 - it never raises
        return None
    from wcycle_neo4j.files.reading import default_name

    stem, opening = default_name(name), f"{name!r} is a file, but this takes the name of a stored network."
    if errors.on_command_line:
        remedy = shell_line(["wcycle", "import", f"./{name}" if name.startswith("-") else name])
    else:
        remedy = f"db.import_network(wcy.read_network({name!r}), {stem!r})"
    if stem in stored:
        return InputError(f"{opening} One is stored as {stem!r}: give that name.")
    return InputError(f"{opening} Import it first, and then give the name {stem!r}: {remedy}")


class ImportedGraph(StoredGraph):
    id = "n.id"
    order = "n.position"

    def __init__(self, catalogue: Catalogue, name: str) -> None:
        super().__init__(catalogue)
        require_network_name(name)
        self.name = self.handle = name
        self.nodes = f"(n:{quoted(name)}:{NODE_LABEL})"

    def any_record(self) -> Record:
        """The record, even if an import or a drop was cut short."""
        record = find_record(self.connection, self.name)
        if record is None:
            names = [other.name for other in all_records(self.connection)]
            raise _file_for_a_name(self.name, names) or unknown("network", self.name, names)
        return record

    def record(self) -> Record:
        record = self.any_record()
        if not record.is_whole:
            raise InputError(
                f"{self.name!r} is not whole: a command is {record.state} it, or was cut short. "
                "Import it again, or drop it."
            )
        return record

    def read(self) -> Snapshot:
        record, counts = self.any_record(), self.counts()
        facts = record.properties
        properties = ("weight", "position", *[PAIR_WEIGHT] * bool(facts.get("pair_weights")))
        scope = Scope([self.name], [LINK_TYPE], properties, (self.id, self.order), f"n:{NODE_LABEL}")
        streamed = stream_graph(self.catalogue, scope)
        if not streamed.element_ids:
            raise InputError(
                f"The nodes of {self.name!r} have been deleted. Import it again with {option('replace', True)}."
            )
        ids, positions = streamed.node_values
        node_order = _in_order(np.array(positions, np.float64))
        place = np.argsort(node_order).astype(np.uint32)
        weights, edge_positions, *pair_weights = streamed.relationship_values
        edge_order = _in_order(edge_positions)
        index = id_index(ids)[node_order]
        sources, targets = place[streamed.sources][edge_order], place[streamed.targets][edge_order]
        locate, weights = by_ends(f"{self.name}, the link", index, sources, targets), weights[edge_order]
        # Users may have edited the network since it was imported, and no option applies to it any more.
        if (faulty := ~(weights >= 0)).any():
            raise InputError(f"{locate(int(faulty.argmax()))}: the weight is missing or negative. Correct it in Neo4j.")
        is_reversed = facts.get("direction") == "reversed"
        table = EdgeTable(index, *((targets, sources) if is_reversed else (sources, targets)), weights, locate, [])
        edges, arcs, _ = cleaned(table, EdgeRules(directed="arcs" in facts, reverse=is_reversed))
        if pair_weights:
            edges = _with_pair_weights(edges, table, pair_weights[0][edge_order])
        network = assembled(index, edges, arcs)
        network.inverted = bool(facts.get("inverted"))
        if record.contact_lists:
            network.contacts = stored_contacts(self, record, network)
        if network.checksum != facts.get("checksum"):
            pairs = f" Where a link has a {PAIR_WEIGHT}, the paper's indicators take that: edit or remove it too."
            contacts = f" Things spread along the links' {listing(record.contact_lists)}, whatever their weight."
            progress.log.warning(
                f"{self.name} has been edited since it was imported, and is used as it is "
                f"now.{pairs * bool(pair_weights)}{contacts * bool(network.contacts)}"
            )
        return Snapshot(network, [streamed.element_ids[node] for node in node_order.tolist()], counts)

    def counts(self) -> list[int]:
        label = quoted(self.name)
        return self._counted([f"(x:{label})", f"(:{label})-[x:{LINK_TYPE}]->()"])

    def index(self, writer: Writer, properties: list[str]) -> None:
        names = [index_prefix(self.name) + indicator for indicator in properties]
        with progress.task("Indexing the scores"):
            writer.commit(
                *(
                    (f"CREATE INDEX {name} IF NOT EXISTS FOR (n:{quoted(self.name)}) ON (n.{indicator})", {})
                    for name, indicator in zip(names, properties, strict=True)
                )
            )
            for name in self._indexes():
                self.connection.rows("CALL db.awaitIndex($name, 3600)", name=name)

    def require_writable(self, properties: list[str], overwrite: bool) -> None:
        """We made these nodes, so only a name that we have not written yet can be the user's."""
        written = self.record().written
        if new := [name for name in properties if name not in written]:
            super().require_writable(new, overwrite)

    def drop_indexes(self, writer: Writer, properties: list[str] | None = None) -> None:
        prefix = index_prefix(self.name)
        if names := [name for name in self._indexes() if properties is None or name.removeprefix(prefix) in properties]:
            writer.commit(*((f"DROP INDEX {quoted(name)} IF EXISTS", {}) for name in names))

    def _indexes(self) -> list[str]:
        query = "SHOW INDEXES YIELD name WHERE name STARTS WITH $prefix RETURN collect(name)"
        return list(self.connection.value(query, prefix=index_prefix(self.name)))
