"""Independent cascades (Kempe, Kleinberg and Tardos, 2003): a node that turns active tries each of its arcs once."""

from collections.abc import Callable

import numpy as np

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.network.edge_table import by_ends
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Floats, Places
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.spreading.models import SpreadOptions
from wcycle_neo4j.spreading.models.base import Model, rate_for


class Cascade(Model):
    """The weights are the probabilities."""

    @classmethod
    def of(cls, network: Network, options: SpreadOptions, notes: list[str] | None = None) -> "Cascade":
        sources, targets, weights = network.links
        other = f"{option('model', 'weighted-cascade')} takes each weight as a share of its target's incoming weight"
        if count := np.count_nonzero(weights > 1):
            row, noun = int(weights.argmax()), "arc" if network.directed else "edge"
            raise InputError(
                f"{option('model', 'cascade')} takes weights as probabilities, but "
                f"{by_ends('the ' + noun, network.ids, sources, targets)(row)} weighs {weights[row]:.15g} "
                f"({counted(int(count), noun)} above 1 in all, after repeats were merged). {other}."
            )
        if len(weights) and (weights == 1).all():
            (log.warning if notes is None else notes.append)(
                f"Every weight is 1, so under {option('model', 'cascade')} every try succeeds. {other}."
            )
        return cls(name=options.model, within=options.within, is_symmetric=not network.directed)

    def rates(self, network: Network, weights: Floats, targets: Callable[[], Places]) -> Floats:
        return rate_for(weights)


class WeightedCascade(Model):
    """An arc's probability is its share of its target's incoming weight."""

    def rates(self, network: Network, weights: Floats, targets: Callable[[], Places]) -> Floats:
        arcs = network.outgoing
        incoming = np.bincount(arcs.neighbours, arcs.weights, network.node_count)
        return rate_for(weights / incoming[targets()])
