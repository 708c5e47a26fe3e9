"""Groups on fresh outbreaks, with intervals that say no more than the sample shows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import option
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.spreading.intervals import is_too_rare, mean_interval, spread_table
from wcycle_neo4j.spreading.models import MOST_STEPS
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.simulator import Group, NestedGroups, possible_reach, simulate


class Trial:
    """The first of `groups` is on trial. Its rivals run through the same outbreaks: at once, or else when asked for."""

    def __init__(
        self, network: Network, model: Model, groups: dict[str, Group], runs: int, seed: int, *, with_rivals: bool
    ) -> None:
        self.network, self.model, self.groups, self.runs, self.seed = network, model, groups, runs, seed
        self.name = next(iter(groups))
        self.size = len(groups[self.name][0])
        self.reached: dict[str, Ints] = {}
        self.times_reached = self._run(list(groups) if with_rivals else [self.name])

    def _run(self, names: list[str]) -> Ints:
        outcome = simulate(self.network, self.model, [self.groups[name] for name in names[::-1]], self.runs, self.seed)
        self.reached |= zip(names, outcome.reached[::-1], strict=True)
        return outcome.times_reached

    def _table(self, names: list[str]) -> tuple[pd.DataFrame, Ints]:
        reached, groups = {name: self.reached[name] for name in names}, [self.groups[name] for name in names]
        least, most = bounds_on(self.network, self.model, groups, list(reached.values()), self.seed)
        return spread_table(reached, least, most), most - least

    def interval(self) -> tuple[float, float]:
        table, (span,) = self._table([self.name])
        if is_unsure(self.reached[self.name], span):
            log.warning(too_rare_note("this group", self.runs))
        return float(table["low"][0]), float(table["high"][0])

    def comparison(self) -> pd.DataFrame:
        if waiting := [name for name in self.groups if name not in self.reached]:
            self._run(waiting)
        table, spans = self._table(list(self.groups))
        doubts = [
            3 / self.runs * span * is_too_rare(self.reached[name])
            for name, span in zip(self.groups, spans, strict=True)
        ]
        rows = [(0.0, 0.0, 0.0)]
        for (name, group), doubt in list(zip(self.groups.items(), doubts, strict=True))[1:]:
            mean, low, high = mean_interval(self.reached[self.name] - self.reached[name], len(self.groups) - 1)
            is_same = isinstance(group, NestedGroups) and set(group.places) == set(self.groups[self.name][0])
            room = 0 if is_same else max(doubt, doubts[0])
            rows.append((mean, low - room, high + room))
        table[["difference", "difference_low", "difference_high"]] = rows
        return table

    def by_step(self) -> pd.Series:
        group = self.groups[self.name]
        (new,) = simulate(self.network, self.model, [group], self.runs, self.seed, by_step=True).new_by_step
        if new.sum() < self.reached[self.name].sum():
            log.warning(f"Some outbreaks last over {MOST_STEPS:,} steps. Only those steps are listed.")
        steps = pd.RangeIndex(len(new) if self.model.within is None else self.model.within + 1, name="step")
        return pd.Series(new.cumsum() / self.runs, name="mean").reindex(steps).ffill()


def bounds_on(
    network: Network, model: Model, groups: Sequence[Group], reached: Sequence[Ints], seed: int
) -> tuple[Ints, Ints]:
    """On what each group can reach. Close ones take a search, and are needed only where outbreaks are too rare."""
    if any(map(is_too_rare, reached)):
        return possible_reach(network, model, groups, seed)
    least = [size if isinstance(group, NestedGroups) else 0 for group in groups for size in group.sizes]
    return np.array(least), np.full(len(least), network.node_count)


def is_unsure(reached: Ints, span: int) -> bool:
    """Whether outbreaks that were not seen could move the mean by enough to mention."""
    return is_too_rare(reached) and bool(3 / len(reached) * span > 0.03 * reached.mean())


def too_rare_note(who: str, runs: int) -> str:
    return (
        f"Few of the {runs:,} outbreaks of {who} differ from the rest, so the mean is unsure, and its interval "
        f"is widened to allow for outbreaks that were not seen. A spread with more {option('runs')} narrows it."
    )
