"""Pulls the top group out of the stored scores."""

import pandas as pd

from wcycle_neo4j.database.naming import quoted
from wcycle_neo4j.database.record import Record
from wcycle_neo4j.database.stored import StoredGraph
from wcycle_neo4j.errors import InputError, counted, listing
from wcycle_neo4j.options import INDICATORS, group_size, require_choice
from wcycle_neo4j.progress import log


def require_stored(record: Record, indicator: str) -> None:
    require_choice("indicator", indicator, INDICATORS)
    if indicator in record.stale:
        raise InputError(
            f"The {indicator} scores of {record.name!r} are being written, half written or out of date. "
            f"Run `wcycle score` with --indicators {indicator}."
        )
    if indicator not in record.indicators:
        raise InputError(
            f"{record.name!r} has no {indicator} scores (stored: {listing(record.indicators)}). "
            f"Run `wcycle score` with --indicators {indicator}."
        )


def top_nodes(graph: StoredGraph, record: Record, top: int | str, by: str) -> pd.DataFrame:
    require_stored(record, by)
    indicators = [name for name in INDICATORS if name in record.indicators]
    score = f"n.{quoted(by)}"
    # Each value travels in a list of its own, since `collect` would skip a null.
    columns = ", ".join(f"collect([{value}])" for value in (graph.id, *(f"n.{quoted(name)}" for name in indicators)))
    (row,) = graph.connection.rows(
        f"""MATCH {graph.nodes} WHERE {score} IS NOT NULL
        WITH n ORDER BY {score} DESC, {graph.order} LIMIT $size
        RETURN {columns}""",
        size=group_size(top, record.properties["nodes"]),
    )
    table = pd.DataFrame({name: [cell[0] for cell in row[index]] for index, name in enumerate(["id", *indicators])})
    table.insert(0, "rank", range(1, len(table) + 1))
    if by == "wcycle" and top != "all" and (zeros := int((table[by] == 0).sum())):
        forest = record.details(by)["cycles"] == 0
        cause = "the network is a forest" if forest else "too few nodes lie on a cycle"
        log.info(f"The group is filled up in input order with {counted(zeros, 'node')} of WCycle 0: {cause}.")
    return table
