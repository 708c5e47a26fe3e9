"""Each group's name and look, the same in every figure and table."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from matplotlib.font_manager import FontProperties, findfont, get_font

from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.runtime.terminal import printable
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
    SUMMED: Style("Selected, ignoring time", "nodes picked in the same way on the summed network", "#555599", "P", ":"),
    PROTECTED: Style("Chosen to protect", "nodes picked for how small an outbreak they leave", "#661100", "X"),
    RANDOM: Style("Random", "nodes drawn by chance, as many as in the other groups", "#777777", "x", "--"),
}


_OWN_LOOKS = (
    ("#117733", "d"),
    ("#AA4499", "p"),
    ("#44AA99", "1"),
    ("#CC6677", "2"),
    ("#6699CC", "+"),
    ("#997700", "8"),
)
_LONGEST_LABEL = 28


def styles_for(groups: Iterable[str]) -> dict[str, Style]:
    """Ours, and one for each of the user's own rankings among `groups`."""
    own = zip(sorted(set(groups) - set(STYLES)), itertools.cycle(_OWN_LOOKS))
    return STYLES | {name: Style(label(name), "your own ranking, highest first", *look, "-.") for name, look in own}


def label(group: str) -> str:
    return STYLES[group].label if group in STYLES else f"Your {group}"


def figure_label(group: str) -> str:
    """Short enough for a legend, and never taken for a formula. A letter that the font lacks is given by its number."""
    font = get_font(findfont(FontProperties()))
    text = "".join(c if font.get_char_index(ord(c)) else f"U+{ord(c):X} " for c in printable(label(group))).rstrip()
    return (text if len(text) <= _LONGEST_LABEL else f"{text[:16]}…{text[-11:]}").replace("$", r"\$")


def in_order(groups: Iterable[str]) -> list[str]:
    """Each group once, in the order of the legends."""
    distinct = set(groups)
    return [
        group
        for group in (*INDICATORS, *sorted(distinct - set(STYLES)), *list(STYLES)[len(INDICATORS) :])
        if group in distinct
    ]
