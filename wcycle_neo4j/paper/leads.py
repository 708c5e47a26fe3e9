"""Sets WCycle against its strongest rival in one setting."""

from collections.abc import Iterator, Sequence

import pandas as pd

from wcycle_neo4j.indicators import PAPER_INDICATORS
from wcycle_neo4j.paper.evaluations import Results
from wcycle_neo4j.paper.findings import Case, above_zero, exactly
from wcycle_neo4j.report.style import label

# Named one by one, so that no further group in the tables ever counts as one of the paper's benchmarks.
BENCHMARKS = tuple(name for name in PAPER_INDICATORS if name != "wcycle")


def by_percent(results: Results, measure: str) -> Iterator[tuple[str, int, pd.DataFrame]]:
    """Each network's rows of a table, one group size at a time, indexed by group or indicator."""
    for network, tables in results.items():
        for percent, rows in tables[measure].groupby("percent"):
            yield network, percent, rows.set_index("group" if "group" in rows else "indicator")


def exact_lead(network: str, setting: str, values: pd.Series, *, highest: bool) -> Case:
    """Whether no benchmark has a higher (or lower) value than WCycle. A shared first place counts."""
    rivals, ours = values[list(BENCHMARKS)], values["wcycle"]
    rival = rivals.idxmax() if highest else rivals.idxmin()
    leads = ours >= rivals[rival] if highest else ours <= rivals[rival]
    return Case(network, setting, exactly(leads), f"WCycle {ours:.4g}, {label(rival)} {rivals[rival]:.4g}")


def spread_lead(network: str, setting: str, differences: pd.DataFrame, rivals: Sequence[str] = BENCHMARKS) -> Case:
    """Whether WCycle's group reaches more nodes than each rival's in the same outbreaks, beyond noise."""
    leads = differences[differences["group"] == "wcycle"].set_index("other").loc[list(rivals)]
    # The rival that decides: one that is ahead beyond noise, or else the one whose lead is least certain.
    rival = leads["high" if leads["high"].min() < 0 else "low"].idxmin()
    lead, low, high = leads.loc[rival, ["difference", "low", "high"]]
    detail = f"{lead:+.1f} nodes against {label(rival)}, interval {low:+.1f} to {high:+.1f}"
    return Case(network, setting, above_zero(low, high), detail)


def spread_leads(results: Results, measure: str) -> Iterator[tuple[int, Case]]:
    """`spread_lead` at every group size of a table."""
    for network, percent, rows in by_percent(results, measure):
        differences = results[network]["differences"]
        yield percent, spread_lead(network, f"at {percent}%", differences[differences["size"] == rows["size"].iloc[0]])
