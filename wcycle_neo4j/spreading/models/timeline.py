"""Kernels for contacts in time. A node that is infected at time t transmits only at later contacts."""

import math
from typing import NamedTuple

import numpy as np

from wcycle_neo4j.indicators.heap import remove_least, sift_up
from wcycle_neo4j.runtime.arrays import Floats, Ints, Places, Words
from wcycle_neo4j.runtime.kernels import bit_count, inlined, kernel, lowest_bit, signed
from wcycle_neo4j.runtime.randomness import draw_exponential, draw_word, open_stream, scrambled
from wcycle_neo4j.spreading.models.backwards import Sets, arc_at
from wcycle_neo4j.spreading.models.transmissions import toss_coins
from wcycle_neo4j.spreading.outbreaks import count_by_world
from wcycle_neo4j.spreading.worlds import BITS, BLOCK

# Tossing 64 coins at once takes about as long as placing so many transmissions.
_TRANSMISSIONS_PER_TOSS = 3


class Timeline(NamedTuple):
    """Contacts by time."""

    sources: Places  # (contacts,)
    targets: Places
    times: Floats
    weights: Floats
    first_times: Floats  # (nodes,) of a node's first contact, from which a source is infectious


class OpenContacts(NamedTuple):
    """Those that transmit in any of 64 worlds."""

    sources: Places
    targets: Places
    times: Floats
    open_in: Words


class Arrivals(NamedTuple):
    """Each node's incoming contacts by time, in rows as in `Adjacency`."""

    starts: Places
    neighbours: Places
    sums: Floats  # running sums of hazard × weight within a row
    times: Floats
    first_times: Floats


@inlined
def infectious_time(duration: float, world: np.uint64, node: int) -> float:
    """Exponential, and the same whenever the node is infected in this world."""
    return duration * draw_exponential(open_stream(world, node))[1] if duration < np.inf else np.inf


@inlined
def world_key(key: np.uint64, block: int, world: int) -> np.uint64:
    return open_stream(scrambled(~key), block * BLOCK + world)


@kernel
def sample_open(timeline: Timeline, hazard: float, key: np.uint64, block: int, room: OpenContacts) -> int:
    """Transmissions in all worlds are one Poisson process along the weights. Returns how many contacts are open."""
    sources, targets, times, weights, _ = timeline
    state, gap = draw_exponential(open_stream(key, block))
    kept = 0
    for contact in range(len(times)):
        expected, mask = BLOCK * hazard * weights[contact], np.uint64(0)
        if expected > _TRANSMISSIONS_PER_TOSS:
            state, mask = toss_coins(state, -math.expm1(-expected / BLOCK))
        else:
            gap -= expected
            while gap < 0:
                state, word = draw_word(state)
                state, distance = draw_exponential(state)
                mask |= BITS[word >> np.uint64(58)]
                gap += distance
        if mask:
            room.sources[kept], room.targets[kept] = sources[contact], targets[contact]
            room.times[kept], room.open_in[kept] = times[contact], mask
            kept += 1
    return kept


@kernel
def infect_in_time(
    contacts: OpenContacts,
    first_times: Floats,
    rules: tuple[bool, float, np.uint64, int],
    fresh: Words,
    infected: Words,
    until: Floats,
    counted_in: np.uint64,
    moments: Floats,
    new_by_moment: Ints,
) -> Ints:
    """One sweep from the bits of `fresh`, which ends up clear. Returns how many are infected in each world.

    `rules` are whether contacts have a direction, the mean duration, and the key and number of the block. `until` is
    room for when each node recovers in each world. Infections in the worlds `counted_in` go to the next of `moments`.
    """
    (sources, targets, times, open_in), (is_directed, duration, key, block) = contacts, rules
    recovers, is_listed = duration < np.inf, len(new_by_moment) > 0
    infectious, waiting = np.zeros(len(fresh), np.uint64), np.empty(len(fresh), np.uint32)
    count = 0
    for node in range(len(fresh)):
        if fresh[node]:
            waiting[count] = node
            count += 1
    now, moment = -np.inf, 0
    for contact in range(len(times) + 1):
        # Those who were infected at one time turn infectious only when the clock moves on.
        if count and (contact == len(times) or times[contact] > now):
            while is_listed and moments[moment] < now:
                moment += 1
            for node in waiting[:count]:
                caught = fresh[node]
                infected[node] |= caught
                infectious[node] |= caught
                fresh[node] = 0
                if is_listed:
                    new_by_moment[moment] += bit_count(caught & counted_in)
                while recovers and caught:
                    world = lowest_bit(caught)
                    caught &= caught - np.uint64(1)
                    stay = infectious_time(duration, world_key(key, block, signed(world)), node)
                    until[node, world] = max(now, first_times[node]) + stay
            count = 0
        if contact == len(times):
            break
        node, other = sources[contact], targets[contact]
        for _ in range(2 - is_directed):
            caught = open_in[contact] & infectious[node] & ~infected[other]
            if caught:
                now, unsure = times[contact], caught
                while recovers and unsure:
                    world = lowest_bit(unsure)
                    unsure &= unsure - np.uint64(1)
                    if until[node, world] < now:
                        infectious[node] &= ~BITS[world]
                caught &= infectious[node]
                if caught and not fresh[other]:
                    waiting[count] = other
                    count += 1
                fresh[other] |= caught
            node, other = other, node
    return count_by_world(infected)


