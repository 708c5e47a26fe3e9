"""Who starts an outbreak, and who is protected from it."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from wcycle_neo4j.indicators import OUT_STRENGTH
from wcycle_neo4j.indicators.groups import ranking
from wcycle_neo4j.indicators.rounding import rounded
from wcycle_neo4j.indicators.strength import strength
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Ints, Words
from wcycle_neo4j.runtime.kernels import kernel
from wcycle_neo4j.runtime.randomness import draw_below, open_stream, scrambled
from wcycle_neo4j.spreading.worlds import BITS, BLOCK, EVERY_WORLD

RANDOM, NOBODY = "random", "nobody"


class NestedGroups(NamedTuple):
    """A group for each of the rising `sizes`: the first so many `places`. Nested groups cost one search."""

    places: Ints
    sizes: Sequence[int]


class RandomGroup(NamedTuple):
    """A random group, drawn anew for each outbreak: `given`, and nodes of `pool` for as long as any fits the budget."""

    pool: Ints
    costs: Floats
    budget: float
    given: Ints
    sizes: Sequence[int] = (0,)  # one row of results, as a `NestedGroups` has for each size


class Guarded(NamedTuple):
    """Outbreaks from one `start` while the nodes of a `guard` are protected, with a row for each size of that."""

    start: NestedGroups | RandomGroup
    guard: NestedGroups | RandomGroup

    @property
    def sizes(self) -> Sequence[int]:
        return self.guard.sizes


Group: TypeAlias = NestedGroups | RandomGroup | Guarded


def whole_group(places: Ints) -> NestedGroups:
    return NestedGroups(places, [len(places)])


def random_group(node_count: int, size: int) -> RandomGroup:
    return drawn_from(np.arange(node_count), size)


def drawn_from(pool: Ints, size: int) -> RandomGroup:
    return RandomGroup(pool, np.ones(len(pool)), float(size), np.empty(0, np.int64))


def strongest(network: Network) -> Ints:
    """All nodes, from the most outgoing weight down."""
    return ranking(rounded(strength(network.outgoing)))


def strongest_name(network: Network) -> str:
    return OUT_STRENGTH if network.directed else "wd"


def mark(group: NestedGroups | RandomGroup, size: int, key: np.uint64, block: int, members: Words) -> None:
    """Set each member's bit in the worlds in which it is one."""
    if isinstance(group, RandomGroup):
        _draw_members(group.pool, group.costs, group.budget, key, block, members)
    members[group.given if isinstance(group, RandomGroup) else group.places[:size]] = EVERY_WORLD


@kernel
def _draw_members(pool: Ints, costs: Floats, budget: float, key: np.uint64, block: int, members: Words) -> None:
    """Every budget sees the same sequence of draws, so a larger random group extends a smaller one."""
    tried = np.zeros(len(pool), np.uint64)
    cheapest = np.inf
    for cost in costs:
        cheapest = min(cheapest, cost)
    for world in range(BLOCK):
        state = open_stream(scrambled(key), block * BLOCK + world)
        left, untried = budget, len(pool)
        while untried and left >= cheapest:
            state, pick = draw_below(state, len(pool))
            if not tried[pick] & BITS[world]:
                tried[pick] |= BITS[world]
                untried -= 1
                if costs[pick] <= left:
                    left -= costs[pick]
                    members[pool[pick]] |= BITS[world]
