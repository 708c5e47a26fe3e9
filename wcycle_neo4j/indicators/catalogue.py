"""Computes any indicator by its name."""

import pandas as pd

from wcycle_neo4j import progress
from wcycle_neo4j.indicators.betweenness import betweenness
from wcycle_neo4j.indicators.coreness import s_core, weighted_k_shell
from wcycle_neo4j.indicators.cycles.ensemble import WANTED_AGREEMENT, ensemble
from wcycle_neo4j.indicators.cycles.score import cycle_adder, wcycle_scores
from wcycle_neo4j.indicators.cycles.tree import ForestFinder, scipy_forest
from wcycle_neo4j.indicators.result import Scores
from wcycle_neo4j.indicators.rounding import rounded
from wcycle_neo4j.indicators.strength import h_index, strength
from wcycle_neo4j.indicators.two_way_walk import two_way_walk
from wcycle_neo4j.memory import require_memory
from wcycle_neo4j.network import Network
from wcycle_neo4j.options import DEFAULT_TOP, ENSEMBLE_COLUMNS, ScoreOptions, group_size

_BYTES_PER_EDGE, _BYTES_PER_NODE = 100, 300


def compute_all(
    network: Network, indicators: list[str], options: ScoreOptions, find_forest: ForestFinder = scipy_forest
) -> dict[str, Scores]:
    require_memory(
        _BYTES_PER_EDGE * network.edge_count + _BYTES_PER_NODE * network.node_count,
        f"Scoring {network.edge_count:,} edges",
    )
    computed = {}
    for name in indicators:
        with progress.task(f"Computing {name}"):
            scores = computed[name] = _compute(network, name, options, find_forest)
            scores.values = rounded(scores.values)
    return computed


def as_table(network: Network, computed: dict[str, Scores]) -> pd.DataFrame:
    columns = {name: scores.values for name, scores in computed.items()}
    for scores in computed.values():
        columns |= scores.companions
    table = pd.DataFrame(columns, index=network.ids)
    table.attrs["options"] = {name: scores.details for name, scores in computed.items()}
    return table


def _compute(network: Network, name: str, options: ScoreOptions, find_forest: ForestFinder) -> Scores:
    match name:
        case "wcycle":
            return _wcycle(network, options, find_forest)
        case "wd":
            return Scores(strength(network))
        case "wh":
            return Scores(h_index(network))
        case "wc":
            return Scores(s_core(network))
        case "wks":
            alpha, beta = float(options.wks_alpha), float(options.wks_beta)
            return Scores(weighted_k_shell(network, alpha, beta), {"wks_alpha": alpha, "wks_beta": beta})
        case "wbc":
            return betweenness(network, options)
        case _:
            return two_way_walk(network, options)


def _wcycle(network: Network, options: ScoreOptions, find_forest: ForestFinder) -> Scores:
    if options.basis == "ensemble":
        scores = _ensemble(network, options)
    else:
        values, cycle_count = wcycle_scores(network.adjacency, cycle_adder(network, options.basis, find_forest))
        scores = Scores(values, {"basis": options.basis, "cycles": cycle_count})
    if not scores.details["cycles"]:
        progress.log.warning(
            "The network is a forest: it has no cycle, so WCycle is 0 for every node and its group is "
            "merely the first nodes. Rank by another indicator, such as wd."
        )
    return scores


def _ensemble(network: Network, options: ScoreOptions) -> Scores:
    result = ensemble(network, group_size(DEFAULT_TOP, network.node_count), options.walks, options.seed)
    finding = (
        f"The ensemble has {result.walks:,} walks. Its two halves agree on the top {DEFAULT_TOP} "
        f"by a Jaccard of {result.agreement:.2f}."
    )
    if options.walks is None and result.agreement < WANTED_AGREEMENT:
        progress.log.warning(f"{finding} The cap on work came before {WANTED_AGREEMENT}; --walks goes further.")
    else:
        progress.log.info(finding)
    details = {
        "basis": "ensemble",
        "cycles": result.cycle_count,
        "walks": int(result.walks),
        "agreement": result.agreement,
        "seed": options.seed,
    }
    columns = (rounded(result.standard_error), rounded(result.top_share))
    return Scores(result.mean, details, dict(zip(ENSEMBLE_COLUMNS, columns, strict=True)))
