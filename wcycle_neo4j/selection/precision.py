"""How much a group may have lost to the chance of its sample, as a share of its spread or of the outbreak left."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.greedy import Block, Choice
from wcycle_neo4j.spreading.worlds import BLOCK

_CLOSEST_CALLS = 3
# Standard errors. A close call is picked among many, and looked at after every doubling.
_SURE, _SURE_OF_A_CALL = 2.0, 3.0


class Loss(NamedTuple):
    """The `likely` loss, two bounds on it, and the standard error of the closest calls."""

    likely: float = math.inf
    of_halves: float = math.inf
    of_close_calls: float = math.inf
    noise: float = math.inf
    variation: float = math.inf  # of the chosen group's reach

    @property
    def bound(self) -> float:
        return max(self.of_halves, self.of_close_calls)


def loss_of(
    blocks: Sequence[Block], whole: Choice, halves: Sequence[Choice], constraints: Constraints, scale: float
) -> Loss:
    """`halves` were chosen on the first and the second half of the blocks, and `whole` on all.

    On its own half a group looks at least as good as the best one truly is. So its lead there over the other half's
    group, which never saw those outbreaks, bounds that one's loss (Mak, Morton and Wood, 1999). Half of the lead is
    luck, and twice the sample halves the rest. Two halves may also agree by chance, so the closest calls of the whole
    choice are tried the other way.
    """
    middle, spread = len(blocks) // 2, max(scale, 1.0)
    parts = blocks[:middle], blocks[middle:]
    leads = [
        _reach(part, own.places) - _reach(part, other.places)
        for part, own, other in zip(parts, halves, halves[::-1], strict=True)
    ]
    outbreaks = sum(block.outbreaks for block in blocks)
    lead, error = _mean_and_error(np.concatenate(leads), outbreaks)
    reached, regret, noise = _reach(blocks, whole.places), 0.0, 0.0
    for rival in _rivals(whole, constraints):
        gain, its_error = _mean_and_error(_reach(blocks, rival) - reached, outbreaks)
        regret, noise = max(regret, gain + _SURE_OF_A_CALL * its_error), max(noise, its_error)
    deviation = reached.std() * math.sqrt(outbreaks / len(reached))
    return Loss(*(value / spread for value in (lead / 4, max(lead + _SURE * error, 0), regret, noise, deviation)))


def _reach(blocks: Sequence[Block], places: Ints) -> Floats:
    return np.concatenate([block.reached_by(places) * (BLOCK / block.outbreaks) for block in blocks])


def _mean_and_error(values: Floats, outbreaks: float) -> tuple[float, float]:
    """A sample with no difference at all still leaves room for one node in one outbreak."""
    return float(values.mean()), math.hypot(values.std(ddof=1) / math.sqrt(len(values)), 1 / outbreaks)


def _rivals(choice: Choice, constraints: Constraints) -> Iterator[Ints]:
    """The group with a member exchanged for its runner-up."""
    calls = np.flatnonzero((choice.runners_up >= 0) & ~np.isin(choice.runners_up, choice.places))
    for call in calls[np.argsort(choice.margins[calls], kind="stable")[:_CLOSEST_CALLS]]:
        places = choice.places.copy()
        places[call] = choice.runners_up[call]
        yield constraints.filled_from(places) if constraints.is_budgeted else places
