"""Selects a group in a stored graph, and stores it."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wcycle_neo4j.database.naming import quoted, require_storable
from wcycle_neo4j.database.projection import Catalogue
from wcycle_neo4j.database.ranking import stored_scores
from wcycle_neo4j.database.stored import Snapshot, StoredGraph
from wcycle_neo4j.database.write_back import Written, writing
from wcycle_neo4j.errors import unknown
from wcycle_neo4j.network import Network
from wcycle_neo4j.options import SELECTED, SELECTED_COLUMNS, SelectOptions
from wcycle_neo4j.selection.constraints import Constraints, Costs
from wcycle_neo4j.selection.select import Selection, select


def select_in_graph(
    catalogue: Catalogue,
    graph: StoredGraph,
    constrain: Callable[[Network, "Costs | None"], Constraints],
    cost: "str | Costs | None",
    options: SelectOptions,
    write: bool,
    overwrite: bool,
) -> Selection:
    with writing(catalogue, graph, list(SELECTED_COLUMNS) if write else [], overwrite) as (snapshot, store):
        network, record = snapshot.network, graph.record()
        constraints = constrain(network, _stored_costs(graph, snapshot, cost) if isinstance(cost, str) else cost)
        is_scored = "wcycle" in record.results and record.is_about(network.checksum)
        wcycle = stored_scores(graph, record)["wcycle"].reindex(network.ids).to_numpy() if is_scored else None
        selection = select(network, constraints, options, wcycle)
        if isinstance(cost, str):
            selection.settings["cost"] = cost
        store({SELECTED: _as_written(network, selection)})
    return selection


def _stored_costs(graph: StoredGraph, snapshot: Snapshot, name: str) -> pd.Series:
    """A node property by id, for the nodes that have it."""
    require_storable("--cost", name)
    cost = f"n.{quoted(name)}"
    ((elements, values),) = graph.connection.rows(
        f"MATCH {graph.nodes} WHERE {cost} IS NOT NULL RETURN collect(elementId(n)), collect({cost})"
    )
    if not elements:
        raise unknown("node property for --cost", name, graph.node_properties())
    places = pd.Index(snapshot.element_ids).get_indexer(elements)
    return pd.Series(values, index=snapshot.network.ids[places], dtype=object)[places >= 0]


def _as_written(network: Network, selection: Selection) -> Written:
    """Every other node gets a null, which clears an earlier selection."""
    places = network.places_of(selection.nodes)
    columns = {}
    for name, source in zip(SELECTED_COLUMNS, ("rank", "gain"), strict=True):
        columns[name] = np.full(network.node_count, None)
        columns[name][places] = selection.members[source].tolist()
    return Written(columns, selection.settings)
