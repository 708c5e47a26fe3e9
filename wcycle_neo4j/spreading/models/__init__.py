"""The spreading models: their registry, with their options."""

import math
from dataclasses import dataclass
from datetime import timedelta
from numbers import Integral
from typing import NamedTuple

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.options import Options, RunOptions, count_from, joined, number_that_is, setting, settings_of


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


def parse_duration(duration: float | str) -> float:
    """In the unit of the times, which text such as '2d' takes to be seconds."""
    text = str(duration).strip().lower()
    unit = _SECONDS.get(text[-1:])
    if str(duration).strip().endswith("M"):
        raise InputError(f"{option('duration')} {duration!r} could be months or minutes. Write such as 30d or 30m.")
    try:
        value = float(text[:-1]) * unit if unit else float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise InputError(
            f"{option('duration')} {duration!r} must be a number above 0 in the unit of the times, or such as 30s, "
            f"90m, 6h, 2d or 3w."
        )
    return value


_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800}
DEFAULT_BETA, DEFAULT_MU = "1.5x", 0.5
MOST_STEPS = 1_000_000


@dataclass(frozen=True, kw_only=True)
class WsirOptions(Options):
    beta: float | str | None = setting(
        None,
        f"WSIR's infection rate: a probability, or a multiple of the epidemic threshold; by default {DEFAULT_BETA}.",
        "1.5x|0.02",
        check=lambda _, beta: parse_beta(beta),
        typed_as=str | None,
    )
    mu: float | None = setting(
        None,
        f"WSIR's chance to recover in each step; by default {DEFAULT_MU}.",
        "NUMBER",
        check=number_that_is("above 0 and at most 1", lambda mu: 0 < mu <= 1),
    )
    duration: float | str | timedelta | None = setting(
        None,
        "On a network in time: how long a node stays infectious on average; by default for ever.",
        "2d|6h|NUMBER",
        check=lambda _, duration: parse_duration(duration),
        more="A number is in the unit of the times. Text such as '90m' takes that unit to be seconds.",
        typed_as=str | None,
    )

    def __post_init__(self) -> None:
        if isinstance(self.duration, timedelta) or type(self.duration).__name__ == "timedelta64":
            import pandas as pd

            object.__setattr__(self, "duration", f"{pd.Timedelta(self.duration).total_seconds():.15g}s")
        super().__post_init__()


class ModelEntry(NamedTuple):
    """`model` is "module:name" of a `Model` in this package."""

    model: str
    meaning: str
    options: type[Options] = Options


MODELS = {
    "wsir": ModelEntry("wsir:Wsir", "weighted SIR", WsirOptions),
    "cascade": ModelEntry("cascade:Cascade", "each arc is tried once, with its weight as the chance"),
    "weighted-cascade": ModelEntry(
        "cascade:WeightedCascade",
        "each arc is tried once, with its share of its target's incoming weight as the chance",
    ),
    "threshold": ModelEntry(
        "threshold:Threshold", "a node turns active once a large enough share of its incoming weight is"
    ),
}
_OfAnyModel = joined(*(entry.options for entry in MODELS.values()))


@dataclass(frozen=True, kw_only=True)
class SpreadOptions(RunOptions, _OfAnyModel):  # type: ignore[misc, valid-type]
    model: str = setting(
        "wsir",
        "How things spread.",
        choices=tuple(MODELS),
        more=" ".join(f"{name!r}: {entry.meaning}." for name, entry in MODELS.items()),
    )
    within: int | None = setting(
        None,
        "A deadline: count only the nodes that are reached by this step. The group is step 0.",
        "STEPS",
        check=number_that_is(
            f"a whole number from 0 to {MOST_STEPS:,}",
            lambda steps: isinstance(steps, Integral) and 0 <= steps <= MOST_STEPS,
        ),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        entry = MODELS[self.model]
        for name in settings_of(_OfAnyModel):
            if name not in settings_of(entry.options) and getattr(self, name) is not None:
                raise InputError(
                    f"{option(name)} does not apply to {option('model', self.model)}, where {entry.meaning}. "
                    "Leave one of them out."
                )


@dataclass(frozen=True, kw_only=True)
class MeasureOptions(SpreadOptions):
    runs: int = setting(300, "How many outbreaks to simulate.", "NUMBER", check=count_from(1))
