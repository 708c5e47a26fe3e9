"""The public choice of a group."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import amount, counted
from wcycle_neo4j.indicators import OUT_STRENGTH
from wcycle_neo4j.indicators.cycles.paton import add_paton_cycles
from wcycle_neo4j.indicators.cycles.sums import wcycle_scores
from wcycle_neo4j.indicators.groups import ranking
from wcycle_neo4j.indicators.rounding import rounded
from wcycle_neo4j.network.model import GraphLike, Network, as_network
from wcycle_neo4j.network.node_properties import beside_ids, chosen_properties
from wcycle_neo4j.options import accepts
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Floats
from wcycle_neo4j.runtime.notebook import summary_html
from wcycle_neo4j.runtime.parallel import running_on
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import SELECTED, SelectOptions
from wcycle_neo4j.selection.constraints import Constraints, constraints_for, limit_settings
from wcycle_neo4j.selection.exchanges import exchanged
from wcycle_neo4j.selection.sample import Sample
from wcycle_neo4j.selection.saturation import is_saturated, saturation_note
from wcycle_neo4j.selection.search import SearchResult, fresh_runs, precision_note, search_group
from wcycle_neo4j.spreading.models.base import Model, described
from wcycle_neo4j.spreading.simulator import model_for
from wcycle_neo4j.spreading.spread import Spread, result_of
from wcycle_neo4j.spreading.starters import RANDOM, Group, NestedGroups, strongest, whole_group
from wcycle_neo4j.spreading.trial import Trial


@dataclass(frozen=True, eq=False)
class Selection:
    """A chosen group.

    Attributes
    ----------
    nodes : list
        Its ids, in the order chosen.
    spread : Spread
        Its spread, measured on other outbreaks than it was chosen on.
    members : pandas.DataFrame
        `rank`, `id` and `gain`, the nodes that a member added in the choosing; with a budget also `cost`.
    comparison : pandas.DataFrame
        The `spread` of this group, of WCycle's, of random ones and, on a directed network, of the nodes with the most
        outgoing weight, under the same constraints; and this group's paired `difference` to each.
    settings : dict
        All that is needed to repeat the choice, and the number of outbreaks that it took. `precision_shown` bounds the
        share of the spread that a larger sample would gain. `saturated` tells that later members add little but
        themselves.
    """

    nodes: list[Any]
    spread: Spread
    members: pd.DataFrame = field(repr=False)
    comparison: pd.DataFrame = field(repr=False)
    settings: dict[str, Any] = field(repr=False)

    @property
    def verdict(self) -> str:
        """The finding in plain words."""
        selected, wcycle, random, *strongest = with_ties(self.comparison)
        directed = "".join(f", the nodes with most outgoing weight {reach}" for reach in strongest)
        return worded(
            self.settings, f"the group reaches {selected}; WCycle's {wcycle}, a random one {random}{directed}"
        )

    def _repr_html_(self) -> str:
        return summary_html(self.verdict, self.members, notes_on(self.settings))


def with_ties(comparison: pd.DataFrame) -> list[str]:
    """Each group's spread, marked where its difference to the first is within noise."""
    is_tied = (comparison["difference_low"] <= 0) & (comparison["difference_high"] >= 0)
    first, *rivals = zip(comparison["spread"], is_tied, strict=True)
    return [amount(first[0]), *(amount(spread) + " (a tie)" * tied for spread, tied in rivals)]


def worded(settings: Mapping[str, Any], finding: str) -> str:
    price = f" for {settings['spent']:,.6g}" if "budget" in settings else ""
    return f"Chose {counted(settings['size'], 'node')}{price}. In {settings['runs']:,} fresh outbreaks {finding}."


def notes_on(settings: Mapping[str, Any]) -> list[str]:
    return [f"Model: {described(settings)}.", precision_note(settings)]


@accepts(SelectOptions)
def select_group(graph: GraphLike, top: int | str | None = None, **options: Any) -> Selection:
    """Choose the group that spreads furthest, greedily over sampled outbreaks [1]_. This is not in the paper.

    It is the group to start from. The group to protect is another: see `protect_group`.

    Parameters
    ----------
    graph : Network, networkx.Graph or pandas.DataFrame
        The network.
    top : int or str, optional
        The size of the group: a count, or a share such as '3%', which is the default without a `budget`.
    **options

    Returns
    -------
    Selection
        The group's `nodes`, its `spread` on fresh outbreaks, what its `members` add, a `comparison` with
        WCycle's group and random ones, and the `settings`.

    References
    ----------
    .. [1] D. Kempe, J. Kleinberg and É. Tardos, "Maximizing the spread of influence through a social network", 2003.

    Examples
    --------
    >>> import networkx as nx
    >>> stars = nx.disjoint_union(nx.star_graph(9), nx.star_graph(5))
    >>> select_group(stars, 2, beta=0.3).nodes
    [0, 10]
    """
    return select(as_network(graph), SelectOptions(top=top, **options))


def select(network: Network, options: SelectOptions, wcycle: Floats | None = None) -> Selection:
    constraints, model = constraints_for(network, options), model_for(network, options)
    shown = chosen_properties(network.node_properties, options.show, "show")
    with running_on(options.scheduler), progress.task("Selecting"):
        found = best_group(network, model, constraints, options)
        places, gains, *_ = found.choice
        groups: dict[str, Group] = {
            SELECTED: whole_group(places),
            "wcycle": wcycles_group(network, constraints, wcycle),
            RANDOM: constraints.at_random(),
        }
        if network.directed:
            groups[OUT_STRENGTH] = whole_group(constraints.filled_from(strongest(network)))
        runs = fresh_runs(network, found.outbreaks, found.variation)
        trial = Trial(network, model, groups, runs, options.seed, with_rivals=True)
        parts = result_parts(trial, found, constraints, options, shown)
        if saturated := len(places) > len(constraints.included) and is_saturated(gains):
            log.warning(saturation_note(network, model, constraints, gains, options.seed))
    parts["settings"]["saturated"] = saturated
    return Selection(**parts)


def best_group(network: Network, model: Model, constraints: Constraints, options: SelectOptions) -> SearchResult:
    for whole in (False, True):
        sample = Sample(network, model, options.seed, options.memory, whole=whole)
        sample.use_workers(constraints, options.memory)
        found = search_group(sample, constraints, options)
        if not sample.misjudges(found.choice.places):
            break
    if model.settings["duration"] is None:
        return found
    promise = sample.blocks[0].first_gains
    return found._replace(choice=exchanged(network, model, constraints, found.choice, promise, options.seed))


def wcycles_group(network: Network, constraints: Constraints, wcycle: Floats | None) -> NestedGroups:
    scores = rounded(wcycle_scores(network.adjacency, add_paton_cycles)[0]) if wcycle is None else wcycle
    return whole_group(constraints.filled_from(ranking(scores)))


def result_parts(
    trial: Trial, found: SearchResult, constraints: Constraints, options: SelectOptions, shown: pd.DataFrame
) -> dict[str, Any]:
    """What the results of both questions hold."""
    network, (places, gains, *_), spread = trial.network, found.choice, result_of(trial)
    members = pd.DataFrame({"rank": np.arange(len(places)) + 1, "id": network.ids[places], "gain": gains})
    if constraints.is_budgeted:
        members["cost"] = constraints.costs[places]
    settings = limit_settings(network, constraints, options, places) | trial.model.settings | found.settings
    return {
        "nodes": network.ids_at(places),
        "spread": spread,
        "members": beside_ids(members, shown),
        "comparison": spread.comparison,
        "settings": settings | {"memory": options.memory, "runs": trial.runs, "seed": options.seed},
    }
