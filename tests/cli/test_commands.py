import csv
import json
import subprocess
import sys

import networkx as nx
import pytest
from graphs import wcycle_of
from support import run_wcycle

import wcycle_neo4j as wcy

EDGES = "source,target,weight\n007,b,1\nb,c,2\nc,007,3\nc,d,9\n"


@pytest.fixture
def file(tmp_path, name):
    path = tmp_path / f"{name}.csv"
    path.write_text(EDGES)
    return path


def test_run_prints_the_samples_group(wcycle):
    graph = nx.les_miserables_graph()
    expected = wcycle_of(graph, nx.cycle_basis(graph))
    rows = json.loads(wcycle("run", "--sample", "--format", "json").stdout)
    assert [row["id"] for row in rows] == sorted(expected, key=expected.get, reverse=True)[:3]
    assert list(rows[0]) == ["rank", "id", "wcycle", "wd", "wh", "wc", "wbc", "rw2"]


def test_step_by_step(wcycle, file, name):
    assert "4 nodes, 4 edges" in wcycle("import", file).stderr
    assert "already stored" in wcycle("import", file).stderr
    assert "--replace" in wcycle("import", file, "--unweighted", status=2).stderr
    wcycle("score", name, "--indicators", "wcycle,wd", "--basis", "max-tree")
    assert wcycle("top", name, "--by", "wd", "--top", "2", "--format", "csv").stdout.splitlines() == [
        "rank,id,wcycle,wd",
        "1,c,6.0,14.0",
        "2,d,0.0,9.0",
    ]
    (cycle,) = json.loads(wcycle("cycles", name, "--node", "007", "--format", "json").stdout)
    assert (cycle["weight"], sorted(cycle["nodes"])) == (6, ["007", "b", "c"])
    node = wcycle("query", "node_scores", "--param", f"label={name}", "--param", "node=007")
    assert node.stdout.splitlines()[1].split() == ["wcycle", "6", "1", "2"]
    assert name in wcycle("list").stdout
    wcycle("drop", name)
    assert "Unknown network" in wcycle("top", name, status=2).stderr


def test_own_cypher_from_a_file_with_parameters(wcycle, tmp_path):
    (tmp_path / "q.cypher").write_text("RETURN $n + 1 AS sum, $text AS text;\n", encoding="utf-16")
    done = wcycle("query", "--file", tmp_path / "q.cypher", "--param", "n=2", "--param", "text=007", "--format", "json")
    assert json.loads(done.stdout) == [{"sum": 3, "text": "007"}]
    assert "--write" in wcycle("query", "--cypher", "CREATE ()", status=2).stderr


def test_a_forest_says_why(wcycle, file):
    file.write_text("a b 1\nb c 2\n")
    done = wcycle("run", file, "--top", "all", "--format", "json")
    assert [row["wcycle"] for row in json.loads(done.stdout)] == [0, 0, 0]
    assert "forest" in done.stderr


@pytest.mark.parametrize(
    ("content", "arguments", "named"),
    [
        ("", [], "empty"),
        (EDGES + "e\n", [], "line 6"),
        *[(EDGES + f"e,f,{weight}\n", [], "line 6") for weight in ("heavy", "NaN", "inf", "-1")],
        (EDGES, ["--top", "0"], "--top"),
        (EDGES, ["--top", "150%"], "--top"),
        (EDGES, ["--indicators", "wcycle,page"], "'page'"),
        (EDGES, ["--by", "page"], "--by"),
        (EDGES, ["--name", "WCycleNode"], "reserved"),
        (EDGES, ["--bogus"], "--bogus"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(wcycle, db, file, content, arguments, named):
    everything = "MATCH (n) RETURN count(n), collect(n.revision)"
    before = db.cypher(everything).values.tolist()
    file.write_text(content)
    done = wcycle("run", file, "--replace", *arguments, status=2)
    assert named in done.stderr.split("Error: ")[1]
    assert len(done.stderr.split("Error: ")[1].splitlines()) <= 2
    assert done.stdout == ""
    assert db.cypher(everything).values.tolist() == before


def test_ids_stay_text_in_terminals_and_spreadsheets(wcycle, db, name):
    ids = ["=SUM(A1)", "[bold red]x[/]", "\x1b[31mred", "-5", "@cmd"]
    db.import_network(nx.cycle_graph(ids), name)
    db.score(name, "wcycle")
    table = wcycle("top", name, "--top", "all").stdout
    assert "[bold red]x[/]" in table
    assert "\x1b" not in table
    rows = csv.DictReader(wcycle("top", name, "--top", "all", "--format", "csv").stdout.splitlines())
    assert [row["id"] for row in rows] == ["'=SUM(A1)", *ids[1:4], "'@cmd"]
    assert [row["id"] for row in json.loads(wcycle("top", name, "--top", "all", "--format", "json").stdout)] == ids


def test_inspect_needs_no_server(file, tmp_path):
    facts = json.loads(
        run_wcycle("inspect", file, "--format", "json", env={"WCYCLE_HOME": str(tmp_path / "home")}).stdout
    )
    assert (facts["nodes"], facts["edges"], facts["total_weight"]) == (4, 4, 15)
    assert not (tmp_path / "home").exists()


@pytest.mark.slow
def test_the_local_server_is_the_default(tmp_path):
    def local(*arguments):
        return run_wcycle(*arguments, env={"WCYCLE_HOME": str(tmp_path)})

    assert "not running" in local("server", "status").stdout
    try:
        assert "wcycle server stop" in local("list").stderr
        variables = dict(line.split("=", 1) for line in local("server", "env").stdout.splitlines())
        assert variables["NEO4J_PASSWORD"] not in local("server", "status").stdout
        with wcy.connect(variables["NEO4J_URI"], password=variables["NEO4J_PASSWORD"]) as database:
            assert database.list().empty
    finally:
        assert "Stopped" in local("server", "stop").stdout


def test_the_command_line_loads_no_heavy_library():
    heavy = "{'numpy', 'pandas', 'numba', 'neo4j'}"
    code = f"import sys, wcycle_neo4j.cli; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
