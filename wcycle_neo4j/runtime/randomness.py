"""Seeds, and a generator for kernels: SplitMix64 (Steele, Lea and Flood, 2014).

Each piece of work opens its own stream from the seed and the piece's number, so results do not depend on
how the pieces are shared out.
"""

import math

import numpy as np

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.runtime.kernels import inlined

_STEP = np.uint64(0x9E3779B97F4A7C15)


def seed_from(rng: int | np.random.Generator | None) -> int:
    """A number that repeats the run. As in SciPy, None means fresh entropy and a Generator is advanced."""
    if isinstance(rng, int | np.integer) and rng >= 0:
        return int(rng)
    try:
        return int(np.random.default_rng(rng).integers(2**53))
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{option('rng')} must be a whole number of 0 or more, or a Generator, not {rng!r}."
        ) from error


def stream_key(seed: int, purpose: str) -> np.uint64:
    """Streams for different purposes are independent, so a group is never judged on the draws that chose it."""
    return np.uint64(np.random.SeedSequence([seed, *purpose.encode()]).generate_state(1, np.uint64)[0])


@inlined
def scrambled(state: np.uint64) -> np.uint64:
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@inlined
def open_stream(key: np.uint64, piece: int) -> np.uint64:
    return scrambled(key + np.uint64(piece) * _STEP)


@inlined
def draw_word(state: np.uint64) -> tuple[np.uint64, np.uint64]:
    """The next state, and 64 random bits."""
    state += _STEP
    return state, scrambled(state)


@inlined
def draw_uniform(state: np.uint64) -> tuple[np.uint64, float]:
    """The next state, and a number in [0, 1)."""
    state += _STEP
    return state, float(np.int64(scrambled(state) >> np.uint64(11))) * 2.0**-53


@inlined
def draw_exponential(state: np.uint64) -> tuple[np.uint64, float]:
    """The next state, and a waiting time of mean 1."""
    state, uniform = draw_uniform(state)
    return state, -math.log(1 - uniform)


@inlined
def draw_below(state: np.uint64, bound: int) -> tuple[np.uint64, np.uint64]:
    """The next state, and a whole number below `bound`, which must fit in 32 bits."""
    state += _STEP
    bits, size, half = scrambled(state), np.uint64(bound), np.uint64(32)
    return state, ((bits >> half) * size + (((bits & np.uint64(0xFFFFFFFF)) * size) >> half)) >> half
