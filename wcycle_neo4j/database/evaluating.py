"""Gathers what an evaluation needs from a stored graph."""

from collections.abc import Hashable
from typing import NamedTuple

import pandas as pd

from wcycle_neo4j.database.projection import Catalogue
from wcycle_neo4j.database.ranking import stored_scores, top_nodes
from wcycle_neo4j.database.record import Record
from wcycle_neo4j.database.scoring import score_graph
from wcycle_neo4j.database.stored import StoredGraph
from wcycle_neo4j.network import Network
from wcycle_neo4j.options import PAPER_INDICATORS, SELECTED, ScoreOptions
from wcycle_neo4j.progress import log


class Scored(NamedTuple):
    network: Network
    scores: pd.DataFrame
    selection: list[Hashable]


def scored_network(
    catalogue: Catalogue, graph: StoredGraph, options: ScoreOptions, write: bool, overwrite: bool
) -> Scored:
    """The network with the results that are stored for it as it is now. Missing ones of the paper's are computed."""

    def read(record: Record) -> Scored:
        network = graph.read(catalogue).network
        if not record.is_about(network.checksum):
            return Scored(network, pd.DataFrame(index=network.ids), [])
        selection = top_nodes(graph, record, None, SELECTED)["id"].tolist() if SELECTED in record.results else []
        return Scored(network, stored_scores(graph, record), selection)

    stored = graph.consistently(read)
    made_with = stored.scores.attrs.get("options", {})
    usable = {
        name
        for name, details in made_with.items()
        if (details.get("exact", True) or not options.exact) and details.get("length", options.length) == options.length
    }
    missing = [indicator for indicator in PAPER_INDICATORS if indicator not in usable]
    if not missing:
        return stored
    log.info(f"Computing the missing scores: {', '.join(missing)}.")
    computed = score_graph(catalogue, graph, missing, options, write, overwrite)
    scores = stored.scores.drop(columns=missing, errors="ignore").join(computed)
    scores.attrs["options"] = made_with | computed.attrs["options"]
    return stored._replace(scores=scores)
