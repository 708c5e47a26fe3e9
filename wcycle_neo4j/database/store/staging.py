"""Imports a network under a staging label, and gives it its name in one transaction.

So readers see the old network or the new one, whole, wherever the import is cut short.
"""

import math
from collections.abc import Iterator

import numpy as np

from wcycle_neo4j.database.bolt.connection import Statement
from wcycle_neo4j.database.bolt.naming import LINK_TYPE, NODE_LABEL, PAIR_WEIGHT, TIMES, quoted, staged_label
from wcycle_neo4j.database.graphs.imported_graph import ImportedGraph
from wcycle_neo4j.database.graphs.lock import Writer, locked
from wcycle_neo4j.database.graphs.record import Record, find_record
from wcycle_neo4j.database.store.bulk.local_route import import_if_large_and_empty
from wcycle_neo4j.database.store.removal import clear_leftovers, refuse_users_additions, retiring
from wcycle_neo4j.database.store.stored_form import as_storable, contact_lists, imported_record, link_properties
from wcycle_neo4j.database.store.stored_properties import add_properties, rows_of
from wcycle_neo4j.errors import DatabaseError, InputError, counted, option
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Ints

_BATCH = 20_000
_CONTACTS_AT_ONCE = 200_000
_EDGES_FOR_TWO_LANES = 200_000


def import_network(graph: ImportedGraph, network: Network, replace: bool, force: bool) -> bool:
    """Returns False where the very same network is there already."""
    network = as_storable(network)
    if import_if_large_and_empty(graph.connection, graph.name, network):
        return True
    _refuse_users_label(graph)
    with locked(graph.connection, graph.name) as writer:
        old = find_record(graph.connection, graph.name)
        if old and old.is_whole:
            same = old.properties["checksum"] == network.checksum and _has_size_of(graph, graph.name, network)
            if same and not replace:
                clear_leftovers(writer, graph.name)
                add_properties(writer, graph, network)
                return False
            if not replace:
                noun = "arcs" if "arcs" in old.properties else "edges"
                is_timed = bool(old.contact_lists)
                raise InputError(
                    f"{graph.name!r} already names a different network ({old.properties['nodes']:,} nodes and "
                    f"{old.properties[noun]:,} {noun}{', in time,' * is_timed} when imported). Choose another "
                    f"{option('name')}, or delete that one with {option('replace', True)}."
                )
            if not force:
                refuse_users_additions(graph, old)
        else:
            writer.commit(Record(graph.name, {"state": "importing"}).saving())
        clear_leftovers(writer, graph.name)
        _stage(writer, staged_label(graph.name), network)
        _publish(writer, graph, network)
        clear_leftovers(writer, graph.name)
    return True


def _refuse_users_label(graph: ImportedGraph) -> None:
    count = graph.connection.value(f"MATCH (n:{quoted(graph.name)}) WHERE NOT n:{NODE_LABEL} RETURN count(n)")
    if count:
        raise InputError(
            f"The label {graph.name!r} is on {counted(count, 'node')} of your own. Choose another {option('name')}."
        )


def _has_size_of(graph: ImportedGraph, label: str, network: Network) -> bool:
    nodes = graph.connection.value(f"MATCH (n:{quoted(label)}) RETURN count(n)")
    edges = graph.connection.value(f"MATCH (:{quoted(label)})-[link:{LINK_TYPE}]->() RETURN count(link)")
    return (nodes, edges) == (network.node_count, len(network.links.weights))


def _stage(writer: Writer, label: str, network: Network) -> None:
    create_nodes = f"""
        UNWIND range(0, size($ids) - 1) AS row
        CREATE (n:{label} {{id: $ids[row], position: $first + row}})
        {"SET n += $properties[row]" * bool(len(network.node_properties.columns))}
        RETURN collect(elementId(n))"""
    links, properties, lists = network.links, link_properties(network), contact_lists(network)
    assignments = ", ".join(f"{name}: ${name}[row]" for name in (*properties, *lists))
    create_links = f"""
        UNWIND range(0, size($sources) - 1) AS row
        MATCH (source) WHERE elementId(source) = $sources[row]
        MATCH (target) WHERE elementId(target) = $targets[row]
        CREATE (source)-[:{LINK_TYPE} {{{assignments}}}]->(target)
        RETURN count(*)"""
    element_ids = np.empty(network.node_count, object)
    with progress.task("Importing nodes", network.node_count) as step:
        for first in range(0, network.node_count, _BATCH):
            ids = network.ids[first : first + _BATCH].tolist()
            batch = {
                "ids": ids,
                "first": first,
                "properties": rows_of(network.node_properties.iloc[first : first + _BATCH]),
            }
            element_ids[first : first + _BATCH] = writer.commit((create_nodes, batch))[0][0]
            step.advance(len(ids))

    def batches(edges: Ints) -> Iterator[Statement]:
        cuts = np.arange(_BATCH, len(edges), _BATCH)
        if lists:
            contacts = np.diff(lists[TIMES].offsets)[edges].cumsum()
            cuts = np.union1d(cuts, 1 + np.flatnonzero(np.diff(contacts // _CONTACTS_AT_ONCE)))
        for rows in filter(len, np.split(edges, cuts)):
            columns = {"sources": element_ids[links.sources[rows]], "targets": element_ids[links.targets[rows]]}
            columns |= {name: values[rows] for name, values in properties.items()}
            if PAIR_WEIGHT in columns:
                columns[PAIR_WEIGHT] = np.where(np.isnan(columns[PAIR_WEIGHT]), np.array(None), columns[PAIR_WEIGHT])
            columns |= {name: values.take(rows) for name, values in lists.items()}
            yield create_links, {name: values.tolist() for name, values in columns.items()}

    with progress.task("Importing edges", len(links.weights)) as step:
        for lanes in _rounds(network):
            writer.commit_lanes([batches(edges) for edges in lanes], step)


def _rounds(network: Network) -> list[list[Ints]]:
    """Edges in rounds of two lanes that share no node, so that two writers never wait for each other.

    Within a lane, edges between the same stretches of nodes go together, since a transaction pays for each
    node that it touches.
    """
    sources, targets, _ = network.links
    if len(sources) < _EDGES_FOR_TWO_LANES:
        return [[np.arange(len(sources))]]
    lower, upper = np.minimum(sources, targets), np.maximum(sources, targets)
    stretch = max(1, int(network.node_count * math.sqrt(_BATCH / len(sources))))
    order = np.argsort((lower // stretch).astype(np.int64) * network.node_count + upper)
    # Nodes fall into four classes. Each round pairs the classes off, but for one that keeps within them.
    first, second = lower[order] % 4, upper[order] % 4
    in_first_lane = np.where(first == second, first < 2, np.minimum(first, second) == 0)
    rounds = [first ^ second == difference for difference in range(4)]
    return [[order[in_round & in_first_lane], order[in_round & ~in_first_lane]] for in_round in rounds]


def _publish(writer: Writer, graph: ImportedGraph, network: Network) -> None:
    staged = staged_label(graph.name)
    if not _has_size_of(graph, staged, network):
        raise DatabaseError(f"The staged copy of {graph.name!r} was changed during the import. Run it again.")
    with progress.task("Publishing the network"):
        graph.drop_indexes(writer)
        writer.commit(
            retiring(graph),
            (f"MATCH (n:{staged}) REMOVE n:{staged} SET n:{quoted(graph.name)}:{NODE_LABEL}", {}),
            imported_record(graph.name, network).saving(),
        )
