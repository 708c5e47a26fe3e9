"""A user's own graph. We write only score properties and a record to it."""

import json
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.database.bolt.naming import quoted
from wcycle_neo4j.database.gds.projection import Catalogue
from wcycle_neo4j.database.gds.streaming import Scope, stream_graph
from wcycle_neo4j.database.graphs.lock import locked
from wcycle_neo4j.database.graphs.record import Record, all_records, find_record
from wcycle_neo4j.database.graphs.stored_graph import Snapshot, StoredGraph
from wcycle_neo4j.database.graphs.subgraph import Subgraph, flattened, for_the_record, from_properties, reads_alike
from wcycle_neo4j.database.graphs.weight_checks import checked_weight, require_label
from wcycle_neo4j.errors import InputError, counted, listing, option, unknown
from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.network.edge_table import EdgeTable, by_ends, id_index
from wcycle_neo4j.network.model import Network, network_of
from wcycle_neo4j.options import given
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.selection import SELECTED

_NODES_AT_ONCE = 50_000


def recorded_subgraph(record: Record) -> Subgraph:
    return from_properties(record.properties)


class OwnGraph(StoredGraph):
    def __init__(self, catalogue: Catalogue, subgraph: Subgraph) -> None:
        super().__init__(catalogue)
        self.subgraph = self.handle = subgraph
        self.name, self.prefix = str(subgraph), subgraph.prefix
        self.nodes = f"(n:{quoted(subgraph.label)})"
        self.id = self.order = "elementId(n)" if subgraph.id is None else f"n.{quoted(subgraph.id)}"

    def record(self) -> Record:
        """An empty one until the first scores are written. Results of other options count as stale."""
        record = find_record(self.connection, self.name)
        if record is None:
            require_label(self.connection, self.subgraph.label)
            record = Record(self.name, {"state": "ready"})
        elif not reads_alike(recorded := recorded_subgraph(record), self.subgraph):
            chosen = record.details(SELECTED) if SELECTED in record.results else {}
            is_ours = "subgraph" in chosen and reads_alike(Subgraph(**chosen["subgraph"]), self.subgraph)
            valid = [SELECTED] * is_ours
            if flattened(recorded) == flattened(self.subgraph):
                valid += [name for name in record.indicators if not INDICATORS[name].sees_direction]
                record.is_read_otherwise = True
            else:
                record.properties["scored_checksum"] = None
            if is_ours and len(valid) == 1:
                record.properties["scored_checksum"] = chosen["checksum"]
            record.mark_stale([name for name in record.results if name not in valid])
        record.properties.pop("subgraph_options", None)
        record.properties |= for_the_record(self.subgraph)
        return record

    def record_for(self, network: Network, details: dict[str, dict[str, Any]]) -> Record:
        """A selection on other options stands beside the scores, and notes what it was chosen on."""
        stored = find_record(self.connection, self.name)
        if (
            SELECTED in details
            and stored
            and stored.indicators
            and not reads_alike(recorded_subgraph(stored), self.subgraph)
        ):
            details[SELECTED] |= {"subgraph": given(self.subgraph), "checksum": network.checksum}
            return stored
        record = super().record_for(network, details)
        if stored and SELECTED in stored.results and SELECTED not in details and record.is_read_otherwise:
            self._keep_selection(stored, record, network)
        record.properties.update(nodes=network.node_count, edges=network.edge_count)
        record.properties.pop("arcs", None)
        if network.directed:
            record.properties["arcs"] = network.arc_count
        return record

    def _keep_selection(self, stored: Record, record: Record, network: Network) -> None:
        """Scoring the same edges with another direction is no request to drop the selection."""
        if replace(stored, is_read_otherwise=True).fits(network) and SELECTED not in record.results:
            chosen_on = {"subgraph": given(recorded_subgraph(stored)), "checksum": stored.properties["scored_checksum"]}
            record.properties.update(
                selected_options=json.dumps(chosen_on | stored.details(SELECTED)),
                results=[*record.results, SELECTED],
                stale=[name for name in record.stale if name != SELECTED],
            )

    def read(self) -> Snapshot:
        subgraph = self.subgraph
        require_label(self.connection, subgraph.label)
        with progress.task("Checking the weights"):
            weight = checked_weight(self.connection, subgraph)
        scope = Scope(subgraph.label, subgraph.relationship, (weight,) if weight else (), (self.id,))
        streamed = stream_graph(self.catalogue, scope)
        node_order = self._order_of(streamed.node_values[0])
        ids, place = id_index(streamed.node_values[0])[node_order], np.argsort(node_order)
        sources, targets = place[streamed.sources], place[streamed.targets]
        weights = streamed.relationship_values[0] if weight else np.ones(len(sources))
        # The server's own order is arbitrary, so even parallel relationships are sorted.
        pairs = np.minimum(sources, targets) * len(ids) + np.maximum(sources, targets)
        order = np.lexsort((np.nan_to_num(weights, nan=subgraph.default_weight or 0), 2 * pairs + (sources > targets)))
        sources, targets, weights = sources[order], targets[order], weights[order]
        locate = by_ends(f"{self.name}, the relationship", ids, sources, targets)
        network = network_of(EdgeTable(ids, sources, targets, weights, locate, [], np.isnan(weights)), subgraph)
        return Snapshot(network, [streamed.element_ids[node] for node in node_order.tolist()])

    def _order_of(self, ids: list[Any]) -> Ints:
        """As Cypher's ORDER BY has it, so that ties fall alike: text by code point, then numbers."""
        unusable = sum(type(value) not in (str, int, float) or value != value for value in ids)
        if unusable == len(ids) and self.subgraph.id not in (properties := self.property_names()):
            raise unknown(f"property of {self.subgraph.label!r} nodes:", self.subgraph.id, properties)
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
        if not self.prefix and find_record(self.connection, self.subgraph.label):
            raise InputError(
                f"{self.subgraph.label!r} is an imported network. Use its name alone, or give a {option('prefix')}."
            )
        for other in all_records(self.connection):
            if other.name != self.name and "subgraph" in other.properties and other.written.keys() & set(properties):
                label = quoted(recorded_subgraph(other).label)
                if self.connection.value(f"MATCH {self.nodes} WHERE n:{label} RETURN 1 LIMIT 1"):
                    raise InputError(
                        f"Some of these nodes hold the scores of {other.name}. Give a {option('prefix')} to keep both."
                    )
        super().require_writable(properties, overwrite)

    def remove_scores(self, force: bool) -> None:
        """Take away what we wrote, and leave the graph."""
        if find_record(self.connection, self.name) is None:
            raise InputError(f"wcycle has written nothing to {self.name}, and never deletes a graph of yours.")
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
