"""Tables of how far the groups spread: Figures 6, 7 and 10, and the comparison at the user's settings."""

import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd

from wcycle_neo4j.arrays import Ints
from wcycle_neo4j.evaluation.study import RANDOM, Study
from wcycle_neo4j.spreading.cost import paper_cost
from wcycle_neo4j.spreading.intervals import mean_interval
from wcycle_neo4j.spreading.model import Model, NoUsableThreshold, mean_weight, model_for, threshold
from wcycle_neo4j.spreading.outbreaks import Drawn, Ranked, random_group, simulate
from wcycle_neo4j.spreading.spread import outbreak_key

BETA_MULTIPLES = (1.0, 1.5, 2.0, 2.5, 3.0)
_STAND_IN_THRESHOLD = 0.2
_SCALED_NOTE = "weights scaled to mean 1"

# The nodes reached in each outbreak, by group and size.
Reached = dict[tuple[str, int], Ints]


def main_model(study: Study, beta: float | str, mu: float) -> Model:
    """As `spread` does, except that a network without a usable threshold gets a stand-in, not an error."""
    try:
        model = model_for(study.network, beta, mu)
    except NoUsableThreshold:
        model = Model(1.5 * _STAND_IN_THRESHOLD, mu, 1 / mean_weight(study.network))
        study.notes.append(
            f"This network has no threshold of which {beta} is a probability, so β is {model.beta:g}, "
            f"with {_SCALED_NOTE}. Set your own with --beta."
        )
        return model
    if model.weight_scale != 1:
        study.notes.append(f"{beta} the threshold would pass 1, so outbreaks run on {_SCALED_NOTE}.")
    return model


def reach(study: Study, model: Model, sizes: Sequence[int]) -> Reached:
    groups: list[Ranked | Drawn] = [Ranked(ranked, sizes) for ranked in study.rankings.values()]
    groups += [random_group(study.network.node_count, size) for size in sizes]
    outcome = simulate(study.network, model, groups, study.runs, outbreak_key(study.seed))
    return dict(zip(itertools.product([*study.rankings, RANDOM], sizes), outcome.reached, strict=True))


def spread_table(study: Study, reached: Reached) -> pd.DataFrame:
    """Each mean with its interval, and its lead over random groups in the same outbreaks."""
    rows = [
        (size, group, *mean_interval(counts), *mean_interval(counts - reached[RANDOM, size], len(study.rankings)))
        for (group, size), counts in reached.items()
    ]
    columns = ["size", "group", "spread", "low", "high", "over_random", "over_random_low", "over_random_high"]
    return pd.DataFrame(rows, columns=columns).sort_values("size", kind="stable", ignore_index=True)


def differences(reached: Reached) -> pd.DataFrame:
    """Every group against every other of its size, outbreak by outbreak."""
    groups = list(dict.fromkeys(group for group, _ in reached))
    rows = [
        (size, group, other, *mean_interval(counts - reached[other, size], len(groups) - 1))
        for (group, size), counts in reached.items()
        for other in groups
        if other != group
    ]
    return pd.DataFrame(rows, columns=["size", "group", "other", "difference", "low", "high"])


def beta_sweep(study: Study, mu: float) -> dict[float, Model]:
    """A model for each multiple of the threshold, all on the same weights so that they form one curve."""
    critical, scale = threshold(study.network), 1.0
    if critical is not None and critical * BETA_MULTIPLES[-1] > 1:
        critical, scale = critical * mean_weight(study.network), 1 / mean_weight(study.network)
        study.notes.append(f"Three times the threshold would pass 1, so the sweep over β runs on {_SCALED_NOTE}.")
    if critical is None or critical * BETA_MULTIPLES[1] > 1:
        critical, scale = _STAND_IN_THRESHOLD, 1 / mean_weight(study.network)
        study.notes.append(f"The sweep over β takes {critical} in place of a usable threshold.")
    models = {multiple: Model(multiple * critical, mu, scale) for multiple in BETA_MULTIPLES}
    if too_high := [f"{multiple:g}" for multiple, model in models.items() if model.beta > 1]:
        study.notes.append(f"{', '.join(too_high)} times the threshold is no probability, and is left out.")
    return {multiple: model for multiple, model in models.items() if model.beta <= 1}


def cost_by_size(study: Study, sizes: Sequence[int]) -> pd.DataFrame:
    """λ, the summed s / p(s) of a group. For random groups it is the exact expectation."""
    costs = paper_cost(study.network)
    rows = [(size, group, costs[ranked[:size]].sum()) for group, ranked in study.rankings.items() for size in sizes]
    rows += [(size, RANDOM, size * np.mean(costs)) for size in sizes]
    return pd.DataFrame(rows, columns=["size", "group", "cost"])
