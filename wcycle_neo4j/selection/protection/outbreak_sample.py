"""The outbreaks that a group to protect is chosen on. They stay the same, so that all comparisons are paired."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places
from wcycle_neo4j.runtime.parallel import map_pieces
from wcycle_neo4j.selection.protection.in_time import new_lanes, split_contacts, survey_in_time
from wcycle_neo4j.selection.protection.savings import SIZES, Split, new_workspace, survey
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.models.timed import Timed
from wcycle_neo4j.spreading.models.timeline import Timeline
from wcycle_neo4j.spreading.outbreaks import count_by_world
from wcycle_neo4j.spreading.worlds import BLOCK, split_worlds

_PIECES = 4


class Survey(NamedTuple):
    """With some nodes protected: the outbreak in each world, and each node's mean gain with its standard error."""

    sizes: Floats
    gains: Floats
    errors: Floats
    work: int


class Plan(NamedTuple):
    """What all blocks share. Without known `sources`, each world serves single ones, which take `order` in turn."""

    model: Model
    key: np.uint64
    sources: Ints
    order: Places
    sources_per_world: int


class OutbreakBlock(ABC):
    """64 worlds, with their sources."""

    def __init__(self, plan: Plan, number: int, worlds: Sequence[np.ndarray]) -> None:
        self.worlds, self.node_count, self.are_single = tuple(worlds), len(plan.order), not len(plan.sources)
        if self.are_single:
            places = np.arange(BLOCK * plan.sources_per_world).reshape(BLOCK, -1)
            self.sources = plan.order.take(places + number * places.size % self.node_count, mode="wrap")
        else:
            self.sources = np.tile(plan.sources.astype(np.uint32), (BLOCK, 1))
        self.outbreaks = float(self.sources.size if self.are_single else BLOCK)
        self.byte_count = self.sources.nbytes + sum(array.nbytes for array in self.worlds)

    @abstractmethod
    def workspace(self, guarded: Ints, blocks: Sequence[Any]) -> tuple[Any, ...]:
        """With room for any of these blocks."""

    @abstractmethod
    def survey(self, part: tuple[int, int], mode: int, space: tuple[Any, ...], sums: Floats) -> tuple[Floats, int]: ...

    def reached_by(self, nodes: Ints) -> Floats:
        """For the stopping rule, to which more is better."""
        return -surveyed([self], nodes, SIZES).sizes * (self.outbreaks / BLOCK)


class ArcBlock(OutbreakBlock):
    def __init__(self, arcs: Adjacency, plan: Plan, number: int) -> None:
        ((worlds, delays),) = plan.model.worlds(arcs, plan.key, range(number, number + 1))
        node_count, counts = len(plan.order), count_by_world(worlds.open_in[: worlds.starts[-1]])
        starts, arc_count = np.empty((BLOCK, node_count + 1), np.uint32), int(counts.sum())
        split = Split(starts, np.empty(arc_count, np.uint32), np.empty(arc_count if len(delays) else 0, np.uint32))
        split_worlds(worlds, 0, counts, starts, split.neighbours)
        if len(delays):
            split_worlds(worlds._replace(neighbours=delays), 0, counts, starts, split.delays)
        super().__init__(plan, number, split)
        self.most_arcs = int((starts[:, -1] - starts[:, 0]).max())
        self.steps = node_count if plan.model.within is None else int(plan.model.within)

    def workspace(self, guarded: Ints, blocks: Sequence["ArcBlock"]) -> tuple[Any, ...]:
        return tuple(new_workspace(guarded, self.node_count, max(block.most_arcs for block in blocks)))

    def survey(self, part: tuple[int, int], mode: int, space: tuple[Any, ...], sums: Floats) -> tuple[Floats, int]:
        return survey(self.worlds, part, self.sources, self.are_single, self.steps, mode, space, sums)


class ContactBlock(OutbreakBlock):
    def __init__(self, timeline: Timeline, plan: Plan, number: int) -> None:
        model = cast(Timed, plan.model)
        (contacts,) = model.open_contacts(timeline, plan.key, range(number, number + 1))
        super().__init__(plan, number, split_contacts(contacts))
        self.is_directed, self.recovery = model.is_directed, (timeline.first_times, model.duration, plan.key, number)

    def workspace(self, guarded: Ints, blocks: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(new_lanes(guarded, self.node_count))

    def survey(self, part: tuple[int, int], mode: int, space: tuple[Any, ...], sums: Floats) -> tuple[Floats, int]:
        rules = self.are_single, self.is_directed, mode
        return survey_in_time(self.worlds, part, self.sources, rules, self.recovery, space, sums)


def surveyed(blocks: Sequence[OutbreakBlock], guarded: Ints, mode: int) -> Survey:
    size = BLOCK if len(blocks) >= _PIECES else BLOCK // 2
    parts = [(block, (first, first + size)) for block in blocks for first in range(0, BLOCK, size)]
    # Starting threads takes longer than a tiny survey.
    is_tiny = len(blocks) * blocks[0].sources.size * blocks[0].node_count < 200_000 and blocks[0].byte_count < 200_000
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
    first = parts[0][0]
    space, sums = first.workspace(guarded, [block for block, _ in parts]), np.zeros((2, first.node_count))
    sizes, works = zip(*(block.survey(part, mode, space, sums) for block, part in parts), strict=True)
    return np.concatenate(sizes), sums, sum(works)
