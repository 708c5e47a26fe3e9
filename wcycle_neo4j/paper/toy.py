"""A worked example in the manner of the paper's Figure 1, on a small network of our own."""

from collections.abc import Sequence

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wcycle_neo4j.indicators.scoring import cycle_basis, wcycle
from wcycle_neo4j.report.figures.captions import FigureSpec
from wcycle_neo4j.report.style import STYLES
from wcycle_neo4j.runtime.progress import log

# fmt: off
_EDGES = (
    ("A", "B", 4), ("A", "C", 1), ("B", "C", 2), ("B", "D", 3), ("C", "E", 5),
    ("D", "E", 2), ("D", "F", 6), ("E", "F", 1), ("F", "G", 9),
)
# fmt: on
_POINTS = {"A": (0, 0.5), "B": (1, 1), "C": (1, 0), "D": (2, 1), "E": (2, 0), "F": (3, 0.5), "G": (4, 0.5)}
_INK, _FAINT, _MARKED = "#1b1b1b", "#cccccc", STYLES["wcycle"].colour


def toy_network() -> nx.Graph:
    graph = nx.Graph()
    graph.add_weighted_edges_from(_EDGES)
    return graph


def toy_example() -> Figure:
    """The network, its basic cycles and each node's sum, all as the package computes them."""
    log.info("Working through the toy example.")
    graph = toy_network()
    cycles, scores = cycle_basis(graph), wcycle(graph)
    figure = Figure(figsize=(10.8, 5.0), layout="constrained", facecolor="white")
    bands = figure.add_gridspec(2, 1, height_ratios=(3, 2))
    upper, lower = figure.add_subfigure(bands[0]), figure.add_subfigure(bands[1])
    whole, sums = upper.subplots(1, 2)
    _draw(whole, graph, "A weighted network")
    for axes, cycle in zip(lower.subplots(1, len(cycles)), cycles.itertuples(), strict=True):
        terms = " + ".join(f"{graph.edges[edge]['weight']:g}" for edge in _edges_of(cycle.nodes))
        _draw(axes, graph, f"{terms} = {cycle.weight:g}", cycle.nodes)
    lower.suptitle(f"Its {len(cycles)} basic cycles, and their weights", fontweight="bold")

    sums.set_title("Each node's WCycle", fontweight="bold")
    sums.set(xlim=(0, 1), ylim=(len(scores) - 0.5, -0.9))
    sums.set_axis_off()
    for row, (node, score) in enumerate(scores.items()):
        terms = " + ".join(f"{cycle.weight:g}" for cycle in cycles.itertuples() if node in cycle.nodes)
        look = {"color": _MARKED, "fontweight": "bold"} if score == scores.max() else {"color": _INK}
        sums.text(0.2, row, node, look, fontsize=12, va="center")
        sums.text(
            0.62,
            row,
            f"({terms}) / {len(cycles)}" if terms else "on no cycle",
            look,
            fontsize=12,
            va="center",
            ha="right",
        )
        sums.text(0.8, row, f"{score:.2f}", look, fontsize=12, va="center", ha="right")
    return figure


def _edges_of(cycle: Sequence[str]) -> list[tuple[str, str]]:
    return list(zip(cycle, [*cycle[1:], cycle[0]], strict=True))


def _draw(axes: Axes, graph: nx.Graph, title: str, cycle: Sequence[str] = ()) -> None:
    """The whole network, or one cycle on a faint copy of it."""
    colour = _MARKED if cycle else _INK
    edges = _edges_of(cycle) if cycle else list(graph.edges)
    nx.draw_networkx_edges(graph, _POINTS, ax=axes, edge_color=_FAINT)
    nx.draw_networkx_edges(graph, _POINTS, edges, ax=axes, edge_color=colour, width=2)
    weights = {edge: f"{graph.edges[edge]['weight']:g}" for edge in edges}
    nx.draw_networkx_edge_labels(graph, _POINTS, weights, ax=axes, rotate=False, font_size=10 if cycle else 12)
    rims = [colour if not cycle or node in cycle else _FAINT for node in graph]
    size = 300 if cycle else 620
    nx.draw_networkx_nodes(graph, _POINTS, ax=axes, node_size=size, node_color="white", edgecolors=rims, linewidths=1.6)
    nx.draw_networkx_labels(graph, _POINTS, ax=axes, font_size=10 if cycle else 12)
    axes.set(xlim=(-0.4, 4.4), ylim=(-0.25, 1.25))
    axes.set_title(title, fontweight="normal" if cycle else "bold")
    axes.set_axis_off()


TOY = FigureSpec(
    "fig01_toy_example",
    1,
    "How WCycle is computed",
    "A small network of our own. Each basic cycle weighs as much as its edges. A node adds up the cycles that it "
    "lies on, and the sum is divided by the number of all basic cycles. An edge on no cycle counts for nothing, "
    "however heavy.",
    lambda _: toy_example(),
)
