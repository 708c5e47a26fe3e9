"""WCycle: the summed weight of the basic cycles through a node, over the number of basic cycles."""

from collections.abc import Callable
from functools import partial

import numpy as np

from wcycle_neo4j.indicators.cycles.basis import Basis, empty_basis
from wcycle_neo4j.indicators.cycles.paton import add_paton_cycles
from wcycle_neo4j.indicators.cycles.tree import ForestFinder, add_tree_cycles, scipy_forest, spanning_forest
from wcycle_neo4j.indicators.cycles.wide import weight_layers
from wcycle_neo4j.network.adjacency import Adjacency
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats

AddCycles = Callable[[Adjacency, float, Basis, Floats], int]


def cycle_adder(network: Network, basis: str, find_forest: ForestFinder | None = None) -> AddCycles:
    if basis == "paton":
        return add_paton_cycles
    return partial(add_tree_cycles, spanning_forest(network, basis, find_forest or scipy_forest))


def wcycle_scores(adjacency: Adjacency, add_cycles: AddCycles, basis: Basis | None = None) -> tuple[Floats, int]:
    """Each node's WCycle, and the number of basic cycles. A `basis` with room is filled with the cycles."""
    sums = np.zeros(len(adjacency.starts) - 1)
    basis = basis or empty_basis(len(sums))
    for weights, scale in weight_layers(adjacency.weights):
        cycle_count = add_cycles(adjacency._replace(weights=weights), scale, basis, sums)
    return sums / max(cycle_count, 1), cycle_count
