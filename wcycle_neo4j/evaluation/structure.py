"""Tables of how far apart and how unlike a group's members are, with random groups beside the indicators."""

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import option
from wcycle_neo4j.evaluation.dispersion import DISTANCE, SIMILARITY, PairMeasure, pair_means
from wcycle_neo4j.evaluation.study import SIZE_PERCENTS, Study
from wcycle_neo4j.indicators.shortest_paths import with_lengths
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.spreading.intervals import mean_interval
from wcycle_neo4j.spreading.starters import RANDOM

RANDOM_GROUPS = 10


def distance_by_size(study: Study, notes: list[str]) -> pd.DataFrame:
    """The mean shortest distance inside each group. `connected` is the share of its pairs that have one."""
    table = _by_size(
        study, "distance", DISTANCE, with_lengths(study.network, study.options.length_on(study.network)), notes
    )
    if (table["connected"] < 1).any():
        notes.append(
            "Some groups lie in several components. Their distance is the mean over the pairs that a path joins "
            "(the column `connected` gives their share), and is left empty if there is none."
        )
    if (table["size"] == 1).any():
        notes.append("The smallest size comes to a group of one node, which has no distance or similarity.")
    return table


def similarity_by_size(study: Study, notes: list[str]) -> pd.DataFrame:
    return _by_size(study, "similarity", SIMILARITY, study.network.adjacency, notes).drop(columns="connected")


def _by_size(study: Study, name: str, measure: PairMeasure, adjacency: Adjacency, notes: list[str]) -> pd.DataFrame:
    sizes, rng = study.sizes(SIZE_PERCENTS), np.random.default_rng(study.options.seed)
    by_chance = [rng.choice(study.network.node_count, sizes[-1], replace=False) for _ in range(RANDOM_GROUPS)]
    groups = [*study.contenders.values(), *by_chance]
    means, shares, sampled = pair_means(
        measure, adjacency, groups, sizes, study.options.exact, f"Measuring the groups' {name}"
    )
    if sampled:
        notes.append(
            f"The {name} inside a group is estimated from {sampled:,} of its {sizes[-1]:,} members, since all pairs "
            f"would take too long. Its intervals leave that error out. {option('exact', True)} measures all pairs."
        )
    rows = []
    for column, size in enumerate(sizes):
        for row, group in enumerate(study.contenders):
            rows.append((size, group, *[means[row, column]] * 3, shares[row, column]))
        drawn = means[-RANDOM_GROUPS:, column]
        drawn = drawn[~np.isnan(drawn)]
        mean, low, high = mean_interval(drawn) if len(drawn) > 1 else [drawn[0] if len(drawn) else np.nan] * 3
        rows.append((size, RANDOM, mean, np.maximum(low, 0.0), high, shares[-RANDOM_GROUPS:, column].mean()))
    return pd.DataFrame(rows, columns=["size", "group", name, "low", "high", "connected"])
