"""Doubles the sample of outbreaks until a larger one no longer gives a better group."""

from typing import NamedTuple

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.memory import require_memory
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.runtime.randomness import stream_key
from wcycle_neo4j.selection import SelectOptions
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.greedy import Choice, Sample
from wcycle_neo4j.spreading.worlds import BLOCK, Model

_MOST_BLOCKS = 1024
_LEAST_BYTES_PER_NODE = 4


class SearchResult(NamedTuple):
    choice: Choice
    outbreaks: int
    is_settled: bool


def search_group(network: Network, model: Model, constraints: Constraints, options: SelectOptions) -> SearchResult:
    precision, memory = options.precision, options.memory
    sample = Sample(network, model, stream_key(options.seed, "choosing"))
    _require_room(BLOCK * network.node_count * _LEAST_BYTES_PER_NODE, memory)
    sample.grow_to(1)
    _require_room(sample.blocks[0].byte_count, memory)
    most_blocks = min(_MOST_BLOCKS, int(memory * 1e9 / sample.blocks[0].byte_count))
    # Outbreaks on a small network are cheap, and noisy for their size.
    blocks = min(max(4, min(64, 10_000 // (network.node_count + network.edge_count))), most_blocks)
    previous = None
    while True:
        require_memory(
            (blocks - len(sample.blocks)) * sample.blocks[0].byte_count, f"A larger sample ({option('memory')} caps it)"
        )
        sample.grow_to(blocks)
        choices = [sample.choose(constraints, per_cost) for per_cost in (False, True)[: 1 + constraints.is_budgeted]]
        best = max(choices, key=lambda choice: choice.gains.sum())
        # The loss from a finite sample halves as the sample doubles, so what the last doubling gained is what is left.
        is_settled = previous is not None and sample.spread_of(previous.places) >= (1 - precision) * best.gains.sum()
        if is_settled or blocks == most_blocks:
            break
        previous, blocks = best, min(2 * blocks, most_blocks)
    if not is_settled:
        remedy = (
            ""
            if blocks == _MOST_BLOCKS
            else f" More would pass the memory cap of {memory:g} GB; raise {option('memory')} when you select."
        )
        log.warning(f"The group is chosen on {sample.outbreaks:,} outbreaks, too few for the precision.{remedy}")
    return SearchResult(best, sample.outbreaks, bool(is_settled))


def _require_room(block_bytes: int, memory: float) -> None:
    require_memory(block_bytes, f"A sample of {BLOCK} outbreaks")
    if block_bytes > memory * 1e9:
        raise InputError(
            f"The least sample, {BLOCK} outbreaks, needs {block_bytes / 1e9:.2g} GB or more. "
            f"Raise {option('memory')}, which is {memory:g}."
        )
