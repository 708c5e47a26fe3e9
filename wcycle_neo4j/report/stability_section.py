"""The page's section on how stable WCycle's group is."""

from typing import NamedTuple

import pandas as pd

from wcycle_neo4j.errors import counted, option
from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.report.tables import named

_CHANGES = {"basis": "Basis", "change": "Change", "jaccard": "Overlap", "lowest": "Lowest", "highest": "Highest"}
_MEMBERS = {
    "id": "Node",
    "firm": "Firm",
    "evaluated": "In the evaluated group",
    "ensemble_rank": "Ensemble rank",
    "wcycle": "Mean WCycle",
    "error": "Standard error",
    "top_share": "Share of walks on top",
}


class StabilitySection(NamedTuple):
    sentences: list[str]
    changes: pd.DataFrame
    members: pd.DataFrame


def stability_section(evaluation: Evaluation, most_members: int) -> StabilitySection:
    changes, members = evaluation["stability"], evaluation["firmness"]
    basis = evaluation.settings["scores"]["wcycle"].get("basis", "paton")
    overlap = changes[changes["change"] == "row order"].set_index("basis")["jaccard"][basis]
    firm = members[members["firm"]]
    sentences = [
        f"With the rows of the input shuffled, the {basis} basis gives "
        + ("the same group." if overlap == 1 else f"a group that overlaps this one by {overlap:.2f}."),
        f"Averaged over random orders, {counted(len(firm), 'node')} of a group of {evaluation.settings['size']:,} "
        f"can be called firm. The evaluated group holds {firm['evaluated'].sum():,} of them.",
    ]
    if basis != "ensemble" and overlap < 1:
        sentences.append(f"For a score that does not depend on order, score with {option('basis', 'ensemble')}.")
    listed = members.head(most_members)
    listed = listed.assign(id=named(evaluation, listed["id"]))
    for column in ("firm", "evaluated"):
        listed[column] = listed[column].map({True: "yes", False: "no"})
    return StabilitySection(
        sentences, changes[list(_CHANGES)].rename(columns=_CHANGES), listed[list(_MEMBERS)].rename(columns=_MEMBERS)
    )
