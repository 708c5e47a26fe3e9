"""What protecting each node would save, from one search of each outbreak.

A node saves those whom the outbreak can reach only through it: its subtree in the dominator tree (Xie, Zhang, Wang,
Lin and Zhang, 2023). Its traffic, its subtree in the tree of infections, is what it would save with no way round it.
"""

from typing import Any, NamedTuple

import numpy as np

from wcycle_neo4j.indicators.heap import remove_least, sift_up
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places
from wcycle_neo4j.runtime.kernels import copy_into, inlined, kernel, signed

# What a pass finds, besides the outbreaks' sizes.
SIZES, TRAFFIC, SAVINGS = range(3)
# An outbreak of this many nodes has mostly left behind the few that could have stopped it.
_ESCAPED = 32


class Split(NamedTuple):
    """64 worlds, each with its open arcs in rows of its own."""

    starts: Places  # (64, nodes + 1)
    neighbours: Places
    delays: Places  # empty if every arc takes one step


class Workspace(NamedTuple):
    """One outbreak, with its nodes numbered from 1 as they are infected. 0 stands above the sources."""

    number: Places  # (nodes,) 0 if not infected, and `GUARDED` if protected
    nodes: Places
    above: Places  # who infected it, and then its immediate dominator
    tails: Places  # the arcs that infected nobody
    heads: Places
    weights: Floats
    times: Floats
    heap: Places
    slots: Places
    keys: Floats


GUARDED = np.uint32(2**32 - 1)


def new_workspace(guarded: Ints, node_count: int, most_arcs: int) -> Workspace:
    number = np.zeros(node_count, np.uint32)
    number[guarded] = GUARDED
    nodes, above, heap, slots = np.empty((4, node_count + 2), np.uint32)
    tails, heads = np.empty((2, most_arcs + node_count + 1), np.uint32)
    weights, keys = np.empty((2, node_count + 2))
    return Workspace(number, nodes, above, tails, heads, weights, np.full(node_count + 2, np.inf), heap, slots, keys)


@kernel
def _search(
    starts: Places,
    neighbours: Places,
    sources: Places,
    steps: int,
    limit: int,
    number: Places,
    nodes: Places,
    above: Places,
    tails: Places,
    heads: Places,
) -> tuple[int, int, int]:
    """Breadth first. Gives the number infected, the spare arcs, and the first node that `limit` kept from spreading."""
    count = spare = 0
    for source in sources:
        if number[source] == 0:
            count += 1
            number[source], nodes[count], above[count] = count, source, 0
    done, step, step_end = 1, 0, count
    while done <= count < limit and step < steps:
        for arc in range(starts[nodes[done]], starts[nodes[done] + 1]):
            other = neighbours[arc]
            seen = number[other]
            # No branch here, as in the simulator.
            is_new = seen == 0
            nodes[count + 1], above[count + 1], tails[spare], heads[spare] = other, done, done, seen
            count += is_new
            number[other] = count if is_new else seen
            spare += (not is_new) & (seen != GUARDED)
        if done == step_end:
            step, step_end = step + 1, count
        done += 1
    for index in range(1, count + 1):
        number[nodes[index]] = 0
    return count, spare, done if step < steps else count + 1


@kernel
def _search_with_delays(
    starts: Places, neighbours: Places, delays: Places, sources: Places, steps: int, limit: int, space: Workspace
) -> tuple[int, int, int]:
    """Dijkstra's search, with the same result. Until a node is infected, `weights` holds who would do it."""
    number, nodes, above, tails, heads, infectors, times, heap, slots, keys = space
    count = spare = waiting = 0
    for source in sources:
        if number[source] == 0:
            times[source], infectors[source] = 0, 0
            sift_up(heap, keys, slots, waiting, source, 0.0)
            waiting += 1
    first_idle = -1
    while waiting:
        node, now = heap[0], keys[0]
        waiting -= 1
        remove_least(heap, keys, slots, waiting)
        count += 1
        number[node], nodes[count], above[count] = count, node, int(infectors[node])
        if count >= limit:
            first_idle = count if first_idle < 0 else first_idle
            continue
        for arc in range(starts[node], starts[node + 1]):
            other, arrival = neighbours[arc], now + delays[arc]
            if arrival <= steps and number[other] != GUARDED:
                tails[spare], heads[spare] = count, other
                spare += 1
                if arrival < times[other]:
                    is_new = times[other] == np.inf
                    sift_up(heap, keys, slots, waiting if is_new else signed(slots[other]), other, arrival)
                    times[other], infectors[other] = arrival, count
                    waiting += is_new
    for arc in range(spare):
        heads[arc] = number[heads[arc]]
    for index in range(1, count + 1):
        number[nodes[index]], times[nodes[index]] = 0, np.inf
    return count, spare, count + 1 if first_idle < 0 else first_idle


@inlined
def _meeting(above: Places, first: int, second: int) -> int:
    while first != second:
        first, second = (signed(above[first]), second) if first > second else (first, signed(above[second]))
    return first


