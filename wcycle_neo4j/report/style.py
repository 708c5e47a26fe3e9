"""Each group's name and look, the same in every figure and table."""

from collections.abc import Iterable
from typing import NamedTuple

from wcycle_neo4j.evaluation.study import RANDOM
from wcycle_neo4j.options import SELECTED


class Style(NamedTuple):
    label: str
    meaning: str
    colour: str
    marker: str
    line: str = "-"


# Okabe and Ito's colours, with Tol's indigo for their faint yellow. The markers tell groups apart in grey print.
STYLES = {
    "wcycle": Style("WCycle", "the weight of the basic cycles through a node", "#D55E00", "o"),
    "wd": Style("WD", "strength, the summed weight of a node's edges", "#0072B2", "s"),
    "wh": Style("WH", "weighted H-index", "#009E73", "^"),
    "wc": Style("WC", "weighted coreness, by strength", "#CC79A7", "v"),
    "wbc": Style("WBC", "weighted betweenness", "#E69F00", "D"),
    "rw2": Style("2RW", "two-way random walk", "#56B4E9", "P"),
    "wks": Style("WKS", "weighted coreness, by degree and strength", "#332288", "<"),
    SELECTED: Style("Selected (not the paper's)", "nodes picked for how far they spread together", "#000000", "*"),
    RANDOM: Style("Random", "nodes drawn by chance, as many as in the other groups", "#777777", "x", "--"),
}


def label(group: str) -> str:
    return STYLES[group].label


def in_order(groups: Iterable[str]) -> list[str]:
    """Each group once, in the order of the legends."""
    return sorted(set(groups), key=list(STYLES).index)
