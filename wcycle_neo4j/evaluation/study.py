"""The groups under comparison, and the settings that all measures share."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from wcycle_neo4j.errors import counted, option
from wcycle_neo4j.evaluation import EvaluateOptions
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import group_size
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.selection import SELECTED, SUMMED, Limits, SelectOptions
from wcycle_neo4j.selection.constraints import constraints_for
from wcycle_neo4j.selection.sample import Sample
from wcycle_neo4j.selection.saturation import is_saturated, saturation_note
from wcycle_neo4j.selection.search import precision_note, search_group
from wcycle_neo4j.selection.select import best_group
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.models.timed import Timed
from wcycle_neo4j.spreading.simulator import simulate
from wcycle_neo4j.spreading.starters import whole_group

SIZE_PERCENTS = (1, 2, 3, 4, 5)
COST_PERCENTS = (2, 3, 4, 5, 6, 7, 8, 9, 10)
DRAWN_NODES = 50
# Beyond this, the default memory holds too few outbreaks to choose well, and each table takes minutes.
MOST_NODES = 200_000


@dataclass(frozen=True)
class Study:
    """`rankings` holds each indicator's nodes, best first, and `selected` the greedy order."""

    network: Network
    options: EvaluateOptions
    rankings: Mapping[str, Ints]
    selected: Ints | None = None
    selection: Mapping[str, Any] | None = None  # what its sample showed
    summed: Ints | None = None  # the greedy order if time is ignored

    @property
    def contenders(self) -> Mapping[str, Ints]:
        chosen = {SELECTED: self.selected, SUMMED: self.summed}
        return {**self.rankings, **{name: places for name, places in chosen.items() if places is not None}}

    @property
    def size(self) -> int:
        """That of the user's group."""
        return group_size(self.options.top, self.network.node_count)

    def leaves_out(self, what: str, notes: list[str]) -> bool:
        """Whether the network is too large for this, which is then noted."""
        if is_large := self.network.node_count > MOST_NODES and not self.options.exact:
            notes.append(f"{what} is left out, since the network is too large. {option('exact', True)} includes it.")
        return is_large

    def size_at(self, percent: int) -> int:
        return group_size(f"{percent}%", self.network.node_count)

    def sizes(self, percents: tuple[int, ...]) -> list[int]:
        """The distinct sizes that these shares and the user's group come to, rising."""
        return sorted({self.size, *map(self.size_at, percents)})


def with_selected(study: Study, model: Model, notes: list[str]) -> Study:
    """With the greedy order, long enough for every group size. An earlier selection comes first."""
    network, options = study.network, study.options
    if options.selected is False or study.leaves_out("The selected group", notes):
        return study
    if first := [] if options.selected is True else network.ids_at(network.places_of(options.selected)):
        notes.append(
            f"The selected group starts with the {counted(len(first), 'member')} of your own selection. "
            "Smaller groups are the first of them, and larger ones go on greedily."
        )
    wanted = SelectOptions(
        top=max(*study.sizes(COST_PERCENTS), DRAWN_NODES, len(first)), include=first, rng=options.seed
    )
    if isinstance(model, Timed):
        study = _with_summed(study, model, replace(wanted, include=()), notes)
    if model.settings["duration"] is not None and len(first) < study.size:
        # Exchanges serve one size, so the user's is settled first.
        own = replace(wanted, top=study.size)
        members = best_group(network, model, constraints_for(network, own), own).choice.places
        wanted = replace(wanted, include=network.ids_at(members))
    found = search_group(Sample(network, model, wanted.seed, wanted.memory), constraints_for(network, wanted), wanted)
    notes.append(
        f"For the figures of larger groups, the selection was grown to {counted(len(found.choice.places), 'member')}. "
        f"{precision_note(found.settings)}"
    )
    if is_saturated(gains := found.choice.gains[: study.size]):
        constraints = constraints_for(network, Limits(top=study.size))
        notes.append(saturation_note(network, model, constraints, gains, options.seed))
    return replace(study, selected=found.choice.places, selection=found.settings)


def _with_summed(study: Study, model: Timed, wanted: SelectOptions, notes: list[str]) -> Study:
    summed, plain = study.network.summed, model.on_summed()
    places = best_group(summed, plain, constraints_for(summed, wanted), wanted).choice.places
    promised = simulate(summed, plain, [whole_group(places[: study.size])], study.options.runs, wanted.seed).reached
    notes.append(
        f"On the summed network, where each contact is tried once but in any order, the group selected there seems to "
        f"reach {promised.mean():,.1f} nodes. All tables give what it does in time."
    )
    return replace(study, summed=places)
