"""Far above the threshold, one member starts the giant outbreak and each later one adds little but itself."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wcycle_neo4j.errors import option
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.greedy import choose, gains_of
from wcycle_neo4j.selection.sample import Sample
from wcycle_neo4j.spreading.models import SpreadOptions, parse_beta
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.models.wsir import Wsir, epidemic_threshold

_LITTLE = 2.0
_DEADLINES = (2, 1)
_LOWER_BETAS = 10
_TRIAL_MEMORY = 0.5


def is_saturated(gains: Floats, margin: float = 1.0) -> bool:
    """Whether one member brings most of what the group reaches beyond itself, and the typical other one little."""
    if len(gains) < 2 or gains.max() * margin < 5 * _LITTLE:
        return False
    brings_most = (gains.max() - 1) * margin > (gains.sum() - len(gains)) / 2
    return bool(brings_most and np.median(np.sort(gains)[:-1]) < _LITTLE * margin)


def saturation_note(network: Network, model: Model, constraints: Constraints, gains: Floats, seed: int) -> str:
    """The finding, with a setting at which a small trial shows that the choice matters."""
    finding = (
        f"The outbreak is saturated: one member reaches {gains.max():,.1f} nodes, and the typical other one adds "
        f"{np.median(np.sort(gains)[:-1]):.1f}, little but itself. So later members are obscure nodes that the "
        "outbreak would miss, not good spreaders."
    )
    for remedy, other in _milder(network, model):
        if _choice_matters(network, other, constraints, seed):
            return f"{finding} The choice matters with {remedy}."
    tried = "lower β" if network.contacts else "deadline or lower β" if isinstance(model, Wsir) else "deadline"
    return f"{finding} No {tried} that was tried changes that."


def _milder(network: Network, model: Model) -> Iterator[tuple[str, Model]]:
    for steps in () if network.contacts else _DEADLINES:
        if model.within is None or steps < model.within:
            yield option("within", steps), replace(model, within=steps)
    if isinstance(model, Wsir):
        threshold = epidemic_threshold(network) or 1
        asked, is_multiple = parse_beta(model.asked_beta or model.beta)
        # Far above the threshold, the first halvings would change nothing.
        skipped = max(0, int(math.log2(model.beta * model.weight_scale / threshold)) - 2)
        for halvings in range(1 + skipped, _LOWER_BETAS + skipped):
            value = float(f"{asked / 2**halvings:.2g}")
            beta = f"{value:g}x" if is_multiple else value
            rate = Wsir.of(network, SpreadOptions(beta=beta), [])
            lower = replace(model, beta=rate.beta, weight_scale=rate.weight_scale)
            yield option("beta", beta), lower
            if model.within != 1 and not network.contacts:
                yield f"{option('within', 1)} {option('beta', beta)}", replace(lower, within=1)


def _choice_matters(network: Network, model: Model, constraints: Constraints, seed: int) -> bool:
    """Choose on one block, and judge on another."""
    sample = Sample(network, model, seed, _TRIAL_MEMORY)
    sample.grow_to(2)
    places, unseen = choose(sample.blocks[:1], constraints).places, sample.blocks[1]
    if is_saturated(gains := gains_of([unseen], places), margin=1.05):
        return False
    by_chance = constraints.filled_from(np.random.default_rng(seed).permutation(network.node_count))
    return bool(gains.sum() * unseen.outbreaks > 1.1 * unseen.reached_by(by_chance).sum())
