"""Samples outbreaks 64 at a time, one to a bit.

An outbreak equals reachability in a sampled world: each node draws how long it would stay infectious,
and each of its arcs is open if it would transmit within that time. One world serves any group.
"""

import math
from typing import NamedTuple

import numpy as np

from wcycle_neo4j.arrays import Floats, Places, Words
from wcycle_neo4j.compiled import inlined, kernel
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.randomness import draw_below, draw_uniform, open_stream
from wcycle_neo4j.spreading.model import Model

BLOCK = 64
BITS = np.uint64(1) << np.arange(BLOCK, dtype=np.uint64)

_MOST_STEPS = 4096
_MOST_CONTACTS = 200


class Worlds(NamedTuple):
    """The arcs that are open in any of 64 worlds, in rows as in `Adjacency`."""

    starts: Places
    neighbours: Places
    open_in: Words  # bit j is set if the arc is open in world j


class WorldSampler:
    """Samples block after block into the same memory.

    At μ = 1 an outbreak tries each edge at most once, so one draw serves both of its directions.
    """

    def __init__(self, adjacency: Adjacency, model: Model, key: np.uint64) -> None:
        self._adjacency, self._model, self._key = adjacency, model, key
        self.is_symmetric = model.mu == 1
        self._drawn, self._mirrored = _empty_worlds(adjacency), _empty_worlds(adjacency)

    def drawn(self, block: int) -> Worlds:
        """Symmetric worlds list each edge at its lower end only."""
        _sample(self._adjacency, self._model.hazard, self._model.mu, self._key, block, self._drawn)
        return self._drawn

    def arcs(self, block: int) -> Worlds:
        if not self.is_symmetric:
            return self.drawn(block)
        _mirror(self.drawn(block), self._mirrored)
        return self._mirrored


@kernel
def _mirror(edges: Worlds, arcs: Worlds) -> None:
    starts = arcs.starts
    starts[:] = 0
    for other in edges.neighbours[: edges.starts[-1]]:
        starts[other] += 1
    total = 0
    for node in range(len(starts) - 1):
        total += starts[node] + edges.starts[node + 1] - edges.starts[node]
        starts[node] = total
    starts[-1] = total
    for node in range(len(starts) - 1):
        for edge in range(edges.starts[node], edges.starts[node + 1]):
            for end, other in ((np.uint32(node), edges.neighbours[edge]), (edges.neighbours[edge], np.uint32(node))):
                starts[end] -= 1
                arcs.neighbours[starts[end]], arcs.open_in[starts[end]] = other, edges.open_in[edge]


def _empty_worlds(adjacency: Adjacency) -> Worlds:
    arcs = len(adjacency.neighbours)
    return Worlds(np.zeros_like(adjacency.starts), np.empty(arcs, np.uint32), np.empty(arcs, np.uint64))


@kernel
def _sample(adjacency: Adjacency, hazard: float, mu: float, key: np.uint64, block: int, worlds: Worlds) -> None:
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
            if mu == 1 and neighbours[arc] < node:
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
