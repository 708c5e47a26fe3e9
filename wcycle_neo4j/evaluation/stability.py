"""How much WCycle's group owes to the order of the input, and which of its members are firm."""

import numpy as np
import pandas as pd

from wcycle_neo4j.evaluation.study import Study
from wcycle_neo4j.indicators import BASES
from wcycle_neo4j.indicators.cycles.ensemble import Ensemble, ensemble, most_walks
from wcycle_neo4j.indicators.cycles.sums import cycle_adder, wcycle_scores
from wcycle_neo4j.indicators.groups import jaccard, ranking
from wcycle_neo4j.indicators.rounding import rounded
from wcycle_neo4j.network.model import Network, assembled
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Ints

_SHUFFLES = 10
_SHUFFLED_EDGES = 2_000_000
_WALKS_PER_SEED = 1024
# Order plays no part in the ensemble however few its walks, so a few are enough to show it.
_WALKS_TO_SHOW_ORDER = 4


def stability_tables(study: Study, stored_walks: int | None) -> dict[str, pd.DataFrame]:
    """The tables `stability` and `firmness`. An ensemble that the user has scored with sets the number of walks."""
    network = study.network
    shuffles = int(np.clip(_SHUFFLED_EDGES // max(network.edge_count, 1), 1, _SHUFFLES))
    rng = np.random.default_rng(study.options.seed)
    with progress.task("Shuffling the rows", shuffles + 1) as step:
        originals = [_group(study, network, basis) for basis in BASES]
        overlaps = np.empty((len(BASES), shuffles))
        for trial in range(shuffles):
            step.advance()
            shuffled, old_place = _with_shuffled_rows(network, rng)
            overlaps[:, trial] = [
                jaccard(group, old_place[_group(study, shuffled, basis)])
                for basis, group in zip(BASES, originals, strict=True)
            ]
    rows: list[tuple[object, ...]] = [
        (basis, "row order", values.mean(), values.min(), values.max(), shuffles)
        for basis, values in zip(BASES, overlaps, strict=True)
    ]
    # The halves of one ensemble are as independent as two seeds.
    walks = stored_walks or max(1, min(_WALKS_PER_SEED, most_walks(network) // 16))
    walks = walks if study.options.exact else min(walks, most_walks(network))
    both_seeds = ensemble(network, study.size, 2 * walks, study.options.seed)
    rows.append(("ensemble", f"seed, with {walks:,} walks", *[both_seeds.agreement] * 3, 1))
    return {
        "stability": pd.DataFrame(rows, columns=["basis", "change", "jaccard", "lowest", "highest", "trials"]),
        "firmness": _firmness(study, both_seeds),
    }


def _group(study: Study, network: Network, basis: str) -> Ints:
    if basis == "ensemble":
        scores = ensemble(network, study.size, _WALKS_TO_SHOW_ORDER, study.options.seed).mean
    else:
        scores = wcycle_scores(network.adjacency, cycle_adder(network, basis))[0]
    return ranking(rounded(scores))[: study.size]


def _with_shuffled_rows(network: Network, rng: np.random.Generator) -> tuple[Network, Ints]:
    """The network as a shuffled edge list would be read, and where each of its nodes stood before."""
    rows = rng.permutation(network.edge_count)
    ends = np.column_stack([network.sources[rows], network.targets[rows]])
    old_place = pd.unique(np.append(ends, np.arange(network.node_count)))
    sources, targets = np.argsort(old_place)[ends.T]
    return assembled(network.ids[old_place], (sources, targets, network.weights[rows]), None), old_place


def _firmness(study: Study, result: Ensemble) -> pd.DataFrame:
    """The members of the evaluated group and of the ensemble's. Firm ones beat the ensemble's best non-member."""
    ranked = ranking(rounded(result.mean))
    evaluated = np.isin(ranked, study.rankings["wcycle"][: study.size])
    listed = np.flatnonzero(evaluated | (np.arange(len(ranked)) < study.size))
    places = ranked[listed]
    outsiders = ranked[study.size : study.size + 1]
    margin = 2 * np.hypot(result.standard_error[places], result.standard_error[outsiders].sum())
    return pd.DataFrame(
        {
            "id": study.network.ids[places],
            "evaluated": evaluated[listed],
            "ensemble_rank": listed + 1,
            "wcycle": result.mean[places],
            "error": result.standard_error[places],
            "top_share": result.top_share[places],
            "firm": result.mean[places] - margin > result.mean[outsiders].sum() * (1 + 1e-9),
        }
    )
