"""The public measure of a group's spread."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

import pandas as pd

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network.model import GraphLike, Network, as_network
from wcycle_neo4j.options import accepts
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.runtime.parallel import running_on
from wcycle_neo4j.spreading.intervals import spread_table
from wcycle_neo4j.spreading.models import MeasureOptions
from wcycle_neo4j.spreading.simulator import RANDOM, Group, model_for, random_group, simulate, whole_group
from wcycle_neo4j.spreading.worlds import Model


class Trial:
    """One group on fresh outbreaks. Its rivals run through the same ones: at once, or else when they are asked for."""

    def __init__(
        self, network: Network, model: Model, groups: dict[str, Group], runs: int, seed: int, *, with_rivals: bool
    ) -> None:
        self.network, self.model, self.groups, self.runs, self.seed = network, model, groups, runs, seed
        self.name = next(iter(groups))
        self.size = len(groups[self.name][0])
        self.reached: dict[str, Ints] = {}
        self.times_reached = self._run(list(groups) if with_rivals else [self.name])

    def _run(self, names: list[str]) -> Ints:
        outcome = simulate(self.network, self.model, [self.groups[name] for name in names[::-1]], self.runs, self.seed)
        self.reached |= zip(names, outcome.reached[::-1], strict=True)
        return outcome.times_reached

    def comparison(self) -> pd.DataFrame:
        if waiting := [name for name in self.groups if name not in self.reached]:
            self._run(waiting)
        return spread_table(self.reached, self.network.node_count)

    def result(self) -> "Spread":
        reached, used = self.reached[self.name], self.model.settings
        _, mean, low, high = spread_table({self.name: reached}, self.network.node_count, self.size).iloc[0]
        chances = pd.Series(self.times_reached / self.runs, index=self.network.ids, name="probability")
        numbers = used["beta_value"], used["mu"], self.runs, used["weight_scale"]
        return Spread(float(mean), (float(low), float(high)), self.size, *numbers, reached, chances, self)


@dataclass(frozen=True, eq=False)
class Spread:
    """How far a group spread. `float()` of it is the mean.

    Attributes
    ----------
    mean : float
        The mean number of nodes ever infected, the group included.
    interval : tuple of float
        The 95% confidence interval of that mean.
    size : int
        The number of nodes in the group.
    beta, mu : float
        The infection rate, as a probability, and the chance to recover.
    runs : int
        The number of outbreaks.
    weight_scale : float
        The factor on all weights; 1 unless they had to be scaled to mean 1.
    reached : numpy.ndarray
        The number of nodes infected in each outbreak.
    probability : pandas.Series
        Each node's chance of being reached, by id.
    """

    mean: float
    interval: tuple[float, float]
    size: int
    beta: float
    mu: float
    runs: int
    weight_scale: float = field(repr=False)
    reached: Ints = field(repr=False)
    probability: pd.Series = field(repr=False)
    _trial: Trial = field(default=cast(Trial, None), repr=False)

    def __float__(self) -> float:
        return self.mean

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """The `spread` of each `group` in the same outbreaks, between `low` and `high`: this one, then its rivals."""
        return self._trial.comparison()


@accepts(MeasureOptions)
def spread(graph: GraphLike, nodes: Iterable[Hashable], **options: Any) -> Spread:
    """Simulate outbreaks that start from a group.

    In the weighted SIR model, each step lets an infected node infect each neighbour with probability
    1 − (1 − β)^weight, and then recover with probability μ. Calls with the same `rng` see the same outbreaks, so
    their `reached` can be compared run by run.

    Parameters
    ----------
    graph : Network, networkx.Graph or pandas.DataFrame
        The network.
    nodes : iterable
        The ids of the group.
    **options

    Returns
    -------
    Spread
        The `mean` number of nodes reached, with its `interval`, each node's `probability`, and a `comparison`
        with random groups.

    Examples
    --------
    >>> edges = pd.DataFrame({"source": ["a", "b", "x"], "target": ["b", "c", "y"]})
    >>> spread(edges, ["a"], beta=1.0).mean
    3.0
    """
    return measure(as_network(graph), nodes, MeasureOptions(**options))


def measure(network: Network, nodes: Iterable[Hashable], options: MeasureOptions, name: str | None = None) -> Spread:
    """A group that has a `name` is compared at once."""
    places = pd.unique(network.places_of(nodes))
    if not len(places):
        raise InputError("The group is empty. Name at least one node.")
    groups: dict[str, Group] = {
        name or "nodes": whole_group(places),
        RANDOM: random_group(network.node_count, len(places)),
    }
    with running_on(options.scheduler):
        model = model_for(network, options)
        return Trial(network, model, groups, options.runs, options.seed, with_rivals=bool(name)).result()
