"""Writes scores to the nodes, with a record that never claims more than is there."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcycle_neo4j import progress
from wcycle_neo4j.database.connection import Statement
from wcycle_neo4j.database.lock import Writer
from wcycle_neo4j.database.naming import quoted
from wcycle_neo4j.database.stored import Snapshot, StoredGraph
from wcycle_neo4j.errors import listing
from wcycle_neo4j.options import ENSEMBLE_COLUMNS

_BATCH = 25_000


class Written(NamedTuple):
    """One result: its columns in node order, the ranking one first, and its details for the record."""

    columns: dict[str, NDArray[Any]]
    details: dict[str, Any]


def write_scores(writer: Writer, graph: StoredGraph, snapshot: Snapshot, results: dict[str, Written]) -> None:
    """A small network changes in one transaction. For a large one the record says "scoring" until the end."""
    record = graph.record()
    columns = {name: values for result in results.values() for name, values in result.columns.items()}
    if "wcycle" in results:
        # An earlier ensemble's errors do not belong to another basis.
        for name in ENSEMBLE_COLUMNS:
            if name in record.written:
                columns.setdefault(name, np.full(len(snapshot.element_ids), None))
    earlier = set(record.results) - set(results)
    record.begin_scores(results, columns, snapshot.network.checksum)
    if outdated := sorted(earlier - set(record.results)):
        progress.log.warning(f"The network has changed, so its stored {listing(outdated)} no longer count.")

    assignments = ", ".join(f"n.{quoted(name)} = $columns[{index}][row]" for index, name in enumerate(columns))
    query = f"""
        UNWIND range(0, size($elements) - 1) AS row
        MATCH {graph.nodes} WHERE elementId(n) = $elements[row]
        SET {assignments}"""

    def batch(first: int) -> Statement:
        rows = slice(first, first + _BATCH)
        lists = [values[rows].tolist() for values in columns.values()]
        return query, {"elements": snapshot.element_ids[rows], "columns": lists}

    *firsts, last = range(0, len(snapshot.element_ids), _BATCH)
    with progress.task("Writing the scores", len(firsts) + 1) as step:
        if firsts:
            writer.commit(record.saving())
        for first in firsts:
            writer.commit(batch(first))
            step.advance()
        record.finish_scores({name: result.details for name, result in results.items()})
        writer.commit(batch(last), record.saving())
    graph.index(writer, [next(iter(result.columns)) for result in results.values()])
