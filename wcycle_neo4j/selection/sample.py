"""What a group is chosen on: forward worlds or reverse-reachable sets, whichever a trial finds cheaper."""

import math
from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.runtime.parallel import current_cluster, map_pieces
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.runtime.randomness import stream_key
from wcycle_neo4j.selection import DEFAULT_PRECISION
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.forward.clusters import ClusterBlock
from wcycle_neo4j.selection.forward.gains import CondensedBlock
from wcycle_neo4j.selection.forward.outskirts import OutskirtsBlock, TooWide
from wcycle_neo4j.selection.greedy import Block, Choice, choose
from wcycle_neo4j.selection.held import held_blocks, together
from wcycle_neo4j.selection.reverse import Roots, sampled_sets, set_block
from wcycle_neo4j.selection.search import GrowingSample
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.worlds import BLOCK, Worlds, empty_worlds

# Larger sets mean a giant outbreak, which forward worlds cross in one step. Symmetric ones are cheaper still.
_LARGEST_MEAN_SET, _LARGEST_IF_SYMMETRIC = 20, 5
_TRIAL_SETS = 1000
_LEAST_REMOTE_WORK, _MOST_REMOTE_MEMBERS = 5_000_000, 1000
_MOST_NODES_CONDENSED = 50_000
_WORK_OF_A_HEAVY_BLOCK = 50_000_000
_MEMBERS_BEFORE_EXCHANGES = 50_000
_LEAST_BLOCK_MEMBERS, _MOST_BLOCK_MEMBERS = 250_000, 30_000_000
_BYTES_PER_MEMBER = 16
_LEAST_BYTES_PER_NODE = 4


class Sample(GrowingSample):
    """`work` counts the nodes of a world, or the members of sets."""

    default_precision = DEFAULT_PRECISION

    def __init__(self, network: Network, model: Model, seed: int, memory: float, *, whole: bool = False) -> None:
        """With `whole`, not even a large network's worlds are cut down to their outskirts."""
        self.blocks: list[Block] = []
        key, node_count = stream_key(seed, "choosing"), network.node_count
        self._make: Callable[[Adjacency, Any, int], Block]
        if model.samples_backwards and (planned := _plan_sets(network, model, seed, memory)):
            self._arcs, roots = planned
            self._make, self._job, self.work = set_block, cast(Any, (model, key, roots)), roots.room
            self.least_bytes = _LEAST_BYTES_PER_NODE * node_count
            self.most_bytes, self.first_blocks = 2 * _BYTES_PER_MEMBER * (roots.room + node_count), 2
            if model.settings["duration"] is not None:
                # With recovery the sets are not exact, so more of them would not settle the close calls.
                self.most_work = min(_MEMBERS_BEFORE_EXCHANGES * node_count, 4 * _MOST_BLOCK_MEMBERS)
        else:
            is_cut = node_count > _MOST_NODES_CONDENSED and not whole
            kind = ClusterBlock if model.is_symmetric else OutskirtsBlock if is_cut else CondensedBlock
            self._make, self._arcs, self._job = world_block, model.forward_arcs(network), (model, key, kind)
            self.work = BLOCK * node_count + network.arc_count
            self.least_bytes = _LEAST_BYTES_PER_NODE * (BLOCK if kind is CondensedBlock else 10) * node_count
            if kind is not CondensedBlock:
                self.most_bytes = 2 * _LEAST_BYTES_PER_NODE * BLOCK * node_count * (1 + (kind is OutskirtsBlock))
            # Outbreaks on a small network are cheap, and noisy for their size.
            self.first_blocks = max(4, min(64, 10_000 // (node_count + network.edge_count)))
            if kind is OutskirtsBlock and self.work > _WORK_OF_A_HEAVY_BLOCK:
                self.first_blocks = 2

    def choose(self, blocks: Sequence[Block], constraints: Constraints) -> Choice:
        return choose([together(blocks)] if self.is_remote else blocks, constraints)

    def use_workers(self, constraints: Constraints, memory: float) -> None:
        """Let a cluster's workers hold the blocks, unless a round trip for each member costs more than it brings."""
        cluster = current_cluster()
        if cluster is None or self.work < _LEAST_REMOTE_WORK:
            return
        members = constraints.purse / max(constraints.prices.mean(), 1e-300)
        if members > _MOST_REMOTE_MEMBERS and self.least_bytes * self.first_blocks <= memory * 1e9:
            log.info("The sample stays in this process, which is quicker for so large a group.")
        else:
            self.is_remote, self.holders = True, cluster.worker_count

    def scale(self, choice: Choice) -> float:
        return float(choice.gains.sum())

    def misjudges(self, places: Ints) -> bool:
        """Outskirts tell little of a group that mostly fails to start the giant outbreak."""
        missed = sum(block.missed_giants(places) for block in self.blocks if hasattr(block, "missed_giants"))
        return len(places) > 0 and missed > self.outbreaks / 2

    def grow_to(self, block_count: int) -> None:
        numbers = range(len(self.blocks), block_count)
        if self.is_remote and (cluster := current_cluster()):
            self.blocks += held_blocks(cluster, self._make, self._arcs, self._job, numbers)
        else:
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


def world_block(arcs: Adjacency, job: tuple[Model, np.uint64, Callable[[Worlds], Block]], number: int) -> Block:
    (model, key, kind), worlds = job, empty_worlds(len(arcs.starts) - 1, len(arcs.neighbours))
    model.sample(arcs, key, number, worlds)
    try:
        return kind(worlds)
    except TooWide:
        return CondensedBlock(worlds)
