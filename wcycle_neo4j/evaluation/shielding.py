"""The other question: how much of an outbreak from a random node is left if each group is protected."""

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import counted
from wcycle_neo4j.evaluation.reach import differences
from wcycle_neo4j.evaluation.study import MOST_NODES, Study
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.arrays import Ints
from wcycle_neo4j.selection import ProtectOptions
from wcycle_neo4j.selection.constraints import constraints_for
from wcycle_neo4j.selection.protection.protect import GuardSample
from wcycle_neo4j.selection.search import precision_note, search_group
from wcycle_neo4j.spreading import PROTECTED
from wcycle_neo4j.spreading.intervals import mean_interval
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.simulator import simulate
from wcycle_neo4j.spreading.starters import RANDOM, Group, Guarded, NestedGroups, random_group

_POINTS = 6
# Most outbreaks from one node die out, so they take more runs than those from a group.
_MORE_RUNS = 8
_EFFORT = 0.2


def protection_runs(network: Network, runs: int) -> int:
    return runs * (_MORE_RUNS if network.node_count <= MOST_NODES else 1)


def protection_tables(study: Study, model: Model, notes: list[str]) -> dict[str, pd.DataFrame]:
    network, options = study.network, study.options
    sizes = np.unique(np.linspace(0, study.size, _POINTS).round().astype(int)).tolist()
    rankings = {**_chosen(study, model, notes), **study.contenders}
    start = random_group(network.node_count, 1)
    groups: list[Group] = [Guarded(start, NestedGroups(ranked, sizes)) for ranked in rankings.values()]
    groups += [Guarded(start, random_group(network.node_count, size)) for size in sizes]
    runs = protection_runs(network, options.runs)
    rows, names = simulate(network, model, groups, runs, options.seed).reached, [*rankings, RANDOM]
    reached = {size: dict(zip(names, rows[index :: len(sizes)], strict=True)) for index, size in enumerate(sizes)}
    table = pd.DataFrame(
        [(size, name, *mean_interval(counts)) for size, by_name in reached.items() for name, counts in by_name.items()],
        columns=["size", "group", "spread", "low", "high"],
    )
    tables = {
        "protection": table.assign(low=table["low"].clip(lower=0)),
        "protection_differences": differences({study.size: reached[study.size]}),
    }
    if PROTECTED in rankings:
        members = network.ids[rankings[PROTECTED][: study.size]]
        tables["protected_group"] = pd.DataFrame({"rank": np.arange(len(members)) + 1, "id": members})
    return tables


def _chosen(study: Study, model: Model, notes: list[str]) -> dict[str, Ints]:
    network, options = study.network, study.options
    if options.protection is True and study.leaves_out("The group chosen to protect", notes):
        return {}
    first = network.places_of([] if isinstance(options.protection, bool) else options.protection)
    if len(first):
        notes.append(
            f"The group to protect starts with the {counted(len(first), 'member')} of your own. "
            "Smaller groups are the first of them."
        )
    if len(first) >= study.size:
        return {PROTECTED: first}
    wanted, nowhere = ProtectOptions(top=study.size, include=network.ids_at(first), rng=options.seed), first[:0]
    constraints = constraints_for(network, wanted, nowhere)
    found = search_group(GuardSample(network, model, constraints, nowhere, options.seed, _EFFORT), constraints, wanted)
    notes.append(f"The group to protect is a quick choice. {precision_note(found.settings)}")
    return {PROTECTED: found.choice.places}
