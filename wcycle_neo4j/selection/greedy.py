"""Lazy greedy choice over a growing sample of outbreaks."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from wcycle_neo4j import progress
from wcycle_neo4j.arrays import Floats, Ints
from wcycle_neo4j.network import Network
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.parallel import map_pieces
from wcycle_neo4j.selection.condensed import Condensed, condense
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.gains import cover, first_gains, reached_by, scratch_for
from wcycle_neo4j.spreading.model import Model
from wcycle_neo4j.spreading.worlds import BLOCK, empty_worlds, sample_worlds


class Choice(NamedTuple):
    """Members in the order chosen, and the mean number of nodes that each added in the sample."""

    places: Ints
    gains: Floats


class Sample:
    """The outbreaks that a group is chosen on."""

    def __init__(self, network: Network, model: Model, key: np.uint64) -> None:
        self._job = (network.adjacency, model, key)
        self._gains = np.zeros(network.node_count, np.int64)
        self.blocks: list[Condensed] = []

    @property
    def outbreaks(self) -> int:
        return BLOCK * len(self.blocks)

    def grow_to(self, block_count: int) -> None:
        numbers = range(len(self.blocks), block_count)
        for block, gains in map_pieces(_sample_block, self._job, numbers, "Sampling outbreaks"):
            self.blocks.append(block)
            self._gains += gains

    def spread_of(self, places: Ints) -> float:
        return sum(reached_by(block, places) for block in self.blocks) / self.outbreaks

    def choose(self, constraints: Constraints, per_cost: bool) -> Choice:
        """Take the node that adds most, or most for its cost, until none fits the budget."""
        gains, scratch = self._gains.copy(), scratch_for(len(self._gains))
        covered = [np.zeros(len(block.roles), np.bool_) for block in self.blocks]
        places, added = [], []

        def take(node: int) -> None:
            places.append(node)
            added.append(gains[node] / self.outbreaks)
            for block, flags in zip(self.blocks, covered, strict=True):
                cover(block, node, flags, scratch, gains)

        def priority(node: int) -> float:
            gain = gains.item(node)
            return -gain if not per_cost or not gain else -gain / costs[node] if costs[node] else -math.inf

        for node in constraints.included.tolist():
            take(node)
        costs, budget = constraints.costs.tolist(), constraints.budget
        spent, cheapest = constraints.spent(constraints.included), min(costs)
        queue = [(priority(node), node) for node in constraints.candidates.tolist()]
        heapq.heapify(queue)
        with progress.task("Choosing members", budget) as step:
            while queue and spent + cheapest <= budget:
                promised, node = heapq.heappop(queue)
                if spent + costs[node] > budget:
                    continue
                # Gains only fall, so a node that keeps its promise is the best.
                if (current := priority(node)) != promised:
                    heapq.heappush(queue, (current, node))
                elif current or not constraints.is_budgeted:
                    take(node)
                    step.done = spent = spent + costs[node]
        return Choice(np.array(places, np.int64), np.array(added, np.float64))


def _sample_block(job: tuple[Adjacency, Model, np.uint64], number: int) -> tuple[Condensed, Ints]:
    adjacency, model, key = job
    worlds = empty_worlds(adjacency)
    sample_worlds(adjacency, model.hazard, model.mu, key, number, worlds)
    block = condense(worlds)
    return block, first_gains(block, scratch_for(len(block.component)))
