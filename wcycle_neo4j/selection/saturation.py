"""Far above the threshold, one member starts the giant outbreak and each later one adds little but itself."""

import numpy as np

from wcycle_neo4j.errors import option
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.spreading.models import SpreadOptions, parse_beta
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.models.wsir import Wsir
from wcycle_neo4j.spreading.simulator import Group, NestedGroups, random_group, simulate, strongest

_LITTLE = 2.0
_RUNS = 128
_LOWER_BETAS = 12


def is_saturated(gains: Floats) -> bool:
    """Whether one member brings most of what the group reaches beyond itself, and the typical other one little."""
    if len(gains) < 2 or gains.max() < 5 * _LITTLE:
        return False
    return bool(np.median(np.sort(gains)[:-1]) < _LITTLE and gains.max() - 1 > (gains.sum() - len(gains)) / 2)


def saturation_note(network: Network, model: Model, gains: Floats, seed: int) -> str:
    """The finding, with a setting at which the choice was seen to matter."""
    finding = (
        f"The outbreak is saturated: one member reaches {gains.max():,.1f} nodes, and the typical other one adds "
        f"{np.median(np.sort(gains)[:-1]):.1f}, little but itself. So later members are obscure nodes that the "
        f"outbreak would miss, not good spreaders."
    )
    sizes = (
        range(1, len(gains) + 1)
        if len(gains) <= 3
        else [1, (len(gains) + 1) // 2, (len(gains) + 1) // 2 + 1, len(gains)]
    )
    hubs = NestedGroups(strongest(network), sizes)
    remedy = _deadline(network, model, hubs, seed) or _lower_beta(network, model, hubs, seed)
    if remedy is None:
        return f"{finding} No deadline{' or lower β' * isinstance(model, Wsir)} that was tried changes that."
    return f"{finding} The choice matters with {remedy}."


def _reach(network: Network, model: Model, hubs: NestedGroups, seed: int, *, by_step: bool) -> Floats:
    """Shape (rows, steps): the hubs at each size, and then random groups."""
    groups: list[Group] = [hubs, random_group(network.node_count, hubs.sizes[-1])]
    outcome = simulate(network, model, groups, _RUNS, seed, "saturation", by_step=by_step)
    totals: Ints = outcome.new_by_step.cumsum(axis=1) if by_step else outcome.reached.sum(axis=1, keepdims=True)
    return totals / _RUNS


def _lead(reach: Floats, size: int) -> Floats:
    """The hubs' lead over chance, where it is clear and the first does not bring it alone; else 0."""
    first, hubs, chance = reach[0], reach[-2], reach[-1]
    is_shared = (first - 1 < 0.4 * (hubs - size)) | (
        reach[2 if size > 2 else 1] - reach[1 if size > 2 else 0] > 1.25 * _LITTLE
    )
    return np.where(is_shared & (hubs > 1.2 * chance), hubs - chance, 0)


def _deadline(network: Network, model: Model, hubs: NestedGroups, seed: int) -> str | None:
    leads = _lead(_reach(network, model, hubs, seed, by_step=True), hubs.sizes[-1])[: model.within]
    return option("within", int(leads.argmax())) if leads.any() else None


def _lower_beta(network: Network, model: Model, hubs: NestedGroups, seed: int) -> str | None:
    if not isinstance(model, Wsir):
        return None
    asked, is_multiple = parse_beta(model.asked_beta or model.beta)
    for halvings in range(1, _LOWER_BETAS + 1):
        value = float(f"{asked / 2**halvings:.2g}")
        beta = f"{value:g}x" if is_multiple else value
        lower = Wsir.of(network, SpreadOptions(beta=beta, mu=model.mu, within=model.within), [])
        if _lead(_reach(network, lower, hubs, seed, by_step=False), hubs.sizes[-1]).any():
            return option("beta", beta)
    return None
