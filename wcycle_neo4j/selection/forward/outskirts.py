"""Worlds of a large network, of which only the arcs outside the giant outbreak are kept.

That outbreak counts as one piece, which a node gains if it reaches the giant component. So a node inside it that does
not lead back gains nothing in that world. All else is exact, and so is the reach of a group that starts the outbreak.
"""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.runtime.arrays import Flags, Ints, Places, Words
from wcycle_neo4j.runtime.kernels import inlined, kernel, prefetch, signed
from wcycle_neo4j.selection.forward.node_sets import (
    Numbered,
    add_if,
    credit_members,
    empty_numbered,
    empty_sets,
    holds,
    number_members,
    number_of,
)
from wcycle_neo4j.spreading.outbreaks import count_by_world
from wcycle_neo4j.spreading.worlds import AT_A_TIME, BITS, BLOCK, Worlds, single_worlds, split_worlds

_LEAST_GIANT = 0.002  # of the nodes
_PIVOTS = 8
_MOST_STEPS_PER_NODE = 40


class TooWide(Exception):
    """What lies outside the giant is far-reaching too, as where there are two of them."""


class Rows(NamedTuple):
    """The neighbours of those nodes that have any, in each world."""

    nodes: Numbered
    starts: Places
    neighbours: Places
    used: Ints  # of `starts`


class Outskirts(NamedTuple):
    starts_giant: Words
    in_giant: Words
    giant_sizes: Ints
    forward: Rows
    backward: Rows


class OutskirtsBlock:
    """64 worlds of any model. The last word of `covered` stands for the giants."""

    outbreaks = float(BLOCK)

    def __init__(self, arcs: Worlds) -> None:
        count, counts = len(arcs.starts) - 1, count_by_world(arcs.open_in[: arcs.starts[-1]])
        # Room for the worst case costs nothing: pages that are never written are never mapped.
        room = np.zeros((2, 2, counts.sum() + 2), np.uint32)
        rows = [Rows(empty_numbered(count), way[0], way[1], np.zeros(1, np.int64)) for way in room]
        self._worlds = Outskirts(empty_sets(count), empty_sets(count), np.zeros(BLOCK, np.int64), *rows)
        self._queues, self._seen = np.empty((2, count + 1), np.uint32), np.zeros(count, np.bool_)
        self.first_gains, (starts, neighbours) = np.zeros(count, np.int64), single_worlds(arcs, counts)
        for world in range(BLOCK):
            if not world % AT_A_TIME:
                split_worlds(arcs, world, counts, starts, neighbours)
            self._add(world, starts[world % AT_A_TIME], neighbours)
        forward, backward = rows = [
            way._replace(starts=way.starts[: way.used[0] + 1], neighbours=way.neighbours[: way.starts[way.used[0]]])
            for way in rows
        ]
        self._worlds = self._worlds._replace(forward=forward, backward=backward)
        kept = sum(way.starts.nbytes + way.neighbours.nbytes for way in rows)
        self.byte_count = kept + 9 * self.first_gains.nbytes

    def _add(self, world: int, starts: Places, neighbours: Places) -> None:
        worlds, back = self._worlds, _turned(starts, neighbours)
        below, above = self._giant((starts, neighbours), back)
        worlds.giant_sizes[world] = size = int(np.count_nonzero(below))
        for sets, flags in ((worlds.in_giant, below), (worlds.starts_giant, above)):
            packed = np.packbits(flags, bitorder="little")
            sets[world].view(np.uint8)[: len(packed)] = packed
        credit_members(worlds.starts_giant, world, size, self.first_gains)
        _keep_outside(starts, neighbours, below, world, worlds.forward)
        _keep_outside(*back, below, world, worlds.backward)
        if not _add_reach(worlds.forward, world, below, self._queues[0], self._seen, self.first_gains):
            raise TooWide

    def _giant(self, forward: tuple[Places, Places], backward: tuple[Places, Places]) -> tuple[Flags, Flags]:
        """Whom the giant component reaches, and who reaches it. A node with many arcs in and out is mostly in it."""
        promise = np.diff(forward[0]) * np.diff(backward[0])
        least = _LEAST_GIANT * len(promise)
        for _ in range(_PIVOTS):
            promise[pivot := int(promise.argmax())] = 0
            below = _flood(*forward, pivot, self._queues[0])
            if np.count_nonzero(below) > least:
                above = _flood(*backward, pivot, self._queues[0])
                if np.count_nonzero(below & above) > least:
                    return below, above
        return np.zeros(len(promise), np.bool_), np.zeros(len(promise), np.bool_)

    def missed_giants(self, nodes: Ints) -> int:
        """In how many worlds there is one that these nodes do not start."""
        is_started = (self._worlds.starts_giant[:, nodes >> 6] & BITS[nodes & 63]).any(axis=1)
        return int(np.count_nonzero(self._worlds.giant_sizes[~is_started]))

    def uncovered(self) -> Words:
        return np.zeros(len(self.first_gains) + 1, np.uint64)

    def cover(self, node: int, covered: Words, gains: Ints) -> None:
        _join(self._worlds, np.array([node]), covered, self._queues, self._seen, gains)

    def reached_by(self, nodes: Ints) -> Ints:
        return _join(self._worlds, nodes, self.uncovered(), self._queues, self._seen, self.first_gains[:0])


