"""Writes scores to the nodes, with a record that never claims more than is there."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wcycle_neo4j.database.bolt.connection import Statement
from wcycle_neo4j.database.bolt.naming import quoted
from wcycle_neo4j.database.freshness import renewing
from wcycle_neo4j.database.graphs.lock import Writer, locked
from wcycle_neo4j.database.graphs.record import Record, find_record
from wcycle_neo4j.database.graphs.stored_graph import Result, Snapshot, StoredGraph
from wcycle_neo4j.errors import counted, listing
from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.options import WriteOptions
from wcycle_neo4j.runtime import progress

_BATCH = 25_000
_LARGE = 100_000


class Written(NamedTuple):
    """One result: its columns in node order, the ranking one first, and its details for the record."""

    columns: dict[str, NDArray[Any]]
    details: Mapping[str, Any]


@contextmanager
def writing(
    graph: StoredGraph, columns: list[str], options: WriteOptions, read: Callable[[Record], Result]
) -> Iterator[tuple[Result, Callable[[Snapshot, dict[str, Written]], None]]]:
    """Give what `read` returns, and a function that stores results in these `columns` if the options allow it.

    The lock's transaction stays open from before the reading until after the writing. Neo4j reuses no id that
    is freed while an older transaction is open, so a deleted node's score cannot land on a new node. As it does not
    promise that, a node must also still have the `id` that it was read with.
    """
    if not (columns and options.write):
        yield graph.consistently(read), lambda snapshot, results: None
        return
    properties = [graph.prefix + name for name in columns]
    graph.record()
    with locked(graph.connection, graph.name) as writer:
        graph.require_writable(properties, options.overwrite)
        graph.announce_writing(columns)

        def store(snapshot: Snapshot, results: dict[str, Written]) -> None:
            # Computing may have taken hours.
            graph.require_writable(properties, options.overwrite)
            _write(writer, graph, snapshot, results)

        yield read(graph.record()), store


def _write(writer: Writer, graph: StoredGraph, snapshot: Snapshot, results: dict[str, Written]) -> None:
    """A small network changes in one transaction. For a large one the record says "scoring" until the end."""
    network, details = snapshot.network, {name: dict(result.details) for name, result in results.items()}
    record = graph.record_for(snapshot, details)
    columns = {name: values for result in results.values() for name, values in result.columns.items()}
    # Extra columns of an earlier run, such as an ensemble's errors, do not belong to the new scores.
    for name in (extra for key in results.keys() & INDICATORS for extra in INDICATORS[key].extra_columns):
        if graph.prefix + name in record.written:
            columns.setdefault(name, np.full(network.node_count, None))
    earlier = set((find_record(graph.connection, graph.name) or record).results) - set(results)
    record.begin_scores(results, [graph.prefix + name for name in columns], network.node_count)
    if (outdated := sorted(earlier - set(record.results))) and not graph.has_warned:
        commands = "\n  ".join(renewing(graph.handle, record, outdated))
        progress.log.warning(
            f"The graph, or how it is read, has changed: its stored {listing(outdated)} no longer count. "
            f"To renew them:\n  {commands}"
        )

    assignments = ", ".join(f"{graph.column(name)} = $columns[{index}][row]" for index, name in enumerate(columns))
    query = f"""
        UNWIND range(0, size($elements) - 1) AS row
        MATCH {graph.nodes} WHERE elementId(n) = $elements[row] AND {graph.id} = $ids[row]
        SET {assignments}
        RETURN count(*)"""

    def batch(first: int) -> Statement:
        rows = slice(first, first + _BATCH)
        lists = [values[rows].tolist() for values in columns.values()]
        return query, {"elements": snapshot.element_ids[rows], "ids": network.ids[rows].tolist(), "columns": lists}

    *firsts, last = range(0, len(snapshot.element_ids), _BATCH)
    ranking_columns = [next(iter(result.columns)) for result in results.values()]
    with progress.task("Writing the scores", network.node_count) as step:
        if firsts:
            writer.commit(record.saving())
        is_large = network.node_count > _LARGE
        if is_large:
            # Building an index anew is several times as fast as keeping it up to date.
            graph.drop_indexes(writer, ranking_columns)
        lanes = [firsts[::2], firsts[1::2]] if is_large else [firsts]
        found = writer.commit_lanes([map(batch, lane) for lane in lanes], step)
        forgetting = f"UNWIND $elements AS element MATCH {graph.nodes} WHERE elementId(n) = element REMOVE "
        outside = graph.outside(snapshot)
        for first in range(0, len(outside), _BATCH):
            # Outdated scores too, or they would pass for the user's own.
            removals = ", ".join(f"n.{quoted(name)}" for name in record.written)
            writer.commit((forgetting + removals, {"elements": outside[first : first + _BATCH]}))
        counts = {graph.prefix + name: int(pd.notna(values).sum()) for name, values in columns.items()}
        record.finish_scores(details, counts)
        found += writer.commit(record.saving(), batch(last))[0][0]
    if gone := network.node_count - found:
        progress.log.warning(f"{counted(gone, 'node')} left the graph while it was being scored, and got no score.")
    graph.index(writer, ranking_columns)
