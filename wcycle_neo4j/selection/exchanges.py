"""Improves a group on true outbreaks, where nodes recover in time.

There a member can spoil another's paths by infecting their nodes too early, which reverse-reachable sets do not see.
"""

import itertools

import numpy as np

from wcycle_neo4j.indicators.groups import ranking
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.selection.constraints import Constraints
from wcycle_neo4j.selection.greedy import Choice
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.simulator import simulate, spreading_size
from wcycle_neo4j.spreading.starters import NestedGroups, whole_group
from wcycle_neo4j.spreading.worlds import BLOCK

# In contacts swept for one heat of a race, which takes a fraction of a second.
_WORK_OF_A_HEAT = 60e6
_WORK_TO_START_A_SWEEP = 15_000
_MOST_RACES, _MOST_BLOCKS, _FINALISTS = 4, 256, 3


def exchanged(
    network: Network, model: Model, constraints: Constraints, choice: Choice, promise: Ints, seed: int
) -> Choice:
    """The nodes of most `promise` are tried in each member's place, as far as that is quick."""
    sweeps = int(_WORK_OF_A_HEAT / (spreading_size(network) + network.node_count + _WORK_TO_START_A_SWEEP))
    group, given = choice.places, len(constraints.included)
    if not 0 < 4 * (len(group) - given) <= sweeps:
        return choice

    def reached(groups: list[NestedGroups], purpose: str) -> Ints:
        runs = BLOCK * int(np.clip(sweeps // sum(len(nested.sizes) for nested in groups), 1, _MOST_BLOCKS))
        return simulate(network, model, groups, runs, seed, purpose).reached

    with progress.task("Exchanging members"):
        for race in range(_MOST_RACES):
            others = np.setdiff1d(constraints.candidates, group)
            rivals = [
                rival
                for place in range(given, len(group))
                for other in others[ranking(promise[others].astype(float))][: sweeps // (len(group) - given)]
                if constraints.left_after(rival := np.append(np.delete(group, place), other)) >= 0
            ]
            for heat in itertools.count():
                own, *theirs = reached(list(map(whole_group, [group, *rivals])), f"race {race} heat {heat}")
                leads = np.array(theirs).reshape(-1, len(own)) - own
                order = ranking(leads.mean(axis=1))
                if len(rivals) <= _FINALISTS:
                    break
                rivals = [rivals[index] for index in order[: max(_FINALISTS, len(rivals) // 8)]]
            if not rivals or leads[order[0]].mean() <= leads[order[0]].std() / len(own) ** 0.5:
                break
            group = rivals[order[0]]
        totals = reached([NestedGroups(group, range(1, len(group) + 1))], "gains").mean(axis=1)
    return choice._replace(places=group, gains=np.diff(totals, prepend=0))
