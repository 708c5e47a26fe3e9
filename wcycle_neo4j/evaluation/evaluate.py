"""Runs every measure of the paper on one network."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j import progress
from wcycle_neo4j.arrays import Floats
from wcycle_neo4j.errors import InputError, listing
from wcycle_neo4j.evaluation import agreement, reach
from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.evaluation.selected import add_selected
from wcycle_neo4j.evaluation.stability import stability_tables
from wcycle_neo4j.evaluation.structure import distance_by_size, similarity_by_size
from wcycle_neo4j.evaluation.study import COST_PERCENTS, SIZE_PERCENTS, Study
from wcycle_neo4j.evaluation.topology import topology
from wcycle_neo4j.groups import ranking
from wcycle_neo4j.indicators.catalogue import as_table, compute_all
from wcycle_neo4j.network import Network
from wcycle_neo4j.network.coercion import GraphLike, as_network
from wcycle_neo4j.options import (
    DEFAULT_BETA,
    DEFAULT_MU,
    DEFAULT_RUNS,
    DEFAULT_SEED,
    DEFAULT_TOP,
    INDICATORS,
    LENGTHS,
    PAPER_INDICATORS,
    ScoreOptions,
    group_size,
    require_choice,
    require_comparison,
)
from wcycle_neo4j.parallel import Scheduler, running_on
from wcycle_neo4j.randomness import RandomSource, seed_from
from wcycle_neo4j.spreading.model import Model

_DRAWN_NODES = 50


def evaluate(
    graph: GraphLike,
    scores: pd.DataFrame | None = None,
    *,
    top: int | str = DEFAULT_TOP,
    beta: float | str = DEFAULT_BETA,
    mu: float = DEFAULT_MU,
    runs: int = DEFAULT_RUNS,
    length: str = "weight",
    selected: bool | Iterable[Hashable] = True,
    stability: bool = True,
    exact: bool = False,
    rng: RandomSource = DEFAULT_SEED,
    scheduler: Scheduler = None,
) -> Evaluation:
    """Compare the indicators' groups, and random ones, by every measure of the paper.

    `scores` is a table as `scores()` gives it; by default the paper's six indicators are computed. `top`, `beta`
    and `mu` set the main comparison, and what the paper's sweeps hold fixed. `length` is an edge's length
    for distances. Two things go beyond the paper, and can be turned off: the group that `select_group` would
    choose (`selected`, which may also be the nodes of such a group), and the `stability` of WCycle's group.
    Measures that would take too long are estimated or left out, with a note, unless `exact` is set.

    >>> import networkx as nx
    >>> evaluate(nx.les_miserables_graph())["topology"].loc[0, "cycles"].item()
    178
    """
    network = as_network(graph)
    require_comparison(top, beta, mu, runs)
    require_choice("--length", length, LENGTHS)
    study = Study(network, {}, group_size(top, network.node_count), runs, seed_from(rng), exact)
    model = reach.main_model(study, beta, mu)
    with running_on(scheduler):
        if scores is None:
            options = ScoreOptions(length=length, seed=study.seed, exact=exact)
            scores = as_table(network, compute_all(network, list(PAPER_INDICATORS), options))
        values = _checked_values(network, scores)
        made_with = {name: scores.attrs.get("options", {}).get(name, {}) for name in values}
        study.rankings.update({name: ranking(column) for name, column in values.items()})
        _note_doubts(study, values, made_with)
        tables = _ranking_tables(study, values)
        if stability and "wcycle" in values:
            tables |= stability_tables(study, made_with["wcycle"].get("walks"))
        if selected is not False:
            add_selected(study, model, () if selected is True else selected, _DRAWN_NODES)
        tables |= {"top_nodes": _members(study, _DRAWN_NODES), "groups": _members(study, study.size)}
        tables |= _group_tables(study, model, length)
    settings: dict[str, Any] = {
        "top": top,
        "size": study.size,
        "beta": beta,
        "beta_value": model.beta,
        "weight_scale": model.weight_scale,
        "mu": mu,
        "runs": runs,
        "length": length,
        "seed": study.seed,
        "scores": made_with,
        "checksum": network.checksum,
    }
    return Evaluation(tables, study.notes, settings, network, pd.DataFrame(values, index=network.ids))


def _checked_values(network: Network, scores: pd.DataFrame) -> dict[str, Floats]:
    names = [name for name in INDICATORS if isinstance(scores, pd.DataFrame) and name in scores]
    if len(names) < 2:
        raise InputError(f"scores must be a DataFrame with at least two of the columns {listing(INDICATORS)}.")
    if not scores.index.is_unique:
        raise InputError(f"scores lists the node {scores.index[scores.index.duplicated()][0]!r} twice.")
    aligned = scores[names].reindex(network.ids)
    if (missing := aligned.isna().any(axis=1)).any():
        raise InputError(f"scores lacks a value for the node {missing.idxmax()!r}.")
    return {name: np.array(aligned[name], np.float64) for name in names}


def _ranking_tables(study: Study, values: dict[str, Floats]) -> dict[str, pd.DataFrame]:
    with progress.task("Comparing the rankings"):
        return {
            "topology": topology(study.network),
            "correlation": agreement.correlation(values, study.notes),
            "overlap": agreement.overlap(study.rankings),
            "individuation": agreement.individuation(values),
            "rank_frequency": agreement.rank_frequency(values),
        }


def _note_doubts(study: Study, values: dict[str, Floats], made_with: dict[str, dict[str, Any]]) -> None:
    if "wcycle" in values and not values["wcycle"].any():
        study.notes.append("The network has no cycle, so WCycle is 0 everywhere and its group is the first nodes.")
    for name, details in made_with.items():
        if details.get("exact") is False:
            study.notes.append(f"{name} is estimated from {details['sources']:,} source nodes. --exact insists.")
    cut_scores = {name: values[name][ranked[study.size - 1]] for name, ranked in study.rankings.items()}
    if crowded := [name for name, cut in cut_scores.items() if (values[name] == cut).sum() > study.size]:
        study.notes.append(
            f"More nodes tie for the group's last place than it has members, by {', '.join(crowded)}. "
            "There the order of the input decides who is in."
        )


def _members(study: Study, size: int) -> pd.DataFrame:
    tables = [
        pd.DataFrame({"group": name, "rank": np.arange(len(ranked[:size])) + 1, "id": study.network.ids[ranked[:size]]})
        for name, ranked in study.rankings.items()
    ]
    return pd.concat(tables, ignore_index=True)


def _group_tables(study: Study, model: Model, length: str) -> dict[str, pd.DataFrame]:
    sizes = study.sizes(SIZE_PERCENTS + COST_PERCENTS)
    reached = reach.reach(study, model, sizes)
    spread, costs = reach.spread_table(study, reached), reach.cost_by_size(study, sizes)
    distance, similarity = distance_by_size(study, length), similarity_by_size(study)
    sweep = reach.beta_sweep(study, model.mu)
    swept = {multiple: reach.reach(study, other, [study.size]) for multiple, other in sweep.items()}

    def at(percents: tuple[int, ...], table: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({"percent": percents, "size": map(study.size_at, percents)}).merge(table)

    def values_of(table: pd.DataFrame) -> pd.DataFrame:
        return table.iloc[:, :3]

    def along_beta(tables: dict[float, pd.DataFrame]) -> pd.DataFrame:
        joined = pd.concat(tables, names=["multiple"]).reset_index(level=0).reset_index(drop=True)
        joined.insert(1, "beta", [sweep[multiple].beta for multiple in joined["multiple"]])
        return joined

    everything = spread.merge(values_of(distance)).merge(values_of(similarity)).merge(costs)
    comparison = everything[everything["size"] == study.size]
    return {
        "comparison": comparison.sort_values("spread", ascending=False, kind="stable", ignore_index=True),
        "differences": reach.differences(reached),
        "distance": at(SIZE_PERCENTS, distance),
        "spread_by_size": at(SIZE_PERCENTS, spread),
        "spread_by_beta": along_beta({multiple: reach.spread_table(study, swept[multiple]) for multiple in sweep}),
        "differences_by_beta": along_beta({multiple: reach.differences(swept[multiple]) for multiple in sweep}),
        "similarity": at(SIZE_PERCENTS, similarity),
        "similarity_spread": at(SIZE_PERCENTS[-1:], values_of(similarity).merge(spread)),
        "cost": at(COST_PERCENTS, costs.merge(spread)),
    }