@kernel
def _find_dominators(above: Places, infectors: Places, tails: Places, heads: Places, spare: int) -> None:
    """Lift each node until its dominator also stands above all who could have infected it (Cooper, Harvey, Kennedy)."""
    has_changed = True
    while has_changed:
        has_changed, kept = False, 0
        for arc in range(spare):
            tail, head = tails[arc], heads[arc]
            if above[head]:
                lifted = _meeting(above, signed(above[head]), signed(tail))
                lifted = _meeting(above, lifted, signed(infectors[head])) if lifted else 0
                has_changed |= lifted != above[head]
                above[head], tails[kept], heads[kept] = lifted, tail, head
                kept += 1
        spare = kept


@kernel
def _credit(
    found: tuple[int, int, int], mode: int, factor: float, beyond: float, space: Workspace, gains: Floats
) -> None:
    """Add `factor` times each node's subtree. Of an outbreak that was cut short, only the nodes `beyond` count."""
    (count, spare, first_idle), nodes, above, weights = found, space.nodes, space.above, space.weights
    if mode == SAVINGS:
        if first_idle <= count:
            # A sink stands for all that lies beyond.
            above[count + 1] = first_idle
            for idle in range(first_idle + 1, count + 1):
                space.tails[spare], space.heads[spare] = idle, count + 1
                spare += 1
        copy_into(space.slots, above[: count + 2])
        _find_dominators(above, space.slots, space.tails, space.heads, spare)
        if first_idle <= count:
            gate = above[count + 1]
            while gate:
                gains[nodes[gate]] += factor * beyond
                gate = above[gate]
            return
    weights[: count + 1] = 1.0 if first_idle > count else 0.0
    weights[first_idle : count + 1] = beyond / max(count + 1 - first_idle, 1)
    for index in range(count, 0, -1):
        gains[nodes[index]] += factor * weights[index]
        weights[above[index]] += weights[index]


@inlined
def _outbreak(
    worlds: Split, world: int, sources: Places, steps: int, limit: int, space: Workspace
) -> tuple[int, int, int]:
    if len(worlds.delays):
        return _search_with_delays(worlds.starts[world], worlds.neighbours, worlds.delays, sources, steps, limit, space)
    number, nodes, above, tails, heads = space[:5]
    return _search(worlds.starts[world], worlds.neighbours, sources, steps, limit, number, nodes, above, tails, heads)


@kernel
def _from_each(
    worlds: Split, world: int, sources: Places, steps: int, mode: int, large: float, space: Workspace, gains: Floats
) -> tuple[float, int, float]:
    """One outbreak from each source. Adds the mean gains; gives the mean size, the work and a `large` one's size.

    Large outbreaks are much alike but for their beginnings. So all are followed only until they escape, and a few to
    their ends, which corrects the rest without bias.
    """
    whole = len(space.number) + 1
    limit, share = whole if len(sources) == whole - 1 else _ESCAPED, 1 / len(sources)
    escaped, escapes, total, work, ended = np.empty_like(sources), 0, 0.0, 0, 0
    for index in range(len(sources)):
        source = sources[index : index + 1]
        found = _outbreak(worlds, world, source, steps, limit, space)
        work += found[0] + found[1] + 8
        if found[2] > found[0]:
            total += found[0]
        else:
            if not large:
                large = _outbreak(worlds, world, source, steps, whole, space)[0]
                found = _outbreak(worlds, world, source, steps, limit, space)
            escaped[escapes] = source[0]
            escapes += 1
        if mode != SIZES:
            _credit(found, mode, share, large, space, gains)
    followed = min(escapes, 1 + int(work / (2 * large + 1)))
    for index in range(escapes - followed, escapes):
        source, factor = escaped[index : index + 1], escapes / followed
        found = _outbreak(worlds, world, source, steps, whole, space)
        total += factor * found[0]
        ended += found[0]
        work += found[0] + found[1]
        if mode != SIZES:
            _credit(found, mode, factor * share, 0.0, space, gains)
            _credit(_outbreak(worlds, world, source, steps, limit, space), mode, -factor * share, large, space, gains)
    return total * share, work, ended / followed if followed else large


@kernel
def survey(
    split: Any,
    part: tuple[int, int],
    sources: Places,
    are_single: bool,
    steps: int,
    mode: int,
    arrays: Any,
    sums: Floats,
) -> tuple[Floats, int]:
    """Over a `part` of the worlds. Adds each node's gains and their squares to `sums`; gives the sizes and the work.

    A `Split` and a `Workspace` come as plain tuples, whose types numba tells many times faster.
    """
    worlds, space = Split(*split), Workspace(*arrays)
    sizes, gains, work = np.empty(part[1] - part[0]), np.zeros(len(space.number)), 0
    whole, everyone, large = len(gains) + 1, np.arange(len(gains)).astype(np.uint32), 0.0
    for world in range(part[0], part[1]):
        if are_single:
            size, spent, large = _from_each(worlds, world, sources[world], steps, mode, large, space, gains)
        else:
            found = _outbreak(worlds, world, sources[world], steps, whole, space)
            size, spent = found[0], found[0] + found[1] + 8
            if mode != SIZES:
                _credit(found, mode, 1.0, 0.0, space, gains)
        sizes[world - part[0]] = size
        work += spent
        if mode != SIZES:
            for node in everyone if are_single else space.nodes[1 : int(size) + 1]:
                sums[0, node] += gains[node]
                sums[1, node] += gains[node] ** 2
                gains[node] = 0
    return sizes, work
