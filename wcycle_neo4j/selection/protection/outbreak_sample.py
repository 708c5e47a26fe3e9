"""The outbreaks that a group to protect is chosen on. They stay the same, so that all comparisons are paired."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places
from wcycle_neo4j.runtime.parallel import map_pieces
from wcycle_neo4j.selection.protection.savings import SIZES, Split, Workspace, new_workspace, survey
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.simulator import sampled_worlds
from wcycle_neo4j.spreading.worlds import BLOCK, Worlds, split_worlds

_LEAST_SOURCES = 128
_PIECES = 4


class Survey(NamedTuple):
    """With some nodes protected: the outbreak in each world, and each node's mean gain with its standard error."""

    sizes: Floats
    gains: Floats
    errors: Floats
    work: int


class OutbreakBlock:
    """64 worlds. Without known sources, each serves many single ones, and together they take every node in turn."""

    def __init__(
        self, worlds: Worlds, delays: Places, within: int | None, sources: Ints, order: Places, number: int
    ) -> None:
        node_count, masks = len(order), worlds.open_in[: worlds.starts[-1]]
        starts, arc_count = np.empty((BLOCK, node_count + 1), np.uint32), int(np.bitwise_count(masks).sum())
        self.worlds = Split(
            starts, np.empty(arc_count, np.uint32), np.empty(arc_count if len(delays) else 0, np.uint32)
        )
        split_worlds(worlds, starts, self.worlds.neighbours)
        if len(delays):
            split_worlds(worlds._replace(neighbours=delays), starts, self.worlds.delays)
        self.most_arcs, self.steps = (
            int((starts[:, -1] - starts[:, 0]).max()),
            node_count if within is None else int(within),
        )
        self.are_single = not len(sources)
        if self.are_single:
            each = min(node_count, max(_LEAST_SOURCES, node_count // 200))
            self.sources = order.take(
                np.arange(BLOCK * each).reshape(BLOCK, each) + number * BLOCK * each % node_count, mode="wrap"
            )
        else:
            self.sources = np.tile(sources.astype(np.uint32), (BLOCK, 1))
        self.outbreaks = float(self.sources.size if self.are_single else BLOCK)
        self.byte_count = self.sources.nbytes + sum(array.nbytes for array in self.worlds)

    def survey(self, part: tuple[int, int], mode: int, space: Workspace, sums: Floats) -> tuple[Floats, int]:
        return survey(tuple(self.worlds), part, self.sources, self.are_single, self.steps, mode, tuple(space), sums)

    def reached_by(self, nodes: Ints) -> Floats:
        """For the stopping rule, to which more is better."""
        return -surveyed([self], nodes, SIZES).sizes * (self.outbreaks / BLOCK)


def outbreak_block(arcs: Adjacency, job: tuple[Model, np.uint64, Ints, Places], number: int) -> OutbreakBlock:
    model, key, sources, order = job
    ((worlds, delays),) = sampled_worlds(arcs, model, key, range(number, number + 1))
    return OutbreakBlock(worlds, delays, model.within, sources, order, number)


def surveyed(blocks: Sequence[OutbreakBlock], guarded: Ints, mode: int) -> Survey:
    size = BLOCK if len(blocks) >= _PIECES else BLOCK // 2
    parts = [(block, (first, first + size)) for block in blocks for first in range(0, BLOCK, size)]
    # Starting threads takes longer than a tiny survey.
    is_tiny = len(blocks) * blocks[0].sources.size * blocks[0].worlds.starts.shape[1] < 200_000
    length = -(-len(parts) // _PIECES)
    pieces = [parts[first : first + length] for first in range(0, len(parts), length)]
    results = (
        [_survey_piece(guarded, mode, parts)]
        if is_tiny
        else map_pieces(_survey_piece, guarded, mode, pieces, "Following outbreaks", local=True)
    )
    sizes, sums, works = zip(*results, strict=True)
    count = BLOCK * len(blocks)
    means, squares = np.sum(sums, axis=0) / count
    return Survey(np.concatenate(sizes), means, np.sqrt(np.maximum(squares - means**2, 0) / (count - 1)), sum(works))


def _survey_piece(
    guarded: Ints, mode: int, parts: list[tuple[OutbreakBlock, tuple[int, int]]]
) -> tuple[Floats, Floats, int]:
    node_count = parts[0][0].worlds.starts.shape[1] - 1
    space, sums = (
        new_workspace(guarded, node_count, max(block.most_arcs for block, _ in parts)),
        np.zeros((2, node_count)),
    )
    sizes, works = zip(*(block.survey(part, mode, space, sums) for block, part in parts), strict=True)
    return np.concatenate(sizes), sums, sum(works)
