"""A stored graph with its results, as a picture or as a file for other programs. Nothing is stored."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from wcycle_neo4j.database.bolt.naming import quoted
from wcycle_neo4j.database.graphs.imported_graph import ImportedGraph
from wcycle_neo4j.database.graphs.record import Record
from wcycle_neo4j.database.graphs.stored_graph import StoredGraph
from wcycle_neo4j.database.jobs import GraphWithResults, forest_finder, with_results
from wcycle_neo4j.database.ranking import NotStored, require_stored
from wcycle_neo4j.errors import listing
from wcycle_neo4j.files.exporting import export
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import RunOptions, ShowOptions, given, group_size, settings_of, suggested
from wcycle_neo4j.report.picture_options import DrawOptions
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import CHOSEN_BY, columns_of
from wcycle_neo4j.spreading.models import SpreadOptions

if TYPE_CHECKING:
    from wcycle_neo4j.report.picture import Picture

_MOST_FETCHED = 20


def _users_properties(graph: StoredGraph, record: Record) -> list[str]:
    ours = {*record.written, *(("id", "position") if isinstance(graph, ImportedGraph) else ())}
    names = [name for name in graph.property_names() if name not in ours and f"n.{quoted(name)}" != graph.id]
    return list(dict.fromkeys([*(name for name in record.node_properties if name in names), *names]))


def export_graph(graph: StoredGraph, path: Path) -> Path:
    def read(record: Record) -> tuple[Network, pd.DataFrame]:
        stored = with_results(graph, ShowOptions(), record)
        network, table = graph.with_properties(stored.snapshot.network, _users_properties(graph, record)), stored.scores
        if columns := [column for group in stored.groups for column in columns_of(group)]:
            groups = graph.properties_of([graph.prefix + column for column in columns]).set_axis(columns, axis=1)
            table = table.assign(**groups.reindex(network.ids))
        if stale := [name for name in (*record.indicators, *record.groups) if name not in (*table, *stored.groups)]:
            log.warning(f"The file leaves out {listing(stale)}, which are not current.")
        elif table.columns.empty:
            log.warning(f"The file has no scores, since none are stored. Run: {suggested('score', graph.handle)}")
        return network, table.add_prefix(graph.prefix)

    network, table = graph.consistently(read)
    return export(network, path, table)


def draw_graph(graph: StoredGraph, options: DrawOptions) -> "Picture":
    from wcycle_neo4j.report.picture import picture_of

    group = options.by if options.by in CHOSEN_BY and options.nodes is None else None

    def read(record: Record) -> tuple[Record, GraphWithResults]:
        if group:
            require_stored(graph, record, group)
        stored = with_results(graph, options, record)
        if not options.show:
            graph.with_properties(stored.snapshot.network, _users_properties(graph, record)[:_MOST_FETCHED])
        return record, stored

    record, stored = graph.consistently(read)
    network, sources = stored.snapshot.network, None
    if group:
        if group not in stored.groups:
            remedy = suggested(CHOSEN_BY[group], graph.handle)
            raise NotStored(f"The {group} group of {record.name!r} was chosen on another network. Run: {remedy}")
        chosen, members = record.details(group), stored.groups[group]
        size = len(members) if options.top is None else group_size(options.top, network.node_count)
        # Unless told otherwise, it is shown in the outbreaks that it was chosen for.
        names = [name for name in settings_of(SpreadOptions) if name not in settings_of(RunOptions)]
        model = (
            {}
            if given(options).keys() & names
            else {name: chosen[name] for name in names if chosen.get(name) is not None}
        )
        options, sources = replace(options, nodes=members[:size], top=None, **model), chosen.get("sources")
    return picture_of(network, str(graph.handle), stored.scores, options, sources, forest_finder(graph))
