"""The paper's weighted SIR model (WSIR).

In each step an infected node infects each susceptible neighbour with probability 1 − (1 − β)^w, and then
recovers with probability μ.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.spreading.models import WsirOptions, parse_beta
from wcycle_neo4j.spreading.models.contacts import sample_contacts
from wcycle_neo4j.spreading.worlds import Model, Worlds

_STAND_IN_THRESHOLD = 0.2
_SCALED = "weights scaled to mean 1"


@dataclass(frozen=True)
class Wsir(Model):
    beta: float
    mu: float
    weight_scale: float = 1.0  # on every weight: 1, or what brings their mean to 1
    asked_beta: float | str | None = None

    @classmethod
    def of(cls, network: Network, options: WsirOptions, notes: list[str] | None = None) -> "Wsir":
        """With `notes`, a network without a usable threshold gets a stand-in, and not an error."""
        beta, (value, is_multiple) = options.beta, parse_beta(options.beta)
        if not is_multiple:
            return cls(value, float(options.mu), 1.0, beta)
        critical, scale = _usable_threshold(network, value, value)
        if critical is None:
            if notes is None:
                raise InputError(
                    f"This network has no epidemic threshold of which {beta} is a probability. "
                    f"Give an absolute probability, such as {option('beta', 0.3)}."
                )
            value, critical = 1.5, _STAND_IN_THRESHOLD
            notes.append(
                f"This network has no threshold of which {beta} is a probability, so β is {value * critical:g}, "
                f"with {_SCALED}. Set your own with {option('beta')}."
            )
        elif scale != 1:
            (log.warning if notes is None else notes.append)(
                f"{beta} the threshold would pass 1, so outbreaks run on {_SCALED}."
            )
        return cls(value * critical, float(options.mu), scale, beta)

    def at_multiples(self, network: Network, multiples: Sequence[float], notes: list[str]) -> dict[float, "Wsir"]:
        """A model for each rising multiple of the threshold, all on the same weights so that they form one curve."""
        critical, scale = _usable_threshold(network, multiples[-1], multiples[1])
        if scale != 1:
            notes.append(f"{multiples[-1]:g}x the threshold is no probability, so the sweep over β runs on {_SCALED}.")
        if critical is None:
            critical = _STAND_IN_THRESHOLD
            notes.append(f"The sweep over β takes {critical} in place of a usable threshold.")
        if too_high := [f"{multiple:g}" for multiple in multiples if multiple * critical > 1]:
            notes.append(f"{', '.join(too_high)} times the threshold is no probability, and is left out.")
        return {times: Wsir(times * critical, self.mu, scale) for times in multiples if times * critical <= 1}

    @property
    def hazard(self) -> float:
        """An edge of weight w fails to transmit for t steps with probability exp(−hazard × w × t)."""
        return math.inf if self.beta == 1 else -math.log1p(-self.beta) * self.weight_scale

    @property
    def is_symmetric(self) -> bool:
        """At μ = 1 an outbreak tries each edge at most once, so one draw serves both of its directions."""
        return self.mu == 1

    def sample(self, adjacency: Adjacency, key: np.uint64, block: int, worlds: Worlds) -> None:
        sample_contacts(adjacency, self.hazard, self.mu, self.is_symmetric, key, block, worlds)

    @property
    def settings(self) -> dict[str, Any]:
        return {"beta": self.asked_beta, "beta_value": self.beta, "weight_scale": self.weight_scale, "mu": self.mu}


def epidemic_threshold(network: Network) -> float | None:
    """β_c = ⟨k⟩ / (⟨w⟩ (⟨k²⟩ − ⟨k⟩)). None where no node has two neighbours."""
    degrees = network.adjacency.degrees.astype(np.float64)
    excess = float((degrees * (degrees - 1)).sum())
    return float(degrees.sum()) / (_mean_weight(network) * excess) if excess else None


def _mean_weight(network: Network) -> float:
    return network.total_weight / network.edge_count if network.edge_count else 1.0


def _usable_threshold(network: Network, wanted: float, needed: float) -> tuple[float | None, float]:
    """The threshold, and the factor on the weights that it is for.

    If the multiple `wanted` passes 1, weights are scaled to mean 1. If `needed` still does, there is none.
    """
    critical, mean = epidemic_threshold(network), _mean_weight(network)
    if critical is not None and wanted * critical <= 1:
        return critical, 1.0
    return (critical * mean if critical is not None and needed * critical * mean <= 1 else None), 1 / mean
