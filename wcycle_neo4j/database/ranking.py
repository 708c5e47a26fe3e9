"""Pulls stored scores out of the database: the top group, or all."""

import pandas as pd

from wcycle_neo4j.database.naming import quoted
from wcycle_neo4j.database.record import Record
from wcycle_neo4j.database.stored import StoredGraph
from wcycle_neo4j.errors import InputError, counted, listing
from wcycle_neo4j.network.model import id_index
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
    score = f"n.{quoted(by)}"
    size = group_size(top, record.properties["nodes"])
    table = _table(graph, record.indicators, f"WHERE {score} IS NOT NULL", f"{score} DESC, {graph.order}", size)
    table.insert(0, "rank", range(1, len(table) + 1))
    if by == "wcycle" and top != "all" and (zeros := int((table[by] == 0).sum())):
        forest = record.details(by)["cycles"] == 0
        cause = "the network is a forest" if forest else "too few nodes lie on a cycle"
        log.info(f"The group is filled up in input order with {counted(zeros, 'node')} of WCycle 0: {cause}.")
    return table


def stored_scores(graph: StoredGraph, record: Record, checksum: str | None = None) -> pd.DataFrame:
    """Given a `checksum`, scores count only if they were computed on that very network."""
    is_current = checksum in (None, record.properties.get("scored_checksum"))
    table = _table(graph, record.indicators if is_current else [], "", graph.order, 2**31 - 1).set_index("id")
    table.attrs["options"] = {name: record.details(name) for name in table}
    return table


def _table(graph: StoredGraph, indicators: list[str], condition: str, order: str, size: int) -> pd.DataFrame:
    names = [name for name in INDICATORS if name in indicators]
    columns = "".join(f", collect(coalesce(n.{quoted(name)}, NaN))" for name in names)
    ((ids, *values),) = graph.connection.rows(
        f"MATCH {graph.nodes} {condition} WITH n ORDER BY {order} LIMIT $size "
        f"RETURN collect(coalesce({graph.id}, elementId(n))){columns}",
        size=size,
    )
    return pd.DataFrame({"id": id_index(ids)} | dict(zip(names, values, strict=True)))
