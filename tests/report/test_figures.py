import dataclasses
import itertools
import subprocess
import sys

import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

import wcycle_neo4j as wcy
from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.report import figures
from wcycle_neo4j.report.figures.excerpt import MOST_EDGES, MOST_NODES, excerpt_of
from wcycle_neo4j.report.figures.placement import layout
from wcycle_neo4j.report.style import STYLES


@pytest.fixture(scope="module")
def club():
    graph = nx.karate_club_graph()
    return wcy.evaluate(graph, wcy.scores(graph, indicators=["wd", "wks"]), runs=20)


def test_the_catalogue_and_the_styles_are_complete():
    assert [spec.number for spec in figures.FIGURES] == list(range(2, 11))
    assert set(STYLES) == {*INDICATORS, "random", "selected", "summed", "protected"}
    assert len({style.colour for style in STYLES.values()}) == len(STYLES)


@pytest.mark.parametrize(
    ("draw", "measure", "x", "y"),
    [
        (figures.distance, "distance", "percent", "distance"),
        (figures.spread_by_size, "spread_by_size", "percent", "spread"),
        (figures.spread_by_beta, "spread_by_beta", "multiple", "spread"),
        (figures.similarity, "similarity", "percent", "similarity"),
        (figures.similarity_spread, "similarity_spread", "similarity", "spread"),
        (figures.cost, "cost", "cost", "spread"),
    ],
)
def test_each_panel_shows_its_networks_table(novel, club, draw, measure, x, y):
    figure = draw({"novel": novel, "club": club})
    for axes, evaluation in zip(figure.axes, (novel, club), strict=True):
        lines = {line.get_label(): line for line in axes.lines}
        for group, rows in evaluation[measure].groupby("group"):
            line = lines.pop(STYLES[group].label)
            np.testing.assert_array_equal(line.get_xydata(), rows[[x, y]])
            assert line.get_color() == STYLES[group].colour
        assert not lines
    assert len(figure.legends[0].texts) == 9


def test_correlations_are_averaged_over_the_networks_that_have_them(novel):
    halved = dataclasses.replace(novel, _tables={"correlation": novel["correlation"].eval("tau_b = tau_b / 2")})
    empty = dataclasses.replace(novel, _tables={"correlation": novel["correlation"].assign(tau_b=np.nan)})
    cells = figures.correlation({"a": novel, "b": halved, "c": empty}).axes[0].collections[0].get_array()
    np.testing.assert_allclose(cells.ravel(), 0.75 * novel["correlation"]["tau_b"])


def test_an_undefined_measure_says_why():
    (axes,) = figures.distance({"pair": wcy.evaluate(nx.path_graph(2), runs=2)}).axes
    assert "a group of one node has no pairs" in axes.texts[0].get_text()


def test_a_selected_group_needs_no_scores(novel):
    tables = {name: table.replace({"group": {"wh": "selected"}}) for name, table in novel.items()}
    evaluation = dataclasses.replace(novel, _tables=tables)
    legend = figures.spread_by_size({"novel": evaluation}).legends[0]
    assert [text.get_text() for text in legend.texts][-2:] == ["Selected (not the paper's)", "Random"]
    assert figures.drawing(evaluation).axes[-1].get_title() == "Selected (not the paper's)"


def test_saving_is_repeatable_and_names_are_not_mathtext(novel, club, tmp_path):
    salt = matplotlib.rcParams["svg.hashsalt"]
    first, second = (
        figures.save_figure(figures.spread_by_size({"$x^$": novel, "club": club}), tmp_path / folder, "spread")
        for folder in "ab"
    )
    assert first.png.read_bytes() == second.png.read_bytes()
    assert first.svg.read_bytes() == second.svg.read_bytes()
    assert matplotlib.rcParams["svg.hashsalt"] == salt


def test_pyplot_is_never_imported():
    code = "import sys, wcycle_neo4j.report.page; print('matplotlib.pyplot' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_the_drawing_marks_each_top_50_on_one_layout(novel):
    spots = {}
    panels = figures.drawing(novel).axes
    for axes, (group, rows) in zip(panels, novel["top_nodes"].groupby("group", sort=False), strict=True):
        assert axes.get_title() == STYLES[group].label
        for node, spot in zip(rows["id"], axes.collections[-1].get_offsets().tolist(), strict=True):
            assert spots.setdefault(node, spot) == spot
    assert len({tuple(spot) for spot in spots.values()}) == len(spots) >= 50


def test_components_lie_apart_and_neighbours_close():
    parts = [nx.grid_2d_graph(15, 15), nx.cycle_graph(40), nx.star_graph(5), nx.path_graph(2), nx.empty_graph(3)]
    graph = nx.disjoint_union_all(parts)
    edges = np.array(graph.edges)
    points = layout(len(graph), edges)
    assert points.min() > -1e-9 and points.max() < 1 + 1e-9
    boxes = [(points[list(part)].min(0), points[list(part)].max(0)) for part in nx.connected_components(graph)]
    for (low, high), (other_low, other_high) in itertools.combinations(boxes, 2):
        assert (high < other_low).any() or (other_high < low).any()
    assert np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T).mean() < pdist(points).mean() / 5


def random_network(node_count, edge_count):
    ends = np.unique(np.sort(np.random.default_rng(1).integers(node_count, size=(edge_count, 2))), axis=0)
    ends = ends[ends[:, 0] < ends[:, 1]]
    return wcy.Network(pd.RangeIndex(node_count), *ends.T, np.ones(len(ends)))


@pytest.mark.parametrize(("node_count", "edge_count"), [(20_000, 200_000), (1000, 60_000)], ids=["large", "dense"])
def test_an_excerpt_is_a_bounded_connected_subgraph_with_the_marked_nodes(node_count, edge_count):
    network, marked = random_network(node_count, edge_count), np.arange(700, 1000)
    nodes, edges = excerpt_of(network, marked)
    assert len(nodes) <= MOST_NODES and len(edges) <= MOST_EDGES
    drawn = nx.Graph(nodes[edges].tolist())
    assert set(marked) <= set(drawn) == set(nodes)
    assert nx.is_connected(drawn)
    assert set(map(tuple, nodes[edges].tolist())) <= set(
        zip(network.sources.tolist(), network.targets.tolist(), strict=True)
    )


def test_the_drawing_states_an_excerpt(novel):
    table = pd.DataFrame({"group": "wd", "rank": [1, 2], "id": [5, 6]})
    large = dataclasses.replace(novel, _tables={"top_nodes": table}, network=random_network(7000, 20_000))
    assert "of 7,000 nodes (the marked ones" in figures.drawing(large).get_supxlabel()
