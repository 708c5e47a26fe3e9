"""The main job: stream a stored graph, score it, and write the scores back."""

import pandas as pd

from wcycle_neo4j.database.projection import Catalogue
from wcycle_neo4j.database.stored import StoredGraph
from wcycle_neo4j.database.write_back import Written, writing
from wcycle_neo4j.indicators.catalogue import as_table, compute_all
from wcycle_neo4j.indicators.cycles.tree import ForestFinder, scipy_forest
from wcycle_neo4j.options import ENSEMBLE_COLUMNS, ScoreOptions


def forest_finder(catalogue: Catalogue) -> ForestFinder:
    return catalogue.spanning_forest if catalogue.connection.has_gds else scipy_forest


def score_graph(
    catalogue: Catalogue, graph: StoredGraph, names: list[str], options: ScoreOptions, write: bool, overwrite: bool
) -> pd.DataFrame:
    columns = [*names, *(ENSEMBLE_COLUMNS if options.basis == "ensemble" and "wcycle" in names else ())]
    with writing(catalogue, graph, columns if write else [], overwrite) as (snapshot, store):
        computed = compute_all(snapshot.network, names, options, forest_finder(catalogue))
        store(
            {key: Written({key: result.values} | result.companions, result.details) for key, result in computed.items()}
        )
    return as_table(snapshot.network, computed)
