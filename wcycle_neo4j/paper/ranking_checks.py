"""The cases of the claims on rankings and on the groups' structure, which involve no outbreaks."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.indicators import PAPER_INDICATORS
from wcycle_neo4j.paper.evaluations import Results
from wcycle_neo4j.paper.findings import Case, exactly
from wcycle_neo4j.paper.leads import by_percent, exact_lead
from wcycle_neo4j.paper.published import INDIVIDUATION
from wcycle_neo4j.report.style import label

_LOCAL = ("wd", "wh", "wc")
_DRAWN_SIZES = (20, 50)


def correlation(results: Results) -> Iterator[Case]:
    taus = pd.concat(tables["correlation"] for tables in results.values())
    taus = taus[taus["indicator"].isin(PAPER_INDICATORS) & taus["other"].isin(PAPER_INDICATORS)]
    taus = taus[taus["indicator"] != taus["other"]].groupby(["indicator", "other"], as_index=False)["tau_b"].mean()
    is_local = taus["indicator"].isin(_LOCAL) & taus["other"].isin(_LOCAL)
    weakest, strongest_other = taus["tau_b"][is_local].min(), taus["tau_b"][~is_local].max()
    detail = f"τ-b from {weakest:.2f} among them, at most {strongest_other:.2f} for other pairs"
    yield Case("Average", "for WD, WH and WC", exactly(weakest > strongest_other), detail)

    means = taus.groupby("indicator")["tau_b"].mean().sort_values()
    detail = "mean τ-b " + ", ".join(f"{label(name)} {tau:.2f}" for name, tau in means.items())
    yield Case("Average", "for WBC", exactly(means.index[0] == "wbc"), detail)
    yield Case("Average", "for WCycle", exactly("wcycle" in means.index[1:-1]), detail)


def overlap(results: Results) -> Iterator[Case]:
    for network, percent, rows in by_percent(results, "overlap"):
        yield exact_lead(network, f"at {percent}%", rows["jaccard"], highest=False)


def individuation(results: Results) -> Iterator[Case]:
    for network, tables in results.items():
        published = INDIVIDUATION.row(network)
        if published["wcycle"] == max(published.values()):
            yield exact_lead(network, "", INDIVIDUATION.measure(network, tables), highest=True)


def shared_ranks(results: Results) -> Iterator[Case]:
    for network, tables in results.items():
        ranks = tables["rank_frequency"]
        sharing = ranks["nodes"].where(ranks["nodes"] > 1, 0).groupby(ranks["indicator"]).sum()
        yield exact_lead(network, "(nodes that share a rank)", sharing, highest=False)


def inner_links(evaluation: Evaluation) -> pd.DataFrame:
    """The edges among each indicator's top nodes: what Figure 4 leaves to the eye, as a number."""
    network, rows = evaluation.network, []
    for group, members in evaluation["top_nodes"].groupby("group", sort=False):
        for size in _DRAWN_SIZES:
            inside = network.ids.isin(members["id"][members["rank"] <= size])
            rows.append((size, group, np.count_nonzero(inside[network.sources] & inside[network.targets])))
    return pd.DataFrame(rows, columns=["size", "group", "links"])


def few_links(results: Results) -> Iterator[Case]:
    for size, rows in results["Bible"]["inner_links"].groupby("size"):
        yield exact_lead("Bible", f"(edges in the top {size})", rows.set_index("group")["links"], highest=False)


def distance(results: Results) -> Iterator[Case]:
    for network, percent, rows in by_percent(results, "distance"):
        if network != "USAir" or percent <= 2:
            yield exact_lead(network, f"at {percent}%", rows["distance"], highest=True)


def similarity(results: Results) -> Iterator[Case]:
    for network, percent, rows in by_percent(results, "similarity"):
        yield exact_lead(network, f"at {percent}%", rows["similarity"], highest=False)
