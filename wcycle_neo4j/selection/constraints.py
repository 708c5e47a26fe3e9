"""What a selected group must respect: a size or a budget, and nodes that are in or out."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, counted, listing, option
from wcycle_neo4j.indicators.groups import tie_classes
from wcycle_neo4j.indicators.strength import strength
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.network.node_properties import chosen_properties, why_no_numbers
from wcycle_neo4j.options import DEFAULT_TOP, group_size, is_number
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.selection import Limits
from wcycle_neo4j.spreading.starters import RandomGroup


class Constraints:
    """A group of a given size is one whose nodes all cost 1.

    Sums are checked in `prices` against `purse`: whole numbers of a tiny unit, rounded in the buyer's favour, so that
    0.3 buys three nodes of 0.1.
    """

    def __init__(
        self, costs: Floats, budget: float, included: Ints, candidates: Ints, excluded: Ints, *, is_budgeted: bool
    ) -> None:
        self.costs, self.budget, self.is_budgeted = costs, budget, is_budgeted
        self.included, self.candidates, self.excluded = included, candidates, np.unique(excluded)
        digits = 48 - math.frexp(budget or 1e-300)[1]
        with np.errstate(over="ignore"):
            self.prices: Floats = np.floor(np.ldexp(costs, digits))
        self.purse = math.ceil(math.ldexp(budget, digits)) + 1.0

    def spent(self, places: Ints) -> float:
        total = math.fsum(self.costs[places])
        return min(total, self.budget) if self.left_after(places) >= 0 else total

    def left_after(self, places: Ints) -> float:
        return self.purse - float(self.prices[places].sum())

    def filled_from(self, ranked: Ints) -> Ints:
        """The included nodes, and then each of `ranked` that is allowed and still fits."""
        allowed, left = ranked[np.isin(ranked, self.candidates)], self.left_after(self.included)
        group = [self.included]
        while len(allowed := allowed[self.prices[allowed] <= left]):
            count = np.searchsorted(np.cumsum(self.prices[allowed]), left, "right")
            group.append(allowed[:count])
            allowed, left = allowed[count:], left - self.prices[allowed[:count]].sum()
        return np.concatenate(group).astype(np.int64)

    @cached_property
    def ways_to_rank(self) -> list[Floats]:
        """What gains can be divided by: nothing, and the costs if those differ."""
        costs = self.costs[self.candidates]
        return [np.ones(len(self.costs)), *[self.costs] * bool((costs != costs[:1]).any())]

    def at_random(self) -> RandomGroup:
        return RandomGroup(self.candidates, self.prices[self.candidates], self.left_after(self.included), self.included)


def constraints_for(network: Network, limits: Limits, sources: Ints | None = None) -> Constraints:
    """With `sources`, even none, the group is one to protect."""
    top, budget, cost = limits.top, limits.budget, limits.cost
    included, excluded = pd.unique(network.places_of(limits.include)), network.places_of(limits.exclude)
    if len(both := np.intersect1d(included, excluded)):
        raise InputError(f"{option('include')} and {option('exclude')} both name {listing(network.ids_at(both), 5)}.")
    is_free = np.ones(network.node_count, bool)
    is_free[included] = is_free[excluded] = False
    if sources is not None:
        if len(both := np.intersect1d(included, sources)):
            raise InputError(
                f"{option('include')} names {listing(network.ids_at(both), 5)}, but a source cannot be protected."
            )
        is_free[sources] = False
    candidates = np.flatnonzero(is_free)
    if not len(candidates) + len(included):
        cause = (
            option("exclude")
            if sources is None or not len(sources)
            else f"Beside {option('sources')} and {option('exclude')}, that"
        )
        raise InputError(f"{cause} leaves no node to choose.")
    if budget is None:
        size = min(group_size(DEFAULT_TOP if top is None else top, network.node_count), len(candidates) + len(included))
        if len(included) > size:
            raise InputError(
                f"{option('include')} names {len(included):,} nodes, but the group has {size:,}. Raise {option('top')}."
            )
        return Constraints(np.ones(network.node_count), float(size), included, candidates, excluded, is_budgeted=False)

    if cost is None:
        costs = paper_cost(network) if sources is None else np.ones(network.node_count)
    else:
        costs = _given_costs(network, cost, np.append(included, candidates))
    constraints = Constraints(costs, float(budget), included, candidates, excluded, is_budgeted=True)
    if constraints.left_after(included) < 0:
        raise InputError(
            f"The nodes of {option('include')} cost {constraints.spent(included)!r}, "
            f"which is more than the budget of {budget!r}."
        )
    if not len(included) and constraints.prices[candidates].min() > constraints.purse:
        cheapest = costs[candidates].min()
        raise InputError(f"A {option('budget')} of {budget:g} buys no node: the cheapest costs {cheapest:g}.")
    return constraints


def _given_costs(network: Network, cost: object, needed: Ints) -> Floats:
    if isinstance(cost, str):
        name, cost = cost, chosen_properties(network.node_properties, [cost], "cost")[cost].dropna()
        if pd.api.types.infer_dtype(cost) == "string":
            raise InputError(
                f"{option('cost')} needs numbers in {name!r}, but {why_no_numbers(cost)}. "
                "Write a plain number there. If it came from a file, read that again."
            )
    if not isinstance(cost, Mapping | pd.Series):
        raise InputError(f"{option('cost')} must name a node property, or map ids to costs, not be {cost!r}.")
    values = (
        cost.to_numpy()
        if isinstance(cost, pd.Series) and cost.dtype == np.float32
        else (value for _, value in cost.items())
    )
    # A single-precision 0.1 means 0.1, not 0.10000000149.
    by_id = dict(
        zip(
            cost.keys(),
            (float(str(value)) if isinstance(value, np.float32) else value for value in values),
            strict=True,
        )
    )
    ids = network.ids_at(needed)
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


def limit_settings(network: Network, constraints: Constraints, limits: Limits, places: Ints) -> dict[str, Any]:
    """For results and records."""
    settings: dict[str, Any] = {"size": len(places), "include": network.ids_at(constraints.included)}
    settings["exclude"] = network.ids_at(constraints.excluded)
    if constraints.is_budgeted:
        settings |= {"budget": constraints.budget, "spent": constraints.spent(places)}
    return settings | ({"cost": limits.cost} if isinstance(limits.cost, str) else {})
