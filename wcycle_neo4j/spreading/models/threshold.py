"""The linear threshold model. A node turns active once the active share of its incoming weight reaches its own
uniform threshold. Step by step, that equals a world in which each node listens to one arc, drawn by the shares
(Kempe, Kleinberg and Tardos, 2003).
"""

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats
from wcycle_neo4j.runtime.kernels import inlined, kernel, signed
from wcycle_neo4j.runtime.randomness import draw_uniform, open_stream
from wcycle_neo4j.spreading.models.backwards import Sets, arc_at, with_running_sums
from wcycle_neo4j.spreading.models.cascade import WeightedCascade
from wcycle_neo4j.spreading.worlds import BITS, BLOCK, EVERY_WORLD, Worlds, empty_worlds, turn_round


class Threshold(WeightedCascade):
    """An arc is open as often as in the weighted cascade, but the arcs into a node exclude each other."""

    def forward_arcs(self, network: Network) -> Adjacency:
        return with_running_sums(network.incoming, network.incoming.weights)

    backward_arcs = forward_arcs

    def sample(self, arcs: Adjacency, key: np.uint64, block: int, worlds: Worlds) -> None:
        heard = empty_worlds(len(arcs.starts) - 1, len(arcs.neighbours))
        _listen(arcs, key, block, heard)
        turn_round(heard, worlds, False)

    def sample_sets(self, arcs: Adjacency, key: np.uint64, first: int, sets: Sets) -> int:
        return _walk_back(arcs, len(arcs.starts) if self.within is None else self.within, key, first, sets)


@inlined
def _heard_arc(state: np.uint64, sums: Floats, start: int, end: int) -> tuple[np.uint64, int]:
    state, uniform = draw_uniform(state)
    return state, arc_at(sums, start, end, uniform * sums[end - 1])


@kernel
def _listen(incoming: Adjacency, key: np.uint64, block: int, heard: Worlds) -> None:
    starts, neighbours, sums = incoming
    state, kept = open_stream(key, block), 0
    for node in range(len(starts) - 1):
        start, end = signed(starts[node]), signed(starts[node + 1])
        # A row is first filled in the arcs' own places, which lie at or after those that are kept.
        heard.open_in[start:end] = EVERY_WORLD if end - start == 1 else np.uint64(0)
        for world in range(BLOCK if end - start > 1 else 0):
            state, arc = _heard_arc(state, sums, start, end)
            heard.open_in[arc] |= BITS[world]
        for arc in range(start, end):
            heard.neighbours[kept], heard.open_in[kept] = neighbours[arc], heard.open_in[arc]
            kept += heard.open_in[arc] != 0
        heard.starts[node + 1] = kept


@kernel
def _walk_back(incoming: Adjacency, steps: int, key: np.uint64, first: int, sets: Sets) -> int:
    """A set is the chain of those to whom its root listens, until it closes or ends."""
    starts, neighbours, sums = incoming
    roots, ends, members, seen_in = sets
    filled = 0
    for number in range(len(roots)):
        if filled + len(seen_in) >= len(members):
            return number
        state, node, mark = open_stream(key, first + number), roots[number], first + number + 1
        for _ in range(steps + 1):
            seen_in[node], members[filled] = mark, node
            filled += 1
            if starts[node] == starts[node + 1]:
                break
            state, arc = _heard_arc(state, sums, signed(starts[node]), signed(starts[node + 1]))
            node = neighbours[arc]
            if seen_in[node] == mark:
                break
        ends[number] = filled
    return len(roots)
