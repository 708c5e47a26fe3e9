"""Writes scores to the nodes, with a record that never claims more than is there."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wcycle_neo4j import progress
from wcycle_neo4j.database.connection import Statement
from wcycle_neo4j.database.lock import Writer
from wcycle_neo4j.database.naming import quoted
from wcycle_neo4j.database.stored import Snapshot, StoredGraph
from wcycle_neo4j.errors import listing

if TYPE_CHECKING:
    from wcycle_neo4j.indicators.catalogue import Scores

_BATCH = 25_000


def write_scores(writer: Writer, graph: StoredGraph, snapshot: Snapshot, computed: dict[str, Scores]) -> None:
    """A small network changes in one transaction. For a large one the record says "scoring" until the end."""
    record = graph.record()
    earlier = set(record.indicators) - set(computed)
    record.begin_scores(computed, computed, snapshot.network.checksum)
    if outdated := sorted(earlier - set(record.indicators)):
        progress.log.warning(f"The network has changed, so its stored {listing(outdated)} no longer count.")

    assignments = ", ".join(f"n.{quoted(name)} = $columns[{index}][row]" for index, name in enumerate(computed))
    query = f"""
        UNWIND range(0, size($elements) - 1) AS row
        MATCH {graph.nodes} WHERE elementId(n) = $elements[row]
        SET {assignments}"""

    def batch(first: int) -> Statement:
        rows = slice(first, first + _BATCH)
        columns = [scores.values[rows].tolist() for scores in computed.values()]
        return query, {"elements": snapshot.element_ids[rows], "columns": columns}

    *firsts, last = range(0, len(snapshot.element_ids), _BATCH)
    with progress.task("Writing the scores", len(firsts) + 1) as step:
        if firsts:
            writer.commit(record.saving())
        for first in firsts:
            writer.commit(batch(first))
            step.advance()
        record.finish_scores({name: scores.details for name, scores in computed.items()})
        writer.commit(batch(last), record.saving())
    graph.index(writer, list(computed))
