"""Groups on fresh outbreaks, with intervals that say no more than the sample shows."""

from functools import cached_property

import numpy as np
import pandas as pd

from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.spreading.intervals import mean_interval
from wcycle_neo4j.spreading.models import MOST_STEPS
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.rare_outbreaks import spread_table, unsure_note
from wcycle_neo4j.spreading.simulator import simulate
from wcycle_neo4j.spreading.starters import Group, Guarded, NestedGroups


class Trial:
    """The first of `groups` is on trial. Its rivals run through the same outbreaks: at once, or else when asked for."""

    def __init__(
        self, network: Network, model: Model, groups: dict[str, Group], runs: int, seed: int, *, with_rivals: bool
    ) -> None:
        self.network, self.model, self.groups, self.runs, self.seed = network, model, groups, runs, seed
        self.name = next(iter(groups))
        start = first.start if isinstance(first := groups[self.name], Guarded) else first
        self.has_known_start = isinstance(start, NestedGroups)
        self.size = len(start.places) if isinstance(start, NestedGroups) else 1
        self.guard_size = len(_members(first) or ()) if isinstance(first, Guarded) else None
        self.reached: dict[str, Ints] = {}
        self.times_reached = self._run(list(groups) if with_rivals else [self.name])

    def _run(self, names: list[str]) -> Ints:
        outcome = simulate(self.network, self.model, [self.groups[name] for name in names[::-1]], self.runs, self.seed)
        self.reached |= zip(names, outcome.reached[::-1], strict=True)
        return outcome.times_reached

    def _table(self, names: list[str]) -> tuple[pd.DataFrame, Floats]:
        reached, groups = {name: self.reached[name] for name in names}, [self.groups[name] for name in names]
        return spread_table(self.network, self.model, groups, reached, self.seed)

    @cached_property
    def _whole_table(self) -> tuple[pd.DataFrame, Floats]:
        return self._table(list(self.groups))

    def interval(self) -> tuple[float, float]:
        table, widening = self._whole_table if len(self.reached) == len(self.groups) else self._table([self.name])
        if self.runs > 1 and (note := unsure_note(table[:1], widening[:1], self.runs)):
            log.warning(note)
        return float(table["low"][0]), float(table["high"][0])

    def comparison(self) -> pd.DataFrame:
        if waiting := [name for name in self.groups if name not in self.reached]:
            self._run(waiting)
        table, doubts = self._whole_table
        rows = [(0.0, 0.0, 0.0)]
        for (name, group), doubt in list(zip(self.groups.items(), doubts, strict=True))[1:]:
            mean, low, high = mean_interval(self.reached[self.name] - self.reached[name], len(self.groups) - 1)
            is_same = _members(group) is not None and _members(group) == _members(self.groups[self.name])
            room = 0 if is_same else max(doubt, doubts[0])
            rows.append((mean, low - room, high + room))
        table[["difference", "difference_low", "difference_high"]] = rows
        return table

    def by_step(self) -> pd.Series:
        group = self.groups[self.name]
        (new,) = simulate(self.network, self.model, [group], self.runs, self.seed, by_step=True).new_by_step
        if new.sum() < self.reached[self.name].sum():
            log.warning(f"Some outbreaks last over {MOST_STEPS:,} steps. Only those steps are listed.")
        steps = self.model.steps(self.network, len(new))
        return pd.Series(np.pad(new, (0, len(steps) - len(new))).cumsum() / self.runs, steps, name="mean")


def _members(group: Group) -> set[int] | None:
    chosen = group.guard if isinstance(group, Guarded) else group
    return set(chosen.places.tolist()) if isinstance(chosen, NestedGroups) else None
