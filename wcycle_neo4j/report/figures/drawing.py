"""Figure 4: the network, with each group's best nodes marked."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

from wcycle_neo4j.errors import counted
from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.report.figures.excerpt import Excerpt, excerpt_of
from wcycle_neo4j.report.figures.panels import MUTED, grid
from wcycle_neo4j.report.figures.placement import layout
from wcycle_neo4j.report.figures.saving import DPI
from wcycle_neo4j.report.style import figure_label, in_order, styles_for
from wcycle_neo4j.runtime.arrays import Floats

_PANEL_INCHES = 3.0
_FRAME = (-0.04, 1.04)
_MOST_VECTOR_SHAPES = 1000


def drawing(evaluation: Evaluation, top: int = 50) -> Figure:
    """A panel for each group, on one layout, with its first `top` nodes marked (at most 50)."""
    network, table = evaluation.network, evaluation["top_nodes"]
    # The layout rests on all listed nodes, so that it is the same for every `top`.
    table = table.assign(place=network.places_of(table["id"]))
    excerpt = excerpt_of(network, table["place"].unique())
    points = layout(len(excerpt.nodes), excerpt.edges)
    groups = in_order(table["group"])
    figure, panels = grid(len(groups), _PANEL_INCHES, _PANEL_INCHES + 0.25, extra_height=0.5)
    # Many edges are painted once, not in every panel of every file.
    backdrop = _painted(points, excerpt) if len(points) + len(excerpt.edges) > _MOST_VECTOR_SHAPES else None
    for axes, group in zip(panels, groups, strict=True):
        if backdrop is None:
            _draw_network(axes, points, excerpt)
        else:
            axes.imshow(backdrop, extent=(*_FRAME, *_FRAME), interpolation="none")
        rows = table[(table["group"] == group) & (table["rank"] <= top)]
        x, y = points[np.searchsorted(excerpt.nodes, rows["place"])].T
        areas = 12 + 75 / rows["rank"] ** 0.7
        axes.scatter(
            x, y, s=areas, color=styles_for(groups)[group].colour, edgecolors="white", linewidths=0.5, zorder=3
        )
        axes.set_title(figure_label(group), fontsize=13, fontweight="bold")
        _frame(axes)
    marked = min(top, table["rank"].max())
    figure.supxlabel(
        f"Marked: the top {marked}. {_what_is_drawn(network, excerpt)}", fontsize=10, color=MUTED, wrap=True
    )
    return figure


def _what_is_drawn(network: Network, excerpt: Excerpt) -> str:
    nodes, edges = counted(network.node_count, "node"), counted(network.edge_count, "edge")
    if len(excerpt.nodes) < network.node_count:
        return (
            f"Drawn: {len(excerpt.nodes):,} of {nodes} (the marked ones, short paths between them and a sample "
            f"of their neighbours), with {len(excerpt.edges):,} of {edges}."
        )
    if len(excerpt.edges) < network.edge_count:
        return f"Drawn: {nodes}, with {len(excerpt.edges):,} of {edges} (a spanning forest and the heaviest)."
    return f"Drawn: the whole network, {nodes} and {edges}."


def _frame(axes: Axes) -> None:
    axes.set(xlim=_FRAME, ylim=_FRAME, aspect="equal")
    axes.set_axis_off()


def _draw_network(axes: Axes, points: Floats, excerpt: Excerpt) -> None:
    # The more there is to draw, the fainter, so that the marks stand out on any network.
    opacity = float(np.clip(9 / np.sqrt(len(excerpt.edges) + 1), 0.09, 0.5))
    grey = "#808080" if len(excerpt.edges) < 2000 else "#a8a8a8"
    segments = list(points[excerpt.edges])
    axes.add_collection(LineCollection(segments, colors=grey, alpha=opacity, linewidths=0.25 + opacity / 2))
    area = float(np.clip(900 / len(points), 0.6, 9))
    axes.scatter(points[:, 0], points[:, 1], s=area, color="#a0a0a0", linewidths=0, zorder=2)


def _painted(points: Floats, excerpt: Excerpt) -> NDArray[np.uint8]:
    figure = Figure(figsize=(_PANEL_INCHES, _PANEL_INCHES), dpi=DPI, facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1))
    _draw_network(axes, points, excerpt)
    _frame(axes)
    pixels, (width, height) = FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]
    return np.frombuffer(pixels, np.uint8).reshape(height, width, 4)
