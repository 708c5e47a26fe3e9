"""Lazy greedy choice over a growing sample of outbreaks."""

import heapq
import math
from typing import Any, NamedTuple, Protocol

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.runtime.parallel import map_pieces
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.forward.clusters import ClusterBlock
from wcycle_neo4j.selection.forward.gains import CondensedBlock
from wcycle_neo4j.spreading.worlds import BLOCK, Model, empty_worlds


class Choice(NamedTuple):
    """Members in the order chosen, and the mean number of nodes that each added in the sample."""

    places: Ints
    gains: Floats


class Block(Protocol):
    """64 sampled worlds. Gains and reach are numbers of nodes, summed over the worlds."""

    first_gains: Ints
    byte_count: int

    def uncovered(self) -> Any:
        """A fresh note of what a group has reached."""

    def cover(self, node: int, covered: Any, gains: Ints) -> None:
        """Let `node` join the group, and lower the gains of the others."""

    def reached_by(self, nodes: Ints) -> int: ...


class Sample:
    """The outbreaks that a group is chosen on."""

    def __init__(self, network: Network, model: Model, key: np.uint64) -> None:
        self._adjacency, self._job = network.adjacency, (model, key)
        self._gains = np.zeros(network.node_count, np.int64)
        self.blocks: list[Block] = []

    @property
    def outbreaks(self) -> int:
        return BLOCK * len(self.blocks)

    def grow_to(self, block_count: int) -> None:
        numbers = range(len(self.blocks), block_count)
        for block in map_pieces(_sample_block, self._adjacency, self._job, numbers, "Sampling outbreaks", local=True):
            self.blocks.append(block)
            self._gains += block.first_gains

    def spread_of(self, places: Ints) -> float:
        return sum(block.reached_by(places) for block in self.blocks) / self.outbreaks

    def choose(self, constraints: Constraints, per_cost: bool) -> Choice:
        """Take the node that adds most, or most for its cost, until none fits the budget."""
        gains = self._gains.copy()
        covered = [block.uncovered() for block in self.blocks]
        places, added = [], []

        def take(node: int) -> None:
            places.append(node)
            added.append(gains[node] / self.outbreaks)
            for block, flags in zip(self.blocks, covered, strict=True):
                block.cover(node, flags, gains)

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
                queued, node = heapq.heappop(queue)
                if spent + costs[node] > budget:
                    continue
                # Gains only fall, so the first node in the queue is the best if its priority is up to date.
                if (current := priority(node)) != queued:
                    heapq.heappush(queue, (current, node))
                elif current or not constraints.is_budgeted:
                    take(node)
                    step.done = spent = spent + costs[node]
        return Choice(np.array(places, np.int64), np.array(added, np.float64))


def _sample_block(adjacency: Adjacency, job: tuple[Model, np.uint64], number: int) -> Block:
    (model, key), worlds = job, empty_worlds(adjacency)
    model.sample(adjacency, key, number, worlds)
    return (ClusterBlock if model.is_symmetric else CondensedBlock)(worlds)
