"""The indicators, which give each node a score: their registry, with their options."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.options import Options, RunOptions, count_from, joined, not_negative, require_choice, setting
from wcycle_neo4j.runtime.progress import log

if TYPE_CHECKING:
    from wcycle_neo4j.indicators.cycles.tree import ForestFinder
    from wcycle_neo4j.network.model import Network
    from wcycle_neo4j.runtime.arrays import Floats

TREE_BASES = ("max-tree", "min-tree")
BASES = ("paton", *TREE_BASES, "ensemble")


@dataclass(frozen=True, kw_only=True)
class CycleOptions(RunOptions):
    basis: str = setting(
        "paton",
        "The cycle basis of WCycle.",
        choices=BASES,
        more="'paton' gives the published results and depends on the input's order; 'ensemble' is a mean over orders.",
    )
    walks: int | None = setting(
        None, "Walks in the ensemble; by default until it settles.", "NUMBER", check=count_from(2)
    )
    find_forest: "ForestFinder | None" = None  # GDS's, where the network is in a database

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.walks is not None and self.basis != "ensemble":
            raise InputError(f"{option('walks')} goes with {option('basis', 'ensemble')}.")


@dataclass(frozen=True, kw_only=True)
class EstimateOptions(RunOptions):
    exact: bool = setting(False, "Never estimate, however long it takes.")


@dataclass(frozen=True, kw_only=True)
class PathOptions(EstimateOptions):
    length: str | None = setting(
        None,
        "What an edge adds to the length of a path; by default its weight, or the inverse if the weights were "
        "inverted.",
        choices=("weight", "inverse", "hops"),
    )

    def length_on(self, network: "Network") -> str:
        return self.length or ("inverse" if network.inverted else "weight")


@dataclass(frozen=True, kw_only=True)
class ShellOptions(Options):
    wks_alpha: float = setting(1.0, "The exponent of the degree in wks.", "NUMBER", check=not_negative)
    wks_beta: float = setting(1.0, "The exponent of the strength in wks.", "NUMBER", check=not_negative)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.wks_alpha + self.wks_beta:
            raise InputError(f"{option('wks_alpha')} and {option('wks_beta')} cannot both be 0.")


class Indicator(NamedTuple):
    """`function` is "module:name" in this package. From a `Network` and `options` it makes an `IndicatorResult`."""

    title: str
    meaning: str
    colour: str
    marker: str
    function: str
    options: type[Options] = Options
    extra_columns: tuple[str, ...] = ()
    has_extra_columns: Callable[[Mapping[str, Any]], bool] = lambda settings: True
    in_paper: bool = True
    sees_direction: bool = False

    def extra_columns_with(self, settings: Mapping[str, Any]) -> tuple[str, ...]:
        """Those that it has with these options, or with these details of a result."""
        return self.extra_columns if self.has_extra_columns(settings) else ()


class IndicatorResult(NamedTuple):
    """The scores in node order, the settings and findings behind them, and any of the extra columns."""

    values: "Floats"
    details: Mapping[str, Any] = {}
    extra_columns: Mapping[str, "Floats"] = {}


# Okabe and Ito's colours, with Tol's for their faint yellow. The markers tell groups apart in grey print.
INDICATORS = {
    "wcycle": Indicator(
        "WCycle",
        "the weight of the basic cycles through a node",
        "#D55E00",
        "o",
        "wcycle:wcycle",
        CycleOptions,
        ("wcycle_error", "wcycle_top_share"),
        lambda settings: settings["basis"] == "ensemble",
    ),
    "wd": Indicator("WD", "strength, the summed weight of a node's edges", "#0072B2", "s", "strength:weighted_degree"),
    "wh": Indicator("WH", "weighted H-index", "#009E73", "^", "strength:h_index"),
    "wc": Indicator("WC", "weighted coreness, by strength", "#CC79A7", "v", "coreness:s_core"),
    "wbc": Indicator("WBC", "weighted betweenness", "#E69F00", "D", "betweenness:betweenness", PathOptions),
    "rw2": Indicator("2RW", "two-way random walk", "#56B4E9", "P", "two_way_walk:two_way_walk", EstimateOptions),
    "wks": Indicator(
        "WKS",
        "weighted coreness, by degree and strength",
        "#332288",
        "<",
        "coreness:k_shell",
        ShellOptions,
        in_paper=False,
    ),
    "wd_out": Indicator(
        "WD out",
        "the summed weight of a node's outgoing arcs",
        "#882255",
        ">",
        "strength:outgoing_strength",
        in_paper=False,
        sees_direction=True,
    ),
    "voterank": Indicator(
        "VoteRank",
        "elected one by one by their neighbours, whatever the weights",
        "#999933",
        "h",
        "voterank:voterank",
        in_paper=False,
        sees_direction=True,
    ),
}
PAPER_INDICATORS = tuple(name for name, indicator in INDICATORS.items() if indicator.in_paper)
# The plain rival on a directed network.
OUT_STRENGTH = "wd_out"
ScoreOptions = joined(*(indicator.options for indicator in INDICATORS.values()))


def warn_of_lengths(by: object, details: Mapping[str, Any]) -> None:
    """For a user who ranks by an indicator. A format 1 result does not say whether its length was chosen."""
    if details.get("length_assumed", details.get("length") == "weight"):
        log.warning(
            f"As in the paper, {by} takes weights as lengths, so it favours nodes on weak ties. If a larger weight "
            f"means a closer tie, as a flow or a count does, score with {option('length', 'inverse')}; "
            f"{option('length', 'weight')} confirms the paper's."
        )


def indicator_names(indicators: str | Iterable[str] | None) -> list[str]:
    """Checked names, each once, from a list or from text such as 'wcycle,wd'. None means the paper's six."""
    if indicators is None:
        return list(PAPER_INDICATORS)
    names = indicators.replace(",", " ").split() if isinstance(indicators, str) else list(indicators)
    if not names:
        raise InputError(f"{option('indicators')} is empty. Choose from {', '.join(INDICATORS)}.")
    for name in names:
        require_choice("indicator", name, INDICATORS)
    return list(dict.fromkeys(names))
