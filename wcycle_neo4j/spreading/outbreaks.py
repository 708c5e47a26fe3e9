"""Runs an outbreak in 64 worlds at once: to its end, or step by step."""

import numpy as np

from wcycle_neo4j.runtime.arrays import Ints, Places, Words
from wcycle_neo4j.runtime.kernels import bit_count, copy_into, inlined, kernel, prefetch, signed
from wcycle_neo4j.spreading.worlds import BLOCK, Worlds

# Arrivals wait in a ring of lists, one for each coming step. A later one stays in its list for another turn.
_RING = 256
_SHARE_TO_SWEEP = 1 / 32
_AHEAD = 4


@inlined
def _sweep(worlds: Worlds, fresh: Words, infected: Words, waiting: Places) -> int:
    """While many nodes spread, take them in the order of memory. Returns how many are left `waiting`."""
    starts, neighbours, open_in = worlds
    count = len(fresh)
    # Meanwhile `fresh` holds the opposite: where a node has spread already. So an arc touches one word, not two.
    for node in range(len(fresh)):
        fresh[node] ^= infected[node]
    while count > _SHARE_TO_SWEEP * len(fresh):
        count = 0
        for node in range(len(fresh)):
            spreading_in = fresh[node] ^ infected[node]
            if spreading_in:
                fresh[node] = infected[node]
                count += 1
                for arc in range(starts[node], starts[node + 1]):
                    infected[neighbours[arc]] |= spreading_in & open_in[arc]
    count = 0
    for node in range(len(fresh)):
        fresh[node] ^= infected[node]
        waiting[count] = node
        count += fresh[node] != 0
    return count


@kernel
def infect(worlds: Worlds, fresh: Words, infected: Words) -> Ints:
    """Spread from the bits of `fresh`, which ends up clear. Returns how many are infected in each world."""
    starts, neighbours, open_in = worlds
    waiting, next_waiting = np.empty(len(fresh) + 1, np.uint32), np.empty(len(fresh) + 1, np.uint32)
    count = 0
    for seed in range(len(fresh)):
        fresh[seed] &= ~infected[seed]
        infected[seed] |= fresh[seed]
        waiting[count] = seed
        count += fresh[seed] != 0
    while count:
        if count > _SHARE_TO_SWEEP * len(fresh):
            count = _sweep(worlds, fresh, infected, waiting)
        next_count = 0
        for node in waiting[:count]:
            spreading_in = fresh[node]
            fresh[node] = 0
            for arc in range(starts[node], starts[node + 1]):
                other = neighbours[arc]
                caught = spreading_in & open_in[arc] & ~infected[other]
                # No branch here: whether an arc infects is a coin toss that no processor can predict.
                next_waiting[next_count] = other
                next_count += (caught != 0) & (fresh[other] == 0)
                fresh[other] |= caught
                infected[other] |= caught
        waiting, next_waiting, count = next_waiting, waiting, next_count
    return count_by_world(infected)


@kernel
def infect_in_steps(
    worlds: Worlds,
    delays: Places,
    last_step: int,
    fresh: Words,
    infected: Words,
    counted_in: np.uint64,
    new_by_step: Ints,
) -> Ints:
    """As `infect`, up to `last_step`. Without `delays`, every arc takes one step.

    If `new_by_step` has room, each step's new infections in the worlds `counted_in` are added to it.
    """
    starts, neighbours, open_in = worlds
    spreaders, spreading_in = np.empty(len(fresh), np.uint32), np.empty(len(fresh), np.uint64)
    arriving, count = np.empty(len(fresh) + 1, np.uint32), 0
    # Rows of (step, node, worlds, next row in the list). Row 0 ends a list. Rows that came due are `spare`.
    later, heads, used, pending, spare = np.empty((1024, 4), np.uint64), np.zeros(_RING, np.uint64), 1, 0, 0
    open_arcs = np.empty(len(neighbours) + 1, np.uint32)
    for seed in range(len(fresh)):
        arriving[count] = seed
        count += fresh[seed] != 0
    for step in range(last_step + 1):
        row, heads[step % _RING] = heads[step % _RING], 0
        while row:
            due, other, caught, following = later[row, 0], later[row, 1], later[row, 2], later[row, 3]
            if signed(due) == step:
                caught &= ~infected[other]
                arriving[count] = other
                count += (caught != 0) & (fresh[other] == 0)
                fresh[other] |= caught
                later[row, 3], spare = spare, signed(row)
                pending -= 1
            else:
                later[row, 3], heads[step % _RING] = heads[step % _RING], row
            row = following
        room = 0
        for index in range(count):
            node = spreaders[index] = arriving[index]
            spreading_in[index] = fresh[node]
            infected[node] |= fresh[node]
            fresh[node] = 0
            room += signed(starts[node + 1] - starts[node])
            if step < len(new_by_step):
                new_by_step[step] += bit_count(spreading_in[index] & counted_in)
        if step == last_step or not count + pending:
            break
        if len(delays) and pending + room >= len(later):
            # Few of those arcs will need their row, and pages that are never written are never mapped.
            larger = np.empty((2 * (pending + room), 4), np.uint64)
            copy_into(larger.ravel(), later[:used].ravel())
            later = larger
        spreader_count, count = count, 0
        for index in range(spreader_count):
            if index + _AHEAD < spreader_count:
                prefetch(open_in, starts[spreaders[index + _AHEAD]])
            # A node spreads in few worlds at a step, so most of its arcs need no look at their far end.
            tried = 0
            for arc in range(starts[spreaders[index]], starts[spreaders[index] + 1]):
                open_arcs[tried] = arc
                tried += spreading_in[index] & open_in[arc] != 0
            for arc in open_arcs[:tried]:
                other = neighbours[arc]
                caught = spreading_in[index] & open_in[arc] & ~infected[other]
                if not len(delays) or delays[arc] == 1:
                    arriving[count] = other
                    count += (caught != 0) & (fresh[other] == 0)
                    fresh[other] |= caught
                elif caught and delays[arc] <= last_step - step:
                    arrival = step + signed(delays[arc])
                    if spare:
                        free, spare = spare, signed(later[spare, 3])
                    else:
                        free, used = used, used + 1
                    later[free, 0], later[free, 1], later[free, 2] = arrival, other, caught
                    later[free, 3], heads[arrival % _RING] = heads[arrival % _RING], free
                    pending += 1
    return count_by_world(infected)


@kernel
def count_by_world(infected: Words) -> Ints:
    """Sums eight worlds at a time, a byte each, over as many nodes as a byte can count."""
    counts = np.zeros(BLOCK, np.int64)
    for first in range(0, len(infected), 255):
        for bit in range(8):
            lanes = np.uint64(0)
            for word in infected[first : first + 255]:
                lanes += (word >> np.uint64(bit)) & np.uint64(0x0101010101010101)
            for lane in range(8):
                counts[8 * lane + bit] += np.int64((lanes >> np.uint64(8 * lane)) & np.uint64(255))
    return counts
