"""Runs many groups through the same sampled outbreaks, which makes their comparison paired."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import loaded
from wcycle_neo4j.runtime.arrays import Ints, Words
from wcycle_neo4j.runtime.memory import require_memory
from wcycle_neo4j.runtime.parallel import map_pieces, thread_count
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.runtime.randomness import stream_key
from wcycle_neo4j.spreading.models import MODELS, SpreadOptions
from wcycle_neo4j.spreading.models.base import Model, Spreader, described
from wcycle_neo4j.spreading.outbreaks import count_by_world
from wcycle_neo4j.spreading.starters import Group, Guarded, mark
from wcycle_neo4j.spreading.worlds import BLOCK, EVERY_WORLD

_BYTES_PER_ARC = 18
_ARCS_PER_PIECE = 500_000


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
    node_count: int


def model_for(network: Network, options: SpreadOptions, notes: list[str] | None = None) -> Model:
    if options.duration is not None and not network.contacts:
        raise InputError(
            f"{option('duration')} is for a network that was read with {option('time')}. Here {option('mu')} sets how "
            "long a node stays infectious."
        )
    kind = "timed:Timed" if network.contacts else MODELS[options.model].model
    model: Model = loaded(f"{__package__}.models", kind).of(network, options, notes)
    log.info(f"Model: {described(model.settings)}.")
    return model


def spreading_size(network: Network) -> int:
    """The number of arcs or contacts that a world is drawn from."""
    return len(network.contacts.times) if network.contacts else network.arc_count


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
    size = spreading_size(network)
    require_memory(_BYTES_PER_ARC * size * (1 + thread_count()), f"Simulating on {network.edge_count:,} edges")
    blocks = range(-(-runs // BLOCK))
    per_piece = max(1, min(_ARCS_PER_PIECE // (size + network.node_count), len(blocks) // 8))
    pieces = [blocks[first : first + per_piece] for first in blocks[::per_piece]]
    job = _Job(model, stream_key(seed, purpose), runs, groups, by_step, network.node_count)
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
    """The least and the most that each group can reach."""
    job = _Job(model, stream_key(seed, "outbreaks"), BLOCK, groups, False, network.node_count)
    no_steps = np.zeros((_row_count(job), 0), np.int64)
    least, most = (_run_groups(spreader, job, 0, no_steps)[0] for spreader in model.extremes(network))
    return least.min(axis=1), most.max(axis=1)


def _row_count(job: _Job) -> int:
    return sum(len(group.sizes) for group in job.groups)


def _run_blocks(arcs: Any, job: _Job, blocks: range) -> Outcome:
    columns, times_reached = [], np.zeros(job.node_count, np.int64)
    # Pages that are never written are never mapped, so room for a million steps costs nothing.
    new_by_step = np.zeros((_row_count(job), job.by_step * job.model.step_count), np.int64)
    for block, spreader in zip(blocks, job.model.spreaders(arcs, job.key, blocks, by_step=job.by_step), strict=True):
        reached, infected = _run_groups(spreader, job, block, new_by_step)
        columns.append(reached)
        times_reached += np.bitwise_count(infected)
    steps = 1 + np.flatnonzero(new_by_step.any(axis=0)).max(initial=0)
    return Outcome(np.hstack(columns), times_reached, new_by_step[:, :steps].copy())


def _run_groups(spreader: Spreader, job: _Job, block: int, new_by_step: Ints) -> tuple[Ints, Words]:
    """How many nodes each group reaches in each world, and whom the last one reaches in the worlds that count."""
    infected, seeds, guarded = np.zeros((3, job.node_count), np.uint64)
    in_use = EVERY_WORLD >> np.uint64(max(0, (block + 1) * BLOCK - job.runs))
    in_steps, rows = job.by_step or not job.model.is_transitive, list[Ints]()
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
            reached = spreader(seeds, infected, in_use, new_by_step[len(rows)])
            rows.append(reached - count_by_world(guarded) if isinstance(group, Guarded) else reached)
    return np.array(rows), infected & ~guarded & in_use
