"""The paper's weighted SIR model (WSIR).

In each step an infected node infects each susceptible neighbour with probability 1 − (1 − β)^w, and then
recovers with probability μ.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Places
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.spreading.models import DEFAULT_BETA, DEFAULT_MU, SpreadOptions, parse_beta
from wcycle_neo4j.spreading.models.base import Model

_STAND_IN_THRESHOLD = 0.2
_SCALED = "weights scaled to mean 1"


@dataclass(frozen=True, kw_only=True)
class Wsir(Model):
    beta: float
    weight_scale: float = 1.0  # on every weight: 1, or what brings their mean to 1
    asked_beta: float | str | None = None

    @classmethod
    def of(cls, network: Network, options: SpreadOptions, notes: list[str] | None = None) -> "Wsir":
        """With `notes`, a network without a usable threshold gets a stand-in, and not an error."""
        asked = DEFAULT_BETA if options.beta is None else options.beta
        (beta, is_multiple), mu, scale = parse_beta(asked), float(options.mu or DEFAULT_MU), 1.0
        if is_multiple:
            beta, scale = _from_multiple(network, beta, notes)
        # At μ = 1 an outbreak tries each edge at most once, so one draw serves both of its directions.
        shared: dict[str, Any] = {
            "name": options.model,
            "within": options.within,
            "is_symmetric": mu == 1 and not network.directed,
        }
        return cls(beta=beta, mu=mu, weight_scale=scale, asked_beta=asked, **shared)

    def at_multiples(self, network: Network, multiples: Sequence[float], notes: list[str]) -> dict[float, "Wsir"]:
        """A model for each rising multiple of the threshold, all on the same weights so that they form one curve."""
        critical, scale = _usable_threshold(network, multiples[-1], multiples[1])
        if scale != 1:
            notes.append(f"{multiples[-1]:g}x the threshold is no probability, so the sweep over β runs on {_SCALED}.")
        if critical is None:
            critical = _STAND_IN_THRESHOLD
            notes.append(f"The sweep over β takes {critical} in place of a usable threshold.")
        elif scale == 1 and _unit_matters(network, multiples[-1] * critical):
            notes.append(
                f"The sweep over β goes up to {multiples[-1] * critical:.2g}, where the weights' unit matters."
            )
        if too_high := [f"{multiple:g}" for multiple in multiples if multiple * critical > 1]:
            notes.append(f"{', '.join(too_high)} times the threshold is no probability, and is left out.")
        usable = [times for times in multiples if times * critical <= 1]
        return {times: replace(self, beta=times * critical, weight_scale=scale) for times in usable}

    def rates(self, network: Network, weights: Floats, targets: Callable[[], Places]) -> Floats:
        return weights

    @property
    def hazard(self) -> float:
        return math.inf if self.beta == 1 else -math.log1p(-self.beta) * self.weight_scale

    @property
    def settings(self) -> dict[str, Any]:
        used = {"beta": self.asked_beta, "beta_value": self.beta, "weight_scale": self.weight_scale, "mu": self.mu}
        return super().settings | used


def epidemic_threshold(network: Network) -> float | None:
    """β_c = ⟨k⟩ / (⟨w⟩ (⟨k_in k_out⟩ − ⟨k_mutual⟩)), which without direction is ⟨k⟩ / (⟨w⟩ (⟨k²⟩ − ⟨k⟩)).

    None where no path has two steps.
    """
    mutual = 2 * (network.arc_count - network.edge_count)
    excess = float(network.incoming.degrees.astype(np.float64) @ network.outgoing.degrees) - mutual
    return network.arc_count / (_mean_weight(network) * excess) if excess else None


def _from_multiple(network: Network, multiple: float, notes: list[str] | None) -> tuple[float, float]:
    """β, and the factor on the weights that it is for."""
    critical, scale = _usable_threshold(network, multiple, multiple)
    explain = log.warning if notes is None else notes.append
    if critical is None:
        if notes is None:
            raise InputError(
                f"This network has no epidemic threshold of which {multiple:g}x is a probability. "
                f"Give an absolute probability, such as {option('beta', 0.3)}."
            )
        explain(
            f"This network has no threshold of which {multiple:g}x is a probability, so β is "
            f"{1.5 * _STAND_IN_THRESHOLD:g}, with {_SCALED}. Set your own with {option('beta')}."
        )
        return 1.5 * _STAND_IN_THRESHOLD, scale
    beta = multiple * critical
    if scale != 1:
        explain(f"{multiple:g}x the threshold would pass 1, so outbreaks run on {_SCALED}. Their unit matters here.")
    elif _unit_matters(network, beta):
        explain(
            f"{multiple:g}x the threshold is β = {beta:.3g}. At so large a β the result depends on the weights' unit: "
            f"with larger numbers for the same weights it would be that of "
            f"{option('beta', float(f'{-math.expm1(-beta):.3g}'))}."
        )
    return beta, scale


def _unit_matters(network: Network, beta: float) -> bool:
    """A multiple fixes β⟨w⟩, but spreading follows −ln(1 − β)⟨w⟩. From here on they are over 5% apart."""
    return beta > 0.1 and bool((network.links.weights != 1).any())


def _mean_weight(network: Network) -> float:
    weights = network.links.weights
    return float(weights.sum()) / len(weights) if len(weights) else 1.0


def _usable_threshold(network: Network, wanted: float, needed: float) -> tuple[float | None, float]:
    """The threshold, and the factor on the weights that it is for.

    If the multiple `wanted` passes 1, weights are scaled to mean 1. If `needed` still does, there is none.
    """
    critical, mean = epidemic_threshold(network), _mean_weight(network)
    if critical is not None and wanted * critical <= 1:
        return critical, 1.0
    return (critical * mean if critical is not None and needed * critical * mean <= 1 else None), 1 / mean
