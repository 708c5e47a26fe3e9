"""Lets public functions take a NetworkX graph or an edge table wherever they take a `Network`."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

import pandas as pd

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network.model import Network

if TYPE_CHECKING:
    import networkx as nx

GraphLike: TypeAlias = "Network | nx.Graph | pd.DataFrame"


def as_network(graph: GraphLike) -> Network:
    if isinstance(graph, Network):
        return graph
    if isinstance(graph, pd.DataFrame):
        return Network.from_pandas(graph)
    import networkx as nx

    if isinstance(graph, nx.Graph):
        return Network.from_networkx(graph)
    raise InputError(
        f"Expected a Network, a NetworkX graph or a pandas edge table, not a {type(graph).__name__}. "
        "Read a file with read_network(path)."
    )
