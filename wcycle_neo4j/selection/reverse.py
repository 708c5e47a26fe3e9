"""Gains from reverse-reachable sets: a group reaches the roots of the sets that it has a member in."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.runtime.arrays import Flags, Ints, Places
from wcycle_neo4j.runtime.kernels import kernel
from wcycle_neo4j.runtime.randomness import scrambled
from wcycle_neo4j.spreading.models.backwards import Sets
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.worlds import BLOCK


class Roots(NamedTuple):
    """Each node is the root of one set in every round, which is worth one outbreak and takes out much of the noise."""

    order: Places  # shuffled, so that a part of a round is a fair sample too
    per_block: int
    room: int  # for members, at a time


class SetBlock:
    """Sets, and for each node those that it is in. A set of its root alone is only counted."""

    def __init__(self, sizes: Places, members: Places, node_count: int) -> None:
        self.outbreaks = len(sizes) / node_count
        self._sets = _indexed(sizes, members, node_count)
        self.first_gains = np.diff(self._sets.first_entries).astype(np.int64) + self._sets.alone
        self.byte_count = self.first_gains.nbytes + sum(array.nbytes for array in self._sets) + len(self._sets.starts)

    def uncovered(self) -> Flags:
        return np.zeros(len(self._sets.starts) - 1, np.bool_)

    def cover(self, node: int, covered: Flags, gains: Ints) -> None:
        _cover(*self._sets, node, covered, gains)

    def reached_by(self, nodes: Ints) -> Ints:
        return _reached_by(*self._sets, nodes)


class _Indexed(NamedTuple):
    starts: Places  # (sets + 1,)
    members: Places
    first_entries: Places  # (nodes + 1,) where a node's sets begin in `entries`
    entries: Places
    alone: Places  # (nodes,)


def sampled_sets(
    arcs: Adjacency, model: Model, key: np.uint64, roots: Roots, number: int
) -> Iterator[tuple[Places, Places]]:
    """The sizes and members of block `number`'s sets, in as many parts as their room demands."""
    node_count, first = len(roots.order), number * roots.per_block
    wanted = np.resize(np.roll(roots.order, -(first % node_count)), roots.per_block)
    seen_in = np.zeros(node_count, np.int64)
    while len(wanted):
        sets = Sets(wanted, np.empty_like(wanted), np.empty(roots.room + node_count + 1, np.uint32), seen_in)
        count = model.sample_sets(arcs, key, first, sets)
        yield np.diff(sets.ends[:count], prepend=np.uint32(0)), sets.members[: sets.ends[count - 1]]
        wanted, first = wanted[count:], first + count


def set_block(arcs: Adjacency, job: tuple[Model, np.uint64, Roots], number: int) -> SetBlock:
    sizes, members = (
        parts[0] if len(parts) == 1 else np.concatenate(parts)
        for parts in zip(*sampled_sets(arcs, *job, number), strict=True)
    )
    return SetBlock(sizes, members, len(arcs.starts) - 1)


@kernel
def _indexed(sizes: Places, members: Places, node_count: int) -> _Indexed:
    set_count = 0
    for size in sizes:
        set_count += size > 1
    # The spare places take what is written for a lone root, which spares the loop a branch.
    starts, kept = np.zeros(set_count + 2, np.uint32), np.empty(len(members) - len(sizes) + set_count + 1, np.uint32)
    first_entries, alone = np.zeros(node_count + 1, np.uint32), np.zeros(node_count, np.uint32)
    read = filled = number = 0
    for size in sizes:
        alone[members[read]] += size == 1
        for offset in range(size):
            kept[filled + offset] = members[read + offset]
        read += size
        filled += size * (size > 1)
        number += size > 1
        starts[number] = filled
    for node in kept[:filled]:
        first_entries[node] += 1
    for node in range(node_count):
        first_entries[node + 1] += first_entries[node]
    # A running sum of the marks at the sets' starts gives each member's set.
    marks, entries = np.zeros(filled + 1, np.uint8), np.empty(filled, np.uint32)
    for start in starts[1 : set_count + 1]:
        marks[start] = 1
    number = 0
    for entry in range(filled):
        number += marks[entry]
        first_entries[kept[entry]] -= 1
        entries[first_entries[kept[entry]]] = number
    return _Indexed(starts[:-1], kept[:filled], first_entries, entries, alone)


@kernel
def _cover(
    starts: Places,
    members: Places,
    first_entries: Places,
    entries: Places,
    alone: Places,
    node: int,
    covered: Flags,
    gains: Ints,
) -> None:
    gains[node] -= alone[node]
    for number in entries[first_entries[node] : first_entries[node + 1]]:
        if not covered[number]:
            covered[number] = True
            for entry in range(starts[number], starts[number + 1]):
                gains[members[entry]] -= 1


@kernel
def _reached_by(
    starts: Places, members: Places, first_entries: Places, entries: Places, alone: Places, nodes: Ints
) -> Ints:
    """Sets fall into the 64 parts by a hash. That overstates the noise a little, since rounds are more even."""
    covered, reached = np.zeros(len(starts) - 1, np.bool_), np.zeros(BLOCK, np.int64)
    for node in nodes:
        for part in range(BLOCK):
            reached[part] += alone[node] // BLOCK
        for copy in range(alone[node] % BLOCK):
            reached[(node + copy) % BLOCK] += 1
        for number in entries[first_entries[node] : first_entries[node + 1]]:
            reached[scrambled(np.uint64(number)) >> np.uint64(58)] += not covered[number]
            covered[number] = True
    return reached
