"""The answer in plain sentences. Two groups tie unless their paired, simultaneous interval excludes 0."""

from collections.abc import Mapping, Sequence

import pandas as pd

from wcycle_neo4j.errors import amount, counted
from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.selection import SELECTED, SUMMED
from wcycle_neo4j.spreading.starters import RANDOM

_CHOSEN = {SELECTED: "the selected group", SUMMED: "the group selected without regard to time"}
_AS_CHANCE = "which ties with a random group"


class _Standings:
    def __init__(self, tables: Mapping[str, pd.DataFrame], size: int) -> None:
        ranked, gaps = tables["comparison"].sort_values("spread", ascending=False, kind="stable"), tables["differences"]
        self.spreads = dict(zip(ranked["group"], ranked["spread"], strict=True))
        self._lows = gaps[gaps["size"] == size].set_index(["group", "other"])["low"]

    def beats(self, group: str, other: str) -> bool:
        return group != other and bool(self._lows[group, other] > 0)

    def leaders(self, groups: Sequence[str]) -> list[str]:
        return [group for group in groups if not self.beats(groups[0], group)]

    def against_chance(self, group: str) -> str:
        if self.beats(group, RANDOM) or self.beats(RANDOM, group):
            share = self.spreads[group] / self.spreads[RANDOM] - 1
            return f"{_percent(abs(share))} {'more' if share > 0 else 'less'} than a random group"
        return _AS_CHANCE


def answer(tables: Mapping[str, pd.DataFrame], size: int, scores: pd.DataFrame) -> list[str]:
    """Which group spreads furthest, whether it beats chance, and where WCycle stands."""
    standings = _Standings(tables, size)
    groups = [group for group in standings.spreads if group != RANDOM]
    leaders, best = standings.leaders(groups), standings.spreads[groups[0]]
    if leaders == groups:
        finding = "All the groups tie"
    else:
        finding = f"{_groups(leaders)} {'spreads furthest' if len(leaders) == 1 else 'tie for first place'}"
    if standings.beats(RANDOM, groups[0]):
        finding = f"Chance does best. Of the rest, {finding.replace('All', 'all', 1) if leaders == groups else finding}"
    chance = standings.against_chance(groups[0])
    if leaders == groups and chance == _AS_CHANCE:
        chance = "about as many as from a random group"
    sentences = [
        f"{finding[0].upper()}{finding[1:]}: from {counted(size, 'node')}, an outbreak reaches {amount(best)} of "
        f"{len(scores):,} on average, {chance} ({amount(standings.spreads[RANDOM])})."
    ]
    if "wcycle" in groups:
        indicators = [group for group in groups if group not in _CHOSEN]
        if "wcycle" not in leaders:
            sentences.append(
                f"WCycle's group reaches {amount(standings.spreads['wcycle'])}, {standings.against_chance('wcycle')}. "
                f"Of the {len(indicators)} indicators, {_place(standings, indicators)}."
            )
        elif behind := [group for group in groups if group not in leaders]:
            sentences.append(
                f"Behind comes {_groups(behind[:1])}, which reaches {amount(standings.spreads[behind[0]])}."
            )
        if not scores["wcycle"].any():
            sentences.append(
                "WCycle says nothing here: without a cycle every node scores 0, so its group is arbitrary."
            )
    if SUMMED in groups and SUMMED not in leaders:
        sentences.append(f"Selecting without regard to time gives only {amount(standings.spreads[SUMMED])}.")
    return sentences


def _place(standings: _Standings, indicators: list[str]) -> str:
    ahead = [name for name in indicators if standings.beats(name, "wcycle")]
    level = [name for name in indicators if name not in ("wcycle", *ahead) and not standings.beats("wcycle", name)]
    if len(level) == len(indicators) - 1:
        return "it ties with all the others"
    if ahead:
        return f"it is behind {_listed(list(map(_title, ahead)))}"
    return f"it ties for first with {_listed(list(map(_title, level)))}" if level else "it is the best"


def _title(name: str) -> str:
    return INDICATORS[name].title if name in INDICATORS else f"your {name}"


def _groups(groups: Sequence[str]) -> str:
    """As in: the selected group and the groups of WD and WH."""
    titles = [_title(group) for group in groups if group not in _CHOSEN]
    parts = [_CHOSEN[group] for group in groups if group in _CHOSEN]
    if titles:
        parts.append(f"the group{'s' * (len(titles) > 1)} of {_listed(titles)}")
    return _listed(parts)


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _percent(share: float) -> str:
    return f"{100 * share:,.0f}%" if share >= 0.1 else f"{100 * share:.2g}%"
