"""`wcycle reproduce`, through a real Neo4j."""

import json
import re

import networkx as nx
import pandas as pd
import pytest
from support import run_wcycle

import wcycle_neo4j as wcy
from wcycle_neo4j.paper.dataset import FILE_NAMES
from wcycle_neo4j.paper.toy import toy_example


@pytest.mark.slow
def test_the_paper_from_its_files_to_the_page(wcycle, db, data_dir, tmp_path):
    db.import_network(wcy.read_network(data_dir / "paper" / "USAir.csv"), "Paper_USAir")
    users_own = db.score("Paper_USAir", "wcycle", basis="max-tree")["wcycle"]
    done = wcycle("reproduce", "--data", data_dir, "--out", tmp_path, "--runs", 100, "--format", "json")
    verdicts = {row["claim"]: row for row in json.loads(done.stdout)}
    assert {verdicts[claim]["verdict"] for claim in ("correlation", "overlap", "inner links", "distance")} == {"holds"}
    assert re.findall(r"(\w+ at \d%):", verdicts["similarity"]["exceptions"]) == [
        "Moreno_health at 1%",
        "Moreno_health at 2%",
        "Twitter at 1%",
    ]
    assert re.search(r"Collaboration: -[^;]*contradicted", verdicts["spread against random"]["exceptions"])
    assert len(db.top("Paper_USAir", "3%")) == 10
    assert db.scores("Paper_USAir")["wcycle"].equals(users_own)

    def differing(number):
        cells = pd.read_csv(tmp_path / "tables" / f"table{number}.csv").query("agreement == 'differs'")
        return list(cells["network"] + " " + cells["column"])

    assert differing(1) == ["USAir edges"]
    assert differing(3) == ["Bible wcycle", "Collaboration wcycle", "USAir wc", "USAir wbc"]

    page = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert '<td class="differs">2,126<small>≠ 2,136</small>' in page
    assert "100 for each setting; the paper used 300" in page
    assert "authors&#39; bytes" not in page
    assert page.count('<img src="data:image/') == 10
    links = re.findall(r'href="(?!data:)([^"]+)"', page)
    assert sum(link.endswith((".png", ".svg")) for link in links) == 20
    for link in links:
        assert f'id="{link[1:]}"' in page if link.startswith("#") else (tmp_path / link).stat().st_size, link


def test_a_users_network_of_the_same_name_stays(wcycle, db, name, tmp_path):
    for file in FILE_NAMES.values():
        (tmp_path / file).write_text("1,2,1\n2,3,1\n")
    db.import_network(nx.cycle_graph(5), f"{name}Bible")
    done = wcycle("reproduce", "--data", tmp_path, "--out", tmp_path / "out", "--name-prefix", name, status=2)
    assert "Not the authors' bytes: Bible.csv" in done.stderr
    assert re.search(r"already names a different network.*\n.*--name-prefix", done.stderr)
    assert "--replace" not in done.stderr
    assert db.network(f"{name}Bible").node_count == 5


def test_missing_files_are_named_before_any_work(tmp_path):
    assert "lacks Bible.csv" in run_wcycle("reproduce", "--data", tmp_path, "--out", tmp_path / "out", status=2).stderr
    assert not list(tmp_path.iterdir())


def test_the_toy_examples_sums_come_to_its_scores():
    sums = toy_example().subfigs[0].axes[1]
    texts = [text.get_text() for text in sums.texts]
    rows = {node: (working, float(score)) for node, working, score in zip(*[iter(texts)] * 3, strict=True)}
    assert rows.pop("G") == ("on no cycle", 0)
    assert rows["A"] == ("(7) / 3", 2.33)
    for working, score in rows.values():
        *weights, count = map(int, re.findall(r"\d+", working))
        assert sum(weights) / count == pytest.approx(score, abs=0.005)