@kernel
def _turned(starts: Places, neighbours: Places) -> tuple[Places, Places]:
    back_starts, sources = np.zeros(len(starts), np.uint32), np.empty(starts[-1] - starts[0], np.uint32)
    for arc in range(starts[0], starts[-1]):
        back_starts[neighbours[arc]] += 1
    for node in range(1, len(starts)):
        back_starts[node] += back_starts[node - 1]
    for node in range(len(starts) - 1):
        for arc in range(starts[node], starts[node + 1]):
            back_starts[neighbours[arc]] -= 1
            sources[back_starts[neighbours[arc]]] = node
    return back_starts, sources


@kernel
def _flood(starts: Places, neighbours: Places, source: int, queue: Places) -> Flags:
    seen = np.zeros(len(starts) - 1, np.bool_)
    seen[source], queue[0], count, done = True, source, 1, 0
    while done < count:
        if done + 16 < count:
            prefetch(starts, queue[done + 16])
            prefetch(neighbours, starts[queue[done + 8]])
        for arc in range(starts[queue[done]], starts[queue[done] + 1]):
            other = queue[count] = neighbours[arc]
            count += not seen[other]
            seen[other] = True
        done += 1
    return seen


@kernel
def _keep_outside(starts: Places, neighbours: Places, inside: Flags, world: int, rows: Rows) -> None:
    nodes, kept_starts, kept, used = rows
    row, filled = used[0], signed(kept_starts[used[0]])
    for node in range(len(inside)):
        if not inside[node]:
            for arc in range(starts[node], starts[node + 1]):
                kept[filled] = neighbours[arc]
                filled += not inside[neighbours[arc]]
            has_arcs = filled > kept_starts[row]
            add_if(nodes.members, world, node, has_arcs)
            row += has_arcs
            kept_starts[row] = filled
    number_members(nodes, world, used[0])
    used[0] = row


@inlined
def _search(rows: Rows, world: int, node: int, queue: Places, seen: Flags) -> int:
    """List all that `node` reaches in `queue`, and return their number. `seen` is left clear."""
    seen[node], queue[0], count, done = True, node, 1, 0
    while done < count:
        if holds(rows.nodes.members, world, signed(queue[done])):
            row = number_of(rows.nodes, world, signed(queue[done]))
            for arc in range(rows.starts[row], rows.starts[row + 1]):
                other = queue[count] = rows.neighbours[arc]
                count += not seen[other]
                seen[other] = True
        done += 1
    for entry in range(count):
        seen[queue[entry]] = False
    return count


@kernel
def _add_reach(forward: Rows, world: int, inside: Flags, queue: Places, seen: Flags, gains: Ints) -> bool:
    """False if that is too much work."""
    steps_left = _MOST_STEPS_PER_NODE * len(gains)
    for node in range(len(gains)):
        size = _search(forward, world, node, queue, seen) if holds(forward.nodes.members, world, node) else 1
        gains[node] += size * (not inside[node])
        steps_left -= size
        if steps_left < 0:
            return False
    return True


@kernel
def _join(worlds: Outskirts, nodes: Ints, covered: Words, queues: Places, seen: Flags, gains: Ints) -> Ints:
    """Let nodes join the group, and lower the `gains` if there are any. Returns what they add in each world."""
    starts_giant, in_giant, giant_sizes, forward, backward = worlds
    added, reached, ancestors = np.zeros(BLOCK, np.int64), queues[0], queues[1]
    for world in range(BLOCK):
        for node in nodes:
            if holds(starts_giant, world, node) and not covered[-1] & BITS[world]:
                covered[-1] |= BITS[world]
                added[world] += giant_sizes[world]
                if len(gains):
                    credit_members(starts_giant, world, -giant_sizes[world], gains)
            if holds(in_giant, world, node) or covered[node] & BITS[world]:
                continue
            for index in range(_search(forward, world, node, reached, seen)):
                other = signed(reached[index])
                if not covered[other] & BITS[world]:
                    covered[other] |= BITS[world]
                    added[world] += 1
                    if len(gains):
                        for entry in range(_search(backward, world, other, ancestors, seen)):
                            gains[ancestors[entry]] -= 1
    return added
