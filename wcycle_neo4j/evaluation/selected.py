"""The greedily selected group as one more contender."""

from collections.abc import Hashable, Iterable

from wcycle_neo4j.errors import counted
from wcycle_neo4j.evaluation.study import COST_PERCENTS, Study
from wcycle_neo4j.options import DEFAULT_MEMORY, DEFAULT_PRECISION, SELECTED
from wcycle_neo4j.selection.constraints import constraints_for
from wcycle_neo4j.selection.search import search_group
from wcycle_neo4j.spreading.model import Model

# Beyond this, the default memory holds too few outbreaks to choose well.
_MOST_NODES = 200_000


def add_selected(study: Study, model: Model, first: Iterable[Hashable], least_length: int) -> None:
    """Add the greedy order, long enough for every group size. An earlier selection comes `first`."""
    if study.network.node_count > _MOST_NODES and not study.exact:
        study.notes.append("The selected group is left out, since the network is too large. --exact insists.")
        return
    first = list(first)
    length = max(*study.sizes(COST_PERCENTS), least_length, len(first))
    if first:
        study.notes.append(
            f"The selected group starts with the {counted(len(first), 'member')} of your own selection. "
            "Smaller groups are the first of them, and larger ones go on greedily."
        )
    constraints = constraints_for(study.network, length, include=first)
    found = search_group(study.network, model, constraints, DEFAULT_PRECISION, DEFAULT_MEMORY, study.seed)
    study.rankings[SELECTED] = found.choice.places
