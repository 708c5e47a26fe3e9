"""WSIR on contacts in time: each is tried once, in their order, and a node may recover after an exponential time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network.column_values import ticks_per_second
from wcycle_neo4j.network.contacts import Contacts
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Ints, Words
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.spreading.models import SpreadOptions, parse_duration
from wcycle_neo4j.spreading.models.backwards import Sets
from wcycle_neo4j.spreading.models.base import CERTAIN, Spreader
from wcycle_neo4j.spreading.models.timeline import (
    Arrivals,
    OpenContacts,
    Timeline,
    arrivals_of,
    infect_in_time,
    sample_open,
    sample_sets_in_time,
)
from wcycle_neo4j.spreading.models.wsir import Wsir
from wcycle_neo4j.spreading.worlds import BLOCK, EVERY_WORLD

_MOST_MOMENTS = 400


@dataclass(frozen=True, kw_only=True)
class Timed(Wsir):
    is_directed: bool = False
    duration: float = math.inf
    asked_duration: float | str | None = None
    moments: tuple[float, ...] = field(default=(), repr=False)  # at which the reach so far is listed

    @classmethod
    def of(cls, network: Network, options: SpreadOptions, notes: list[str] | None = None) -> "Timed":
        _refuse_steps(options)
        contacts = _contacts(network)
        summed = Wsir.of(network, options, notes)
        duration = math.inf if options.duration is None else parse_duration(options.duration)
        if options.duration is not None and (doubt := _doubt_about(str(options.duration).strip(), duration, contacts)):
            (log.warning if notes is None else notes.append)(doubt)
        moments = contacts.times[np.append(np.diff(contacts.times) > 0, True)]
        if len(moments) > _MOST_MOMENTS:
            moments = np.linspace(moments[0], moments[-1], _MOST_MOMENTS)
        own: dict[str, Any] = {
            "is_directed": network.directed,
            "duration": duration,
            "asked_duration": options.duration,
            "mu": 1.0,
            "moments": tuple(moments.tolist()),
        }
        return cls(**(vars(summed) | own))

    def on_summed(self) -> Wsir:
        """The same contacts, each tried once, but in any order and without recovery."""
        return Wsir(name=self.name, beta=self.beta, weight_scale=self.weight_scale, is_symmetric=not self.is_directed)

    @property
    def settings(self) -> dict[str, Any]:
        return super().settings | {"mu": None, "duration": self.asked_duration}

    @property
    def is_transitive(self) -> bool:
        return False

    @property
    def step_count(self) -> int:
        return len(self.moments)

    def steps(self, network: Network, lasting: int) -> pd.Index:
        return _contacts(network).shown(np.array(self.moments)).rename("time")

    def forward_arcs(self, network: Network) -> Timeline:
        sources, targets, times, weights, *_ = _contacts(network)
        first_times = np.full(network.node_count, np.inf)
        for ends in (sources, targets):
            np.minimum.at(first_times, ends, times)
        return Timeline(sources, targets, times, weights, first_times)

    def open_contacts(self, timeline: Timeline, key: np.uint64, blocks: range) -> Iterator[OpenContacts]:
        """Of each block. The next one overwrites them."""
        room = OpenContacts._make(np.empty(len(timeline.times), kind) for kind in ("u4", "u4", "f8", "u8"))
        for block in blocks:
            count = sample_open(timeline, self.hazard, key, block, room)
            yield OpenContacts._make(column[:count] for column in room)

    def spreaders(self, arcs: Timeline, key: np.uint64, blocks: range, *, by_step: bool = False) -> Iterator[Spreader]:
        until = np.empty((len(arcs.first_times) * (self.duration < math.inf), BLOCK))
        for block, contacts in zip(blocks, self.open_contacts(arcs, key, blocks), strict=True):
            yield self._sweep(contacts, arcs, (self.is_directed, self.duration, key, block), until)

    def extremes(self, network: Network) -> Iterator[Spreader]:
        timeline = self.forward_arcs(network)
        is_certain = timeline.weights >= CERTAIN / self.hazard if self.hazard and self.duration == math.inf else False
        for is_open in (is_certain, self.hazard > 0):
            contacts = OpenContacts(*timeline[:3], np.full(len(timeline.times), EVERY_WORLD) * is_open)
            yield self._sweep(contacts, timeline, (self.is_directed, math.inf, np.uint64(0), 0), np.empty((0, BLOCK)))

    def _sweep(self, contacts: OpenContacts, timeline: Timeline, rules: Any, until: Floats) -> Spreader:
        moments = np.array(self.moments)

        def spreader(fresh: Words, infected: Words, counted_in: np.uint64, new: Ints) -> Ints:
            return infect_in_time(
                contacts, timeline.first_times, rules, fresh, infected, until, counted_in, moments, new
            )

        return spreader

    def backward_arcs(self, network: Network) -> Arrivals:
        return arrivals_of(self.forward_arcs(network), self.is_directed, self.hazard, CERTAIN)

    def sample_sets(self, arcs: Arrivals, key: np.uint64, first: int, sets: Sets) -> int:
        return sample_sets_in_time(arcs, self.duration, key, first, sets)


def _contacts(network: Network) -> Contacts:
    assert network.contacts
    return network.contacts


def _refuse_steps(options: SpreadOptions) -> None:
    for is_given, named, instead in (
        (options.model != "wsir", option("model", options.model), f"each contact transmits by {option('beta')}"),
        (options.mu is not None, option("mu"), f"{option('duration')} sets how long a node stays infectious"),
        (options.within is not None, option("within"), f"a window is set at reading, with {option('where')}"),
    ):
        if is_given:
            raise InputError(f"{named} does not apply to a network in time, which has no steps. There, {instead}.")


def _doubt_about(asked: str, duration: float, contacts: Contacts) -> str:
    """Whether the duration may be in another unit than the times."""
    ticks, span = ticks_per_second(contacts.times[[0, -1]]) or 1, contacts.times[-1] - contacts.times[0]
    if asked[-1].isalpha() and not contacts.dated:
        taken = f"{option('duration', asked)} takes the times to be seconds"
        if ticks > 1:
            meant = option("duration", round(duration * ticks))
            return f"{taken}, but they look like Unix times with {ticks:,.0f} to the second. If so, give {meant}."
        if duration > 10 * span:
            return f"{taken}, and they span only {span:,.6g}. If their unit is another, give a number in that unit."
    if not asked[-1].isalpha() and contacts.dated and duration < span / 10_000:
        return f"The times are dates, so {option('duration', asked)} is in seconds. Days are written {asked}d."
    return ""
