"""Outbreaks as reachability in sampled worlds, 64 at a time, one to a bit. One world serves any group."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Places, Words
from wcycle_neo4j.runtime.kernels import kernel

BLOCK = 64
BITS = np.uint64(1) << np.arange(BLOCK, dtype=np.uint64)


class Worlds(NamedTuple):
    """The arcs that are open in any of 64 worlds, in rows as in `Adjacency`."""

    starts: Places
    neighbours: Places
    open_in: Words  # bit j is set if the arc is open in world j


class Model(ABC):
    """A way of spreading. It holds only its settings, so that it is cheap to send to workers."""

    @classmethod
    @abstractmethod
    def of(cls, network: Network, options: Any, notes: list[str] | None = None) -> "Model":
        """The model that the user's options mean on this network. With `notes`, it explains there, not in the log."""

    @property
    @abstractmethod
    def is_symmetric(self) -> bool:
        """Whether an edge is open both ways or not at all. Such worlds list it at its lower end only."""

    @abstractmethod
    def sample(self, adjacency: Adjacency, key: np.uint64, block: int, worlds: Worlds) -> None:
        """Fill `worlds` with block number `block` of the random stream `key`."""

    @property
    @abstractmethod
    def settings(self) -> dict[str, Any]:
        """What was asked for and what was used, for results and records."""


def empty_worlds(adjacency: Adjacency) -> Worlds:
    arcs = len(adjacency.neighbours)
    return Worlds(np.zeros_like(adjacency.starts), np.empty(arcs, np.uint32), np.empty(arcs, np.uint64))


@kernel
def mirror(edges: Worlds, arcs: Worlds) -> None:
    """Fill `arcs` with both directions of the edges of symmetric worlds."""
    starts = arcs.starts
    starts[:] = 0
    for other in edges.neighbours[: edges.starts[-1]]:
        starts[other] += 1
    total = 0
    for node in range(len(starts) - 1):
        total += starts[node] + edges.starts[node + 1] - edges.starts[node]
        starts[node] = total
    starts[-1] = total
    for node in range(len(starts) - 1):
        for edge in range(edges.starts[node], edges.starts[node + 1]):
            for end, other in ((np.uint32(node), edges.neighbours[edge]), (edges.neighbours[edge], np.uint32(node))):
                starts[end] -= 1
                arcs.neighbours[starts[end]], arcs.open_in[starts[end]] = other, edges.open_in[edge]
