"""The frame that the figures share: a panel for each network, and one legend."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.report.style import STYLES, figure_label, in_order, styles_for
from wcycle_neo4j.selection import SELECTED, SUMMED
from wcycle_neo4j.spreading import PROTECTED
from wcycle_neo4j.spreading.starters import RANDOM

Evaluations = Mapping[str, Evaluation]

MUTED = "#555555"


def grid(count: int, width: float, height: float, extra_height: float) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, each about `width` by `height` inches."""
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    layout = ConstrainedLayoutEngine(w_pad=0.08, h_pad=0.08)
    figure = Figure(figsize=(columns * width, rows * height + extra_height), layout=layout, facecolor="white")
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def require_some(evaluations: Evaluations) -> None:
    if not evaluations:
        raise InputError("A figure needs the evaluation of at least one network.")


def by_network(
    evaluations: Evaluations,
    measure: str,
    draw: Callable[[Axes, pd.DataFrame], None],
    x_label: str,
    y_label: str,
    *,
    lines: bool = True,
) -> Figure:
    """Call `draw` with each network's table. A lone panel has no title: the caption names its network."""
    require_some(evaluations)
    alone = len(evaluations) == 1
    figure, panels = grid(len(evaluations), *((5.4, 3.4) if alone else (3.6, 2.9)), extra_height=0.6)
    groups: set[str] = set()
    for axes, (name, evaluation) in zip(panels, evaluations.items(), strict=True):
        table = evaluation[measure].rename(columns={"indicator": "group"})
        groups.update(table["group"])
        axes.set(xlabel=x_label, ylabel=y_label, axisbelow=True)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e8e8e8", linewidth=0.6)
        axes.tick_params(labelsize=9)
        if not alone:
            axes.set_title(name, fontsize=11, fontweight="bold", parse_math=False, usetex=False)
        draw(axes, table)
    handles = [Line2D([], [], **look(group, groups, lines=lines)) for group in in_order(groups)]
    has_long_labels = bool(groups - set(STYLES)) or SUMMED in groups
    rows = math.ceil(len(handles) / (3 if has_long_labels else 4 if alone else 7 if len(panels) in (2, 4) else 9))
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=math.ceil(len(handles) / rows),
        frameon=False,
        fontsize=9,
        columnspacing=1.2,
    )
    return figure


def look(group: str, among: Iterable[str], *, lines: bool = True) -> dict[str, Any]:
    """A group's line and marks. Most marks are hollow, so that groups which coincide all stay visible."""
    style, leading = styles_for(among)[group], group in ("wcycle", SELECTED, PROTECTED)
    return {
        "label": figure_label(group),
        "color": style.colour,
        "linestyle": style.line if lines else "none",
        "linewidth": 1.9 if leading else 1.2,
        "marker": style.marker,
        "markersize": 7 if group == SELECTED else 5,
        "markerfacecolor": style.colour if leading else "none",
        "zorder": 4 if leading else 3 if group == RANDOM else 2,
    }


def say_undefined(axes: Axes, reason: str) -> None:
    axes.text(0.5, 0.5, f"Undefined here:\n{reason}", transform=axes.transAxes, ha="center", va="center", color=MUTED)
    axes.set(xticks=[], yticks=[])
