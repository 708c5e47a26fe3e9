"""Pulls stored scores out of the database: the top group, or all."""

import pandas as pd

from wcycle_neo4j.database.record import Record
from wcycle_neo4j.database.stored import StoredGraph
from wcycle_neo4j.errors import InputError, counted, listing
from wcycle_neo4j.network.model import id_index
from wcycle_neo4j.options import (
    DEFAULT_TOP,
    ENSEMBLE_COLUMNS,
    RANKINGS,
    SELECTED,
    SELECTED_COLUMNS,
    group_size,
    require_choice,
)
from wcycle_neo4j.progress import log


class NotStored(InputError):
    """The result that was asked for is not in the database, or is not current."""


def require_stored(record: Record, name: str) -> None:
    require_choice("indicator", name, RANKINGS)
    if name in record.results:
        return
    what = "selected group" if name == SELECTED else f"{name} scores"
    remedy = "Run `wcycle select`." if name == SELECTED else f"Run `wcycle score` with --indicators {name}."
    if name in record.stale:
        raise NotStored(
            f"The {what} of {record.name!r}: being written, half written, out of date or made with other "
            f"options. {remedy}"
        )
    raise NotStored(f"{record.name!r} has no {what} (stored: {listing(record.results)}). {remedy}")


def top_nodes(graph: StoredGraph, record: Record, top: int | str | None, by: str) -> pd.DataFrame:
    require_stored(record, by)
    if top is None:
        top = record.details(by)["size"] if by == SELECTED else DEFAULT_TOP
    size = group_size(top, record.properties["scored_nodes"])
    columns = _score_columns(record)
    if by == SELECTED:
        key, direction = graph.column(SELECTED_COLUMNS[0]), "ASC"
        columns = [SELECTED_COLUMNS[1], *columns]
    else:
        key, direction = graph.column(by), "DESC"
    table = _table(graph, columns, f"WHERE {key} IS NOT NULL", f"{key} {direction}, {graph.order}", size)
    table.insert(0, "rank", range(1, len(table) + 1))
    if by == SELECTED:
        log.info(f"This is the stored selection of {counted(record.details(by)['size'], 'node')}, not the paper's.")
    if by == "wcycle" and top != "all" and (zeros := int((table[by] == 0).sum())):
        forest = record.details(by)["cycles"] == 0
        cause = "the network is a forest" if forest else "too few nodes lie on a cycle"
        log.info(f"The group is filled up in input order with {counted(zeros, 'node')} of WCycle 0: {cause}.")
    return table


def stored_scores(graph: StoredGraph, record: Record) -> pd.DataFrame:
    table = _table(graph, _score_columns(record), "", graph.order, 2**31 - 1).set_index("id")
    table.attrs["options"] = {name: record.details(name) for name in record.indicators}
    return table


def _score_columns(record: Record) -> list[str]:
    is_ensemble = "wcycle" in record.results and record.details("wcycle")["basis"] == "ensemble"
    return [*record.indicators, *(ENSEMBLE_COLUMNS if is_ensemble else ())]


def _table(graph: StoredGraph, names: list[str], condition: str, order: str, size: int) -> pd.DataFrame:
    columns = "".join(f", collect(coalesce({graph.column(name)}, NaN))" for name in names)
    ((ids, *values),) = graph.connection.rows(
        f"MATCH {graph.nodes} {condition} WITH n ORDER BY {order} LIMIT $size "
        f"RETURN collect(coalesce({graph.id}, elementId(n))){columns}",
        size=size,
    )
    return pd.DataFrame({"id": id_index(ids)} | dict(zip(names, values, strict=True)))
