"""Each group's name and look, the same in every figure and table."""

from collections.abc import Iterable
from typing import NamedTuple

from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.selection import SELECTED, SUMMED
from wcycle_neo4j.spreading import PROTECTED
from wcycle_neo4j.spreading.starters import RANDOM


class Style(NamedTuple):
    label: str
    meaning: str
    colour: str
    marker: str
    line: str = "-"


STYLES = {
    **{name: Style(entry.title, entry.meaning, entry.colour, entry.marker) for name, entry in INDICATORS.items()},
    SELECTED: Style("Selected (not the paper's)", "nodes picked for how far they spread together", "#000000", "*"),
    SUMMED: Style("Selected, ignoring time", "nodes picked in the same way on the summed network", "#332288", "P", ":"),
    PROTECTED: Style("Chosen to protect", "nodes picked for how small an outbreak they leave", "#661100", "X"),
    RANDOM: Style("Random", "nodes drawn by chance, as many as in the other groups", "#777777", "x", "--"),
}


def label(group: str) -> str:
    return STYLES[group].label if group in STYLES else group


def in_order(groups: Iterable[str]) -> list[str]:
    """Each group once, in the order of the legends."""
    return sorted(set(groups), key=list(STYLES).index)
