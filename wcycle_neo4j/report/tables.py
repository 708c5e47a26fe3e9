"""The evaluation's tables as the page shows them: a row for each group, with headings in words."""

import itertools

import numpy as np
import pandas as pd

from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.network.node_properties import values_of
from wcycle_neo4j.report.html import number
from wcycle_neo4j.report.style import in_order, label
from wcycle_neo4j.spreading.models.base import described
from wcycle_neo4j.spreading.starters import RANDOM

_TOPOLOGY = {
    "nodes": "Nodes",
    "edges": "Edges",
    "arcs": "Arcs",
    "contacts": "Contacts",
    "components": "Components",
    "cycles": "Basic cycles",
    "mean_degree": "Mean degree",
    "mean_weight": "Mean weight",
    "density": "Density",
    "clustering": "Mean clustering",
    "threshold": "Epidemic threshold",
}


def comparison(evaluation: Evaluation) -> pd.DataFrame:
    table = evaluation["comparison"]
    decimals = 0 if table["spread"].min() >= 1000 else 1 if table["spread"].max() >= 10 else 2

    def interval(columns: list[str], sign: str = "") -> list[str]:
        margins = table[columns[1]] - table[columns[0]]
        return [
            f"{mean:{sign}z,.{decimals}f} ± {margin:,.{decimals}f}".replace("-", "−")
            for mean, margin in zip(table[columns[0]], margins, strict=True)
        ]

    shown = pd.DataFrame(
        {
            "Group": table["group"],
            "Nodes reached": [
                even
                if np.isclose(high - mean, mean - low)
                else f"{mean:,.{decimals}f} ({low:,.{decimals}f} to {high:,.{decimals}f})"
                for even, (mean, low, high) in zip(
                    interval(["spread", "high"]), table[["spread", "low", "high"]].to_numpy(), strict=True
                )
            ],
            "Lead over random": interval(["over_random", "over_random_high"], "+"),
            "Beats chance": [
                "yes" if low > 0 else "no, worse" if high < 0 else "within noise"
                for low, high in zip(table["over_random_low"], table["over_random_high"], strict=True)
            ],
            "Distance": table["distance"],
            "Similarity": table["similarity"].map(lambda value: number(value, 3)),
            "Cost": table["cost"],
        }
    )
    shown.loc[table["group"] == RANDOM, ["Lead over random", "Beats chance"]] = ""
    return shown


def named(evaluation: Evaluation, ids: pd.Series) -> list[str]:
    """Each id as text, with the properties that the user asked to be shown."""
    network = evaluation.network
    rows = network.node_properties[evaluation.settings.get("show", [])].iloc[network.places_of(ids.tolist())]
    details = [
        ", ".join(str(value) for value in row if value is not None)
        for row in zip(*(values_of(column) for _, column in rows.items()), strict=True)
    ]
    return [f"{text} ({node})" if text else str(node) for node, text in itertools.zip_longest(ids.tolist(), details)]


def members(evaluation: Evaluation, most: int) -> pd.DataFrame:
    """The first ids of every group side by side, as text, with the group that spreads furthest first."""
    table = evaluation["groups"]
    table = table[table["rank"] <= most]
    columns = {
        label(group): pd.Series(named(evaluation, table.loc[table["group"] == group, "id"]), dtype=object)
        for group in evaluation["comparison"]["group"]
        if group != RANDOM
    }
    shown = pd.DataFrame(columns).fillna("")
    shown.insert(0, "Rank", shown.index + 1)
    return shown


def by_percent(evaluation: Evaluation, measure: str, column: str) -> pd.DataFrame:
    table = evaluation[measure]
    wide = table.pivot(index="indicator", columns="percent", values=column).loc[in_order(table["indicator"])]
    return wide.map("{:.4f}".format).rename(columns="Top {}%".format).reset_index(names="Indicator")


def topology(evaluation: Evaluation) -> dict[str, str]:
    row = evaluation["topology"].to_dict("records")[0]
    return {
        heading: "none" if pd.isna(row[key]) else number(row[key]) for key, heading in _TOPOLOGY.items() if key in row
    }


def settings(evaluation: Evaluation) -> dict[str, str]:
    used = evaluation.settings
    shown = {
        "Group size": f"{used['size']:,} (asked for: {used['top']})",
        "Model": described(used),
        "Outbreaks for each result": f"{used['runs']:,}",
        "Edge length for distances": used["length"],
        "Seed": str(used["seed"]),
    }
    for indicator, options in used["scores"].items():
        if options:
            shown[label(indicator)] = ", ".join(f"{option}: {value}" for option, value in options.items())
    return shown | {"Network checksum": used["checksum"]}
