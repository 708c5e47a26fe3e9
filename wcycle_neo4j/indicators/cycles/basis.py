"""What a walk over a cycle basis leaves behind."""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.indicators.cycles.wide import add_to, load, minus, narrow
from wcycle_neo4j.runtime.arrays import Floats, Places, Words
from wcycle_neo4j.runtime.kernels import kernel

# Columns of a walk's ledger, a wide number each. A cycle adds its weight to THROUGH at the lower end
# of a tree path, and to ENDING at the upper end; summing up the tree then credits the whole path.
DEPTH, THROUGH, ENDING = 0, 2, 4


class Basis(NamedTuple):
    """A spanning forest and, if there is room, one row for each basic cycle.

    The cycle (left, apex, right) runs from `left` up the tree to `apex`, on to `right` and back to
    `left`. From `apex` to `right` it follows the tree in a tree basis, and a single edge in Paton's.
    """

    order: Places  # (nodes,) depth first: a subtree is a run that starts with its root
    parents: Places  # (nodes,) a root is its own parent
    corners: Places  # (cycles, 3) left, apex, right
    cycle_weights: Floats  # (cycles,)


def empty_basis(node_count: int, room: int = 0) -> Basis:
    places = np.empty((2, node_count), np.uint32)
    return Basis(places[0], places[1], np.empty((room, 3), np.uint32), np.zeros(room))


def empty_ledger(node_count: int) -> Words:
    """Each node's row fills one cache line."""
    words = np.zeros(8 * node_count + 8, np.uint64)
    first = -words.ctypes.data // 8 % 8
    return words[first : first + 8 * node_count].reshape(node_count, 8)


@kernel
def sum_up_the_tree(basis: Basis, ledger: Words, scale: float, sums: Floats) -> None:
    """Add to `sums` the weight of the cycles through each node."""
    for node in basis.order[::-1]:
        through = load(ledger, node, THROUGH)
        sums[node] += narrow(through, scale)
        add_to(ledger, basis.parents[node], THROUGH, minus(through, load(ledger, node, ENDING)))
