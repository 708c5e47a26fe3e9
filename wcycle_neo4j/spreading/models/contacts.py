"""Samples worlds in which an infectious node makes contacts along each of its arcs at random, at the arc's rate.

Each node draws how long it would stay infectious, and an arc is open if a contact falls within that time.
"""

import math

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.runtime.arrays import Floats, Words
from wcycle_neo4j.runtime.kernels import inlined, kernel
from wcycle_neo4j.runtime.randomness import draw_below, draw_uniform, open_stream
from wcycle_neo4j.spreading.worlds import BITS, BLOCK, Worlds

_MOST_STEPS = 4096
_MOST_CONTACTS = 200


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
    steps[:BLOCK] = BITS
    step_count = float(BLOCK)
    kept = 0
    for node in range(len(starts) - 1):
        if mu < 1 and starts[node] < starts[node + 1]:
            state, step_count = _draw_durations(state, mu, durations, steps)
        for arc in range(starts[node], starts[node + 1]):
            if is_symmetric and neighbours[arc] < node:
                continue
            rate = hazard * weights[arc]
            if step_count <= _MOST_STEPS and rate * step_count <= _MOST_CONTACTS:
                state, mask = _open_by_contacts(state, rate * step_count, steps, int(step_count))
            else:
                state, mask = _open_world_by_world(state, rate, durations)
            worlds.neighbours[kept], worlds.open_in[kept] = neighbours[arc], mask
            kept += mask != 0
        worlds.starts[node + 1] = kept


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
