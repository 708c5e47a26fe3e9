"""The names and settings that users choose between. Light to import, since `--help` needs it."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral, Real

from wcycle_neo4j.errors import InputError, unknown

PAPER_INDICATORS = ("wcycle", "wd", "wh", "wc", "wbc", "rw2")
INDICATORS = (*PAPER_INDICATORS, "wks")
TREE_BASES = ("max-tree", "min-tree")
BASES = ("paton", *TREE_BASES, "ensemble")
ENSEMBLE_COLUMNS = ("wcycle_error", "wcycle_top_share")
SELECTED = "selected"
SELECTED_COLUMNS = ("selected_rank", "selected_gain")
RANKINGS = (*INDICATORS, SELECTED)
LENGTHS = ("weight", "inverse", "hops")
DUPLICATE_RULES = ("sum", "max", "min", "mean", "first", "error")
NEGATIVE_RULES = ("error", "drop", "abs")
INPUT_FORMATS = ("edges", "matrix", "xlsx", "parquet", "mtx", "pajek", "gml", "graphml", "gexf")
DEFAULT_TOP = "3%"
DEFAULT_BETA = "1.5x"
DEFAULT_MU = 0.5
DEFAULT_RUNS = 300
DEFAULT_SEED = 1
DEFAULT_PRECISION = 0.001
DEFAULT_MEMORY = 2.0


def require_choice(kind: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise unknown(kind, value, choices)


def is_number(value: object) -> bool:
    """A finite real number; True and False are not."""
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def require_count(option: str, value: object, least: int = 1) -> None:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{option} must be a whole number of at least {least}, not {value!r}.")


def indicator_names(indicators: str | Iterable[str] | None) -> list[str]:
    """Checked names, each once, from a list or from text such as 'wcycle,wd'. None means the paper's six."""
    if indicators is None:
        return list(PAPER_INDICATORS)
    names = indicators.replace(",", " ").split() if isinstance(indicators, str) else list(indicators)
    if not names:
        raise InputError(f"--indicators is empty. Choose from {', '.join(INDICATORS)}.")
    for name in names:
        require_choice("indicator", name, INDICATORS)
    return list(dict.fromkeys(names))


def parse_top(top: int | str) -> int | Fraction:
    """A count as an int, or a share of the nodes as an exact Fraction."""
    text = str(top).strip().lower()
    if text == "all":
        return Fraction(1)
    if re.fullmatch(r"[0-9]{1,18}", text) and int(text) > 0:
        return int(text)
    percent = re.fullmatch(r"([0-9]{1,18}(?:\.[0-9]{0,30})?|\.[0-9]{1,30}) ?%", text)
    if percent and 0 < Fraction(percent[1]) <= 100:
        return Fraction(percent[1]) / 100
    raise InputError(
        f"--top {top!r} is no group size. Give a count from 1 (10), a share above 0% and up to 100% (3%), or all."
    )


def group_size(top: int | str, node_count: int) -> int:
    """How many nodes `top` stands for: a share is rounded up, and a count is capped at all nodes."""
    size = parse_top(top)
    return min(size, node_count) if isinstance(size, int) else math.ceil(size * node_count)


@dataclass(frozen=True)
class ScoreOptions:
    """Every setting that changes a score."""

    basis: str = "paton"
    length: str = "weight"
    wks_alpha: float = 1.0
    wks_beta: float = 1.0
    walks: int | None = None
    seed: int = DEFAULT_SEED
    exact: bool = False

    def __post_init__(self) -> None:
        require_choice("--basis", self.basis, BASES)
        require_choice("--length", self.length, LENGTHS)
        if self.walks is not None:
            require_count("--walks", self.walks, least=2)
            if self.basis != "ensemble":
                raise InputError("--walks goes with --basis ensemble.")
        exponents = (self.wks_alpha, self.wks_beta)
        if not all(is_number(value) and value >= 0 for value in exponents) or not any(exponents):
            raise InputError(f"--wks-alpha and --wks-beta must be 0 or more and not both 0, not {exponents}.")


@dataclass(frozen=True)
class EdgeRules:
    """How listed edges become those of a simple undirected network."""

    duplicates: str = "sum"
    negative: str = "error"
    default_weight: float | None = None
    invert_weights: bool = False

    def __post_init__(self) -> None:
        require_choice("--duplicates rule", self.duplicates, DUPLICATE_RULES)
        require_choice("--negative rule", self.negative, NEGATIVE_RULES)
        default = self.default_weight
        if default is not None and not (is_number(default) and default >= 0):
            raise InputError(f"--default-weight must be a number of 0 or more, not {default!r}.")


def parse_beta(beta: float | str) -> tuple[float, bool]:
    """The number in β, and whether it is a multiple of the threshold, as in '1.5x'."""
    text = str(beta).strip().lower()
    is_multiple = text.endswith(("x", "×"))
    try:
        value = float(text[:-1] if is_multiple else text)
    except ValueError:
        value = math.nan
    if not (0 <= value < math.inf if is_multiple else 0 <= value <= 1):
        raise InputError(f"--beta {beta!r} must be a probability (0.02) or a multiple of the threshold (1.5x).")
    return value, is_multiple


def require_mu(mu: float) -> None:
    if not is_number(mu) or not 0 < mu <= 1:
        raise InputError(f"--mu must be above 0 and at most 1, not {mu!r}.")


def require_runs_to_compare(runs: int) -> None:
    """One outbreak cannot tell a difference from noise."""
    require_count("--runs", runs, least=2)


def require_comparison(top: int | str, beta: float | str, mu: float, runs: int) -> None:
    parse_top(top)
    parse_beta(beta)
    require_mu(mu)
    require_runs_to_compare(runs)


@dataclass(frozen=True)
class SelectOptions:
    """The outbreaks that a group is chosen for, and how hard to try."""

    beta: float | str = DEFAULT_BETA
    mu: float = DEFAULT_MU
    precision: float = DEFAULT_PRECISION
    memory: float = DEFAULT_MEMORY
    seed: int = DEFAULT_SEED

    def __post_init__(self) -> None:
        parse_beta(self.beta)
        require_mu(self.mu)
        if not is_number(self.precision) or not 0 < self.precision < 1:
            raise InputError(f"--precision must be a share between 0 and 1, such as 0.001, not {self.precision!r}.")
        if not is_number(self.memory) or self.memory <= 0:
            raise InputError(f"--memory must be a number of GB above 0, not {self.memory!r}.")
