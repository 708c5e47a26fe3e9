"""Reverse-reachable sets (Borgs and others, 2014): the nodes that would reach a root in one world.

The arcs into a node lie end to end on a line, each as long as its rate. Contacts fall on that line at exponential
distances, so a search pays for the open arcs alone.
"""

import math
from typing import NamedTuple

import numpy as np

from wcycle_neo4j.indicators.heap import remove_least, sift_up
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places
from wcycle_neo4j.runtime.kernels import inlined, kernel, signed
from wcycle_neo4j.runtime.randomness import draw_exponential, draw_uniform, open_stream, scrambled

# A node stays infectious for longer than this over μ steps with a chance below 1e-15.
_LONGEST_STAY = 35


class Sets(NamedTuple):
    """Set i grows from `roots[i]`, and its members end at `ends[i]`. A kernel stops when the next might not fit."""

    roots: Places
    ends: Places
    members: Places
    seen_in: Ints  # (nodes,) the last set that a node was seen in, counted from 1


def with_running_sums(arcs: Adjacency, values: Floats) -> Adjacency:
    return arcs._replace(weights=_running_sums(arcs.starts, values))


@kernel
def _running_sums(starts: Places, values: Floats) -> Floats:
    sums = values.copy()
    for node in range(len(starts) - 1):
        for arc in range(starts[node] + 1, starts[node + 1]):
            sums[arc] += sums[arc - 1]
    return sums


@inlined
def arc_at(sums: Floats, start: int, end: int, point: float) -> int:
    """The first arc of a row whose running sum passes `point`, or its last. Among equal arcs one guess finds it."""
    last = end - 1
    guess = min(start + int(point / sums[last] * (end - start)), last)
    low, high = start, last
    if sums[guess] <= point:
        low = min(guess + 1, last)
    elif sums[max(guess - 1, start)] <= point:
        low = high = guess
    else:
        high = max(guess - 1, start)
    while low < high:
        middle = (low + high) >> 1
        is_before = sums[middle] <= point
        low, high = middle + 1 if is_before else low, high if is_before else middle
    return low


@kernel
def sample_sets(incoming: Adjacency, steps: int, key: np.uint64, first: int, sets: Sets) -> int:
    """Where each arc is tried once: a breadth-first search of so many `steps`."""
    starts, neighbours, sums = incoming
    roots, ends, members, seen_in = sets
    filled = 0
    for number in range(len(roots)):
        if filled + len(seen_in) >= len(members):
            return number
        state, mark, done = open_stream(key, first + number), first + number + 1, filled
        seen_in[roots[number]], members[filled] = mark, roots[number]
        filled += 1
        step, step_end = 0, filled
        while done < filled and step < steps:
            start, end = signed(starts[members[done]]), signed(starts[members[done] + 1])
            arc, point = start - 1, 0.0
            while arc < end - 1:
                state, distance = draw_exponential(state)
                if point + distance >= sums[end - 1]:
                    break
                arc = arc_at(sums, start, end, point + distance)
                point, node = sums[arc], neighbours[arc]
                members[filled] = node
                filled += seen_in[node] != mark
                seen_in[node] = mark
            done += 1
            if done == step_end:
                step, step_end = step + 1, filled
        ends[number] = filled
    return len(roots)


@kernel
def sample_delayed_sets(incoming: Adjacency, mu: float, steps: int, key: np.uint64, first: int, sets: Sets) -> int:
    """Where nodes stay infectious: Dijkstra's search. A contact's place within its arc tells its step."""
    starts, neighbours, sums = incoming
    roots, ends, members, seen_in = sets
    heap, slots = np.empty(len(starts), np.uint32), np.empty(len(starts), np.uint32)
    keys, times = np.empty(len(starts)), np.empty(len(starts))
    filled, log_stay = 0, math.log1p(-mu)
    for number in range(len(roots)):
        if filled + len(seen_in) >= len(members):
            return number
        state, mark = open_stream(key, first + number), first + number + 1
        own_draws, root = scrambled(state), roots[number]
        seen_in[root], members[filled], times[root] = mark, root, 0.0
        filled += 1
        sift_up(heap, keys, slots, 0, root, 0.0)
        waiting = 1
        while waiting and keys[0] < steps:
            start, end, now = signed(starts[heap[0]]), signed(starts[heap[0] + 1]), keys[0]
            waiting -= 1
            remove_least(heap, keys, slots, waiting)
            arc, point, span = start - 1, 0.0, min(steps - now, np.ceil(_LONGEST_STAY / mu))
            while arc < end - 1:
                state, distance = draw_exponential(state)
                contact = point + distance / span
                if contact >= sums[end - 1]:
                    break
                arc = arc_at(sums, start, end, contact)
                before, point, node = sums[arc - 1] if arc > start else 0.0, sums[arc], neighbours[arc]
                missed = min(np.floor((contact - before) / (point - before) * span), span - 1)
                arrival, is_new = now + missed + 1, seen_in[node] != mark
                if not (is_new or arrival < times[node]):
                    continue
                # A node's infectious time is the same for all its arcs, so it comes from a stream of its own.
                if missed and draw_uniform(open_stream(own_draws, node))[1] >= math.exp(missed * log_stay):
                    continue
                times[node], seen_in[node], members[filled] = arrival, mark, node
                sift_up(heap, keys, slots, waiting if is_new else signed(slots[node]), node, arrival)
                filled += is_new
                waiting += is_new
        ends[number] = filled
    return len(roots)
