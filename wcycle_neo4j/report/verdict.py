"""The answer in plain sentences. A gap is beyond noise if its paired, simultaneous interval excludes 0."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from wcycle_neo4j.errors import counted
from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.report.style import label
from wcycle_neo4j.selection import SELECTED, SUMMED
from wcycle_neo4j.spreading.starters import RANDOM


@dataclass(frozen=True)
class _Standings:
    spreads: dict[str, float]  # furthest first
    differences: pd.DataFrame  # by group and other

    def leaders(self, groups: Sequence[str]) -> list[str]:
        return [group for group in groups if self.spreads[group] == self.spreads[groups[0]]]

    def beats(self, group: str, other: str) -> bool:
        return bool(self.differences.loc[(group, other), "low"] > 0)

    def margin(self, group: str, other: str) -> str:
        """How far `group` is from `other`, as in '5.1 nodes (18%)'."""
        difference = abs(self.spreads[group] - self.spreads[other])
        return f"{_amount(difference)} nodes ({_percent(difference / self.spreads[other])})"

    def gap(self, group: str, other: str) -> str:
        if self.spreads[group] == self.spreads[other]:
            return "as many nodes as"
        return f"{self.margin(group, other)} {'more' if self.spreads[group] > self.spreads[other] else 'fewer'} than"

    def noise(self, group: str, other: str) -> str:
        return "beyond noise" if self.beats(group, other) or self.beats(other, group) else "within noise"


def answer(evaluation: Evaluation) -> list[str]:
    """Which group spreads furthest, by how much, whether it beats chance, and where WCycle stands."""
    size, node_count = evaluation.settings["size"], evaluation.network.node_count
    ranked = evaluation["comparison"].sort_values("spread", ascending=False, kind="stable")
    differences = evaluation["differences"]
    standings = _Standings(
        dict(zip(ranked["group"], ranked["spread"], strict=True)),
        differences[differences["size"] == size].set_index(["group", "other"]),
    )
    groups = [group for group in standings.spreads if group != RANDOM]
    leaders = standings.leaders(groups)
    sentences = [_furthest(standings, groups, size, node_count)]
    if behind := groups[len(leaders) :]:
        sentences.append(_lead(standings, leaders[0], behind))
    sentences.append(_against_chance(standings, leaders[0]))
    if "wcycle" in groups and "wcycle" not in leaders:
        sentences.append(_wcycle(standings, [group for group in groups if group not in (SELECTED, SUMMED)]))
    if SUMMED in groups:
        sentences.append(
            f"The group that is selected on the summed network reaches {standings.gap(SUMMED, SELECTED)} the one "
            f"chosen in time."
        )
    if "wcycle" in groups and not evaluation.scores["wcycle"].any():
        sentences.append("WCycle says nothing here: without a cycle every node scores 0, so its group is arbitrary.")
    return sentences


def _furthest(standings: _Standings, groups: list[str], size: int, node_count: int) -> str:
    leaders, spread = standings.leaders(groups), standings.spreads[groups[0]]
    reach = (
        f"starting from {counted(size, 'node')}, an outbreak reaches {_amount(spread)} of {node_count:,} "
        f"on average ({_percent(spread / node_count)})."
    )
    if leaders == groups:
        return f"All indicators' groups spread equally far: {reach}"
    who = f"{_group(leaders[0])} spreads" if len(leaders) == 1 else f"{_group(*leaders)} tie to spread"
    scope = ", random groups aside" if standings.spreads[RANDOM] > spread else ""
    return f"{who[0].upper()}{who[1:]} furthest{scope}: {reach}"


def _lead(standings: _Standings, best: str, behind: list[str]) -> str:
    gap = f"That is {standings.gap(best, behind[0])} the next, {_group(behind[0])}."
    close = [group for group in behind if not standings.beats(best, group)]
    if not close:
        return f"{gap} The lead is beyond noise."
    if close == behind[:1]:
        return f"{gap} This lead is within noise, so either may be the better."
    return f"{gap} The lead over {_group(*close)} is within noise, so there is no clear winner."


def _against_chance(standings: _Standings, best: str) -> str:
    if standings.beats(best, RANDOM):
        finding = "That beats chance"
    elif standings.beats(RANDOM, best):
        finding = "Chance does better"
    else:
        finding = "That does not beat chance"
    if standings.spreads[best] == standings.spreads[RANDOM]:
        return f"{finding}: a random group of the same size reaches just as many."
    return (
        f"{finding}: a random group of the same size reaches {_amount(standings.spreads[RANDOM])}, "
        f"and the gap of {standings.margin(best, RANDOM)} is {standings.noise(best, RANDOM)}."
    )


def _wcycle(standings: _Standings, indicators: list[str]) -> str:
    ahead = [group for group in indicators if standings.spreads[group] > standings.spreads["wcycle"]]
    rival = (ahead or [SELECTED])[0]
    return (
        f"WCycle is number {len(ahead) + 1} of the {len(indicators)} indicators. Its group reaches "
        f"{standings.gap('wcycle', rival)} {_group(rival)}{_aside(standings, 'wcycle', rival)}, and "
        f"{standings.gap('wcycle', RANDOM)} a random one{_aside(standings, 'wcycle', RANDOM)}."
    )


def _aside(standings: _Standings, group: str, other: str) -> str:
    tied = standings.spreads[group] == standings.spreads[other]
    return "" if tied else f", which is {standings.noise(group, other)}"


def _group(*groups: str) -> str:
    """'WD's group', 'the groups of WD, WH and the selection'."""
    if len(groups) == 1:
        return "the selected group (not the paper's)" if groups[0] == SELECTED else f"{label(groups[0])}'s group"
    *names, last = ["the selection" if group == SELECTED else label(group) for group in groups]
    return f"the groups of {', '.join(names)} and {last}"


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 1 else f"{value:.2g}"


def _percent(share: float) -> str:
    return f"{100 * share:,.0f}%" if share >= 0.1 else f"{100 * share:.2g}%"
