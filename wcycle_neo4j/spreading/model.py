"""WSIR's parameters.

In each step an infected node infects each susceptible neighbour with probability 1 − (1 − β)^w, and then
recovers with probability μ.
"""

import math
from dataclasses import dataclass

import numpy as np

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network import Network
from wcycle_neo4j.options import parse_beta, require_mu
from wcycle_neo4j.progress import log


class NoUsableThreshold(InputError):
    """A multiple of the threshold is no probability on this network."""


@dataclass(frozen=True)
class Model:
    """`weight_scale` multiplies every weight: 1, or what brings their mean to 1."""

    beta: float
    mu: float
    weight_scale: float = 1.0

    @property
    def hazard(self) -> float:
        """An edge of weight w fails to transmit for t steps with probability exp(−hazard × w × t)."""
        return math.inf if self.beta == 1 else -math.log1p(-self.beta) * self.weight_scale


def threshold(network: Network) -> float | None:
    """β_c = ⟨k⟩ / (⟨w⟩ (⟨k²⟩ − ⟨k⟩)). None where no node has two neighbours."""
    degrees = network.adjacency.degrees.astype(np.float64)
    excess = float((degrees * (degrees - 1)).sum())
    return float(degrees.sum()) / (mean_weight(network) * excess) if excess else None


def mean_weight(network: Network) -> float:
    return network.total_weight / network.edge_count if network.edge_count else 1.0


def model_for(network: Network, beta: float | str, mu: float) -> Model:
    require_mu(mu)
    value, is_multiple = parse_beta(beta)
    if not is_multiple:
        return Model(value, float(mu))
    critical = threshold(network)
    if critical is not None and value * critical <= 1:
        return Model(value * critical, float(mu))
    if critical is None or value * critical * mean_weight(network) > 1:
        cause = "has no epidemic threshold" if critical is None else f"is so sparse that {beta} its threshold passes 1"
        raise NoUsableThreshold(f"This network {cause}. Give an absolute probability, such as --beta 0.3.")
    log.warning(f"{beta} the threshold is {value * critical:.3g}, no probability, so the weights are scaled to mean 1.")
    return Model(value * critical * mean_weight(network), float(mu), 1 / mean_weight(network))
