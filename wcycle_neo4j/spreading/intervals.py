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


def is_too_rare(samples: Ints) -> bool:
    """Whether fewer than ten outbreaks make up the variance, or none. Student's interval is then far too narrow."""
    squares = (samples - samples.mean()) ** 2
    return bool(squares.sum() ** 2 <= min(10, len(samples) / 10) * (squares**2).sum()) or len(samples) < 10


def spread_table(reached: Mapping[str, Ints], least: ArrayLike, most: ArrayLike) -> pd.DataFrame:
    """Each group's mean spread with its interval, from the nodes that it reached in each outbreak.

    `least` and `most` bound what each can reach. Where outbreaks are too rare, the interval leaves room for three more
    at either bound: an event that n runs never showed may have a chance of 3 / n.
    """
    table = pd.DataFrame([(name, *mean_interval(counts)) for name, counts in reached.items()])
    table.columns = ["group", "spread", "low", "high"]
    unseen = np.array([3 / len(counts) * is_too_rare(counts) for counts in reached.values()])
    low = table["low"] - unseen * (table["spread"] - least)
    high = table["high"] + unseen * (most - table["spread"])
    return table.assign(low=np.maximum(low, least), high=np.minimum(high, most))
