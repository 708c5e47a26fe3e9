"""A Neo4j of the user's own, with GDS and Neo4j Browser, run from packages alone."""

from wcycle_neo4j.server.local import LocalServer, ServerInfo

__all__ = ["LocalServer", "ServerInfo"]
