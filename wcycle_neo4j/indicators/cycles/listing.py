"""Spells out basic cycles, to explain a score. Scoring itself never lists them."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.indicators import TREE_BASES
from wcycle_neo4j.indicators.cycles.basis import Basis, empty_basis
from wcycle_neo4j.indicators.cycles.sums import cycle_adder, wcycle_scores
from wcycle_neo4j.indicators.cycles.tree import ForestFinder
from wcycle_neo4j.indicators.rounding import rounded
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import group_size, require_choice
from wcycle_neo4j.runtime.arrays import Flags, Ints, Places
from wcycle_neo4j.runtime.kernels import kernel
from wcycle_neo4j.runtime.memory import require_memory
from wcycle_neo4j.runtime.progress import log


def list_cycles(
    network: Network, basis: str, node: Hashable | None, top: int | str, find_forest: ForestFinder | None = None
) -> pd.DataFrame:
    """The heaviest `top` basic cycles, of all or of those through `node`."""
    if basis == "ensemble":
        raise InputError(
            f"An ensemble is a mean over many bases, and has no cycles of its own. Try {option('basis', 'paton')}."
        )
    require_choice(option("basis"), basis, ("paton", *TREE_BASES))
    place = None if node is None else int(network.places_of([node])[0])
    found = empty_basis(network.node_count, room=network.edge_count)
    scores, cycle_count = wcycle_scores(network.adjacency, cycle_adder(network, basis, find_forest), found)
    corners, weights = found.corners[:cycle_count], rounded(found.cycle_weights[:cycle_count])
    follows_tree = basis in TREE_BASES

    numbers: Ints = np.arange(cycle_count)
    if place is None:
        log.info(f"The {basis} basis has {counted(cycle_count, 'cycle')}.")
    else:
        numbers = numbers[_passes_through(place, found, corners, follows_tree)]
        log.info(
            f"{node!r} lies on {len(numbers):,} of {counted(cycle_count, 'basic cycle')} ({basis}). Their weight "
            f"is {weights[numbers].sum():.12g}, so its WCycle is {scores[place]:.12g}."
        )
    heaviest = numbers[np.argsort(-weights[numbers], kind="stable")[: group_size(top, len(numbers))]]
    if len(heaviest) < len(numbers):
        log.info(f"These are the heaviest {len(heaviest):,}; {option('top', 'all')} lists every one.")
    parents = found.parents.tolist()
    ids = network.ids.tolist()
    some = corners[heaviest[:: len(heaviest) // 100 + 1]].tolist()
    mean_length = sum(len(_members(parents, left, apex, right, follows_tree)) for left, apex, right in some) / max(
        len(some), 1
    )
    require_memory(
        len(heaviest) * (200 + 9 * mean_length), f"Listing {len(heaviest):,} cycles ({option('top')} lists fewer)"
    )
    members = [
        [ids[member] for member in _members(parents, left, apex, right, follows_tree)]
        for left, apex, right in corners[heaviest].tolist()
    ]
    return pd.DataFrame(
        {
            "cycle": heaviest + 1,
            "weight": weights[heaviest],
            "length": np.array([len(cycle) for cycle in members], np.int64),
            "nodes": pd.Series(members, dtype=object),
        }
    )


def _members(parents: list[int], left: int, apex: int, right: int, follows_tree: bool) -> list[int]:
    def climb(node: int) -> list[int]:
        path = []
        while node != apex:
            path.append(node)
            node = parents[node]
        return path

    return [*climb(left), apex, *(climb(right)[::-1] if follows_tree else [right])]


def _passes_through(place: int, basis: Basis, corners: Places, follows_tree: bool) -> Flags:
    below = _subtree(place, basis.order, basis.parents)
    left, apex, right = corners.T
    starts_below = below[left] | (below[right] & follows_tree)
    through: Flags = (starts_below & ~below[apex]) | (apex == place) | (right == place)
    return through


@kernel
def _subtree(root: int, order: Places, parents: Places) -> Flags:
    below = np.zeros(len(order), np.bool_)
    for node in order:
        below[node] = node == root or below[parents[node]]
    return below
