"""How the indicators' rankings differ: Figures 2 and 3, Tables 2 and 3."""

import itertools
import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.stats import kendalltau

from wcycle_neo4j.indicators import PAPER_INDICATORS
from wcycle_neo4j.indicators.groups import jaccard, tie_classes
from wcycle_neo4j.options import group_size
from wcycle_neo4j.runtime.arrays import Floats, Ints

OVERLAP_PERCENTS = (3, 5, 10)
INDIVIDUATION_PERCENTS = (30, 50)


def correlation(scores: dict[str, Floats], notes: list[str]) -> pd.DataFrame:
    """Kendall's τ between all indicators. τ-b corrects for ties; τ-a is the formula that the paper prints."""
    untied = {name: _untied_share(values) for name, values in scores.items()}
    if constant := [name for name, share in untied.items() if share == 0]:
        notes.append(f"Every node has the same {', '.join(constant)}, so τ-b with it is undefined and left empty.")
    taus = {}
    for first, second in itertools.combinations_with_replacement(scores, 2):
        scale = math.sqrt(untied[first] * untied[second])
        tau_b = math.nan if not scale else 1.0 if first == second else kendalltau(scores[first], scores[second])[0]
        taus[first, second] = taus[second, first] = (tau_b, tau_b * scale if scale else 0.0)
    rows = [(*pair, *taus[pair[0], pair[1]]) for pair in itertools.product(scores, repeat=2)]
    return pd.DataFrame(rows, columns=["indicator", "other", "tau_b", "tau_a"])


def _untied_share(values: Floats) -> float:
    counts = np.unique(values, return_counts=True)[1]
    return 1 - float((counts * (counts - 1)).sum()) / (len(values) * (len(values) - 1)) if len(counts) > 1 else 0.0


def overlap(rankings: Mapping[str, Ints]) -> pd.DataFrame:
    """The mean Jaccard similarity of each indicator's top group with those of the paper's other indicators."""
    rows = []
    for percent, (name, ranked) in itertools.product(OVERLAP_PERCENTS, rankings.items()):
        size = group_size(f"{percent}%", len(ranked))
        others = [
            jaccard(ranked[:size], other[:size])
            for key, other in rankings.items()
            if key != name and key in PAPER_INDICATORS
        ]
        rows.append((percent, name, float(np.mean(others)) if others else 0.0))
    return pd.DataFrame(rows, columns=["percent", "indicator", "jaccard"])


def _top_classes(values: Floats, percent: int) -> Ints:
    return np.sort(tie_classes(values))[: group_size(f"{percent}%", len(values))]


def individuation(scores: dict[str, Floats]) -> pd.DataFrame:
    """The distinct scores among the top nodes, over the number of those nodes."""
    rows = []
    for percent, name in itertools.product(INDIVIDUATION_PERCENTS, scores):
        classes = _top_classes(scores[name], percent)
        rows.append((percent, name, (classes[-1] + 1) / len(classes)))
    return pd.DataFrame(rows, columns=["percent", "indicator", "individuation"])


def rank_frequency(scores: dict[str, Floats]) -> pd.DataFrame:
    """How many of the top 30% share each rank."""
    tables = []
    for name, values in scores.items():
        nodes = np.bincount(_top_classes(values, INDIVIDUATION_PERCENTS[0]))
        tables.append(pd.DataFrame({"indicator": name, "rank": np.arange(1, len(nodes) + 1), "nodes": nodes}))
    return pd.concat(tables, ignore_index=True)
