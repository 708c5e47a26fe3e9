import re
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest
from matplotlib.image import imread

import wcycle_neo4j as wcy
from wcycle_neo4j.report.figures.captions import BEYOND_THE_PAPER, FIGURES
from wcycle_neo4j.report.page import write_report

WITHOUT_TIME = [spec for spec in FIGURES + BEYOND_THE_PAPER if spec.stem != "spread_by_time"]


def test_every_table_and_figure_is_written_and_linked(novel, novel_page):
    folder = novel_page.parent
    expected = {f"tables/{measure}.csv" for measure in [*novel, "scores"]}
    expected |= {f"figures/{spec.stem}.{kind}" for spec in WITHOUT_TIME for kind in ("png", "svg")}
    assert {path.relative_to(folder).as_posix() for path in folder.glob("*/*")} == expected
    assert set(re.findall(r'<a href="([^#"]+)"', novel_page.read_text("utf-8"))) == expected
    for spec in WITHOUT_TIME:
        assert imread(folder / "figures" / f"{spec.stem}.png").std() > 0.02
        assert ElementTree.parse(folder / "figures" / f"{spec.stem}.svg").getroot().tag.endswith("svg")


def test_other_files_are_left_alone(novel_page):
    assert (novel_page.parent / "mine.txt").read_text() == "keep me"


def test_scores_are_complete_and_hold_no_formula(novel, novel_page):
    written = pd.read_csv(novel_page.parent / "tables" / "scores.csv", index_col="id")
    assert written.to_numpy() == pytest.approx(novel.scores.to_numpy())
    assert {"'=1+1", "冉阿让", "007"} <= set(written.index)


@pytest.mark.parametrize(("blocker", "out"), [("out", "out"), ("out", "out/below"), ("out/tables", "out")])
def test_a_file_in_the_way_is_explained(novel, tmp_path, blocker, out):
    (tmp_path / blocker).parent.mkdir(exist_ok=True)
    (tmp_path / blocker).write_text("mine")
    with pytest.raises(wcy.InputError, match=r"Cannot write the report to .*out.*`out`"):
        write_report(novel, tmp_path / out)
    assert (tmp_path / blocker).read_text() == "mine"


# The oldest Matplotlib calls pyparsing by its former names.
@pytest.mark.filterwarnings("error", "ignore:.* deprecated.* use '")
@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        pytest.param(
            nx.disjoint_union(nx.balanced_tree(2, 5), nx.path_graph(9)), "WCycle says nothing here", id="forest"
        ),
        pytest.param(nx.cycle_graph(60), "is undefined and left empty", id="ring"),
        pytest.param(nx.path_graph(2), "a group of one node, which has no distance", id="one edge"),
        pytest.param(nx.empty_graph(70), "All the groups tie", id="no edge"),
        pytest.param(nx.union(nx.grid_2d_graph(6, 6), nx.wheel_graph(30)), "several components", id="two parts"),
    ],
)
def test_a_degenerate_network_gets_a_report_that_says_so(graph, expected, tmp_path):
    page = write_report(wcy.evaluate(graph, runs=20), tmp_path).read_text("utf-8")
    text = re.sub(r'src="data:[^"]*"', "", page)
    assert expected in text
    assert not re.search(r"\b(nan|inf|NaN|None)\b", text)
    assert page.count("<img") == len(WITHOUT_TIME)
