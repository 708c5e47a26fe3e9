"""What each node would add to a group, summed over condensed worlds and kept exact as members join.

A node gains every component that it reaches and that the group has not covered. So covering a component
takes its size from all its ancestors. Those above the giant all reach whatever lies below it, and are
settled in one sum.
"""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.runtime.arrays import Flags, Ints, Places
from wcycle_neo4j.runtime.kernels import kernel, signed
from wcycle_neo4j.selection.forward.condensed import (
    ABOVE_GIANT,
    BELOW_GIANT,
    CHILDREN,
    MEMBERS,
    PARENTS,
    Condensed,
    condense,
    size_of,
)
from wcycle_neo4j.spreading.worlds import BLOCK, Worlds


class Scratch(NamedTuple):
    """Room for one world's components. `credits` and `seen` are left clear after each use."""

    changed: Places
    ancestors: Places
    credited: Places
    credits: Ints
    seen: Flags


class CondensedBlock:
    """64 worlds of any model."""

    outbreaks = float(BLOCK)

    def __init__(self, arcs: Worlds) -> None:
        self._worlds = condense(arcs)
        node_count = len(arcs.starts) - 1
        changed, ancestors, credited = np.empty((3, node_count), np.uint32)
        self._scratch = Scratch(
            changed, ancestors, credited, np.zeros(node_count, np.int64), np.zeros(node_count, bool)
        )
        self.first_gains = _first_gains(self._worlds, self._scratch)
        self.byte_count = sum(array.nbytes for array in (*self._worlds, *self._scratch, self._worlds.roles))

    def uncovered(self) -> Flags:
        return np.zeros(len(self._worlds.roles), np.bool_)

    def cover(self, node: int, covered: Flags, gains: Ints) -> None:
        _cover(self._worlds, node, covered, self._scratch, gains)

    def reached_by(self, nodes: Ints) -> Ints:
        return _reached_by(self._worlds, nodes)


@kernel
def _first_gains(worlds: Condensed, scratch: Scratch) -> Ints:
    gains = np.zeros(len(worlds.component), np.int64)
    for world in range(BLOCK):
        count = signed(worlds.firsts[world + 1]) - signed(worlds.firsts[world])
        for entry in range(count):
            scratch.changed[entry] = worlds.firsts[world] + entry
        _credit_ancestors(worlds, world, count, signed(1), scratch, gains)
    return gains


@kernel
def _cover(worlds: Condensed, node: int, covered: Flags, scratch: Scratch, gains: Ints) -> None:
    """Let `node` join the group."""
    for world in range(BLOCK):
        if not covered[worlds.component[node, world]]:
            count = _cover_from(worlds, worlds.component[node, world], covered, scratch.changed)
            _credit_ancestors(worlds, world, count, signed(-1), scratch, gains)


@kernel
def _reached_by(worlds: Condensed, nodes: Ints) -> Ints:
    """How many nodes a group reaches in each world."""
    covered, changed = np.zeros(len(worlds.roles), np.bool_), np.empty(len(worlds.component), np.uint32)
    reached = np.zeros(BLOCK, np.int64)
    for world in range(BLOCK):
        for node in nodes:
            if not covered[worlds.component[node, world]]:
                for index in range(_cover_from(worlds, worlds.component[node, world], covered, changed)):
                    reached[world] += size_of(worlds.starts, changed[index])
    return reached


@kernel
def _cover_from(worlds: Condensed, start: int, covered: Flags, changed: Places) -> int:
    """Cover what `start` reaches, list the newly covered components in `changed`, and return their number."""
    runs, children = worlds.starts, worlds.children
    count, done = 1, 0
    covered[start], changed[0] = True, start
    while done < count:
        for entry in range(runs[changed[done], CHILDREN], runs[changed[done] + 1, CHILDREN]):
            if not covered[children[entry]]:
                covered[children[entry]], changed[count] = True, children[entry]
                count += 1
        done += 1
    return count


@kernel
def _credit_ancestors(worlds: Condensed, world: int, count: int, sign: int, scratch: Scratch, gains: Ints) -> None:
    """Add `sign` times the size of each of the first `count` changed components to every node that reaches it."""
    firsts, _, runs, members, _, parents, roles = worlds
    changed, ancestors, credited, credits, seen = scratch
    first = signed(firsts[world])
    credited_count = below_giant = 0
    for index in range(count):
        component = changed[index]
        size = size_of(runs, component)
        skipped = ABOVE_GIANT if roles[component] & BELOW_GIANT else 0
        below_giant += size if skipped else 0
        ancestors[0] = component
        found, done = 0 if roles[component] & skipped else 1, 0
        while done < found:
            for entry in range(runs[ancestors[done], PARENTS], runs[ancestors[done] + 1, PARENTS]):
                parent = parents[entry]
                if not seen[parent - first] and not roles[parent] & skipped:
                    seen[parent - first], ancestors[found] = True, parent
                    found += 1
            done += 1
        for entry in range(found):
            local = ancestors[entry] - first
            if not credits[local]:
                credited[credited_count] = ancestors[entry]
                credited_count += 1
            credits[local] += size
            seen[local] = False

    for index in range(credited_count):
        component = credited[index]
        for entry in range(runs[component, MEMBERS], runs[component + 1, MEMBERS]):
            gains[members[entry]] += sign * credits[component - first]
        credits[component - first] = 0
    if below_giant:
        for above in range(first, firsts[world + 1]):
            if roles[above] & ABOVE_GIANT:
                for entry in range(runs[above, MEMBERS], runs[above + 1, MEMBERS]):
                    gains[members[entry]] += sign * below_giant
