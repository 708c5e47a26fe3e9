"""Runs every measure of the paper on one network."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import option
from wcycle_neo4j.evaluation import EvaluateOptions, agreement, reach
from wcycle_neo4j.evaluation.contenders import compared_properties, contenders
from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.evaluation.shielding import protection_tables
from wcycle_neo4j.evaluation.stability import stability_tables
from wcycle_neo4j.evaluation.structure import distance_by_size, similarity_by_size
from wcycle_neo4j.evaluation.study import COST_PERCENTS, DRAWN_NODES, SIZE_PERCENTS, Study, with_selected
from wcycle_neo4j.evaluation.topology import topology
from wcycle_neo4j.indicators import INDICATORS, OUT_STRENGTH, PAPER_INDICATORS, ScoreOptions
from wcycle_neo4j.indicators.groups import ranking
from wcycle_neo4j.indicators.scoring import as_table, compute, with_columns
from wcycle_neo4j.network.model import GraphLike, Network, as_network
from wcycle_neo4j.network.node_properties import beside_ids, chosen_properties
from wcycle_neo4j.options import accepts
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Floats
from wcycle_neo4j.runtime.parallel import running_on
from wcycle_neo4j.spreading.models.base import Model
from wcycle_neo4j.spreading.simulator import model_for


@accepts(EvaluateOptions)
def evaluate(graph: GraphLike, scores: pd.DataFrame | None = None, **options: Any) -> Evaluation:
    """Compare the indicators' groups, and random ones, by every measure of the paper.

    The size of the group and the way of spreading set the main comparison, and what the paper's sweeps hold fixed.
    Measures that would take too long are estimated or left out, with a note.

    Parameters
    ----------
    graph : Network, networkx.Graph or pandas.DataFrame
        The network.
    scores : pandas.DataFrame, optional
        A table as `scores()` gives it. Each column of numbers that you add is compared too, highest first.
        By default the paper's six indicators are computed.
    **options

    Returns
    -------
    Evaluation
        A table for each measure. `write_report` turns it into a page.

    Examples
    --------
    >>> import networkx as nx
    >>> evaluate(nx.les_miserables_graph())["topology"].loc[0, "cycles"].item()
    178
    """
    return evaluate_network(as_network(graph), scores, EvaluateOptions(**options))


def scoring_for(options: EvaluateOptions) -> Any:
    return ScoreOptions(length=options.length, exact=options.exact, rng=options.seed)


def evaluate_network(
    network: Network, scores: pd.DataFrame | None, options: EvaluateOptions, first_notes: Iterable[str] = ()
) -> Evaluation:
    notes = list(first_notes)
    model, shown = model_for(network, options, notes), chosen_properties(network.node_properties, options.show, "show")
    compared = compared_properties(network, options.compared_among(network.node_properties))
    wanted = [name for name in options.compare if name in INDICATORS] + [OUT_STRENGTH] * network.directed
    with running_on(options.scheduler), progress.task("Evaluating"):
        if scores is None:
            scores = as_table(network, compute(network, PAPER_INDICATORS, scoring_for(options)))
        if isinstance(scores, pd.DataFrame) and (absent := [name for name in wanted if name not in scores]):
            scores = with_columns(scores, as_table(network, compute(network, absent, scoring_for(options))))
        values = contenders(network, scores, compared, notes)
        made_with = {name: scores.attrs.get("options", {}).get(name, {}) for name in values}
        study = Study(network, options, {name: ranking(column) for name, column in values.items()})
        notes += _doubts(study, values, made_with)
        study = with_selected(study, model, notes)
        tables = _ranking_tables(study, values, notes)
        if options.stability and "wcycle" in values:
            tables |= stability_tables(study, made_with["wcycle"].get("walks"))
        tables |= {"top_nodes": _members(study, DRAWN_NODES), "groups": _members(study, study.size)}
        tables |= _group_tables(study, model, notes)
        if options.protection is not False:
            tables |= protection_tables(study, model, notes)
    tables |= {name: beside_ids(table, shown) for name, table in tables.items() if "id" in table}
    settings = {
        "show": list(options.show),
        "compare": list(options.compare),
        "top": options.top,
        "size": study.size,
        **model.settings,
        "runs": options.runs,
        "length": options.length_on(network),
        "seed": options.seed,
        "scores": made_with,
        "checksum": network.checksum,
        "selection": study.selection,
    }
    return Evaluation(tables, notes, settings, network, pd.DataFrame(values, index=network.ids))


def _ranking_tables(study: Study, values: dict[str, Floats], notes: list[str]) -> dict[str, pd.DataFrame]:
    with progress.task("Comparing the rankings"):
        return {
            "topology": topology(study.network),
            "correlation": agreement.correlation(values, notes),
            "overlap": agreement.overlap(study.rankings),
            "individuation": agreement.individuation(values),
            "rank_frequency": agreement.rank_frequency(values),
        }


def _doubts(study: Study, values: dict[str, Floats], made_with: dict[str, dict[str, Any]]) -> Iterator[str]:
    if study.network.directed:
        yield "Outbreaks follow the arcs. The paper's indicators, distances, similarities and costs ignore direction."
    if study.network.contacts:
        yield "Outbreaks follow the contacts in time. The indicators, distances, similarities and costs see their sum."
    if "wcycle" in values and not values["wcycle"].any():
        yield ("The network has no cycle, so WCycle is 0 everywhere and its group is the first nodes.")
    for name, details in made_with.items():
        if details.get("exact") is False:
            yield (
                f"{name} is estimated from {details['sources']:,} source nodes. {option('exact', True)} computes it."
            )
    cut_scores = {name: values[name][ranked[study.size - 1]] for name, ranked in study.rankings.items()}
    if crowded := [name for name, cut in cut_scores.items() if (values[name] == cut).sum() > study.size]:
        yield (
            f"More nodes tie for the group's last place than it has members, by {', '.join(crowded)}. "
            "There the order of the input decides who is in."
        )


def _members(study: Study, size: int) -> pd.DataFrame:
    tables = [
        pd.DataFrame({"group": name, "rank": np.arange(len(ranked[:size])) + 1, "id": study.network.ids[ranked[:size]]})
        for name, ranked in study.contenders.items()
    ]
    return pd.concat(tables, ignore_index=True)


def _group_tables(study: Study, model: Model, notes: list[str]) -> dict[str, pd.DataFrame]:
    sizes = study.sizes(SIZE_PERCENTS + COST_PERCENTS)
    reached = reach.reach(study, model, sizes)
    spread, costs = reach.spread_by_size(study, model, reached, notes), reach.cost_by_size(study, sizes)
    distance, similarity = distance_by_size(study, notes), similarity_by_size(study, notes)
    along_beta = reach.along_beta(study, model, notes)

    def at(percents: tuple[int, ...], table: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({"percent": percents, "size": map(study.size_at, percents)}).merge(table)

    def values_of(table: pd.DataFrame) -> pd.DataFrame:
        return table.iloc[:, :3]

    everything = spread.merge(values_of(distance)).merge(values_of(similarity)).merge(costs)
    comparison = everything[everything["size"] == study.size]
    return {
        "comparison": comparison.sort_values("spread", ascending=False, kind="stable", ignore_index=True),
        "differences": reach.differences(reached),
        "distance": at(SIZE_PERCENTS, distance),
        "spread_by_size": at(SIZE_PERCENTS, spread),
        **along_beta,
        "similarity": at(SIZE_PERCENTS, similarity),
        "similarity_spread": at(SIZE_PERCENTS[-1:], values_of(similarity).merge(spread)),
        "cost": at(COST_PERCENTS, costs.merge(spread)),
        **reach.along_steps(study, model, notes),
    }
