import json
import re
import shlex

import networkx as nx
import pandas as pd
from support import create_people, run_wcycle

import wcycle_neo4j as wcy

GRAPH = nx.les_miserables_graph()


def test_a_stored_network_is_drawn_exported_and_compared_with_a_pagerank_of_gds(wcycle, db, name, tmp_path):
    db.import_network(GRAPH, name)
    scores, chosen = db.score(name), db.select_group(name, 3, beta=0.02, within=2)
    db.cypher("CALL gds.graph.project($name, $name, {LINK: {orientation: 'UNDIRECTED'}})", {"name": name})
    db.cypher("CALL gds.pageRank.write($name, {writeProperty: 'pagerank'})", {"name": name}, write=True)
    db.cypher("CALL gds.graph.drop($name) YIELD graphName RETURN 1", {"name": name})

    wcycle("draw", name, "--by", "selected", "--out", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    data = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])
    assert [data["ids"][data["ranks"].index(rank)] for rank in (1, 2, 3)] == chosen.nodes
    assert "β = 0.02 and μ = 0.5, within 2 steps" in page
    assert (
        "Run: wcycle protect"
        in wcycle("draw", name, "--by", "protected", "--out", tmp_path / "a.html", status=2).stderr
    )

    wcycle("export", name, "--out", tmp_path / "a.graphml")
    nodes = pd.DataFrame.from_dict(dict(nx.read_graphml(tmp_path / "a.graphml").nodes(data=True)), "index")
    assert set(nodes) == {*scores, "pagerank", "selected_rank", "selected_gain"}
    assert nodes["selected_rank"].dropna().sort_values().index.tolist() == chosen.nodes
    assert nodes["wbc"].to_dict() == scores["wbc"].to_dict()

    groups = db.evaluate(name, compare="pagerank", top=3, runs=2, stability=False, protection=False)["groups"]
    assert groups.query("group == 'pagerank'")["id"].tolist() == nodes["pagerank"].nlargest(3).index.tolist()


def test_an_own_graph_is_exported_with_its_properties_and_prefixed_scores(db, name, tmp_path):
    create_people(db, name, "abc", [("a", "b", 1), ("b", "c", 2), ("c", "a", 3)])
    db.cypher(
        f"MATCH (n:{name} {{name: 'a'}}) SET n.tags = ['x'], n.born = date('2000-01-02'), n.wd = 'mine'", write=True
    )
    people = wcy.Subgraph(name, "KNOWS", weight="calls", id="name", prefix="our_")
    db.score(people, "wd")
    table = pd.read_csv(db.export(people, tmp_path / "a.csv")).set_index("id")
    assert table.loc["a"].to_dict() == {"born": "2000-01-02", "tags": '["x"]', "wd": "mine", "our_wd": 4}
    assert "whole network, 3 nodes" in db.draw(people).notes[-1]


def test_a_file_in_place_of_a_name_gets_the_command_that_imports_it(wcycle, name, tmp_path):
    (file := tmp_path / "my folder" / f"{name}.csv").parent.mkdir()
    file.write_text("source,target\na,b\nb,c\n")
    wcycle(*shlex.split(wcycle("select", file, status=2).stderr.rpartition(": wcycle ")[2]))
    assert f"stored as {name!r}" in wcycle("select", file, status=2).stderr


def test_help_has_topics_with_the_common_options_first():
    sections = re.split(r"(?m)^(\w[\w ]+):\n", run_wcycle("run", "--help").stdout)[1:]
    options = {
        title: re.findall(r"(?m)^  (--[\w-]+)", text) for title, text in zip(sections[::2], sections[1::2], strict=True)
    }
    assert list(options)[:2] == ["Arguments", "Options"]
    assert {"--sample", "--top", "--weight", "--directed"} <= set(options["Options"])
    assert "--sheet" in options["Reading the file"] and max(map(len, options.values())) <= 12
