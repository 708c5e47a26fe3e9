"""What a selected group must respect: a size or a budget, and nodes that are in or out."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, counted, listing, option
from wcycle_neo4j.indicators.groups import tie_classes
from wcycle_neo4j.indicators.strength import strength
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import DEFAULT_TOP, group_size, is_number
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.selection import Limits
from wcycle_neo4j.spreading.simulator import RandomGroup


@dataclass(frozen=True)
class Constraints:
    """A group of a given size is one whose nodes all cost 1."""

    costs: Floats
    budget: float
    included: Ints
    candidates: Ints
    is_budgeted: bool

    def spent(self, places: Ints) -> float:
        """Summed one by one, as the budget is checked."""
        return float(np.cumsum(self.costs[places])[-1]) if len(places) else 0.0

    def filled_from(self, ranked: Ints) -> Ints:
        """The included nodes, and then each of `ranked` that is allowed and still fits."""
        allowed = ranked[np.isin(ranked, self.candidates)]
        group, spent, cheapest = self.included.tolist(), self.spent(self.included), self.costs.min()
        for node, cost in zip(allowed.tolist(), self.costs[allowed].tolist(), strict=True):
            if spent + cheapest > self.budget:
                break
            if spent + cost <= self.budget:
                group.append(node)
                spent += cost
        return np.array(group, np.int64)

    def at_random(self) -> RandomGroup:
        left = self.budget - self.spent(self.included)
        return RandomGroup(self.candidates, self.costs[self.candidates], left, self.included)


def constraints_for(network: Network, limits: Limits) -> Constraints:
    top, budget, cost = limits.top, limits.budget, limits.cost
    included, excluded = pd.unique(network.places_of(limits.include)), network.places_of(limits.exclude)
    if len(both := np.intersect1d(included, excluded)):
        raise InputError(f"{option('include')} and {option('exclude')} both name {listing(network.ids_at(both), 5)}.")
    is_free = np.ones(network.node_count, bool)
    is_free[included] = is_free[excluded] = False
    candidates = np.flatnonzero(is_free)
    if not len(candidates) + len(included):
        raise InputError(f"{option('exclude')} leaves no node to choose.")
    if budget is None:
        size = min(group_size(DEFAULT_TOP if top is None else top, network.node_count), len(candidates) + len(included))
        if len(included) > size:
            raise InputError(
                f"{option('include')} names {len(included):,} nodes, but the group has {size:,}. Raise {option('top')}."
            )
        return Constraints(np.ones(network.node_count), float(size), included, candidates, is_budgeted=False)

    costs = paper_cost(network) if cost is None else _given_costs(network, cost, np.append(included, candidates))
    constraints = Constraints(costs, float(budget), included, candidates, is_budgeted=True)
    if (spent := constraints.spent(included)) > budget:
        raise InputError(
            f"The nodes of {option('include')} cost {spent!r}, which is more than the budget of {budget!r}."
        )
    if not len(included) and (cheapest := costs[candidates].min()) > budget:
        raise InputError(f"A {option('budget')} of {budget:g} buys no node: the cheapest costs {cheapest:g}.")
    return constraints


def _given_costs(network: Network, cost: object, needed: Ints) -> Floats:
    if not isinstance(cost, Mapping | pd.Series):
        raise InputError(f"{option('cost')} must be a dict or a Series from node id to cost, not {cost!r}.")
    by_id, ids = dict(cost.items()), network.ids_at(needed)
    if bad := [node for node in ids if not (is_number(by_id.get(node)) and by_id[node] >= 0)]:
        raise InputError(
            f"A cost of 0 or more is missing on {counted(len(bad), 'node')}: {bad[0]!r} has "
            f"{by_id.get(bad[0], 'none')!r}. Give them one, or {option('exclude')} them."
        )
    costs = np.full(network.node_count, np.inf)
    costs[needed] = [by_id[node] for node in ids]
    return costs


def paper_cost(network: Network) -> Floats:
    """s / p(s): a node's strength, over the share of nodes that have that strength."""
    strengths = strength(network.adjacency)
    classes = tie_classes(strengths)
    return strengths * network.node_count / np.bincount(classes)[classes]
