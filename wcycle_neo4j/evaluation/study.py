"""The groups under comparison, and the settings that all measures share."""

from dataclasses import dataclass, field

import numpy as np

from wcycle_neo4j.arrays import Ints
from wcycle_neo4j.network import Network
from wcycle_neo4j.options import group_size

RANDOM = "random"
SIZE_PERCENTS = (1, 2, 3, 4, 5)
COST_PERCENTS = (2, 3, 4, 5, 6, 7, 8, 9, 10)


@dataclass(frozen=True)
class Study:
    """`rankings` holds each contender's nodes, best first; `size` is that of the user's group."""

    network: Network
    rankings: dict[str, Ints]
    size: int
    runs: int
    seed: int
    exact: bool
    notes: list[str] = field(default_factory=list)

    def size_at(self, percent: int) -> int:
        return group_size(f"{percent}%", self.network.node_count)

    def sizes(self, percents: tuple[int, ...]) -> list[int]:
        """The distinct sizes that these shares and the user's group come to, rising."""
        return sorted({self.size, *map(self.size_at, percents)})

    def random_groups(self, count: int, size: int) -> list[Ints]:
        rng = np.random.default_rng(self.seed)
        return [rng.choice(self.network.node_count, size, replace=False) for _ in range(count)]
