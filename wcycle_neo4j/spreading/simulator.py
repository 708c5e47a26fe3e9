"""Runs many groups through the same sampled outbreaks, which makes their comparison paired."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias, cast

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import loaded
from wcycle_neo4j.runtime.arrays import Floats, Ints, Words
from wcycle_neo4j.runtime.kernels import kernel
from wcycle_neo4j.runtime.memory import require_memory
from wcycle_neo4j.runtime.parallel import map_pieces, thread_count
from wcycle_neo4j.runtime.randomness import draw_below, open_stream, scrambled, stream_key
from wcycle_neo4j.spreading.models import MODELS, SpreadOptions
from wcycle_neo4j.spreading.worlds import BITS, BLOCK, Model, Worlds, empty_worlds, mirror

RANDOM = "random"
_EVERY_WORLD = ~np.uint64(0)
_BYTES_PER_EDGE = 36
_ARCS_PER_PIECE = 500_000


class NestedGroups(NamedTuple):
    """A group for each of the rising `sizes`: the first so many `places`. Nested groups cost one search."""

    places: Ints
    sizes: Sequence[int]


class RandomGroup(NamedTuple):
    """A random group, drawn anew for each outbreak: `given`, and nodes of `pool` for as long as any fits the budget."""

    pool: Ints
    costs: Floats
    budget: float
    given: Ints


Group: TypeAlias = NestedGroups | RandomGroup


class Outcome(NamedTuple):
    reached: Ints  # (groups, runs) nodes ever infected, with a row for each size of a `NestedGroups`
    times_reached: Ints  # (nodes,) in how many outbreaks of the last group


class _Job(NamedTuple):
    model: Model
    key: np.uint64
    runs: int
    groups: Sequence[Group]


def model_for(network: Network, options: SpreadOptions, notes: list[str] | None = None) -> Model:
    return cast(Model, loaded(f"{__package__}.models", MODELS[options.model].model).of(network, options, notes))


def whole_group(places: Ints) -> NestedGroups:
    return NestedGroups(places, [len(places)])


def random_group(node_count: int, size: int) -> RandomGroup:
    return RandomGroup(np.arange(node_count), np.ones(node_count), float(size), np.empty(0, np.int64))


def simulate(
    network: Network, model: Model, groups: Sequence[Group], runs: int, seed: int, purpose: str = "outbreaks"
) -> Outcome:
    """For one seed, every command measures on the same outbreaks."""
    require_memory(
        _BYTES_PER_EDGE * network.edge_count * (1 + thread_count()), f"Simulating on {network.edge_count:,} edges"
    )
    blocks = range(-(-runs // BLOCK))
    per_piece = max(1, min(_ARCS_PER_PIECE // (2 * network.edge_count + network.node_count), len(blocks) // 8))
    pieces = [blocks[first : first + per_piece] for first in blocks[::per_piece]]
    job = _Job(model, stream_key(seed, purpose), runs, groups)
    reached, times_reached = [], np.zeros(network.node_count, np.int64)
    for outcome in map_pieces(_run_blocks, network.adjacency, job, pieces, "Simulating outbreaks"):
        reached.append(outcome.reached)
        times_reached += outcome.times_reached
    return Outcome(np.hstack(reached)[:, :runs], times_reached)


def _run_blocks(adjacency: Adjacency, job: _Job, blocks: range) -> Outcome:
    node_count = len(adjacency.starts) - 1
    drawn, mirrored = empty_worlds(adjacency), empty_worlds(adjacency)
    infected, seeds = np.zeros(node_count, np.uint64), np.zeros(node_count, np.uint64)
    columns, times_reached = [], np.zeros(node_count, np.int64)
    for block in blocks:
        job.model.sample(adjacency, job.key, block, drawn)
        if job.model.is_symmetric:
            mirror(drawn, mirrored)
        worlds = mirrored if job.model.is_symmetric else drawn
        in_use = _EVERY_WORLD >> np.uint64(max(0, (block + 1) * BLOCK - job.runs))
        rows = []
        for group in job.groups:
            infected[:] = 0
            if isinstance(group, RandomGroup):
                _draw_seeds(group.pool, group.costs, group.budget, job.key, block, seeds)
                seeds[group.given] = _EVERY_WORLD
                rows.append(_infect(worlds, seeds, infected))
            else:
                for size in group.sizes:
                    seeds[group.places[:size]] = _EVERY_WORLD
                    rows.append(_infect(worlds, seeds, infected))
        columns.append(np.array(rows))
        times_reached += np.bitwise_count(infected & in_use)
    return Outcome(np.hstack(columns), times_reached)


@kernel
def _draw_seeds(pool: Ints, costs: Floats, budget: float, key: np.uint64, block: int, seeds: Words) -> None:
    """Every budget sees the same sequence of draws, so a larger random group extends a smaller one."""
    tried = np.zeros(len(pool), np.uint64)
    cheapest = costs.min() if len(pool) else np.inf
    for world in range(BLOCK):
        state = open_stream(scrambled(key), block * BLOCK + world)
        left, untried = budget, len(pool)
        while untried and left >= cheapest:
            state, pick = draw_below(state, len(pool))
            if not tried[pick] & BITS[world]:
                tried[pick] |= BITS[world]
                untried -= 1
                if costs[pick] <= left:
                    left -= costs[pick]
                    seeds[pool[pick]] |= BITS[world]


@kernel
def _infect(worlds: Worlds, fresh: Words, infected: Words) -> Ints:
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
    return _count_by_world(infected)


@kernel
def _count_by_world(infected: Words) -> Ints:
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
