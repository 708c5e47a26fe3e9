import networkx as nx
import pytest

import wcycle_neo4j as wcy
from wcycle_neo4j.report.page import write_report

ODD_IDS = {
    "Valjean": "<script>alert(1)</script>",
    "Enjolras": "$x^$",
    "Marius": "=1+1",
    "Combeferre": "冉阿让",
    "Courfeyrac": "long" * 60,
    "Cosette": "007",
}
ODD_TEXT = '</title><img src=x onerror="alert(1)"> $x^$ 悲惨世界 {{ 7 * 7 }}' + "w" * 80


@pytest.fixture(scope="session")
def odd_ids():
    return set(ODD_IDS.values())


@pytest.fixture(scope="session")
def odd_text():
    return ODD_TEXT


@pytest.fixture(scope="session")
def novel():
    """Les Misérables, with ids that HTML, mathtext or a spreadsheet would take for code."""
    return wcy.evaluate(nx.relabel_nodes(nx.les_miserables_graph(), ODD_IDS), top=12)


@pytest.fixture(scope="session")
def novel_page(novel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "mine.txt").write_text("keep me")
    return write_report(novel, folder, name=ODD_TEXT, command=f"wcycle evaluate {ODD_TEXT}")
