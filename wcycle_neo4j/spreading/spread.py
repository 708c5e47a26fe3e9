"""The public measure of a group's spread."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, amount, counted, listing, option
from wcycle_neo4j.indicators import OUT_STRENGTH
from wcycle_neo4j.network.model import GraphLike, Network, as_network
from wcycle_neo4j.options import accepts
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.runtime.notebook import summary_html
from wcycle_neo4j.runtime.parallel import running_on
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.spreading import PROTECTED
from wcycle_neo4j.spreading.models import MeasureOptions
from wcycle_neo4j.spreading.models.base import described
from wcycle_neo4j.spreading.simulator import model_for
from wcycle_neo4j.spreading.starters import (
    NOBODY,
    RANDOM,
    Group,
    Guarded,
    NestedGroups,
    RandomGroup,
    drawn_from,
    random_group,
    strongest,
    strongest_name,
    whole_group,
)
from wcycle_neo4j.spreading.trial import Trial


@dataclass(frozen=True, eq=False)
class Spread:
    """How far a group spread. `float()` of it is the mean.

    Attributes
    ----------
    mean : float
        The mean number of nodes ever infected, the group included.
    interval : tuple of float
        The 95% confidence interval of that mean. It is widened, with a warning, where outbreaks are too rare.
    size : int
        The number of nodes in the group.
    beta, mu : float or None
        WSIR's infection rate, as a probability, and its chance to recover. Other models have neither.
    runs : int
        The number of outbreaks.
    weight_scale : float
        The factor on all weights; 1 unless they had to be scaled to mean 1.
    reached : numpy.ndarray
        The number of nodes infected in each outbreak.
    probability : pandas.Series
        Each node's chance of being reached, by id.
    model : str
        The spreading model.
    within : int or None
        The deadline.
    duration : float, str or None
        On a network in time, how long a node stayed infectious on average, as it was given.
    protected : int or None
        The number of protected nodes, if any were named.
    """

    mean: float
    interval: tuple[float, float]
    size: int
    beta: float | None
    mu: float | None
    runs: int
    weight_scale: float = field(repr=False)
    reached: Ints = field(repr=False)
    probability: pd.Series = field(repr=False)
    model: str = "wsir"
    within: int | None = None
    duration: float | str | None = None
    protected: int | None = None
    _trial: Trial = field(default=cast(Trial, None), repr=False)

    def __float__(self) -> float:
        return self.mean

    @property
    def verdict(self) -> str:
        """The finding in plain words."""
        who = "The group" if self._trial.has_known_start else "An outbreak from one node at random"
        if self.protected is not None:
            who = f"With {counted(self.protected, 'node')} protected, {who.lower()}"
        low, high = map(amount, self.interval)
        return f"{who} reaches {amount(self.mean)} of {len(self.probability):,} nodes (95%: {low} to {high})."

    def _repr_html_(self) -> str:
        return summary_html(self.verdict, self.comparison[["group", "spread", "low", "high"]], [self._model_note])

    @property
    def _model_note(self) -> str:
        return f"Model: {described(self._trial.model.settings)}."

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """The `spread` of each `group` in the same outbreaks, between `low` and `high`: this one, then its rivals.

        `difference` is this group's lead over the rival, between `difference_low` and `difference_high`.
        """
        return self._trial.comparison()

    @cached_property
    def by_step(self) -> pd.Series:
        """The mean number of nodes reached by the end of each step, in the same outbreaks. The group is step 0.

        On a network in time, the index holds up to 400 times in place of steps.
        """
        return self._trial.by_step()


def result_of(trial: Trial) -> Spread:
    reached, used = trial.reached[trial.name], trial.model.settings
    chances = pd.Series(trial.times_reached / trial.runs, index=trial.network.ids, name="probability")
    numbers = used["beta_value"], used["mu"], trial.runs, used["weight_scale"]
    mean, model = float(reached.mean()), trial.model
    return Spread(
        mean,
        trial.interval(),
        trial.size,
        *numbers,
        reached,
        chances,
        model.name,
        model.within,
        used["duration"],
        trial.guard_size,
        trial,
    )


@accepts(MeasureOptions)
def spread(
    graph: GraphLike, nodes: Iterable[Hashable] | None, *, protected: Iterable[Hashable] | None = None, **options: Any
) -> Spread:
    """Simulate outbreaks that start from a group.

    In the default model, weighted SIR, each step lets an infected node infect each neighbour with probability
    1 − (1 − β)^weight, and then recover with probability μ. On a network in time, each contact is tried
    once with that probability, in their order. Calls with the same `rng` see the same outbreaks, so
    their `reached` can be compared run by run.

    Parameters
    ----------
    graph : Network, networkx.Graph or pandas.DataFrame
        The network.
    nodes : iterable or None
        The ids of the group. With None, each outbreak starts from one node at random.
    protected : iterable, optional
        Nodes that are never infected and pass nothing on. The `comparison` is then with protecting nobody, as many
        random nodes, or the strongest.
    **options

    Returns
    -------
    Spread
        The `mean` number of nodes reached, with its `interval`, each node's `probability`, the reach `by_step`, and a
        `comparison` with random groups and, on a directed network, with the nodes of most outgoing weight.

    Examples
    --------
    >>> edges = pd.DataFrame({"source": ["a", "b", "x"], "target": ["b", "c", "y"]})
    >>> spread(edges, ["a"], beta=1.0).mean
    3.0
    """
    return measure(as_network(graph), nodes, MeasureOptions(**options), protected=protected)


def measure(
    network: Network,
    nodes: Iterable[Hashable] | None,
    options: MeasureOptions,
    name: str | None = None,
    protected: Iterable[Hashable] | None = None,
) -> Spread:
    """A group that has a `name` is compared at once."""
    places, start = start_of(network, nodes)
    groups: dict[str, Group] = {"anywhere" if nodes is None else name or "nodes": start}
    if protected is not None:
        guard = pd.unique(network.places_of(protected))
        if len(both := np.intersect1d(places, guard)):
            if name in (None, "nodes"):
                raise InputError(
                    f"{option('protected')} names {listing(network.ids_at(both), 5)}, but a source cannot be protected."
                )
            log.warning(f"{len(both):,} of the group's {len(places):,} nodes are protected, and start nothing.")
        pool = np.setdiff1d(np.arange(network.node_count), np.setdiff1d(places, guard))
        ranked = strongest(network)
        guards: dict[str, NestedGroups | RandomGroup] = {
            PROTECTED: whole_group(guard),
            NOBODY: whole_group(guard[:0]),
            RANDOM: drawn_from(pool, len(guard)),
            strongest_name(network): whole_group(ranked[np.isin(ranked, pool)][: len(guard)]),
        }
        groups = {title: Guarded(start, chosen) for title, chosen in guards.items()}
    elif nodes is not None:
        groups[RANDOM] = random_group(network.node_count, len(places))
        if network.directed:
            groups.setdefault(OUT_STRENGTH, whole_group(strongest(network)[: len(places)]))
    with running_on(options.scheduler):
        model = model_for(network, options)
        return result_of(Trial(network, model, groups, options.runs, options.seed, with_rivals=bool(name)))


def start_of(
    network: Network, nodes: Iterable[Hashable] | None, parameter: str = "nodes"
) -> tuple[Ints, NestedGroups | RandomGroup]:
    """The places of the sources, and how the simulator starts from them; or from anywhere."""
    if nodes is None:
        return np.empty(0, np.int64), random_group(network.node_count, 1)
    places = pd.unique(network.places_of(nodes))
    if not len(places):
        raise InputError(f"{option(parameter)} is empty. Name at least one node.")
    return places, whole_group(places)
