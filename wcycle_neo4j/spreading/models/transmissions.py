"""Samples worlds in which an infectious node makes contacts along each of its arcs at random, at the arc's rate.

Each node draws how long it would stay infectious, and an arc is open if a contact falls within that time.
"""

import math

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.runtime.arrays import Floats, Places, Words
from wcycle_neo4j.runtime.kernels import copy_into, inlined, kernel, lowest_bit, signed
from wcycle_neo4j.runtime.randomness import draw_below, draw_uniform, draw_word, open_stream
from wcycle_neo4j.spreading.worlds import BITS, BLOCK, EVERY_WORLD, Worlds

_MOST_STEPS = 4096
_MOST_CONTACTS = 200
# Tossing 64 coins at once takes about as long as placing so many contacts.
_CONTACTS_PER_TOSS = 4


@kernel
def sample_contacts(
    adjacency: Adjacency, hazard: float, mu: float, is_symmetric: bool, key: np.uint64, block: int, worlds: Worlds
) -> None:
    """Fill `worlds` with block number `block` of the stream `key`."""
    starts, neighbours, weights = adjacency
    state = open_stream(key, block)
    durations = np.ones(BLOCK)
    # One entry for each step for which the node is infectious in some world, holding that world's bit.
    steps = np.empty(_MOST_STEPS, np.uint64)
    copy_into(steps, BITS)
    step_count = float(BLOCK)
    kept = 0
    for node in range(len(starts) - 1):
        if mu < 1 and starts[node] < starts[node + 1]:
            state, step_count = _draw_durations(state, mu, durations, steps)
        for arc in range(starts[node], starts[node + 1]):
            if is_symmetric and neighbours[arc] < node:
                continue
            rate = hazard * weights[arc]
            if mu == 1 and rate * BLOCK > _CONTACTS_PER_TOSS:
                state, mask = toss_coins(state, -math.expm1(-rate))
            elif step_count <= _MOST_STEPS and rate * step_count <= _MOST_CONTACTS:
                state, mask = _open_by_contacts(state, rate * step_count, steps, int(step_count))
            else:
                state, mask = _open_world_by_world(state, rate, durations)
            worlds.neighbours[kept], worlds.open_in[kept] = neighbours[arc], mask
            kept += mask != 0
        worlds.starts[node + 1] = kept


@kernel
def sample_delays(
    adjacency: Adjacency,
    hazard: float,
    mu: float,
    last_step: int,
    key: np.uint64,
    block: int,
    worlds: Worlds,
    delays: Places,
) -> int:
    """The same worlds for μ < 1, from the same draws, with an entry for each step in which an arc first transmits.

    Returns the number of arcs whose entries found room.
    """
    starts, neighbours, weights = adjacency
    state = open_stream(key, block)
    durations, steps = np.ones(BLOCK), np.empty(_MOST_STEPS, np.uint64)
    copy_into(steps, BITS)
    step_numbers, firsts = np.ones(_MOST_STEPS), np.full(BLOCK, np.inf)
    kept = 0
    for node in range(len(starts) - 1):
        step_count = 0.0
        if starts[node] < starts[node + 1]:
            state, step_count = _draw_durations(state, mu, durations, steps)
        for entry in range(BLOCK, int(step_count) if step_count <= _MOST_STEPS else 0):
            step_numbers[entry] = (
                step_numbers[entry - 1] + 1 if entry > BLOCK and steps[entry] == steps[entry - 1] else 2
            )
        for arc in range(starts[node], starts[node + 1]):
            rate, mask = hazard * weights[arc], np.uint64(0)
            if step_count <= _MOST_STEPS and rate * step_count <= _MOST_CONTACTS:
                state, contacts = _draw_poisson(state, rate * step_count)
                for _ in range(contacts):
                    state, step = draw_below(state, int(step_count))
                    mask |= steps[step]
                    firsts[lowest_bit(steps[step])] = min(firsts[lowest_bit(steps[step])], step_numbers[step])
            else:
                for world in range(BLOCK):
                    state, uniform = draw_uniform(state)
                    if rate > 0 and uniform >= math.exp(-rate * durations[world]):
                        mask |= BITS[world]
                        firsts[world] = 1 if rate == np.inf else max(1, np.ceil(-math.log(uniform) / rate))
            if kept + BLOCK > len(delays):
                return signed(arc)
            kept = _list_by_delay(neighbours[arc], mask, firsts, last_step, worlds, delays, kept)
        worlds.starts[node + 1] = kept
    return len(neighbours)


