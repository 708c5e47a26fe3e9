"""A user's own graph. We write only score properties and a record to it."""

import json
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.database.bolt.naming import any_of, quoted
from wcycle_neo4j.database.gds.projection import Catalogue
from wcycle_neo4j.database.graphs.lock import locked
from wcycle_neo4j.database.graphs.own_edges import listed_edges, pattern_of
from wcycle_neo4j.database.graphs.record import Record, find_record
from wcycle_neo4j.database.graphs.recorded_choice import for_the_record, own_records, recorded_subgraph
from wcycle_neo4j.database.graphs.scope_checks import require_labels, require_relationships
from wcycle_neo4j.database.graphs.stored_graph import Snapshot, StoredGraph
from wcycle_neo4j.database.graphs.subgraph import Subgraph, edge_source, flattened, has_same_edges, reads_alike
from wcycle_neo4j.database.graphs.weight_checks import checked_weight
from wcycle_neo4j.errors import InputError, counted, listing, option, spelled, unknown
from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.network.column_names import distance_hint
from wcycle_neo4j.network.edge_table import EdgeTable, by_ends, id_index
from wcycle_neo4j.network.filters import among, kept_rows
from wcycle_neo4j.network.model import network_of
from wcycle_neo4j.network.times import parse_times
from wcycle_neo4j.options import given, suggested
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.selection import CHOSEN_BY

_NODES_AT_ONCE = 50_000


