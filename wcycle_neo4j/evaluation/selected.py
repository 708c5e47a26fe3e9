"""The greedily selected group as one more contender."""

from collections.abc import Hashable, Iterable

from wcycle_neo4j.arrays import Ints
from wcycle_neo4j.errors import counted
from wcycle_neo4j.evaluation.study import COST_PERCENTS, Study
from wcycle_neo4j.options import DEFAULT_MEMORY, DEFAULT_PRECISION
from wcycle_neo4j.selection.constraints import constraints_for
from wcycle_neo4j.selection.search import search_group
from wcycle_neo4j.spreading.model import Model


def selected_ranking(study: Study, model: Model, first: Iterable[Hashable], least_length: int) -> Ints:
    """The greedy order, long enough for every group size. An earlier selection comes `first`."""
    first = list(first)
    length = max(*study.sizes(COST_PERCENTS), least_length, len(first))
    if first:
        study.notes.append(
            f"The selected group starts with the {counted(len(first), 'member')} of your own selection. "
            "Smaller groups are the first of them, and larger ones go on greedily."
        )
    constraints = constraints_for(study.network, length, include=first)
    return search_group(study.network, model, constraints, DEFAULT_PRECISION, DEFAULT_MEMORY, study.seed).choice.places
