"""A binary min-heap of nodes whose keys can fall, for kernels.

`heap[:size]` holds nodes, `keys[:size]` their keys, and `slots[node]` a node's place in both.
"""

from wcycle_neo4j.runtime.arrays import Floats, Places
from wcycle_neo4j.runtime.kernels import inlined


@inlined
def sift_up(heap: Places, keys: Floats, slots: Places, slot: int, node: int, key: float) -> None:
    """Put `node` at `slot` or above: a new node at the heap's end, or one whose key fell at its own slot."""
    while slot > 0 and key < keys[(slot - 1) >> 1]:
        parent = (slot - 1) >> 1
        heap[slot], keys[slot] = heap[parent], keys[parent]
        slots[heap[slot]] = slot
        slot = parent
    heap[slot], keys[slot], slots[node] = node, key, slot


@inlined
def remove_least(heap: Places, keys: Floats, slots: Places, last: int) -> None:
    """Remove `heap[0]` from a heap of `last + 1` nodes."""
    slot, child = 0, 1
    while child < last:
        child += keys[child + 1] < keys[child]
        heap[slot], keys[slot] = heap[child], keys[child]
        slots[heap[slot]] = slot
        slot, child = child, 2 * child + 1
    if slot != last:
        sift_up(heap, keys, slots, slot, heap[last], keys[last])
