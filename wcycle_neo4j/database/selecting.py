"""Reads costs from the nodes, and turns a selection into properties to store."""

import numpy as np
import pandas as pd

from wcycle_neo4j.database.naming import quoted, require_storable
from wcycle_neo4j.database.stored import Snapshot, StoredGraph
from wcycle_neo4j.database.write_back import Written
from wcycle_neo4j.errors import unknown
from wcycle_neo4j.network import Network
from wcycle_neo4j.options import SELECTED_COLUMNS
from wcycle_neo4j.selection.select import Selection


def stored_costs(graph: StoredGraph, snapshot: Snapshot, name: str) -> pd.Series:
    """A node property by id, for the nodes that have it."""
    require_storable("--cost", name)
    ((elements, values),) = graph.connection.rows(
        f"MATCH {graph.nodes} WHERE n.{quoted(name)} IS NOT NULL "
        f"RETURN collect(elementId(n)), collect(n.{quoted(name)})"
    )
    if not elements:
        raise unknown("node property for --cost", name, graph.node_properties())
    places = pd.Index(snapshot.element_ids).get_indexer(elements)
    return pd.Series(values, index=snapshot.network.ids[places], dtype=object)[places >= 0]


def as_written(network: Network, selection: Selection) -> Written:
    """Every other node gets a null, which clears an earlier selection."""
    places = network.places_of(selection.nodes)
    columns = {}
    for name, source in zip(SELECTED_COLUMNS, ("rank", "gain"), strict=True):
        columns[name] = np.full(network.node_count, None)
        columns[name][places] = selection.members[source].tolist()
    return Written(columns, selection.settings)
