"""The page's section on whom to protect."""

from typing import NamedTuple

import pandas as pd

from wcycle_neo4j.errors import counted
from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.evaluation.shielding import protection_runs
from wcycle_neo4j.report.html import number
from wcycle_neo4j.report.style import label
from wcycle_neo4j.report.tables import named
from wcycle_neo4j.selection import SELECTED
from wcycle_neo4j.spreading import PROTECTED
from wcycle_neo4j.spreading.starters import RANDOM


class ProtectionSection(NamedTuple):
    sentences: list[str]
    comparison: pd.DataFrame
    members: pd.DataFrame
    runs: int


def protection_section(evaluation: Evaluation, most_members: int) -> ProtectionSection:
    table, size = evaluation["protection"], evaluation.settings["size"]
    unprotected, rows = table["spread"].iloc[0], table[table["size"] == size].sort_values("spread", kind="stable")
    comparison = pd.DataFrame(
        {
            "Group": rows["group"],
            "Nodes infected": [
                f"{number(mean, 3)} ({number(low, 3)} to {number(high, 3)})"
                for mean, low, high in rows[["spread", "low", "high"]].to_numpy()
            ],
            "Saved": (1 - rows["spread"] / unprotected).map("{:.0%}".format),
        }
    )
    chosen = evaluation.get("protected_group", pd.DataFrame({"rank": [], "id": []})).head(most_members)
    members = pd.DataFrame({"Rank": chosen["rank"], "Node": named(evaluation, chosen["id"])})
    return ProtectionSection(
        protection_verdict(evaluation),
        comparison,
        members,
        protection_runs(evaluation.network, evaluation.settings["runs"]),
    )


def protection_verdict(evaluation: Evaluation) -> list[str]:
    table, size = evaluation["protection"], evaluation.settings["size"]
    left = table[table["size"] == size].set_index("group")["spread"].sort_values(kind="stable")
    gaps, best = evaluation["protection_differences"].set_index(["group", "other"]), left.drop(RANDOM).index[0]

    def against(other: str, who: str) -> str:
        gap = (
            "the same"
            if left[other] == left[best]
            else "clearly more"
            if gaps.loc[(other, best), "low"] > 0
            else "about the same"
        )
        return f"{who} leaves {number(left[other], 3)} ({gap})"

    who = (
        "the group chosen for that"
        if best == PROTECTED
        else f"the group of {label(best)}".replace("of Your ", "of your ")
    )
    rivals = [against(RANDOM, "A random group")]
    rivals += [
        against(name, text)
        for name, text in (("wcycle", "WCycle's"), (SELECTED, "the group that spreads furthest"))
        if name in left and name != best
    ]
    return [
        f"With nobody protected, an outbreak from a random node infects {number(table['spread'].iloc[0], 3)} on "
        f"average. With {counted(size, 'node')} protected, {who} leaves least: {number(left[best], 3)}.",
        f"{', '.join(rivals)}. Whom to start from and whom to protect are different questions.",
    ]
