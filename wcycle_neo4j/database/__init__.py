"""Networks and scores in Neo4j. This is the only code that speaks Bolt."""

from wcycle_neo4j.database.client import Database, connect
from wcycle_neo4j.database.graphs.subgraph import Subgraph

__all__ = ["Database", "Subgraph", "connect"]
