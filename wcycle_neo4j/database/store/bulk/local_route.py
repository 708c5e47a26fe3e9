"""Takes a large network into an empty local server with neo4j-admin, which is several times as fast as Bolt."""

from dataclasses import replace
from pathlib import Path

from wcycle_neo4j.database.bolt.connection import Connection
from wcycle_neo4j.database.bolt.naming import RECORD_LABEL
from wcycle_neo4j.database.store.bulk.disk import full_disk_explained, require_space
from wcycle_neo4j.errors import DatabaseError
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.server import LocalServer

# Below this, two starts of Java cost more than they save.
LARGE_EDGES = 2_000_000
# The CSV files and the store together.
BYTES_PER_ROW = 150
_BYTES_PER_CONTACT = 60
_REMEDY = "set WCYCLE_HOME to a folder on a larger disk"


def import_if_large_and_empty(connection: Connection, name: str, network: Network) -> bool:
    """Returns False, with nothing stored, where the network must go over Bolt."""
    server = connection.address.local
    if server is None or network.edge_count < LARGE_EDGES:
        return False
    with server.locked():
        if server.start().uri != connection.address.uri:  # the command that we waited for has restarted it
            _follow(connection, server)
        if not (server.can_replace_store() and _is_empty_and_idle(connection)):
            return False
        contacts = len(network.contacts.times) if network.contacts else 0
        needed = BYTES_PER_ROW * (network.node_count + network.edge_count) + _BYTES_PER_CONTACT * contacts
        require_space(server.home, needed, _REMEDY)
        log.info("The network is large and the local server is empty: importing with neo4j-admin, and restarting it.")
        try:
            is_imported = _replace_store(connection, server, name, network)
        except DatabaseError as error:
            if server.status() is None:
                raise
            log.warning("%s Importing over Bolt instead.", error)
            return False
        _follow(connection, server)
    if not is_imported:
        log.info("Another client has used the server meanwhile: importing over Bolt instead.")
    return is_imported


def _replace_store(connection: Connection, server: LocalServer, name: str, network: Network) -> bool:
    from wcycle_neo4j.database.store.bulk.admin_files import write_admin_files

    def write_input(folder: Path) -> list[str]:
        # Relative, since neo4j-admin would split the home's own path at a comma.
        return write_admin_files(network, name, folder, folder.relative_to(server.home))

    with full_disk_explained(server.home, _REMEDY):
        return server.replace_store(write_input, lambda: _is_empty_and_idle(connection))


def _follow(connection: Connection, server: LocalServer) -> None:
    connection.reconnect(replace(connection.address, uri=server.start().uri))


def _is_empty_and_idle(connection: Connection) -> bool:
    # Transactions come first: one that ends before this count has left its data for the later ones to find.
    counts = [
        "SHOW TRANSACTIONS YIELD transactionId RETURN count(*) - 1",
        "MATCH (n) RETURN count(n)",
        "SHOW INDEXES YIELD type, owningConstraint WHERE type <> 'LOOKUP' AND owningConstraint IS NULL RETURN count(*)",
        f"SHOW CONSTRAINTS YIELD labelsOrTypes WHERE labelsOrTypes <> ['{RECORD_LABEL}'] RETURN count(*)",
    ]
    if connection.has_gds:
        counts.append("CALL gds.graph.list() YIELD graphName RETURN count(*)")
    return not any(connection.value(query) for query in counts)
