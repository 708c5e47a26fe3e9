"""Tables of how far the groups spread: Figures 6, 7 and 10, and the comparison at the user's settings."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.evaluation.study import Study
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.selection.constraints import paper_cost
from wcycle_neo4j.spreading.intervals import mean_interval, spread_table
from wcycle_neo4j.spreading.simulator import RANDOM, Group, NestedGroups, random_group, simulate
from wcycle_neo4j.spreading.worlds import Model

BETA_MULTIPLES = (1.0, 1.5, 2.0, 2.5, 3.0)

# The nodes reached in each outbreak, by size and group.
Reached = dict[int, dict[str, Ints]]


def reach(study: Study, model: Model, sizes: Sequence[int]) -> Reached:
    groups: list[Group] = [NestedGroups(ranked, sizes) for ranked in study.contenders.values()]
    groups += [random_group(study.network.node_count, size) for size in sizes]
    rows = simulate(study.network, model, groups, study.options.runs, study.options.seed).reached
    names = [*study.contenders, RANDOM]
    return {size: dict(zip(names, rows[index :: len(sizes)], strict=True)) for index, size in enumerate(sizes)}


def spread_by_size(study: Study, reached: Reached) -> pd.DataFrame:
    """Each mean with its interval, and its lead over random groups in the same outbreaks."""
    tables = {}
    for size, counts in reached.items():
        leads = [mean_interval(row - counts[RANDOM], len(counts) - 1) for row in counts.values()]
        tables[size] = spread_table(counts, study.network.node_count, size)
        tables[size][["over_random", "over_random_low", "over_random_high"]] = leads
    return stacked(tables, "size")


def differences(reached: Reached) -> pd.DataFrame:
    """Every group against every other of its size, outbreak by outbreak."""
    rows = [
        (size, group, other, *mean_interval(counts[group] - counts[other], len(counts) - 1))
        for size, counts in reached.items()
        for group, other in itertools.permutations(counts, 2)
    ]
    return pd.DataFrame(rows, columns=["size", "group", "other", "difference", "low", "high"])


def stacked(tables: Mapping[Any, pd.DataFrame], key: str) -> pd.DataFrame:
    return pd.concat(tables, names=[key]).reset_index(level=0).reset_index(drop=True)


def cost_by_size(study: Study, sizes: Sequence[int]) -> pd.DataFrame:
    """λ, the summed s / p(s) of a group. For random groups it is the exact expectation."""
    costs = paper_cost(study.network)
    rows = [(size, group, costs[ranked[:size]].sum()) for group, ranked in study.contenders.items() for size in sizes]
    rows += [(size, RANDOM, size * np.mean(costs)) for size in sizes]
    return pd.DataFrame(rows, columns=["size", "group", "cost"])
