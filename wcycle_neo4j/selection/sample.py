"""What a group is chosen on: forward worlds or reverse-reachable sets, whichever a trial finds cheaper."""

import math
from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.parallel import map_pieces
from wcycle_neo4j.runtime.randomness import stream_key
from wcycle_neo4j.selection import DEFAULT_PRECISION
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.forward.clusters import ClusterBlock
from wcycle_neo4j.selection.forward.gains import CondensedBlock
from wcycle_neo4j.selection.greedy import Block, Choice, choose
from wcycle_neo4j.selection.reverse import Roots, sampled_sets, set_block
from wcycle_neo4j.selection.search import GrowingSample
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.worlds import BLOCK, empty_worlds

# Larger sets mean a giant outbreak, which forward worlds cross in one step. Symmetric ones are cheaper still.
_LARGEST_MEAN_SET, _LARGEST_IF_SYMMETRIC = 20, 5
_TRIAL_SETS = 1000
_MEMBERS_BEFORE_EXCHANGES = 50_000
_LEAST_BLOCK_MEMBERS, _MOST_BLOCK_MEMBERS = 250_000, 30_000_000
_BYTES_PER_MEMBER = 16
_LEAST_BYTES_PER_NODE = 4


class Sample(GrowingSample):
    """`work` counts the nodes of a world, or the members of sets."""

    default_precision = DEFAULT_PRECISION

    def __init__(self, network: Network, model: Model, seed: int, memory: float) -> None:
        self.blocks: list[Block] = []
        key, node_count = stream_key(seed, "choosing"), network.node_count
        self._make: Callable[[Adjacency, Any, int], Block]
        if model.samples_backwards and (planned := _plan_sets(network, model, seed, memory)):
            self._arcs, roots = planned
            self._make, self._job, self.work = set_block, cast(Any, (model, key, roots)), roots.room
            self.least_bytes = _LEAST_BYTES_PER_NODE * node_count
            self.first_blocks = 2
            if model.settings["duration"] is not None:
                # With recovery the sets are not exact, so more of them would not settle the close calls.
                self.most_work = min(_MEMBERS_BEFORE_EXCHANGES * node_count, 4 * _MOST_BLOCK_MEMBERS)
        else:
            self._make, self._arcs, self._job = world_block, model.forward_arcs(network), (model, key)
            self.work = BLOCK * node_count + network.arc_count
            self.least_bytes = _LEAST_BYTES_PER_NODE * BLOCK * node_count
            # Outbreaks on a small network are cheap, and noisy for their size.
            self.first_blocks = max(4, min(64, 10_000 // (node_count + network.edge_count)))

    def choose(self, blocks: Sequence[Block], constraints: Constraints) -> Choice:
        return choose(blocks, constraints)

    def scale(self, choice: Choice) -> float:
        return float(choice.gains.sum())

    def grow_to(self, block_count: int) -> None:
        numbers = range(len(self.blocks), block_count)
        self.blocks += map_pieces(self._make, self._arcs, self._job, numbers, "Sampling outbreaks", local=True)


def _plan_sets(network: Network, model: Model, seed: int, memory: float) -> tuple[Adjacency, Roots] | None:
    """Reach in time or within a deadline is not transitive, so worlds cannot be condensed, and only sets serve."""
    arcs, node_count = model.backward_arcs(network), network.node_count
    order = np.random.default_rng(seed).permutation(node_count).astype(np.uint32)
    trial = Roots(order, _TRIAL_SETS, _TRIAL_SETS * _LARGEST_MEAN_SET)
    mean_size = next(sampled_sets(arcs, model, stream_key(seed, "trial"), trial, 0))[0].mean()
    if model.is_transitive and mean_size > (_LARGEST_IF_SYMMETRIC if model.is_symmetric else _LARGEST_MEAN_SET):
        return None
    least = min(_LEAST_BLOCK_MEMBERS, 1000 * node_count * mean_size)
    most = min(_MOST_BLOCK_MEMBERS, memory * 1e9 / _BYTES_PER_MEMBER / 8)
    whole_rounds = node_count * math.ceil(least / mean_size / node_count)
    per_block = max(1, min(whole_rounds, int(most / mean_size)))
    return arcs, Roots(order, per_block, int(1.25 * per_block * mean_size) + 1)


def world_block(arcs: Adjacency, job: tuple[Model, np.uint64], number: int) -> Block:
    (model, key), worlds = job, empty_worlds(len(arcs.starts) - 1, len(arcs.neighbours))
    model.sample(arcs, key, number, worlds)
    return (ClusterBlock if model.is_symmetric else CondensedBlock)(worlds)
