"""Confidence intervals of a mean."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit


def mean_interval(samples: ArrayLike, comparisons: int = 1) -> tuple[float, float, float]:
    """The mean, and Student's 95% interval: for all `comparisons` at once, by Bonferroni. One sample bounds nothing."""
    values = np.asarray(samples, np.float64)
    mean = float(values.mean())
    if len(values) < 2:
        return mean, -math.inf, math.inf
    margin = float(stdtrit(len(values) - 1, 1 - 0.025 / comparisons) * values.std(ddof=1)) / math.sqrt(len(values))
    return mean, mean - margin, mean + margin
