"""Figures 2 and 3: how the indicators' rankings differ."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from wcycle_neo4j.report.figures.panels import Evaluations, by_network, grid, look, require_some
from wcycle_neo4j.report.style import figure_label, in_order

_MARKS_PER_DECADE = 40


def correlation(evaluations: Evaluations) -> Figure:
    """Figure 2: Kendall's τ-b between the indicators, averaged over the networks where it is defined."""
    require_some(evaluations)
    table = pd.concat([evaluation["correlation"] for evaluation in evaluations.values()])
    names = in_order(table["indicator"])
    taus = table.groupby(["indicator", "other"])["tau_b"].mean().unstack().loc[names, names].to_numpy()
    figure, (axes,) = grid(1, max(5.4, 1.8 + 0.6 * len(names)), max(4.2, 1.2 + 0.5 * len(names)), extra_height=0)
    places = np.arange(len(names))
    colours = colormaps["RdBu"].with_extremes(bad="#eeeeee")
    cells = axes.pcolormesh(places, places, taus, cmap=colours, vmin=-1, vmax=1, edgecolors="white", linewidth=1)
    for (row, column), tau in np.ndenumerate(taus):
        text = "n/a" if np.isnan(tau) else f"{tau:z.2f}".replace("-", "−")
        axes.text(column, row, text, ha="center", va="center", color="white" if abs(tau) > 0.62 else "black")
    tilt: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if len(names) > 6 else {}
    axes.set_xticks(places, map(figure_label, names), **tilt)
    axes.set_yticks(places, map(figure_label, names))
    axes.invert_yaxis()
    axes.tick_params(length=0, labelsize=9)
    axes.spines[:].set_visible(False)
    averaged = f", mean of {len(evaluations)} networks" if len(evaluations) > 1 else ""
    figure.colorbar(cells, label=f"Kendall's τ-b{averaged}", ticks=[-1, -0.5, 0, 0.5, 1])
    return figure


def rank_frequency(evaluations: Evaluations) -> Figure:
    """Figure 3: how many nodes share each rank."""
    return by_network(evaluations, "rank_frequency", _ties, "Rank", "Nodes with that rank", lines=False)


def _ties(axes: Axes, table: pd.DataFrame) -> None:
    for group, rows in table.groupby("group", sort=False):
        # Marks that would fall on one spot are drawn once, which keeps a large network's file small.
        spots = (np.log10(rows[["rank", "nodes"]]) * _MARKS_PER_DECADE).round()
        shown = rows[~spots.duplicated()]
        marks = look(group, table["group"], lines=False)
        marks.update(markersize=3 if group == "wcycle" else 4.5, markeredgewidth=0.8)
        axes.plot(shown["rank"], shown["nodes"], **marks)
    axes.set(xscale="log", yscale="log")
    ends = table[["rank", "nodes"]].max().clip(lower=2) * 1.25
    axes.set(xlim=(0.85, ends["rank"]), ylim=(0.8, ends["nodes"] * 1.1))
    for axis, end in zip((axes.xaxis, axes.yaxis), ends, strict=True):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if end < 200 else (1,)))
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axis.set_minor_formatter(NullFormatter())
