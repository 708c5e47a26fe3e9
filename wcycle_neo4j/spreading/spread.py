"""The public measure of a group's spread."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from wcycle_neo4j.arrays import Ints
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network import Network
from wcycle_neo4j.network.coercion import GraphLike, as_network
from wcycle_neo4j.options import DEFAULT_BETA, DEFAULT_MU, DEFAULT_RUNS, DEFAULT_SEED, require_count
from wcycle_neo4j.parallel import Scheduler, running_on
from wcycle_neo4j.randomness import RandomSource, seed_from, stream_key
from wcycle_neo4j.spreading.intervals import mean_interval
from wcycle_neo4j.spreading.model import Model, model_for
from wcycle_neo4j.spreading.outbreaks import Drawn, Outcome, Ranked, random_group, simulate


@dataclass(frozen=True, eq=False)
class Spread:
    """How far a group spread.

    Attributes:
        mean: the mean number of nodes ever infected, the group included.
        interval: the 95% confidence interval of that mean.
        size: the number of nodes in the group.
        beta, mu, runs: the settings, with β as a probability.
        weight_scale: the factor on all weights; 1 unless they had to be scaled to mean 1.
        reached: the number of nodes infected in each outbreak.
        probability: each node's chance of being reached, by id.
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

    def __float__(self) -> float:
        return self.mean


def spread(
    graph: GraphLike,
    nodes: Iterable[Hashable],
    *,
    beta: float | str = DEFAULT_BETA,
    mu: float = DEFAULT_MU,
    runs: int = DEFAULT_RUNS,
    rng: RandomSource = DEFAULT_SEED,
    scheduler: Scheduler = None,
) -> Spread:
    """Simulate outbreaks of the weighted SIR model that start from `nodes`.

    In each step an infected node infects each neighbour with probability 1 − (1 − β)^weight, then recovers
    with probability `mu`. `beta` is a probability, or a multiple of the epidemic threshold such as "1.5x".
    Calls with the same `rng` see the same outbreaks, so their `reached` can be compared run by run.

    >>> edges = pd.DataFrame({"source": ["a", "b", "x"], "target": ["b", "c", "y"]})
    >>> spread(edges, ["a"], beta=1.0).mean
    3.0
    """
    network = as_network(graph)
    require_count("--runs", runs)
    places, model = _group_places(network, nodes), model_for(network, beta, mu)
    with running_on(scheduler):
        outcome = simulate(network, model, [Ranked(places, [len(places)])], runs, outbreak_key(seed_from(rng)))
    return summary(network, outcome, len(places), model)


def _group_places(network: Network, nodes: Iterable[Hashable]) -> Ints:
    places: Ints = pd.unique(network.places_of(nodes))
    if not len(places):
        raise InputError("The group is empty. Name at least one node.")
    return places


def outbreak_key(seed: int) -> np.uint64:
    """The outbreaks on which groups are measured, the same for every command."""
    return stream_key(seed, "outbreaks")


def summary(network: Network, outcome: Outcome, size: int, model: Model) -> Spread:
    """The spread of the last group of `outcome`."""
    reached = outcome.reached[-1]
    mean, low, high = mean_interval(reached)
    probability = pd.Series(outcome.times_reached / len(reached), index=network.ids, name="probability")
    interval = (max(low, float(size)), min(high, float(network.node_count)))
    return Spread(mean, interval, size, model.beta, model.mu, len(reached), model.weight_scale, reached, probability)


def spread_beside_chance(
    network: Network, nodes: Iterable[Hashable], title: str, beta: float | str, mu: float, runs: int, seed: int
) -> tuple[pd.DataFrame, Spread]:
    """A row for the group, and one for random groups of its size on the same outbreaks."""
    require_count("--runs", runs)
    places, model = _group_places(network, nodes), model_for(network, beta, mu)
    groups: list[Ranked | Drawn] = [random_group(network.node_count, len(places)), Ranked(places, [len(places)])]
    outcome = simulate(network, model, groups, runs, outbreak_key(seed))
    rows = [
        (name, len(places), *mean_interval(reached), model.beta, model.mu, runs)
        for name, reached in zip((title, "random"), outcome.reached[::-1], strict=True)
    ]
    table = pd.DataFrame(rows, columns=["group", "size", "mean", "low", "high", "beta", "mu", "runs"])
    table[["low", "high"]] = table[["low", "high"]].clip(len(places), network.node_count)
    return table, summary(network, outcome, len(places), model)