class OwnGraph(StoredGraph):
    def __init__(self, catalogue: Catalogue, subgraph: Subgraph) -> None:
        super().__init__(catalogue)
        self.subgraph = self.handle = subgraph
        self.name, self.prefix = str(subgraph), subgraph.prefix
        self.nodes = f"(n:{any_of(subgraph.labels)})"
        self.id = self.order = "elementId(n)" if subgraph.id is None else f"n.{quoted(subgraph.id)}"

    def record(self) -> Record:
        """An empty one until the first scores are written. Results of other options count as stale."""
        record = find_record(self.connection, self.name)
        if record is None:
            require_labels(self.connection, self.subgraph)
            if not edge_source(self.subgraph):
                require_relationships(self.connection, self.subgraph)
            record = Record(self.name, {"state": "ready"})
        elif not reads_alike(recorded := recorded_subgraph(record), self.subgraph):
            beside = {name: record.details(name) for name in record.groups if "subgraph" in record.details(name)}
            valid = [
                name for name, chosen in beside.items() if reads_alike(Subgraph(**chosen["subgraph"]), self.subgraph)
            ]
            if flattened(recorded) == flattened(self.subgraph):
                valid += [name for name in record.indicators if not INDICATORS[name].sees_direction]
                record.is_read_otherwise = True
            else:
                record.properties["scored_checksum"] = None
                record.properties.pop("counts", None)
            if valid and set(valid) <= beside.keys():
                record.properties["scored_checksum"] = beside[valid[0]]["checksum"]
            record.mark_stale([name for name in record.results if name not in valid])
        record.properties.pop("subgraph_options", None)
        record.properties |= for_the_record(self.subgraph)
        return record

    def record_for(self, snapshot: Snapshot, details: dict[str, dict[str, Any]]) -> Record:
        """A group chosen with other options stands beside the other results, and notes what it was chosen on."""
        stored, network = find_record(self.connection, self.name), snapshot.network
        is_a_group = details.keys() <= CHOSEN_BY.keys()
        if (
            is_a_group
            and stored
            and set(stored.results) - set(details)
            and not reads_alike(recorded_subgraph(stored), self.subgraph)
        ):
            for chosen in details.values():
                chosen |= {"subgraph": given(self.subgraph), "checksum": network.checksum, "counts": snapshot.counts}
            return stored
        record = super().record_for(snapshot, details)
        if stored and record.is_read_otherwise and replace(stored, is_read_otherwise=True).fits(network):
            # Scoring the same edges with another direction is no request to drop a group.
            chosen_on = {"subgraph": given(recorded_subgraph(stored)), "checksum": stored.properties["scored_checksum"]}
            for name in set(stored.groups) - set(record.results) - set(details):
                record.properties[f"{name}_options"] = json.dumps(chosen_on | stored.details(name))
                record.properties.update(
                    results=[*record.results, name], stale=[key for key in record.stale if key != name]
                )
        record.properties.update(nodes=network.node_count, edges=network.edge_count)
        record.properties.pop("arcs", None)
        record.properties.pop("contacts", None)
        if network.contacts:
            record.properties["contacts"] = len(network.contacts.times)
        if network.directed:
            record.properties["arcs"] = network.arc_count
        return record

    def read(self) -> Snapshot:
        subgraph = self.subgraph
        require_labels(self.connection, subgraph)
        counts, (streamed, columns, both_ways) = self.counts(), listed_edges(self.catalogue, subgraph, self.id)
        if (
            subgraph.projection
            and (lacking := self._counted([f"(x:{any_of(subgraph.labels)})"])[0] - len(streamed.element_ids)) > 0
        ):
            progress.log.warning(
                f"{counted(lacking, 'node')} of {self.name} are not in the projection, and get no score."
            )
        node_order = self._order_of(streamed.node_values[0])
        ids, place = id_index(streamed.node_values[0])[node_order], np.argsort(node_order)
        sources, targets = place[streamed.sources], place[streamed.targets]
        weights = streamed.relationship_values[0] if streamed.relationship_values else np.ones(len(sources))
        what, notes = (
            f"{self.name}, the {'row' if subgraph.edges else 'relationship'}",
            distance_hint(subgraph.weight, subgraph),
        )
        # The server's own order is arbitrary, so even parallel relationships are sorted.
        pairs = np.minimum(sources, targets) * len(ids) + np.maximum(sources, targets)
        rows = np.lexsort((np.nan_to_num(weights, nan=subgraph.default_weight or 0), 2 * pairs + (sources > targets)))
        kept, times = np.ones(len(rows), bool), None
        if subgraph.where:
            kept = kept_rows(subgraph, among(columns), by_ends(what, ids, sources, targets), notes)
            rows = rows[kept[rows]]
        if subgraph.time is not None:
            times = parse_times(
                among(columns)(str(subgraph.time)), kept, by_ends(what, ids, sources, targets), notes, subgraph
            )
            times = times._replace(values=times.values[kept.cumsum()[rows] - 1])
        sources, targets, weights = sources[rows], targets[rows], weights[rows]
        locate = by_ends(what, ids, sources, targets)
        if np.isinf(weights).any():
            if subgraph.relationships:
                checked_weight(self.connection, subgraph, pattern_of(subgraph))
            raise InputError(f"{locate(int(np.isinf(weights).argmax()))}: the weight is text, or no finite number.")
        both_ways = None if both_ways is None else both_ways[rows]
        table = EdgeTable(
            ids,
            sources,
            targets,
            weights,
            locate,
            notes,
            np.isnan(weights),
            both_ways,
            merges_arcs_first=bool(subgraph.edges),
        ).at(times)
        return Snapshot(
            network_of(table, subgraph), [streamed.element_ids[node] for node in node_order.tolist()], counts
        )

    def counts(self) -> list[int]:
        """A query may rest on any relationship of the nodes. A projection does not follow the database at all."""
        labels, types = map(quoted, self.subgraph.labels), [f":{quoted(kind)}" for kind in self.subgraph.relationships]
        patterns = [
            pattern
            for label in labels
            for pattern in (
                f"(x:{label})",
                *(f"(:{label}){link}()" for kind in types or [""] for link in (f"-[x{kind}]->", f"<-[x{kind}]-")),
            )
        ]
        return self._counted(patterns)

    def _order_of(self, ids: list[Any]) -> Ints:
        """As Cypher's ORDER BY has it, so that ties fall alike: text by code point, then numbers."""
        unusable = sum(type(value) not in (str, int, float) or value != value for value in ids)
        if unusable == len(ids) and self.subgraph.id not in (properties := self.property_names()):
            raise unknown(f"property of {listing(self.subgraph.labels)} nodes:", self.subgraph.id, properties)
        remedy = f"Name a property that tells all nodes apart, or leave out {option('id')}."
        if unusable:
            where = f"{unusable:,} of {counted(len(ids), 'node')}"
            raise InputError(
                f"{option('id')} {self.subgraph.id!r} is missing, or neither text nor number, on {where}. {remedy}"
            )
        if (repeated := pd.Index(ids, dtype=object).duplicated()).any():
            example = ids[int(repeated.argmax())]
            raise InputError(
                f"{option('id')} {self.subgraph.id!r} repeats {repeated.sum():,} times, as {example!r} does. {remedy}"
            )
        return np.array(sorted(range(len(ids)), key=lambda node: (not isinstance(ids[node], str), ids[node])))

    def require_writable(self, properties: list[str], overwrite: bool) -> None:
        if self.subgraph.id in properties:
            raise InputError(
                f"The scores would overwrite {option('id')} {self.subgraph.id!r}. Give them a {option('prefix')}."
            )
        for label in self.subgraph.labels:
            if not self.prefix and find_record(self.connection, label):
                raise InputError(f"{label!r} is an imported network. Use its name alone, or give a {option('prefix')}.")
        for other in own_records(self.connection):
            if other.name != self.name and other.written.keys() & set(properties):
                label = any_of(recorded_subgraph(other).labels)
                if self.connection.value(f"MATCH {self.nodes} WHERE n:{label} RETURN 1 LIMIT 1"):
                    raise InputError(
                        f"Some of these nodes hold the scores of {other.name}. Give a {option('prefix')} to keep both, "
                        f"or first remove those: {suggested('drop', recorded_subgraph(other))}"
                    )
        super().require_writable(properties, overwrite)

    def outside(self, snapshot: Snapshot) -> list[str]:
        if self.subgraph.projection is None:
            return []
        scored = set(snapshot.element_ids)
        return [
            row[0]
            for row in self.connection.stream(f"MATCH {self.nodes} RETURN elementId(n)", 10_000)
            if row[0] not in scored
        ]

    def announce_writing(self, columns: list[str]) -> None:
        stored = find_record(self.connection, self.name)
        if (
            stored
            and set(columns) & set(stored.indicators)
            and not has_same_edges(recorded := recorded_subgraph(stored), self.subgraph)
        ):
            made_with = {
                name: value for name, value in given(recorded).items() if name not in ("label", "id", "prefix")
            }
            progress.log.warning(
                f"This replaces the scores of {self.name} by {spelled(made_with)}. "
                f"With a {option('prefix')}, several sets stand side by side."
            )

    def remove_scores(self, force: bool) -> None:
        """Take away what we wrote, and leave the graph."""
        if (stored := find_record(self.connection, self.name)) is None:
            others = [record.name for record in own_records(self.connection) if record.name.startswith(self.name)]
            hint = f" It has written {listing(others)}; name that {option('prefix')}." if others else ""
            raise InputError(f"wcycle has written nothing to {self.name}, and never deletes a graph of yours.{hint}")
        if edge_source(recorded := recorded_subgraph(stored)) != edge_source(self.subgraph):
            raise InputError(
                f"The scores of {self.name} are by {spelled(edge_source(recorded))}, not "
                f"{spelled(edge_source(self.subgraph))}. Nothing was changed. To remove them, give the "
                f"{option('label')} alone."
            )
        with locked(self.connection, self.name) as writer, progress.task("Removing the scores"):
            record = self.record()
            if not force and (taken := self.users_own(list(record.written))):
                raise InputError(
                    f"More nodes of {self.name} have {listing(taken)} than wcycle wrote to. "
                    f"Nothing was changed. Move your values elsewhere, or remove them too with {option('force', True)}."
                )
            record.mark_stale(record.results)
            record.properties["state"] = "dropping"
            writer.commit(record.saving())
            for name in record.written:
                value = f"n.{quoted(name)}"
                query = f"""MATCH {self.nodes} WHERE {value} IS NOT NULL
                    WITH n LIMIT {_NODES_AT_ONCE} REMOVE {value} RETURN count(*)"""
                while writer.commit((query, {}))[0][0] == _NODES_AT_ONCE:
                    pass
            writer.commit(record.deleting())
