"""What a spreading model is. Most need only say at what rate each arc transmits."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import counted
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places, Words
from wcycle_neo4j.runtime.memory import require_memory
from wcycle_neo4j.spreading.models import MODELS, MOST_STEPS, parse_beta
from wcycle_neo4j.spreading.models.backwards import Sets, sample_delayed_sets, sample_sets, with_running_sums
from wcycle_neo4j.spreading.models.transmissions import sample_contacts, sample_delays
from wcycle_neo4j.spreading.outbreaks import infect, infect_in_steps
from wcycle_neo4j.spreading.worlds import BLOCK, EVERY_WORLD, Worlds, empty_worlds, turn_round

# An arc of this rate fails to transmit in one step with a chance that no float can tell from 0.
CERTAIN = 40.0
NO_DELAYS = np.empty(0, np.uint32)
_SPARE_ROOM = 1.2
# In the worlds, and as an arrival that waits.
_BYTES_PER_DELAY = 24
# Runs an outbreak in one block of worlds: from fresh seeds, beside those who count as infected already. Infections in
# the worlds of a mask are added up step by step, where there is room for that. Gives the number infected in each world.
Spreader = Callable[[Words, Words, np.uint64, Ints], Ints]


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    """In each step an infectious node transmits along an arc with probability 1 − exp(−hazard × the arc's rate),
    and then recovers with probability `mu`. A model holds only its settings, so that it is cheap to send to workers.
    """

    name: str = ""
    within: int | None = None
    mu: float = 1.0
    # Whether an edge is open both ways or not at all. Such worlds list it at its lower end only.
    is_symmetric: bool = False

    @classmethod
    def of(cls, network: Network, options: Any, notes: list[str] | None = None) -> "Model":
        """The model that the user's options mean on this network. With `notes`, it explains there, not in the log."""
        return cls(name=options.model, within=options.within)

    @abstractmethod
    def rates(self, network: Network, weights: Floats, targets: Callable[[], Places]) -> Floats:
        """Of the arcs that have these weights and targets."""

    @property
    def hazard(self) -> float:
        return 1.0

    @property
    def settings(self) -> dict[str, Any]:
        """What was asked for and what was used, for results and records."""
        return {
            "beta": None,
            "beta_value": None,
            "weight_scale": 1.0,
            "mu": None,
            "model": self.name,
            "within": self.within,
            "duration": None,
        }

    @property
    def is_transitive(self) -> bool:
        """Whether a group reaches all that those whom it reaches would."""
        return self.within is None

    @property
    def step_count(self) -> int:
        """The most steps that are told apart, with the start."""
        return 1 + (MOST_STEPS if self.within is None else int(self.within))

    def steps(self, network: Network, lasting: int) -> pd.Index:
        """What those steps are called, for outbreaks that lasted so many."""
        return pd.RangeIndex(lasting if self.within is None else self.within + 1, name="step")

    def outgoing(self, network: Network) -> Adjacency:
        """Each node's arcs, with their rates as weights."""
        arcs = network.outgoing
        rates = self.rates(network, arcs.weights, lambda: arcs.neighbours)
        return arcs if rates is arcs.weights else arcs._replace(weights=rates)

    def forward_arcs(self, network: Network) -> Any:
        """What `sample` works on."""
        return self.outgoing(network)

    def sample(self, arcs: Adjacency, key: np.uint64, block: int, worlds: Worlds) -> None:
        """Fill `worlds` with block number `block` of the random stream `key`."""
        sample_contacts(arcs, self.hazard, self.mu, self.is_symmetric, key, block, worlds)

    def worlds(
        self, arcs: Adjacency, key: np.uint64, blocks: range, *, by_step: bool = False
    ) -> Iterator[tuple[Worlds, Places]]:
        """Each block's worlds, with their delays where those count. The next block overwrites them."""
        if self.mu < 1 and (by_step or self.within is not None):
            yield from self._delayed_worlds(arcs, key, blocks)
            return
        node_count, room = len(arcs.starts) - 1, len(arcs.neighbours) + BLOCK
        drawn, mirrored = empty_worlds(node_count, room), empty_worlds(node_count, room)
        for block in blocks:
            self.sample(arcs, key, block, drawn)
            if self.is_symmetric:
                turn_round(drawn, mirrored, True)
            yield mirrored if self.is_symmetric else drawn, NO_DELAYS

    def _delayed_worlds(self, arcs: Adjacency, key: np.uint64, blocks: range) -> Iterator[tuple[Worlds, Places]]:
        """An arc has an entry for each of its delays. A first try in little room shows how many that makes."""
        node_count, arc_count = len(arcs.starts) - 1, len(arcs.neighbours)
        room = arc_count // 4 + BLOCK
        drawn, delays = empty_worlds(node_count, room), np.empty(room, np.uint32)
        sample = partial(sample_delays, arcs, self.hazard, self.mu, self.step_count - 1, key)
        for block in blocks:
            while (done := sample(block, drawn, delays)) < arc_count:
                room = int(_SPARE_ROOM * room * arc_count / max(done, 1)) + BLOCK
                require_memory(_BYTES_PER_DELAY * room, f"Following outbreaks step by step along {arc_count:,} arcs")
                drawn, delays = empty_worlds(node_count, room), np.empty(room, np.uint32)
            yield drawn, delays

    def spreaders(self, arcs: Any, key: np.uint64, blocks: range, *, by_step: bool = False) -> Iterator[Spreader]:
        for worlds, delays in self.worlds(arcs, key, blocks, by_step=by_step):
            yield self._spreader(worlds, delays, by_step)

    def extremes(self, network: Network) -> Iterator[Spreader]:
        """Along the certain arcs, and along the possible ones."""
        starts, neighbours, rates = self.outgoing(network)
        for is_open in (rates >= CERTAIN / self.hazard if self.hazard else False, self.hazard > 0):
            yield self._spreader(
                Worlds(starts, neighbours, np.full(len(rates), EVERY_WORLD) * is_open), NO_DELAYS, False
            )

    def _spreader(self, worlds: Worlds, delays: Places, by_step: bool) -> Spreader:
        if by_step or self.within is not None:
            return partial(infect_in_steps, worlds, delays, self.step_count - 1)
        return lambda fresh, infected, *_: infect(worlds, fresh, infected)

    def backward_arcs(self, network: Network) -> Any:
        """What `sample_sets` works on: each node's incoming arcs, with running sums of hazard × rate as weights."""
        arcs = network.incoming
        with np.errstate(over="ignore"):
            rates = self.hazard * self.rates(network, arcs.weights, lambda: arcs.owners)
        return with_running_sums(arcs, np.minimum(rates, CERTAIN))

    @property
    def samples_backwards(self) -> bool:
        """Without a deadline, a long infectious time would have to be drawn for every neighbour."""
        return self.mu == 1 or self.within is not None

    def sample_sets(self, arcs: Any, key: np.uint64, first: int, sets: Sets) -> int:
        """Fill `sets` with those from number `first` on, of the stream `key`. Returns how many found room."""
        steps = len(arcs.starts) if self.within is None else self.within
        if self.mu == 1:
            return sample_sets(arcs, steps, key, first, sets)
        return sample_delayed_sets(arcs, self.mu, steps, key, first, sets)


def rate_for(chances: Floats) -> Floats:
    """At which an arc transmits in one step with this probability."""
    with np.errstate(divide="ignore"):
        return np.asarray(-np.log1p(-chances))


def described(settings: Mapping[str, Any]) -> str:
    """A model's `settings` in words. Those of a format 1 record name no model."""
    name, within = settings.get("model", "wsir"), settings.get("within")
    if settings["beta_value"] is None:
        text = f"{name} ({MODELS[name].meaning})" if name in MODELS else name
    else:
        multiple = f" ({settings['beta']} the threshold)" if parse_beta(settings["beta"])[1] else ""
        scaled = f" on weights × {settings['weight_scale']:.6g}" if settings["weight_scale"] != 1 else ""
        text = f"{name} with β = {settings['beta_value']:.6g}{multiple}{scaled}"
        if settings["mu"] is None:
            stay = f"for {settings['duration']} on average" if settings["duration"] else "for ever"
            return f"{text} for each contact in the order of time, and nodes infectious {stay}"
        text += f" and μ = {settings['mu']:g}"
    return text + (", no deadline" if within is None else f", within {counted(within, 'step')}")
