"""128-bit fixed-point numbers, so that sums of weights cancel exactly.

WCycle is found from differences along a tree. In floating point those leave small non-zeros on nodes
that lie on no cycle, and split true ties. A wide number is a pair (low word, high word), stored in
two neighbouring columns of a uint64 array.
"""

import math
from collections.abc import Iterator

import numpy as np

from wcycle_neo4j.runtime.arrays import Floats, Words
from wcycle_neo4j.runtime.kernels import inlined

Wide = tuple[np.uint64, np.uint64]

_KEPT_BITS = 48


def weight_layers(weights: Floats) -> Iterator[tuple[Floats, float]]:
    """Split weights into layers that add up to them, each with a scale at which no score overflows.

    WCycle is linear in the weights, so the scores of the layers add up as well. One layer is enough
    unless the weights span some twenty orders of magnitude.
    """
    finest_needed = weights.min(initial=np.inf) * 2.0**-_KEPT_BITS
    while True:
        largest_sum = float(weights.sum()) * len(weights)
        scale = 2.0 ** min(62 - math.frexp(largest_sum)[1], 1011)
        yield weights, scale
        resolution = 2.0**-63 / scale
        if resolution <= finest_needed:
            return
        weights = np.fmod(weights, resolution)
        if not weights.any():
            return


@inlined
def widen(value: float, scale: float) -> Wide:
    scaled = value * scale
    high = np.int64(scaled)
    return np.uint64(np.int64((scaled - high) * 2.0**63)) << np.uint64(1), np.uint64(high)


@inlined
def narrow(value: Wide, scale: float) -> float:
    return (float(value[1]) + float(value[0]) * 2.0**-64) / scale


@inlined
def plus(left: Wide, right: Wide) -> Wide:
    low = left[0] + right[0]
    return low, left[1] + right[1] + np.uint64(low < left[0])


@inlined
def minus(left: Wide, right: Wide) -> Wide:
    return left[0] - right[0], left[1] - right[1] - np.uint64(left[0] < right[0])


@inlined
def load(table: Words, row: int, column: int) -> Wide:
    return table[row, column], table[row, column + 1]


@inlined
def store(table: Words, row: int, column: int, value: Wide) -> None:
    table[row, column], table[row, column + 1] = value


@inlined
def add_to(table: Words, row: int, column: int, value: Wide) -> None:
    store(table, row, column, plus(load(table, row, column), value))
