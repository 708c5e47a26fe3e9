"""Tables of how far the groups spread: Figures 6, 7 and 10, and the comparison at the user's settings."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.evaluation.study import Study
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.selection.constraints import paper_cost
from wcycle_neo4j.spreading.intervals import mean_interval
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.models.wsir import Wsir
from wcycle_neo4j.spreading.rare_outbreaks import spread_table, unsure_note
from wcycle_neo4j.spreading.simulator import simulate
from wcycle_neo4j.spreading.starters import RANDOM, Group, NestedGroups, random_group

BETA_MULTIPLES = (1.0, 1.5, 2.0, 2.5, 3.0)
_MOST_STEPS_LISTED = 500

# The nodes reached in each outbreak, by size and group.
Reached = dict[int, dict[str, Ints]]


def _groups(study: Study, sizes: Sequence[int]) -> list[Group]:
    nested = [NestedGroups(ranked, sizes) for ranked in study.contenders.values()]
    return [*nested, *(random_group(study.network.node_count, size) for size in sizes)]


def reach(study: Study, model: Model, sizes: Sequence[int]) -> Reached:
    rows = simulate(study.network, model, _groups(study, sizes), study.options.runs, study.options.seed).reached
    names = [*study.contenders, RANDOM]
    return {size: dict(zip(names, rows[index :: len(sizes)], strict=True)) for index, size in enumerate(sizes)}


def along_steps(study: Study, model: Model, notes: list[str]) -> dict[str, pd.DataFrame]:
    """The mean reach after each step, or over time; of a long outbreak, after evenly spaced ones."""
    # No other table needs the delays then, which cost several times the outbreaks themselves.
    if model.mu < 1 and model.within is None and study.leaves_out("The spread step by step", notes):
        return {}
    runs, seed = study.options.runs, study.options.seed
    new = simulate(study.network, model, _groups(study, [study.size]), runs, seed, by_step=True).new_by_step
    names = model.steps(study.network, new.shape[1])
    last = len(names) - 1 if study.network.contacts else new.shape[1] - 1
    steps = np.unique(np.linspace(0, last, _MOST_STEPS_LISTED).round().astype(int))
    reached = new.cumsum(axis=1).take(steps, axis=1, mode="clip")
    means = pd.DataFrame(reached.T / runs, names[steps], [*study.contenders, RANDOM])
    table = means.rename_axis(columns="group").stack().reset_index(name="spread")
    return {"spread_by_time" if study.network.contacts else "spread_by_step": table}


def along_beta(study: Study, model: Model, notes: list[str]) -> dict[str, pd.DataFrame]:
    if not isinstance(model, Wsir):
        notes.append(f"The model {model.name} has no β, so the sweep over β is left out.")
        return {}
    sweep = model.at_multiples(study.network, BETA_MULTIPLES, notes)
    swept = {multiple: reach(study, other, [study.size]) for multiple, other in sweep.items()}
    by_name = {
        "spread_by_beta": {times: spread_by_size(study, sweep[times], swept[times]) for times in sweep},
        "differences_by_beta": {times: differences(swept[times]) for times in sweep},
    }
    tables = {name: stacked(parts, "multiple") for name, parts in by_name.items()}
    for table in tables.values():
        table.insert(1, "beta", [sweep[multiple].beta for multiple in table["multiple"]])
    return tables


def spread_by_size(study: Study, model: Model, reached: Reached, notes: list[str] | None = None) -> pd.DataFrame:
    """Each mean with its interval, and its lead over random groups in the same outbreaks."""
    tables = {}
    for size, counts in reached.items():
        leads = [mean_interval(row - counts[RANDOM], len(counts) - 1) for row in counts.values()]
        groups, probes = _groups(study, [size]), notes is not None and size == study.size
        table, widening = spread_table(study.network, model, groups, counts, study.options.seed, probes=probes)
        tables[size] = table.assign(low=table["low"].clip(lower=size))
        if notes is not None and probes and (note := unsure_note(table, widening, study.options.runs)):
            notes.append(note)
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
