"""Runs many groups through the same sampled outbreaks, which makes their comparison paired."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import loaded
from wcycle_neo4j.runtime.arrays import Ints, Places, Words
from wcycle_neo4j.runtime.memory import require_memory
from wcycle_neo4j.runtime.parallel import map_pieces, thread_count
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.runtime.randomness import stream_key
from wcycle_neo4j.spreading.models import MODELS, MOST_STEPS, SpreadOptions
from wcycle_neo4j.spreading.models.base import CERTAIN, Model, described
from wcycle_neo4j.spreading.models.contacts import sample_delays
from wcycle_neo4j.spreading.outbreaks import count_by_world, infect, infect_in_steps
from wcycle_neo4j.spreading.starters import Group, Guarded, mark
from wcycle_neo4j.spreading.worlds import BLOCK, EVERY_WORLD, Worlds, empty_worlds, turn_round

_BYTES_PER_ARC = 18
_ARCS_PER_PIECE = 500_000
_NO_DELAYS = np.empty(0, np.uint32)


class Outcome(NamedTuple):
    reached: Ints  # (groups, runs) nodes ever infected, with a row for each size of a `NestedGroups`
    times_reached: Ints  # (nodes,) in how many outbreaks of the last group
    new_by_step: Ints  # (groups, steps) summed over the outbreaks, if asked for


class _Job(NamedTuple):
    model: Model
    key: np.uint64
    runs: int
    groups: Sequence[Group]
    by_step: bool


def model_for(network: Network, options: SpreadOptions, notes: list[str] | None = None) -> Model:
    model: Model = loaded(f"{__package__}.models", MODELS[options.model].model).of(network, options, notes)
    log.info(f"Model: {described(model.settings)}.")
    return model


def simulate(
    network: Network,
    model: Model,
    groups: Sequence[Group],
    runs: int,
    seed: int,
    purpose: str = "outbreaks",
    *,
    by_step: bool = False,
) -> Outcome:
    """For one seed, every command measures on the same outbreaks, with a deadline or without."""
    require_memory(
        _BYTES_PER_ARC * network.arc_count * (1 + thread_count()), f"Simulating on {network.edge_count:,} edges"
    )
    blocks = range(-(-runs // BLOCK))
    per_piece = max(1, min(_ARCS_PER_PIECE // (network.arc_count + network.node_count), len(blocks) // 8))
    pieces = [blocks[first : first + per_piece] for first in blocks[::per_piece]]
    job = _Job(model, stream_key(seed, purpose), runs, groups, by_step)
    reached, times_reached, new_by_step = [], np.zeros(network.node_count, np.int64), np.zeros((1, 1), np.int64)
    for outcome in map_pieces(_run_blocks, model.forward_arcs(network), job, pieces, "Simulating outbreaks"):
        reached.append(outcome.reached)
        times_reached += outcome.times_reached
        if by_step:
            steps = max(new_by_step.shape[1], outcome.new_by_step.shape[1])
            new_by_step = _padded(new_by_step, steps) + _padded(outcome.new_by_step, steps)
    return Outcome(np.hstack(reached)[:, :runs], times_reached, new_by_step)


def _padded(rows: Ints, width: int) -> Ints:
    return np.pad(rows, ((0, 0), (0, width - rows.shape[1])))


def possible_reach(network: Network, model: Model, groups: Sequence[Group], seed: int) -> tuple[Ints, Ints]:
    """The least and the most that each group can reach: along the certain arcs, and along the possible ones."""
    starts, neighbours, rates = model.outgoing(network)
    job, counts = _Job(model, stream_key(seed, "outbreaks"), BLOCK, groups, False), []
    for is_open in (rates >= CERTAIN / model.hazard if model.hazard else False, model.hazard > 0):
        worlds = Worlds(starts, neighbours, np.full(len(rates), EVERY_WORLD) * is_open)
        counts.append(_run_groups(worlds, _NO_DELAYS, job, 0, np.zeros((_row_count(job), 0), np.int64))[0])
    return counts[0].min(axis=1), counts[1].max(axis=1)


def _row_count(job: _Job) -> int:
    return sum(len(group.sizes) for group in job.groups)


def _run_blocks(arcs: Adjacency, job: _Job, blocks: range) -> Outcome:
    columns, times_reached = [], np.zeros(len(arcs.starts) - 1, np.int64)
    # Pages that are never written are never mapped, so room for a million steps costs nothing.
    new_by_step = np.zeros((_row_count(job), job.by_step * (1 + _last_step(job.model))), np.int64)
    for block, (worlds, delays) in zip(
        blocks, sampled_worlds(arcs, job.model, job.key, blocks, by_step=job.by_step), strict=True
    ):
        reached, infected = _run_groups(worlds, delays, job, block, new_by_step)
        columns.append(reached)
        times_reached += np.bitwise_count(infected)
    steps = 1 + np.flatnonzero(new_by_step.any(axis=0)).max(initial=0)
    return Outcome(np.hstack(columns), times_reached, new_by_step[:, :steps].copy())


def _last_step(model: Model) -> int:
    return MOST_STEPS if model.within is None else int(model.within)


def sampled_worlds(
    arcs: Adjacency, model: Model, key: np.uint64, blocks: range, *, by_step: bool = False
) -> Iterator[tuple[Worlds, Places]]:
    """Each block's worlds, with their delays where those count. The next block overwrites them."""
    node_count, room = len(arcs.starts) - 1, len(arcs.neighbours) + BLOCK
    drawn, mirrored, delays = empty_worlds(node_count, room), empty_worlds(node_count, room), _NO_DELAYS
    for block in blocks:
        if model.mu < 1 and (by_step or model.within is not None):
            while not sample_delays(arcs, model.hazard, model.mu, _last_step(model), key, block, drawn, delays):
                room *= 3
                drawn, delays = empty_worlds(node_count, room), np.empty(room, np.uint32)
        else:
            model.sample(arcs, key, block, drawn)
        if model.is_symmetric:
            turn_round(drawn, mirrored, True)
        yield mirrored if model.is_symmetric else drawn, delays


def _run_groups(worlds: Worlds, delays: Places, job: _Job, block: int, new_by_step: Ints) -> tuple[Ints, Words]:
    """How many nodes each group reaches in each world, and whom the last one reaches in the worlds that count."""
    infected, seeds, guarded = np.zeros((3, len(worlds.starts) - 1), np.uint64)
    in_use = EVERY_WORLD >> np.uint64(max(0, (block + 1) * BLOCK - job.runs))
    in_steps, rows = job.by_step or job.model.within is not None, list[Ints]()
    for group in job.groups:
        infected[:] = guarded[:] = 0
        for size in group.sizes:
            if isinstance(group, Guarded):
                # A protected node counts as infected from the start, and so takes no part.
                mark(group.start, group.start.sizes[0], job.key, block, seeds)
                mark(group.guard, size, ~job.key, block, guarded)
                seeds &= ~guarded
            else:
                mark(group, size, job.key, block, seeds)
            # Only without steps can a larger group go on from where a smaller one ended.
            if in_steps or isinstance(group, Guarded):
                infected[:] = guarded
            if in_steps:
                last_step, counts = _last_step(job.model), new_by_step[len(rows)]
                reached = infect_in_steps(worlds, delays, last_step, seeds, infected, in_use, counts)
            else:
                reached = infect(worlds, seeds, infected)
            rows.append(reached - count_by_world(guarded) if isinstance(group, Guarded) else reached)
    return np.array(rows), infected & ~guarded & in_use
