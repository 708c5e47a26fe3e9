"""The spreading models: their registry, with their options."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.options import Options, RunOptions, count_from, joined, number_that_is, setting


def parse_beta(beta: float | str) -> tuple[float, bool]:
    """The number in β, and whether it is a multiple of the threshold, as in '1.5x'."""
    text = str(beta).strip().lower()
    is_multiple = text.endswith(("x", "×"))
    try:
        value = float(text[:-1] if is_multiple else text)
    except ValueError:
        value = math.nan
    if not (0 <= value < math.inf if is_multiple else 0 <= value <= 1):
        raise InputError(
            f"{option('beta')} {beta!r} must be a probability (0.02) or a multiple of the threshold (1.5x)."
        )
    return value, is_multiple


@dataclass(frozen=True, kw_only=True)
class WsirOptions(Options):
    beta: float | str = setting(
        "1.5x",
        "The infection rate: a probability, or a multiple of the epidemic threshold.",
        "1.5x|0.02",
        check=lambda _, beta: parse_beta(beta),
        typed_as=str,
    )
    mu: float = setting(
        0.5,
        "The chance to recover in each step.",
        "NUMBER",
        check=number_that_is("above 0 and at most 1", lambda mu: 0 < mu <= 1),
    )


class ModelEntry(NamedTuple):
    """`model` is "module:name" of a `Model` in this package."""

    model: str
    options: type[Options] = Options


MODELS = {"wsir": ModelEntry("wsir:Wsir", WsirOptions)}


@dataclass(frozen=True, kw_only=True)
class SpreadOptions(RunOptions, joined(*(entry.options for entry in MODELS.values()))):  # type: ignore[misc]
    model = "wsir"


@dataclass(frozen=True, kw_only=True)
class MeasureOptions(SpreadOptions):
    runs: int = setting(300, "How many outbreaks to simulate.", "NUMBER", check=count_from(1))
