"""An evaluation's tables as figures and a page."""

from wcycle_neo4j.report.page import write_report

__all__ = ["write_report"]
