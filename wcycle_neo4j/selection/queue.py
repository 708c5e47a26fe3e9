"""The candidates by what they would add. Gains only fall, so only the first one's place needs to be up to date."""

import numpy as np

from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.runtime.kernels import inlined, kernel, signed


class Queue:
    """By `gains` over `divisors`; the earlier node wins a tie. It sees later changes to `gains`."""

    def __init__(self, candidates: Ints, gains: Ints, divisors: Floats, prices: Floats) -> None:
        self._values = gains, divisors, prices
        self._cheapest = prices[candidates].min(initial=np.inf)
        self._nodes, self._keys = candidates.copy(), np.empty(len(candidates))
        self._size = _arrange(self._nodes, self._keys, gains, divisors)

    def take(self, left: float) -> tuple[int, int]:
        """Remove the best node whose price fits. Gives it and the runner-up, or −1 where there is none."""
        if left < self._cheapest:
            return -1, -1
        best, runner_up, self._size = _take(self._nodes, self._keys, self._size, *self._values, left)
        return best, runner_up


@inlined
def _key(gains: Ints, divisors: Floats, node: int) -> float:
    return float(gains[node] / divisors[node]) if gains[node] else 0.0


@kernel
def _sink(nodes: Ints, keys: Floats, size: int, slot: int, node: int, key: float) -> None:
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size:
            child += keys[child + 1] > keys[child] or (
                keys[child + 1] == keys[child] and nodes[child + 1] < nodes[child]
            )
        if keys[child] < key or (keys[child] == key and nodes[child] > node):
            break
        nodes[slot], keys[slot], slot = nodes[child], keys[child], child
    nodes[slot], keys[slot] = node, key


@kernel
def _arrange(nodes: Ints, keys: Floats, gains: Ints, divisors: Floats) -> int:
    for slot in range(len(nodes) - 1, -1, -1):
        _sink(nodes, keys, len(nodes), slot, nodes[slot], _key(gains, divisors, nodes[slot]))
    return len(nodes)


@kernel
def _take(
    nodes: Ints, keys: Floats, size: int, gains: Ints, divisors: Floats, prices: Floats, left: float
) -> tuple[int, int, int]:
    best = -1
    while size:
        node, key = nodes[0], _key(gains, divisors, nodes[0])
        if prices[node] <= left:
            if key != keys[0]:
                _sink(nodes, keys, size, signed(0), node, key)
                continue
            if best >= 0:
                return best, node, size
            best = node
        size -= 1
        _sink(nodes, keys, size, signed(0), nodes[size], keys[size])
    return best, -1, size
