"""`Network`, the one in-memory form of a weighted network, and the ways to make one."""

from wcycle_neo4j.network.model import Network

__all__ = ["Network"]
