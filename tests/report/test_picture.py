"""The picture, in a real browser."""

import html

import networkx as nx
import numpy as np
import pytest
from graphs import random_graph

import wcycle_neo4j as wcy
from wcycle_neo4j.indicators.cycles.heaviest import heaviest_cycles

ODD = "</script><img src=x onerror=alert(1)> {{7*7}} $x$"
PLACE_OF = """id => {
    const node = data.ids.indexOf(id), { xaxis, yaxis } = plot._fullLayout;
    return [xaxis.l2p(xs[node]) + xaxis._offset, yaxis.l2p(ys[node]) + yaxis._offset];
}"""


@pytest.fixture
def opened(browser):
    """Opens a file offline. Nothing may be requested, logged or run meanwhile."""
    page, events = browser.new_page(viewport={"width": 1200, "height": 800}, offline=True), []
    for event in ("console", "pageerror"):
        page.on(event, lambda happening: events.append(happening))
    page.on("dialog", lambda dialog: (events.append(dialog), dialog.dismiss()))
    page.on("request", lambda sent: sent.url.startswith(("file:", "data:")) or events.append(sent))

    def open_file(path):
        page.goto(path.as_uri())
        page.frames[-1].wait_for_selector("body[data-ready]")
        return page

    yield open_file
    page.close()
    assert events == []


def listed_cycles(page):
    return [
        (float(item.locator("b").inner_text().split()[1]), item.locator("button").all_inner_texts())
        for item in page.locator("#details li").all()
    ]


def test_hover_click_zoom_and_search(opened, tmp_path):
    graph = nx.relabel_nodes(nx.les_miserables_graph(), {"Myriel": ODD})
    wcy.draw(graph, tmp_path / "new folder" / "page.html", by="wd", top=2, name=ODD)
    page = opened(tmp_path / "new folder" / "page.html")
    assert page.title() == page.inner_text("h1") == ODD
    assert page.evaluate("plot.data.at(-1).customdata.map(node => data.ids[node]).sort()") == ["Marius", "Valjean"]

    page.mouse.move(*page.evaluate(PLACE_OF, ODD))
    chance = wcy.spread(graph, ["Valjean", "Marius"]).probability[ODD]
    page.wait_for_selector("#tip:visible")
    assert page.inner_text("#tip").split("\n")[:3] == [ODD, "reached", f"{chance:.1%}"]
    page.mouse.click(*page.evaluate(PLACE_OF, ODD))
    page.wait_for_selector("#details li")
    expected = wcy.cycle_basis(graph, node=ODD, top=3)
    assert [(weight, set(nodes)) for weight, nodes in listed_cycles(page)] == list(
        zip(expected["weight"], map(set, expected["nodes"]), strict=True)
    )

    page.mouse.wheel(0, -300)
    page.wait_for_function("() => plot.layout.yaxis.range[1] - plot.layout.yaxis.range[0] < 1")
    page.fill("#search", "napo")
    page.click("#matches button")
    assert page.inner_text("#details h2") == "Napoleon"
    assert "on no basic cycle" in page.inner_text("#details")


@pytest.mark.parametrize("basis", ["paton", "max-tree"])
def test_of_a_large_network_the_surroundings_are_drawn_with_true_cycles(opened, tmp_path, monkeypatch, basis, caplog):
    monkeypatch.setattr("wcycle_neo4j.report.figures.excerpt.MOST_NODES", 40)
    network = wcy.Network.from_networkx(random_graph(120, 170, seed=2, weights=range(1, 10**4, 7)))
    wcy.draw(network, tmp_path / "page.html", basis=basis, top=8)
    page = opened(tmp_path / "page.html")
    assert "only the group and the surroundings" in page.inner_text("#notes")
    assert "only the group and the surroundings" in caplog.text
    ids = page.evaluate("data.ids")
    found = page.evaluate("data.cycles.of_node.map(cycles => cycles.filter(cycle => cycle >= 0).map(membersOf))")
    assert any(len(cycle["found"]) < cycle["length"] for cycles in found for cycle in cycles)
    for node, cycles in zip(ids, found, strict=True):
        for cycle, members in zip(cycles, wcy.cycle_basis(network, basis, node=node, top=3)["nodes"], strict=True):
            drawn = [
                [position, ids.index(str(member))] for position, member in enumerate(members) if str(member) in ids
            ]
            assert cycle == {"length": len(members), "found": drawn}


def test_in_a_notebook_a_protected_group_on_arcs_shows_inline(opened, tmp_path):
    network = wcy.Network.from_networkx(nx.DiGraph([("a", "b"), ("b", "c"), ("c", "b"), ("b", "d")]), directed=True)
    picture = wcy.draw(network, by="protected", top=1, beta=1)
    assert html.escape(picture.html) in picture._repr_html_()
    (tmp_path / "notebook.html").write_text(f"<meta charset=utf-8>{picture._repr_html_()}", encoding="utf-8")
    frame = opened(tmp_path / "notebook.html").frames[-1]
    assert frame.evaluate("[data.ranks, data.chances[1], data.arcs]") == [
        [0, 1, 0, 0],
        0,
        [[0, 1], [1, 2], [1, 3], [2, 1]],
    ]


def test_every_node_gets_its_heaviest_cycles():
    network = wcy.Network.from_networkx(nx.disjoint_union(random_graph(30, 70, seed=3), nx.path_graph(3)))
    found = heaviest_cycles(network, "min-tree", np.arange(33), 2)
    for node, cycles in enumerate(found.of_node):
        expected = wcy.cycle_basis(network, "min-tree", node=network.ids[node], top=2)
        assert found.weights[cycles[cycles >= 0]].tolist() == expected["weight"].tolist()
