"""Blocks of a sample that stay on a cluster's workers. Only changes of the gains travel.

Each question names the whole group so far, so a block that is made anew after its worker has died catches up.
"""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.runtime.cluster import Cluster, Held
from wcycle_neo4j.selection.greedy import Block


class _Keeper:
    """A block on its worker, with what the latest choice has covered in it."""

    def __init__(self, block: Block) -> None:
        self.block, self.choice, self.member_count, self.covered = block, "", 0, None

    def __sizeof__(self) -> int:
        """So that Dask brings the questions to the block."""
        return int(self.block.byte_count)

    def losses(self, choice: str, members: list[int]) -> tuple[Ints, Ints]:
        """Whose gains the last member changes, and by how much."""
        if (self.choice, self.member_count) != (choice, len(members) - 1):
            self.choice, self.covered = choice, self.block.uncovered()
            for member in members[:-1]:
                self.block.cover(member, self.covered, np.zeros_like(self.block.first_gains))
        changes, self.member_count = np.zeros(len(self.block.first_gains), np.int64), len(members)
        self.block.cover(members[-1], self.covered, changes)
        nodes = np.flatnonzero(changes)
        return nodes, changes[nodes]


@dataclass
class HeldBlocks:
    """One or more blocks, which are asked side by side and answer as one."""

    cluster: Cluster
    parts: list[Held]
    outbreaks: float
    byte_count: int

    def _sum(self, question: Callable[[Any], Any]) -> Any:
        return sum(self.cluster.ask(_answer, self.parts, question))

    @property
    def first_gains(self) -> Any:
        # A few at a time, since each answer is as long as the network.
        batches = (self.parts[first : first + 8] for first in range(0, len(self.parts), 8))
        return sum(sum(self.cluster.ask(_answer, batch, lambda block: block.first_gains)) for batch in batches)

    def uncovered(self) -> tuple[str, list[int]]:
        return secrets.token_hex(8), []

    def cover(self, node: int, covered: tuple[str, list[int]], gains: Ints) -> None:
        covered[1].append(node)
        for nodes, changes in self.cluster.ask(lambda keeper, group: keeper.losses(*group), self.parts, covered):
            gains[nodes] += changes

    def reached_by(self, nodes: Ints) -> Any:
        return self._sum(lambda block: block.reached_by(nodes))

    def missed_giants(self, nodes: Ints) -> Any:
        return self._sum(lambda block: block.missed_giants(nodes) if hasattr(block, "missed_giants") else 0)


def _answer(keeper: _Keeper, question: Callable[[Block], Any]) -> Any:
    return question(keeper.block)


def _kept(arcs: Any, job: tuple[Callable[..., Block], Any], number: int) -> _Keeper:
    return _Keeper(job[0](arcs, job[1], number))


def held_blocks(cluster: Cluster, make: Callable[..., Block], arcs: Any, job: Any, numbers: range) -> list[HeldBlocks]:
    with progress.task("Sampling outbreaks on the workers"):
        parts = cluster.hold(_kept, arcs, (make, job), numbers)
        sizes = cluster.ask(_answer, parts, lambda block: (block.outbreaks, block.byte_count))
    return [HeldBlocks(cluster, [part], *size) for part, size in zip(parts, sizes, strict=True)]


def together(blocks: Sequence[Any]) -> HeldBlocks:
    parts = [part for block in blocks for part in block.parts]
    outbreaks, byte_count = sum(block.outbreaks for block in blocks), sum(block.byte_count for block in blocks)
    return HeldBlocks(blocks[0].cluster, parts, outbreaks, byte_count)
