"""Pulls stored scores out of the database: the top group, or all."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import pandas as pd

from wcycle_neo4j.database.freshness import renewing, warn_if_outdated
from wcycle_neo4j.database.graphs.record import Record, find_record
from wcycle_neo4j.database.graphs.stored_graph import StoredGraph
from wcycle_neo4j.database.graphs.subgraph import Subgraph
from wcycle_neo4j.errors import InputError, counted, listing, option, spelled
from wcycle_neo4j.indicators import INDICATORS, warn_of_lengths
from wcycle_neo4j.network.edge_table import id_index
from wcycle_neo4j.options import DEFAULT_TOP, group_size, require_choice
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import CHOSEN_BY, columns_of


class NotStored(InputError):
    """The result that was asked for is not in the database, or is not current."""


def require_stored(graph: StoredGraph, record: Record, name: str) -> None:
    require_choice("indicator", name, [*INDICATORS, *CHOSEN_BY])
    if name in record.results:
        return
    what, handle, stored = (
        f"{name} group" if name in CHOSEN_BY else f"{name} scores",
        graph.handle,
        find_record(graph.connection, graph.name),
    )
    fault = f"{record.name!r} has no {what} (stored: {listing(record.results)})."
    if isinstance(handle, Subgraph) and stored and stored.results != record.results:
        fault = f"The results of {record.name!r} were made with other options. A new {option('prefix')} keeps them."
        handle, stored = replace(handle, prefix=f"{handle.prefix}new_"), Record(record.name)
    elif name in record.stale:
        fault = f"The {what} of {record.name!r}: being written, half written or out of date."
    remedy = renewing(handle, stored or record, [name])[0]
    raise NotStored(f"{fault} Run: {remedy}")


def top_nodes(
    graph: StoredGraph, record: Record, top: int | str | None, by: str, show: Sequence[str] = ()
) -> pd.DataFrame:
    require_stored(graph, record, by)
    graph.require_properties(show, "show")
    warn_if_outdated(graph, record, about=[by])
    warn_of_lengths(by, record.details(by))
    if top is None:
        top = max(record.details(by)["size"], 1) if by in CHOSEN_BY else DEFAULT_TOP
    size = group_size(top, record.properties["scored_nodes"])
    columns = _score_columns(record)
    if by in CHOSEN_BY:
        key, direction = graph.column(columns_of(by)[0]), "ASC"
        columns = [columns_of(by)[1], *columns]
    else:
        key, direction = graph.column(by), "DESC"
    table = _table(graph, columns, f"WHERE {key} IS NOT NULL", f"{key} {direction}, {graph.order}", size)
    table.insert(0, "rank", range(1, len(table) + 1))
    if by in CHOSEN_BY:
        chosen_on = record.details(by).get("subgraph")
        other = f" It was chosen with {spelled(chosen_on)}." if chosen_on else ""
        log.info(
            f"This is the stored {by} group of {counted(record.details(by)['size'], 'node')}, not the paper's.{other}"
        )
    if by == "wcycle" and top != "all" and (zeros := int((table[by] == 0).sum())):
        forest = record.details(by)["cycles"] == 0
        cause = "the network is a forest" if forest else "too few nodes lie on a cycle"
        log.info(f"The group is filled up in input order with {counted(zeros, 'node')} of WCycle 0: {cause}.")
    if show:
        from wcycle_neo4j.network.node_properties import beside_ids

        return beside_ids(table, graph.properties_of(show, f"WHERE {graph.id} IN $ids", ids=table["id"].tolist()))
    return table


def stored_group(graph: StoredGraph, name: str) -> list[Hashable]:
    rank = graph.column(columns_of(name)[0])
    return list(_table(graph, [], f"WHERE {rank} IS NOT NULL", rank, 2**31 - 1)["id"].tolist())


def stored_scores(graph: StoredGraph, record: Record) -> pd.DataFrame:
    names = _score_columns(record)
    ids, *values = graph.in_order("", [f"coalesce({graph.column(name)}, NaN)" for name in names])
    table = pd.DataFrame(dict(zip(names, map(list, values), strict=True)), id_index(ids).rename("id"))
    table.attrs["options"] = {name: record.details(name) for name in record.indicators}
    return table


def _score_columns(record: Record) -> list[str]:
    names = record.indicators
    return [*names, *(extra for name in names for extra in INDICATORS[name].extra_columns_with(record.details(name)))]


def _table(graph: StoredGraph, names: list[str], condition: str, order: str, size: int) -> pd.DataFrame:
    columns = "".join(f", collect(coalesce({graph.column(name)}, NaN))" for name in names)
    ((ids, *values),) = graph.connection.rows(
        f"MATCH {graph.nodes} {condition} WITH n ORDER BY {order} LIMIT $size "
        f"RETURN collect(coalesce({graph.id}, elementId(n))){columns}",
        size=size,
    )
    return pd.DataFrame({"id": id_index(ids)} | dict(zip(names, values, strict=True)))
