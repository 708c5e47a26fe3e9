"""The page that sets the paper beside our run of it."""

from wcycle_neo4j.report.reproduction.page import write_reproduction

__all__ = ["write_reproduction"]