@inlined
def _list_by_delay(
    neighbour: int, mask: np.uint64, firsts: Floats, last_step: int, worlds: Worlds, delays: Places, kept: int
) -> int:
    """Append one arc's entries, and clear `firsts`."""
    begin = kept
    while mask:
        world = lowest_bit(mask)
        mask &= mask - np.uint64(1)
        delay, firsts[world] = firsts[world], np.inf
        if delay <= last_step:
            entry = begin
            while entry < kept and delays[entry] != delay:
                entry += 1
            if entry == kept:
                worlds.neighbours[kept], worlds.open_in[kept], delays[kept] = neighbour, 0, delay
                kept += 1
            worlds.open_in[entry] |= BITS[world]
    return kept


@inlined
def toss_coins(state: np.uint64, chance: float) -> tuple[np.uint64, np.uint64]:
    """Compare 64 uniform numbers with `chance`, a binary digit of all at a time. Each digit decides half of them."""
    mask, undecided = np.uint64(0), EVERY_WORLD
    if chance >= 1:
        return state, undecided
    digits = np.uint64(chance * 2.0**63) << np.uint64(1)
    while undecided and digits:
        state, word = draw_word(state)
        digit = np.uint64(0) - (digits >> np.uint64(63))
        mask |= undecided & digit & ~word
        undecided &= ~(digit ^ word)
        digits <<= np.uint64(1)
    return state, mask


@inlined
def _draw_poisson(state: np.uint64, expected: float) -> tuple[np.uint64, int]:
    state, left = draw_uniform(state)
    count, probability = 0, math.exp(-expected)
    while left >= probability > 0:
        left -= probability
        count += 1
        probability *= expected / count
    return state, count


@inlined
def _draw_durations(state: np.uint64, mu: float, durations: Floats, steps: Words) -> tuple[np.uint64, float]:
    """Geometric infectious times of at least one step, and their sum."""
    per_log = 1 / math.log1p(-mu)
    total = 0.0
    for world in range(BLOCK):
        state, uniform = draw_uniform(state)
        durations[world] = 1 + np.floor(math.log(1 - uniform) * per_log)
        total += durations[world]
    if total <= _MOST_STEPS:
        filled = BLOCK
        for world in range(BLOCK):
            for _ in range(int(durations[world]) - 1):
                steps[filled] = BITS[world]
                filled += 1
    return state, total


@inlined
def _open_by_contacts(state: np.uint64, expected: float, steps: Words, step_count: int) -> tuple[np.uint64, np.uint64]:
    """Infectious contacts are a Poisson process, so draw their number over all worlds, and then where each falls.

    That costs a draw for each contact in place of one for each world.
    """
    state, left = draw_uniform(state)
    # As `_draw_poisson`, but in one loop: its end is a branch that no processor can predict.
    mask, contacts, probability = np.uint64(0), 0, math.exp(-expected)
    while left >= probability > 0:
        left -= probability
        contacts += 1
        probability *= expected / contacts
        state, step = draw_below(state, step_count)
        mask |= steps[step]
    return state, mask


@inlined
def _open_world_by_world(state: np.uint64, rate: float, durations: Floats) -> tuple[np.uint64, np.uint64]:
    mask = np.uint64(0)
    for world in range(BLOCK):
        state, uniform = draw_uniform(state)
        if rate > 0 and uniform >= math.exp(-rate * durations[world]):
            mask |= BITS[world]
    return state, mask
