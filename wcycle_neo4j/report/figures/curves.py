"""Figures 5 to 10: what the groups look like inside, and how far they spread."""

import math
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatterSciNotation, LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from wcycle_neo4j.network.column_values import ticks_per_second
from wcycle_neo4j.network.times import as_dates
from wcycle_neo4j.report.figures.panels import Evaluations, by_network, look, say_undefined

_SIZE = "Group size (% of nodes)"
_SPREAD = "Nodes reached, R"
_SIMILARITY = "Similarity of neighbours (Jaccard)"
_NO_PAIRS = "a group of one node has no pairs"


def distance(evaluations: Evaluations) -> Figure:
    """Figure 5: the mean shortest distance inside each group, by its size."""
    draw = partial(_sweep, x="percent", y="distance", if_empty="no path joins two members of a group")
    return by_network(evaluations, "distance", draw, _SIZE, "Mean distance in the group")


def spread_by_size(evaluations: Evaluations) -> Figure:
    """Figure 6: the nodes reached, by group size."""
    return by_network(evaluations, "spread_by_size", partial(_sweep, x="percent", y="spread"), _SIZE, _SPREAD)


def spread_by_beta(evaluations: Evaluations) -> Figure:
    """Figure 7: the nodes reached, by infection rate."""
    draw = partial(_sweep, x="multiple", y="spread")
    return by_network(evaluations, "spread_by_beta", draw, "Infection rate β (× threshold)", _SPREAD)


def spread_by_step(evaluations: Evaluations) -> Figure:
    """The nodes reached after each step."""
    return by_network(evaluations, "spread_by_step", _steps, "Step", _SPREAD)


def spread_by_time(evaluations: Evaluations) -> Figure:
    """The nodes reached over time."""
    return by_network(evaluations, "spread_by_time", _times, "Time", _SPREAD)


def protection(evaluations: Evaluations) -> Figure:
    """The outbreak that is left, by the number of nodes protected."""
    return by_network(
        evaluations, "protection", partial(_sweep, x="size", y="spread"), "Nodes protected", "Nodes infected"
    )


def similarity(evaluations: Evaluations) -> Figure:
    """Figure 8: the mean Jaccard similarity of the members' neighbourhoods, by group size."""
    return by_network(evaluations, "similarity", partial(_sweep, x="percent", y="similarity"), _SIZE, _SIMILARITY)


def similarity_spread(evaluations: Evaluations) -> Figure:
    """Figure 9: that similarity against the nodes reached."""
    return by_network(evaluations, "similarity_spread", _points, _SIMILARITY, _SPREAD, lines=False)


def cost(evaluations: Evaluations) -> Figure:
    """Figure 10: a growing group's cost against the nodes reached."""
    return by_network(evaluations, "cost", _cost, "Cost of the group, λ", _SPREAD)


def _lines(axes: Axes, table: pd.DataFrame, x: str, y: str) -> None:
    for group, rows in table.groupby("group", sort=False):
        (line,) = axes.plot(rows[x], rows[y], **look(group, table["group"]))
        axes.fill_between(rows[x], rows["low"], rows["high"], color=line.get_color(), alpha=0.16, linewidth=0)
    _plain_numbers(axes)


def _plain_numbers(axes: Axes) -> None:
    # By default close values are shown as offsets from a number in the corner, which is easy to miss.
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.8g}"))


def _sweep(axes: Axes, table: pd.DataFrame, x: str, y: str, if_empty: str = _NO_PAIRS) -> None:
    if table[y].isna().all():
        say_undefined(axes, _NO_PAIRS if table["size"].max() == 1 else if_empty)
        return
    _lines(axes, table, x, y)
    axes.set_xticks(table[x].unique())


def _steps(axes: Axes, table: pd.DataFrame) -> None:
    """A few outbreaks linger long after the rest, and that tail is cut off."""
    final = table.groupby("group")["spread"].transform("max")
    rising = table.loc[table["spread"] < 0.998 * final, "step"]
    shown = table[table["step"] <= table.loc[table["step"] > np.max(rising.to_numpy(), initial=-1), "step"].min()]
    for group, rows in shown.groupby("group", sort=False):
        marks = max(1, len(rows) // 12)
        axes.plot(rows["step"], rows["spread"], markevery=marks, **look(group, table["group"]))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _plain_numbers(axes)


def _times(axes: Axes, table: pd.DataFrame) -> None:
    is_dated = table["time"].dtype.kind == "M"
    # Unix times are unreadable as numbers.
    if not is_dated and (ticks := ticks_per_second(table["time"].to_numpy())):
        table, is_dated = table.assign(time=as_dates(table["time"].to_numpy() / ticks)), True
    for group, rows in table.groupby("group", sort=False):
        marks: dict[str, Any] = {"markevery": max(1, len(rows) // 12), "drawstyle": "steps-post"}
        axes.plot(rows["time"], rows["spread"], **marks, **look(group, table["group"]))
    if is_dated:
        axes.xaxis.set_major_formatter(ConciseDateFormatter(axes.xaxis.get_major_locator(), tz="UTC"))  # type: ignore[no-untyped-call]
        axes.set_xlabel("Time (UTC)")
    _plain_numbers(axes)


def _points(axes: Axes, table: pd.DataFrame) -> None:
    if table["similarity"].isna().all():
        say_undefined(axes, _NO_PAIRS)
        return
    for row in table.itertuples():
        marks = look(row.group, table["group"], lines=False)
        marks["markersize"] += 2
        axes.vlines(row.similarity, row.low, row.high, color=marks["color"], linewidth=1)
        axes.plot(row.similarity, row.spread, **marks)
    axes.margins(0.08)
    axes.locator_params("x", nbins=5)
    _plain_numbers(axes)


def _cost(axes: Axes, table: pd.DataFrame) -> None:
    _lines(axes, table, "cost", "spread")
    least, most = table["cost"].min(), table["cost"].max()
    # Over less than a decade, a logarithmic axis has no use.
    if 0 < 10 * least < most:
        axes.set(xscale="log", xlim=(least / 1.3, most * 1.3))
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3) if most < 100 * least else (1,)))
        axes.xaxis.set_major_formatter(LogFormatterSciNotation(minor_thresholds=(math.inf, math.inf)))
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.locator_params("x", nbins=5)
        axes.ticklabel_format(axis="x", scilimits=(-3, 5), useOffset=False, useMathText=True)
