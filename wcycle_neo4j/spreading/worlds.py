"""Outbreaks as reachability in sampled worlds, 64 at a time, one to a bit. One world serves any group."""

from typing import NamedTuple

import numpy as np

from wcycle_neo4j.runtime.arrays import Ints, Places, Words
from wcycle_neo4j.runtime.kernels import kernel, lowest_bit

BLOCK, AT_A_TIME = 64, 8
BITS = np.uint64(1) << np.arange(BLOCK, dtype=np.uint64)
EVERY_WORLD = ~np.uint64(0)


class Worlds(NamedTuple):
    """The arcs that are open in any of 64 worlds, in rows as in `Adjacency`."""

    starts: Places
    neighbours: Places
    open_in: Words  # bit j is set if the arc is open in world j


def empty_worlds(node_count: int, room: int) -> Worlds:
    return Worlds(np.zeros(node_count + 1, np.uint32), np.empty(room, np.uint32), np.empty(room, np.uint64))


@kernel
def turn_round(edges: Worlds, arcs: Worlds, keep: bool) -> None:
    """Fill `arcs` with the way back of each of `edges`, and if we `keep` them with those too."""
    starts = arcs.starts
    starts[:] = 0
    for other in edges.neighbours[: edges.starts[-1]]:
        starts[other] += 1
    total = 0
    for node in range(len(starts) - 1):
        total += starts[node] + keep * (edges.starts[node + 1] - edges.starts[node])
        starts[node] = total
    starts[-1] = total
    for node in range(len(starts) - 1):
        for edge in range(edges.starts[node], edges.starts[node + 1]):
            other = edges.neighbours[edge]
            if keep:
                starts[node] -= 1
                arcs.neighbours[starts[node]], arcs.open_in[starts[node]] = other, edges.open_in[edge]
            starts[other] -= 1
            arcs.neighbours[starts[other]], arcs.open_in[starts[other]] = node, edges.open_in[edge]


@kernel
def split_worlds(worlds: Worlds, first: int, counts: Ints, starts: Places, neighbours: Places) -> None:
    """Give the open arcs of each world from `first` on a row of `starts`, as far as it has rows.

    `counts` holds the number of open arcs in each of the 64.
    """
    ends, wanted = np.zeros(len(starts), np.uint32), EVERY_WORLD >> np.uint64(BLOCK - len(starts))
    for world in range(len(starts)):
        ends[world] = starts[world, 0] = counts[first : first + world].sum()
    for node in range(len(worlds.starts) - 1):
        for arc in range(worlds.starts[node], worlds.starts[node + 1]):
            mask = (worlds.open_in[arc] >> np.uint64(first)) & wanted
            while mask:
                world = lowest_bit(mask)
                neighbours[ends[world]] = worlds.neighbours[arc]
                ends[world] += 1
                mask &= mask - np.uint64(1)
        for world in range(len(starts)):
            starts[world, node + 1] = ends[world]


def single_worlds(worlds: Worlds, counts: Ints) -> tuple[Places, Places]:
    """Room for `split_worlds` to work through a block, a few worlds at a time."""
    return np.empty((AT_A_TIME, len(worlds.starts)), np.uint32), np.empty(AT_A_TIME * counts.max(), np.uint32)
