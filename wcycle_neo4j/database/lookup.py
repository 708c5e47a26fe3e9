"""From what a user names to the stored graph."""

from wcycle_neo4j.database.connection import Connection
from wcycle_neo4j.database.imported import ImportedGraph
from wcycle_neo4j.database.own import OwnGraph, recorded_subgraph
from wcycle_neo4j.database.record import find_record
from wcycle_neo4j.database.subgraph import Subgraph, completed_from, record_name


def stored_graph(connection: Connection, name: str | Subgraph, *, as_given: bool = False) -> ImportedGraph | OwnGraph:
    """A user's graph that has scores may also go by the name that `list` shows for it.

    Unless it is taken `as_given`, a Subgraph inherits the options that it was scored with.
    """
    if isinstance(name, Subgraph):
        record = None if as_given else find_record(connection, str(name))
        return OwnGraph(connection, completed_from(name, recorded_subgraph(record)) if record else name)
    if isinstance(name, str) and name.startswith("(:") and (record := find_record(connection, name)):
        return OwnGraph(connection, recorded_subgraph(record))
    return ImportedGraph(connection, name)


def graph_with_label(connection: Connection, label: str | Subgraph, prefix: str) -> ImportedGraph | OwnGraph:
    """For the shipped queries, which know a graph only by its label."""
    is_own = isinstance(label, str) and find_record(connection, record_name(label, prefix))
    return stored_graph(connection, record_name(str(label), prefix) if is_own else label)
