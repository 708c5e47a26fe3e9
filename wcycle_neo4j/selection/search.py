"""Doubles the sample of outbreaks until a larger one no longer gives a better group."""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network import Network
from wcycle_neo4j.progress import log
from wcycle_neo4j.randomness import stream_key
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.greedy import Choice, Sample
from wcycle_neo4j.spreading.model import Model
from wcycle_neo4j.spreading.outbreaks import Ranked, simulate
from wcycle_neo4j.spreading.worlds import BLOCK

_MOST_BLOCKS = 1024
_LEAST_BYTES_PER_NODE = 8


class Found(NamedTuple):
    choice: Choice
    outbreaks: int
    is_settled: bool
    variation: float  # the standard deviation of one outbreak's size, over its mean


def search_group(
    network: Network, model: Model, constraints: Constraints, precision: float, memory: float, seed: int
) -> Found:
    """`precision` is the relative gain from one more doubling that counts as none; `memory` is in GB."""
    sample = Sample(network, model, stream_key(seed, "choosing"))
    _require_room(BLOCK * network.node_count * _LEAST_BYTES_PER_NODE, memory)
    sample.grow_to(1)
    _require_room(sample.blocks[0].byte_count, memory)
    most_blocks = min(_MOST_BLOCKS, int(memory * 1e9 / sample.blocks[0].byte_count))
    # Outbreaks on a small network are cheap, and noisy for their size.
    blocks = min(max(4, min(64, 10_000 // (network.node_count + network.edge_count))), most_blocks)
    previous: list[Choice] = []
    while True:
        sample.grow_to(blocks)
        choices = [sample.choose(constraints, per_cost) for per_cost in (False, True)[: 1 + constraints.is_budgeted]]
        # Rivals are judged on other outbreaks than they were chosen on, which would flatter them.
        rivals = [Ranked(choice.places, [len(choice.places)]) for choice in choices + previous]
        reached = simulate(network, model, rivals, sample.outbreaks, stream_key(seed, "comparing")).reached
        best = int(reached[: len(choices)].mean(axis=1).argmax())
        mean = max(float(reached[best].mean()), 1.0)
        change = reached[best] - reached[-1]
        is_settled = bool(previous) and change.mean() + change.std() / np.sqrt(len(change)) <= precision * mean
        if is_settled or blocks == most_blocks:
            break
        previous, blocks = [choices[best]], min(2 * blocks, most_blocks)
    if not is_settled:
        remedy = "" if blocks == _MOST_BLOCKS else f" More would pass the memory cap of {memory:g} GB; raise --memory."
        log.warning(f"The group is chosen on {sample.outbreaks:,} outbreaks, too few for the precision.{remedy}")
    return Found(choices[best], sample.outbreaks, bool(is_settled), float(reached[best].std()) / mean)


def _require_room(block_bytes: int, memory: float) -> None:
    if block_bytes > memory * 1e9:
        raise InputError(
            f"The least sample, {BLOCK} outbreaks, needs {block_bytes / 1e9:.2g} GB or more. "
            f"Raise --memory, which is {memory:g}."
        )