@kernel
def arrivals_of(timeline: Timeline, is_directed: bool, hazard: float, certain: float) -> Arrivals:
    sources, targets, times, weights, first_times = timeline
    starts, total = np.zeros(len(first_times) + 2, np.uint32), len(times) * (2 - is_directed)
    for contact in range(len(times)):
        starts[signed(targets[contact]) + 2] += 1
        starts[signed(sources[contact]) + 2] += not is_directed
    for node in range(1, len(starts)):
        starts[node] += starts[node - 1]
    arrivals = Arrivals(starts[:-1], np.empty(total, np.uint32), np.empty(total), np.empty(total), first_times)
    sums = np.zeros(len(first_times))
    for contact in range(len(times)):
        node, other = targets[contact], sources[contact]
        for _ in range(2 - is_directed):
            place = starts[signed(node) + 1]
            sums[node] += min(hazard * weights[contact], certain)
            arrivals.neighbours[place], arrivals.sums[place], arrivals.times[place] = other, sums[node], times[contact]
            starts[signed(node) + 1] += 1
            node, other = other, node
    return arrivals


@kernel
def sample_sets_in_time(arrivals: Arrivals, duration: float, key: np.uint64, first: int, sets: Sets) -> int:
    """Backwards from the latest chance to pass it on. A node must be infected within its infectious time before that.

    A set holds the nodes that have such a path to the root. Without recovery those are just the ones that reach it.
    With recovery there are some more, since a node that is infected too early can spoil a path.
    """
    (starts, neighbours, sums, times, first_times), (roots, ends, members, seen_in) = arrivals, sets
    # The heap holds chances to pass it on, the latest first, and may hold several of one node.
    heap, keys, slots = np.empty(1024, np.uint32), np.empty(1024), np.empty(len(starts), np.uint32)
    unread, latest = np.empty(len(starts), np.int64), np.empty(len(starts))
    filled = 0
    for number in range(len(roots)):
        if filled + len(seen_in) >= len(members):
            return number
        # A node that has a chance is marked by the negative number until it is a member.
        state, mark, root = open_stream(key, first + number), first + number + 1, roots[number]
        world, waiting = scrambled(state), 1
        seen_in[root], members[filled], unread[root], latest[root] = mark, root, starts[root + 1], np.inf
        filled += 1
        sift_up(heap, keys, slots, 0, root, -np.inf)
        while waiting:
            node, now = heap[0], -keys[0]
            waiting -= 1
            remove_least(heap, keys, slots, waiting)
            start, since = (
                signed(starts[node]),
                -np.inf if node == root else now - infectious_time(duration, world, node),
            )
            if seen_in[node] != mark and since <= first_times[node]:
                seen_in[node], members[filled] = mark, node
                filled += 1
            end = start + np.searchsorted(times[start : unread[node]], now)
            arc = unread[node] = start + (np.searchsorted(times[start:end], since) if since > first_times[node] else 0)
            while arc < end:
                state, distance = draw_exponential(state)
                point = distance + (sums[arc - 1] if arc > start else 0.0)
                if point >= sums[end - 1]:
                    break
                arc = arc_at(sums, start, end, point)
                other, time = neighbours[arc], times[arc]
                arc += 1
                if abs(seen_in[other]) != mark:
                    seen_in[other], unread[other], latest[other] = -mark, starts[other + 1], -np.inf
                if (time > latest[other] or duration < np.inf) and (
                    unread[other] > starts[other] or seen_in[other] < 0
                ):
                    if waiting + 1 == len(heap):
                        heap, keys = np.concatenate((heap, heap)), np.concatenate((keys, keys))
                    latest[other] = time
                    sift_up(heap, keys, slots, waiting, other, -time)
                    waiting += 1
        ends[number] = filled
    return len(roots)
