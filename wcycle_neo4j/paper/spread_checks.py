"""The cases of the claims on how far the groups spread, and at what cost."""

from collections.abc import Iterator

import pandas as pd

from wcycle_neo4j.indicators import PAPER_INDICATORS
from wcycle_neo4j.paper.evaluations import Results, Tables
from wcycle_neo4j.paper.findings import CONTRADICTED, Case, above_zero, exactly, worst
from wcycle_neo4j.paper.leads import BENCHMARKS, by_percent, exact_lead, spread_lead, spread_leads
from wcycle_neo4j.report.style import label
from wcycle_neo4j.spreading.starters import RANDOM


def spread_by_size(results: Results) -> Iterator[Case]:
    for percent, case in spread_leads(results, "spread_by_size"):
        if case.network != "USAir" or percent > 2:
            yield case


def growth(results: Results) -> Iterator[Case]:
    for network, tables in results.items():
        spread = tables["spread_by_size"].pivot(index="percent", columns="group", values="spread")
        yield exact_lead(network, "(nodes gained)", spread.iloc[-1] - spread.iloc[0], highest=True)


def spread_by_beta(results: Results) -> Iterator[Case]:
    for network, tables in results.items():
        for multiple, differences in tables["differences_by_beta"].groupby("multiple"):
            yield spread_lead(network, f"at {multiple:g} × threshold", differences)


def similarity_against_spread(results: Results) -> Iterator[Case]:
    for network, _, rows in by_percent(results, "similarity_spread"):
        rows = rows.loc[list(PAPER_INDICATORS)]
        rho = rows["similarity"].corr(rows["spread"], method="spearman")
        yield Case(network, "", exactly(rho < 0), f"Spearman's ρ {rho:+.2f} over the six indicators")


def least_alike_and_furthest(results: Results) -> Iterator[Case]:
    sizes = zip(by_percent(results, "similarity_spread"), spread_leads(results, "similarity_spread"), strict=True)
    for (network, _, rows), (_, furthest) in sizes:
        least_alike = exact_lead(network, "", rows["similarity"], highest=False)
        outcome = worst([least_alike.outcome, furthest.outcome])
        yield Case(network, "", outcome, f"similarity {least_alike.detail}; {furthest.detail}")


def cost(results: Results) -> Iterator[Case]:
    for network, percent, rows in by_percent(results, "cost"):
        if network != "USAir":
            curve = results[network]["cost"].query("group == 'wcycle'")
            cases = [_for_the_cost_of(network, percent, rows.loc[rival], curve) for rival in BENCHMARKS]
            outcome = worst(case.outcome for _, case in cases)
            yield min((pair for pair in cases if pair[1].outcome == outcome), key=lambda pair: pair[0])[1]


def _for_the_cost_of(network: str, percent: int, rival: pd.Series, curve: pd.DataFrame) -> tuple[float, Case]:
    """The lead of the largest WCycle group that costs no more than the rival's group."""
    setting, affordable = f"for the cost of {label(rival.name)}'s {percent}%", curve[curve["cost"] <= rival["cost"]]
    if affordable.empty:
        return -rival["spread"], Case(network, setting, CONTRADICTED, "every WCycle group costs more")
    ours = affordable.loc[affordable["percent"].idxmax()]
    # Groups of different sizes have no paired interval, so their own intervals must not meet.
    outcome = above_zero(ours["low"] - rival["high"], ours["high"] - rival["low"])
    detail = f"WCycle's {ours['percent']}% reaches {ours['spread']:.1f} nodes against {rival['spread']:.1f}"
    return ours["spread"] - rival["spread"], Case(network, setting, outcome, detail)


def spread_against(group: str, results: Results) -> Iterator[Case]:
    """At the main setting, against a group that the paper does not have."""
    for network, tables in results.items():
        differences = tables["differences"]
        yield spread_lead(
            network, "", differences[differences["size"] == tables["comparison"]["size"].iloc[0]], [group]
        )


def distance_against_random(results: Results) -> Iterator[Case]:
    for network, tables in results.items():
        ours, random = _at_main_size(tables, "distance")
        outcome = above_zero(ours["distance"] - random["high"], ours["distance"] - random["low"])
        yield Case(network, "", outcome, f"WCycle {ours['distance']:.4g}, random {random['distance']:.4g}")


def cost_against_random(results: Results) -> Iterator[Case]:
    for network, tables in results.items():
        ours, random = (row["cost"] for row in _at_main_size(tables, "cost"))
        yield Case(network, "", exactly(ours <= random), f"WCycle {ours:,.0f}, random {random:,.0f}")


def _at_main_size(tables: Tables, measure: str) -> tuple[pd.Series, pd.Series]:
    rows = tables[measure][tables[measure]["size"] == tables["comparison"]["size"].iloc[0]]
    rows = rows.drop_duplicates("group").set_index("group")
    return rows.loc["wcycle"], rows.loc[RANDOM]
