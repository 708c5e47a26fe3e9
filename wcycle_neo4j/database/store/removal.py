"""Deletes imported networks, and nothing that users added to them."""

from wcycle_neo4j.database.bolt.connection import Statement
from wcycle_neo4j.database.bolt.naming import LINK_TYPE, NODE_LABEL, PAIR_WEIGHT, quoted, retired_label, staged_label
from wcycle_neo4j.database.graphs.imported_graph import ImportedGraph
from wcycle_neo4j.database.graphs.lock import Writer, locked
from wcycle_neo4j.database.graphs.record import Record
from wcycle_neo4j.errors import InputError, listing, option
from wcycle_neo4j.runtime import progress

_NODES_AT_ONCE = 5_000
_LINKS_AT_ONCE = 20_000


def drop_network(graph: ImportedGraph, force: bool) -> None:
    graph.any_record()
    with locked(graph.connection, graph.name) as writer:
        record = graph.any_record()
        if not force:
            refuse_users_additions(graph, record)
        graph.drop_indexes(writer)
        writer.commit(retiring(graph), Record(graph.name, {"state": "dropping"}).saving())
        clear_leftovers(writer, graph.name)
        writer.commit(record.deleting())


def retiring(graph: ImportedGraph) -> Statement:
    """The statement that hides the network's nodes from readers, to be deleted at leisure."""
    return (
        f"MATCH {graph.nodes} REMOVE n:{quoted(graph.name)}:{NODE_LABEL} SET n:{retired_label(graph.name)}",
        {},
    )


def refuse_users_additions(graph: ImportedGraph, record: Record) -> None:
    """Deleting our nodes would take along whatever users have attached to them."""
    link = f"MATCH {graph.nodes}-[link:{LINK_TYPE}]->()"
    searches = {
        "relationships": f"""
            MATCH {graph.nodes}-[link]-(other)
            WHERE type(link) <> '{LINK_TYPE}' OR NOT other:{quoted(graph.name)} OR link.position IS NULL
            RETURN collect(DISTINCT type(link))""",
        "labels": f"""
            MATCH {graph.nodes} UNWIND labels(n) AS label
            WITH label WHERE NOT label IN $labels RETURN collect(DISTINCT label)""",
        "node properties": f"""
            MATCH {graph.nodes} UNWIND keys(n) AS key
            WITH key WHERE NOT key IN $properties RETURN collect(DISTINCT key)""",
        "link properties": f"""
            {link} UNWIND keys(link) AS key
            WITH key WHERE NOT key IN $on_links RETURN collect(DISTINCT key)""",
    }
    ours = {
        "labels": [graph.name, NODE_LABEL],
        "properties": ["id", "position", *record.written, *record.node_properties],
    }
    ours["on_links"] = ["weight", "position", *[PAIR_WEIGHT] * bool(record.properties.get("pair_weights"))]
    ours["on_links"] += record.contact_lists
    with progress.task("Looking for your own additions to the network"):
        found = {kind: graph.connection.value(query, **ours) for kind, query in searches.items()}
    if additions := [f"{kind} {listing(sorted(names), 5)}" for kind, names in found.items() if names]:
        raise InputError(
            f"{graph.name!r} carries data that wcycle did not create: {'; '.join(additions)}. "
            f"Nothing was changed. Move that data elsewhere, or delete it too with {option('force', True)}."
        )


def clear_leftovers(writer: Writer, name: str) -> None:
    """Delete staged and retired nodes, in transactions small enough for any server."""
    for label in (staged_label(name), retired_label(name)):
        remaining = writer.connection.value(f"MATCH (n:{label}) RETURN count(n)")
        some_nodes = f"MATCH (n:{label}) WITH n LIMIT {_NODES_AT_ONCE}"
        delete_links = f"""
            {some_nodes} MATCH (n)-[link]-() WITH DISTINCT link LIMIT {_LINKS_AT_ONCE}
            DELETE link RETURN count(*)"""
        with progress.task("Deleting old nodes", remaining) as step:
            while remaining > step.done:
                while writer.commit((delete_links, {}))[0][0] == _LINKS_AT_ONCE:
                    pass
                writer.commit((f"{some_nodes} DETACH DELETE n", {}))
                step.advance(_NODES_AT_ONCE)
