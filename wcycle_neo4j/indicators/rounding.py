"""Scores keep 12 significant digits, so that 0.1 + 0.2 ties with 0.3 in Python and in Cypher alike."""

import math

import numpy as np

from wcycle_neo4j.runtime.arrays import Floats
from wcycle_neo4j.runtime.kernels import kernel

_DIGITS = 12
_POWERS_OF_TEN = np.array([float(10**power) for power in range(309)])


@kernel
def rounded(values: Floats) -> Floats:
    result = values.copy()
    for index, value in enumerate(values):
        if 1e-290 < value < np.inf:
            shift = _DIGITS - 1 - math.floor(math.log10(value))
            # Dividing by an exact power of ten gives the double nearest to the decimal.
            power = _POWERS_OF_TEN[abs(shift)]
            result[index] = np.rint(value * power) / power if shift >= 0 else np.rint(value / power) * power
    return result
