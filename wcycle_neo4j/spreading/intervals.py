"""Confidence intervals of a mean, and the table of several groups' spread."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from wcycle_neo4j.runtime.arrays import Ints


def mean_interval(samples: ArrayLike, comparisons: int = 1) -> tuple[float, float, float]:
    """The mean, and Student's 95% interval: for all `comparisons` at once, by Bonferroni. One sample bounds nothing."""
    values = np.asarray(samples, np.float64)
    mean = float(values.mean())
    if len(values) < 2:
        return mean, -math.inf, math.inf
    margin = float(stdtrit(len(values) - 1, 1 - 0.025 / comparisons) * values.std(ddof=1)) / math.sqrt(len(values))
    return mean, mean - margin, mean + margin


def spread_table(reached: Mapping[str, Ints], node_count: int, least: int = 0) -> pd.DataFrame:
    """Each group's mean spread with its interval, from the nodes that it reached in each outbreak."""
    rows = [(group, *mean_interval(counts)) for group, counts in reached.items()]
    table = pd.DataFrame(rows, columns=["group", "spread", "low", "high"])
    return table.assign(low=table["low"].clip(lower=least), high=table["high"].clip(upper=node_count))
