"""Computing on a stored graph: each job streams it once, and stores only what it was asked for."""

import itertools
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from wcycle_neo4j.database.freshness import warn_if_outdated
from wcycle_neo4j.database.graphs.record import Record, find_record
from wcycle_neo4j.database.graphs.stored_graph import Snapshot, StoredGraph
from wcycle_neo4j.database.ranking import stored_group, stored_scores
from wcycle_neo4j.database.store.write_back import Written, writing
from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.indicators import INDICATORS, PAPER_INDICATORS, IndicatorResult
from wcycle_neo4j.indicators.cycles.tree import ForestFinder
from wcycle_neo4j.indicators.scoring import as_table, compute, is_made_with, with_columns
from wcycle_neo4j.runtime.parallel import running_on
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import SELECTED, columns_of
from wcycle_neo4j.selection.protection.protect import Protection
from wcycle_neo4j.selection.search import precision_note
from wcycle_neo4j.selection.select import Selection
from wcycle_neo4j.spreading import PROTECTED
from wcycle_neo4j.spreading.models.base import described

Chosen = TypeVar("Chosen", Selection, Protection)


class GraphWithResults(NamedTuple):
    """The scores and the groups that are stored for the network as it is now."""

    snapshot: Snapshot
    scores: pd.DataFrame
    groups: dict[str, list[Hashable]]


def with_results(graph: StoredGraph, options: Any, record: Record) -> GraphWithResults:
    """The network has the node properties that the options name."""
    cost = getattr(options, "cost", None)
    named = {"show": options.show, "cost": [cost] * isinstance(cost, str)}
    if getattr(options, "compare", ()):
        named["compare"] = options.compared_among(set(graph.property_names()) - set(record.written))
    for asked_by, names in named.items():
        graph.require_properties(names, asked_by)
    snapshot = graph.read()
    graph.with_properties(snapshot.network, list(dict.fromkeys(itertools.chain(*named.values()))))
    warn_if_outdated(graph, record, snapshot.network)
    if not record.fits(snapshot.network):
        return GraphWithResults(snapshot, pd.DataFrame(index=snapshot.network.ids), {})
    checksum = snapshot.network.checksum
    chosen_here = [name for name in record.groups if record.details(name).get("checksum", checksum) == checksum]
    groups = {name: stored_group(graph, name) for name in chosen_here}
    return GraphWithResults(snapshot, stored_scores(graph, record).reindex(snapshot.network.ids), groups)


def forest_finder(graph: StoredGraph) -> ForestFinder | None:
    return graph.catalogue.spanning_forest if graph.connection.has_gds else None


def _scores_as_written(results: dict[str, IndicatorResult]) -> dict[str, Written]:
    return {
        name: Written({name: result.values, **result.extra_columns}, result.details) for name, result in results.items()
    }


def score_graph(graph: StoredGraph, names: list[str], options: Any) -> pd.DataFrame:
    columns = [*names, *(extra for name in names for extra in INDICATORS[name].extra_columns_with(vars(options)))]
    with running_on(options.scheduler), writing(graph, columns, options, lambda _: graph.read()) as (snapshot, store):
        results = compute(snapshot.network, names, replace(options, find_forest=forest_finder(graph)))
        store(snapshot, _scores_as_written(results))
    return as_table(snapshot.network, results)


def evaluate_graph(graph: StoredGraph, options: Any) -> Evaluation:
    """Of the scores that it has to compute, it stores those that take the place of nothing."""
    from wcycle_neo4j.evaluation.evaluate import evaluate_network, scoring_for

    record = graph.record()
    absent = [name for name in PAPER_INDICATORS if not record.was_computed(name)]
    with (
        running_on(options.scheduler),
        writing(graph, absent, options, partial(with_results, graph, options)) as (stored, store),
    ):
        network, made_with = stored.snapshot.network, stored.scores.attrs.get("options", {})
        wanted = {"length": options.length_on(network)} | ({"exact": True} if options.exact else {})
        needed = [
            name for name in PAPER_INDICATORS if name not in made_with or not is_made_with(made_with[name], wanted)
        ]
        if needed:
            log.info(f"Computing {', '.join(needed)}.")
        results = compute(network, needed, scoring_for(options))
        now = find_record(graph.connection, graph.name) or record
        # Storing anything about another network would outdate all that is there.
        fits = not now.results or (now.is_about(network.checksum) and now.results == graph.record().results)
        if new := {name: results[name] for name in absent if fits and not now.was_computed(name)}:
            store(stored.snapshot, _scores_as_written(new))
        if options.write and not graph.has_warned and (unstored := [name for name in needed if name not in new]):
            log.warning(
                f"Computed {', '.join(unstored)} for this evaluation only. What is stored is out of date or made "
                "with other options, and stays as it is."
            )
    notes = []
    if options.selected is True and stored.groups.get(SELECTED):
        options, chosen = replace(options, selected=stored.groups[SELECTED]), record.details(SELECTED)
        notes.append(f"Your stored selection is for {described(chosen)}. {precision_note(chosen)}")
    elif options.selected is True and record.was_computed(SELECTED):
        notes.append("Your stored selection is out of date or for another reading of the graph, so one is chosen anew.")
    if options.protection is True and stored.groups.get(PROTECTED):
        chosen = record.details(PROTECTED)
        if not any(chosen.get(key) for key in ("sources", "include", "exclude", "budget")):
            options = replace(options, protection=stored.groups[PROTECTED])
            notes.append(f"Your stored protected group is for {described(chosen)}. {precision_note(chosen)}")
        else:
            notes.append(
                "Your stored protected group is for known sources or under constraints. The report's is chosen anew, "
                "freely and for a start anywhere."
            )
    return evaluate_network(network, with_columns(stored.scores, as_table(network, results)), options, notes)


def choose_in_graph(graph: StoredGraph, name: str, choose: Callable[..., Chosen], options: Any) -> Chosen:
    """Choose a group by `select` or `protect`, and store it under this name."""
    with writing(graph, list(columns_of(name)), options, partial(with_results, graph, options)) as (stored, store):
        network = stored.snapshot.network
        chosen = choose(network, options, stored.scores["wcycle"].to_numpy() if "wcycle" in stored.scores else None)
        # Every other node gets a null, which clears an earlier group.
        columns = {column: np.full(network.node_count, None) for column in columns_of(name)}
        for values, source in zip(columns.values(), ("rank", "gain"), strict=True):
            values[network.places_of(chosen.nodes)] = chosen.members[source].tolist()
        store(stored.snapshot, {name: Written(columns, chosen.settings)})
    return chosen
