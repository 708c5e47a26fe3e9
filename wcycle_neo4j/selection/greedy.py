"""Lazy greedy choice over a sample of outbreaks."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.queue import Queue


class Choice(NamedTuple):
    """Members in the order chosen, the mean number of nodes that each added in the sample, and who came next."""

    places: Ints
    gains: Floats
    runners_up: Ints  # −1 where there was none
    margins: Floats  # by how much each won, in rough units of its noise


class Block(Protocol):
    """A part of the sample, worth so many `outbreaks`. Gains and reach are numbers of nodes, summed over them."""

    outbreaks: float
    byte_count: int

    @property
    def first_gains(self) -> Ints:
        """What each node reaches alone."""

    def uncovered(self) -> Any:
        """A fresh note of what a group has reached."""

    def cover(self, node: int, covered: Any, gains: Ints) -> None:
        """Let `node` join the group, and lower the gains of the others."""

    def reached_by(self, nodes: Ints) -> Ints:
        """In each of 64 equal, independent parts of the block."""


def choose(blocks: Sequence[Block], constraints: Constraints) -> Choice:
    """With a budget, the better of choosing by gain and by gain per cost."""
    ways = constraints.ways_to_rank
    return max((_choose_by(blocks, constraints, divisors) for divisors in ways), key=lambda choice: choice.gains.sum())


def gains_of(blocks: Sequence[Block], places: Ints) -> Floats:
    """What each member of a given group adds, in their order."""
    costs = np.ones(len(blocks[0].first_gains))
    return _choose_by(
        blocks, Constraints(costs, len(places), places, places[:0], places[:0], is_budgeted=False), costs
    ).gains


def _choose_by(blocks: Sequence[Block], constraints: Constraints, divisors: Floats) -> Choice:
    gains = np.zeros(len(divisors), np.int64)
    for block in blocks:
        gains += block.first_gains
    covers = [(block.cover, block.uncovered()) for block in blocks]
    steps = []

    def take(node: int, runner_up: int) -> None:
        steps.append((node, gains.item(node), runner_up, gains.item(runner_up)))
        for cover, covered in covers:
            cover(node, covered, gains)

    for node in constraints.included.tolist():
        take(node, -1)
    queue, left = (
        Queue(constraints.candidates, gains, divisors, constraints.prices),
        constraints.left_after(constraints.included),
    )
    with progress.task("Choosing members", constraints.purse) as step:
        while (pair := queue.take(left))[0] >= 0 and (gains[pair[0]] or not constraints.is_budgeted):
            take(*pair)
            left -= constraints.prices.item(pair[0])
            step.done = constraints.purse - left
    places, added, runners_up, passed_over = np.array(steps, np.int64).reshape(-1, 4).T
    margins = (added - passed_over) / np.sqrt(added + passed_over + 1)
    return Choice(places.copy(), added / sum(block.outbreaks for block in blocks), runners_up, margins)
