"""Widens intervals where the outbreaks that matter are too rare for the sample.

An event that n runs never showed may have a chance of 3 / n. So an interval gets room for three more such outbreaks.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import option
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Flags, Floats, Ints
from wcycle_neo4j.spreading.intervals import mean_interval
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.simulator import possible_reach, simulate
from wcycle_neo4j.spreading.starters import Group, NestedGroups, strongest, whole_group
from wcycle_neo4j.spreading.worlds import BLOCK

_FEW = 10
_HUBS = 3


def spread_table(
    network: Network,
    model: Model,
    groups: Sequence[Group],
    reached: Mapping[str, Ints],
    seed: int,
    *,
    probes: bool = True,
) -> tuple[pd.DataFrame, Floats]:
    """Each group's mean spread with its interval, from the nodes that it reached in each outbreak; and the widening.

    If it `probes`, it looks for a giant outbreak that the groups could start but hardly did.
    """
    counts = np.array(list(reached.values()))
    table = pd.DataFrame(
        [(name, *mean_interval(row)) for name, row in reached.items()], columns=["group", "spread", "low", "high"]
    )
    means, is_rare = counts.mean(axis=1), np.array([_is_too_rare(row) for row in counts])
    giant = (
        _giant(network, model, seed)
        if probes and not is_rare.all() and _missed(counts, network.node_count).any()
        else 0
    )
    is_missed = _missed(counts, giant) & (giant > 4 * means)
    if (is_rare | is_missed).any():
        least, most = possible_reach(network, model, groups, seed)
    else:
        least = np.array([size if isinstance(group, NestedGroups) else 0 for group in groups for size in group.sizes])
        most = np.full(len(least), network.node_count)
    chance = 3 / counts.shape[1]
    below = chance * np.where(is_rare, means - least, 0)
    above = chance * np.where(is_rare, most - means, np.where(is_missed, np.minimum(most, giant) - means, 0))
    widened = table.assign(low=np.maximum(table["low"] - below, least), high=np.minimum(table["high"] + above, most))
    return widened, below + above


def _is_too_rare(samples: Ints) -> bool:
    """Whether few outbreaks make up the variance, or none. Student's interval is then far too narrow."""
    squares = (samples - samples.mean()) ** 2
    return bool(squares.sum() ** 2 <= min(_FEW, len(samples) / _FEW) * (squares**2).sum()) or len(samples) < _FEW


def _missed(counts: Ints, size: int) -> Flags:
    return np.asarray((counts > size / 4).sum(axis=1) < min(_FEW, counts.shape[1] / _FEW))


def _giant(network: Network, model: Model, seed: int) -> int:
    """The largest of some outbreaks from the strongest nodes."""
    return int(simulate(network, model, [whole_group(strongest(network)[:_HUBS])], BLOCK, seed, "giant").reached.max())


def unsure_note(table: pd.DataFrame, widening: Floats, runs: int) -> str:
    """Nothing if the widening is slight."""
    names = table["group"][widening > 0.03 * table["spread"]]
    who = "this group" if len(table) == 1 else ", ".join(names)
    note = (
        f"Large outbreaks of {who} are too rare for {runs:,} runs, so the mean is unsure, and its interval is widened "
        f"to allow for some that were not seen. Measure it with more {option('runs')}."
    )
    return note if len(names) else ""
