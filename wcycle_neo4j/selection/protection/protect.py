"""The public choice of a group to protect."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.network.model import GraphLike, Network, as_network
from wcycle_neo4j.network.node_properties import chosen_properties
from wcycle_neo4j.options import accepts
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Floats, Ints
from wcycle_neo4j.runtime.notebook import summary_html
from wcycle_neo4j.runtime.parallel import map_pieces, running_on
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.runtime.randomness import stream_key
from wcycle_neo4j.selection import ProtectOptions
from wcycle_neo4j.selection.constraints import Constraints, constraints_for
from wcycle_neo4j.selection.greedy import Choice
from wcycle_neo4j.selection.protection.guard import Guard, by_adaptive_strength
from wcycle_neo4j.selection.protection.outbreak_sample import ArcBlock, ContactBlock, OutbreakBlock, Plan, surveyed
from wcycle_neo4j.selection.protection.savings import SIZES
from wcycle_neo4j.selection.search import GrowingSample, fresh_runs, search_group
from wcycle_neo4j.selection.select import notes_on, result_parts, wcycles_group, with_ties, worded
from wcycle_neo4j.spreading import PROTECTED
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.simulator import model_for, spreading_size
from wcycle_neo4j.spreading.spread import Spread, start_of
from wcycle_neo4j.spreading.starters import (
    NOBODY,
    RANDOM,
    Group,
    Guarded,
    NestedGroups,
    RandomGroup,
    strongest,
    strongest_name,
    whole_group,
)
from wcycle_neo4j.spreading.trial import Trial
from wcycle_neo4j.spreading.worlds import BLOCK

_LEAST_SOURCES, _INFECTIONS_PER_WORLD = 128, 30_000
_MOST_ROUNDS, _LEAST_ROUNDS = 24, 4
# In nodes and arcs visited for one choice; 100 million take one or two seconds.
_WORK_PER_MEMBER, _LEAST_WORK, _MOST_WORK = 2e6, 30e6, 300e6
_WORK_OF_ALL_ROUNDS = 150e6


@dataclass(frozen=True, eq=False)
class Protection:
    """A group to protect.

    Attributes
    ----------
    nodes : list
        Its ids, each the one that saves most beyond those before it.
    spread : Spread
        The outbreak that is left, measured on other outbreaks than the group was chosen on.
    members : pandas.DataFrame
        `rank`, `id` and `gain`, the nodes that a member saves beyond those before it; with a budget also `cost`.
    comparison : pandas.DataFrame
        The `spread` that is left by this group, by nobody, by random groups, by WCycle's and by the strongest nodes,
        under the same constraints; and this group's paired `difference` to each.
    settings : dict
        All that is needed to repeat the choice. `precision_shown` bounds the share of the outbreak left that a larger
        sample would save.
    """

    nodes: list[Any]
    spread: Spread
    members: pd.DataFrame = field(repr=False)
    comparison: pd.DataFrame = field(repr=False)
    settings: dict[str, Any] = field(repr=False)

    @property
    def verdict(self) -> str:
        """The finding in plain words."""
        left, nobody, random, wcycle, strongest = with_ties(self.comparison)
        return worded(
            self.settings,
            f"{left} nodes are infected in place of {nobody}. Protecting the strongest nodes leaves {strongest}, "
            f"WCycle's group {wcycle}, a random one {random}",
        )

    def _repr_html_(self) -> str:
        return summary_html(self.verdict, self.members, notes_on(self.settings))


@accepts(ProtectOptions)
def protect_group(graph: GraphLike, top: int | str | None = None, **options: Any) -> Protection:
    """Choose the nodes to vaccinate, isolate or block, so that the mean outbreak is smallest. This is not in the paper.

    A protected node is never infected and passes nothing on. This is not the group that spreads furthest.

    Parameters
    ----------
    graph : Network, networkx.Graph or pandas.DataFrame
        The network.
    top : int or str, optional
        The size of the group: a count, or a share such as '3%', which is the default without a `budget`.
    **options

    Returns
    -------
    Protection
        The group's `nodes`, the `spread` that is left on fresh outbreaks, what its `members` save, a `comparison`
        with other groups, and the `settings`.

    References
    ----------
    .. [1] J. Xie, F. Zhang, K. Wang, X. Lin and W. Zhang, "Minimizing the influence of misinformation via vertex
       blocking", 2023.

    Examples
    --------
    >>> import networkx as nx
    >>> guard = protect_group(nx.path_graph(7), 1, beta=1)
    >>> guard.nodes, guard.members["gain"].round(2).tolist()
    ([3], [4.43])
    """
    return protect(as_network(graph), ProtectOptions(top=top, **options))


class GuardSample(GrowingSample):
    """`effort` scales the work that is spent unless a precision is asked for."""

    default_precision = 0.01

    def __init__(
        self, network: Network, model: Model, constraints: Constraints, sources: Ints, seed: int, effort: float = 1
    ) -> None:
        order = np.random.default_rng(seed).permutation(network.node_count).astype(np.uint32)
        self._network, self._effort = network, effort
        each = min(network.node_count, max(_LEAST_SOURCES, network.node_count // 200))
        self._arcs, self._plan = (
            model.forward_arcs(network),
            Plan(model, stream_key(seed, "protecting"), sources, order, each),
        )
        self._make: Callable[[Any, Plan, int], OutbreakBlock] = ContactBlock if network.contacts else ArcBlock
        if network.contacts and not len(sources):
            # A sweep follows every outbreak to its end, so a world serves fewer sources where those are large.
            trial = self._make(self._arcs, self._plan._replace(sources_per_world=2), 0)
            mean_size = surveyed([trial], sources, SIZES).sizes.mean()
            self._plan = self._plan._replace(sources_per_world=int(np.clip(_INFECTIONS_PER_WORLD / mean_size, 2, each)))
        self._by_strength = [by_adaptive_strength(network, constraints, way) for way in constraints.ways_to_rank]
        self._rounds, self.first_blocks = 0, 8 if len(sources) and network.node_count < 20_000 else 2
        self.blocks: list[OutbreakBlock] = []
        self.least_bytes = 4 * BLOCK * network.node_count
        # From known sources the gains are far less noisy.
        self.most_work = (
            effort
            * (0.6 if len(sources) else 1)
            * float(np.clip(_WORK_PER_MEMBER * len(self._by_strength[0]), _LEAST_WORK, _MOST_WORK))
        )

    def grow_to(self, block_count: int) -> None:
        numbers = range(len(self.blocks), block_count)
        self.blocks += map_pieces(self._make, self._arcs, self._plan, numbers, "Sampling outbreaks", local=True)
        if not self._rounds:
            work = surveyed(self.blocks[:1], self._by_strength[0][:0], SIZES).work
            self._rounds = int(np.clip(self._effort * _WORK_OF_ALL_ROUNDS / work, _LEAST_ROUNDS, _MOST_ROUNDS))

    def choose(self, blocks: Sequence[OutbreakBlock], constraints: Constraints) -> Choice:
        guard = Guard(self._network, blocks, constraints, self._rounds)
        choice = guard.choose(self._by_strength)
        self.work = guard.work / len(blocks) + spreading_size(self._network)
        return choice

    def scale(self, choice: Choice) -> float:
        return float(surveyed(self.blocks, choice.places, SIZES).sizes.mean())


def protect(network: Network, options: ProtectOptions, wcycle: Floats | None = None) -> Protection:
    sources, start = start_of(network, options.sources, "sources")
    constraints, model = constraints_for(network, options, sources), model_for(network, options)
    shown = chosen_properties(network.node_properties, options.show, "show")
    with running_on(options.scheduler), progress.task("Choosing whom to protect"):
        found = search_group(GuardSample(network, model, constraints, sources, options.seed), constraints, options)
        guards: dict[str, NestedGroups | RandomGroup] = {
            PROTECTED: whole_group(found.choice.places),
            NOBODY: whole_group(sources[:0]),
            RANDOM: constraints.at_random(),
            "wcycle": wcycles_group(network, constraints, wcycle),
            strongest_name(network): whole_group(constraints.filled_from(strongest(network))),
        }
        groups: dict[str, Group] = {name: Guarded(start, guard) for name, guard in guards.items()}
        # Outbreaks from anywhere vary far more than those from known sources.
        runs = fresh_runs(network, 0) * (1 if len(sources) else 4)
        trial = Trial(network, model, groups, runs, options.seed, with_rivals=True)
        parts = result_parts(trial, found, constraints, options, shown)
    if trial.reached[NOBODY].max() <= max(len(sources), 1):
        log.warning("Nothing spreads under this model: no outbreak went beyond its sources, so any group would do.")
    elif len(found.choice.places) + len(sources) == network.node_count:
        log.warning("The group is so large that every node that can be protected is.")
    parts["settings"]["sources"] = None if options.sources is None else network.ids_at(sources)
    return Protection(**parts)
