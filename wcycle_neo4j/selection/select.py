"""The public choice of a group."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.arrays import Floats
from wcycle_neo4j.groups import ranking
from wcycle_neo4j.indicators.cycles.paton import add_paton_cycles
from wcycle_neo4j.indicators.cycles.score import wcycle_scores
from wcycle_neo4j.indicators.rounding import rounded
from wcycle_neo4j.network import Network
from wcycle_neo4j.network.coercion import GraphLike, as_network
from wcycle_neo4j.options import (
    DEFAULT_BETA,
    DEFAULT_MEMORY,
    DEFAULT_MU,
    DEFAULT_PRECISION,
    DEFAULT_SEED,
    SELECTED,
    SelectOptions,
)
from wcycle_neo4j.parallel import Scheduler, running_on
from wcycle_neo4j.randomness import RandomSource, seed_from
from wcycle_neo4j.selection.constraints import Constraints, Costs, constraints_for
from wcycle_neo4j.selection.search import search_group
from wcycle_neo4j.spreading.intervals import mean_interval
from wcycle_neo4j.spreading.model import model_for
from wcycle_neo4j.spreading.outbreaks import Drawn, Ranked, simulate
from wcycle_neo4j.spreading.spread import Spread, outbreak_key, summary

_LEAST_RUNS = 1024


@dataclass(frozen=True, eq=False)
class Selection:
    """A chosen group.

    Attributes:
        nodes: its ids, in the order chosen.
        spread: its spread, measured on other outbreaks than it was chosen on.
        members: `rank`, `id` and `gain`, the nodes that a member added in the choosing; with a budget also `cost`.
        comparison: the `spread` of this group, of WCycle's and of random ones, under the same constraints.
        settings: all that is needed to repeat the choice, and the number of outbreaks that it took.
    """

    nodes: list[Any]
    spread: Spread
    members: pd.DataFrame = field(repr=False)
    comparison: pd.DataFrame = field(repr=False)
    settings: dict[str, Any] = field(repr=False)


def select_group(
    graph: GraphLike,
    top: int | str | None = None,
    *,
    budget: float | None = None,
    cost: "Costs | None" = None,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    beta: float | str = DEFAULT_BETA,
    mu: float = DEFAULT_MU,
    precision: float = DEFAULT_PRECISION,
    memory: float = DEFAULT_MEMORY,
    rng: RandomSource = DEFAULT_SEED,
    scheduler: Scheduler = None,
) -> Selection:
    """The group that spreads furthest under WSIR, by greedy choice over sampled outbreaks. Not in the paper.

    Give its size as `top` (3% by default), or a `budget`. `cost` maps ids to costs; the default is the paper's
    s / p(s). Nodes to `include` come first, and count towards the size or the budget. The sample doubles until
    that improves the spread by less than the share `precision`, or until it fills `memory` GB.

    >>> import networkx as nx
    >>> stars = nx.disjoint_union(nx.star_graph(9), nx.star_graph(5))
    >>> select_group(stars, 2, beta=0.3).nodes
    [0, 10]
    """
    options = SelectOptions(beta, mu, precision, memory, seed_from(rng))
    network = as_network(graph)
    constraints = constraints_for(network, top, budget, cost, include, exclude)
    with running_on(scheduler):
        return select(network, constraints, options)


def select(
    network: Network, constraints: Constraints, options: SelectOptions, wcycle: Floats | None = None
) -> Selection:
    model, seed = model_for(network, options.beta, options.mu), options.seed
    found = search_group(network, model, constraints, options.precision, options.memory, seed)
    places = found.choice.places
    if wcycle is None:
        wcycle = rounded(wcycle_scores(network.adjacency, add_paton_cycles)[0])
    rival = constraints.filled_from(ranking(wcycle))
    groups: list[Ranked | Drawn] = [constraints.at_random(), Ranked(rival, [len(rival)]), Ranked(places, [len(places)])]
    runs = min(max(found.outbreaks, _LEAST_RUNS), 4 * found.outbreaks)
    outcome = simulate(network, model, groups, runs, outbreak_key(seed))

    nodes = network.ids_at(places)
    members = pd.DataFrame({"rank": np.arange(len(nodes)) + 1, "id": network.ids[places], "gain": found.choice.gains})
    rows = [
        (name, *mean_interval(row))
        for name, row in zip((SELECTED, "wcycle", "random"), outcome.reached[::-1], strict=True)
    ]
    settings = {
        "size": len(nodes),
        "beta": options.beta,
        "beta_value": model.beta,
        "weight_scale": model.weight_scale,
        "mu": model.mu,
        "include": network.ids_at(constraints.included),
        "exclude": network.ids_at(
            np.setdiff1d(np.arange(network.node_count), np.append(constraints.included, constraints.candidates))
        ),
        "memory": options.memory,
        "precision": options.precision,
        "precision_met": found.is_settled,
        "outbreaks": found.outbreaks,
        "runs": runs,
        "seed": seed,
    }
    if constraints.is_budgeted:
        members["cost"] = constraints.costs[places]
        settings |= {"budget": constraints.budget, "spent": constraints.spent(places)}
    comparison = pd.DataFrame(rows, columns=["group", "spread", "low", "high"])
    return Selection(nodes, summary(network, outcome, len(nodes), model), members, comparison, settings)
