"""Runs the examples, and the commands and code of the README and of docs/."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest
import typer
from support import create_people

import wcycle_neo4j as wcy
from wcycle_neo4j.cli.app import app
from wcycle_neo4j.database.queries import shipped_queries

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These take a minute, a server or a cluster of their own, and have their own tests. Here they are only parsed.
ONLY_PARSED = re.compile(r"wcycle (reproduce|server)|--scheduler")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.fixture(scope="module", autouse=True)
def workplace(server, db, tmp_path_factory):
    """The files and graphs that the pages speak of."""
    folder, graph = tmp_path_factory.mktemp("manual"), nx.les_miserables_graph()
    flights = nx.relabel_nodes(graph, {"Valjean": "JFK", "Marius": "LAX"})
    wcy.Network.from_networkx(flights).to_pandas().to_csv(folder / "flights.csv", index=False)
    (folder / "follows.csv").write_text("follower,followed\n" + "".join(f"{a},{b}\n" for a, b in graph.edges))
    (folder / "hubs.txt").write_text("JFK\nLAX\n")
    met = [f"{a},{b},2024-03-{1 + row % 28:02}\n" for row, (a, b) in enumerate(3 * list(graph.edges))]
    (folder / "contacts.csv").write_text("source,target,time\n" + "".join(met))
    create_people(db, "Person", graph, list(graph.edges(data="weight")))
    db.import_network(graph, "LesMiserables")
    db.score("LesMiserables")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for key, value in server.environment().items():
            patch.setenv(key, value)
        yield


def run_line(line):
    words = shlex.split(line, comments=True)[1:]
    if ONLY_PARSED.search(line):
        command = typer.main.get_command(app)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        command.make_context("wcycle", words)
    else:
        assert not app(words, standalone_mode=False)


def run_script(monkeypatch, path, *arguments):
    monkeypatch.setattr(sys, "argv", [path, *arguments])
    runpy.run_path(str(ROOT / path), run_name="__main__")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_and_code_run_and_links_lead_somewhere(page, capsys):
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("wcycle "):
            run_line(line)
        elif line.startswith("python import_scripts/"):
            script, *arguments = shlex.split(line)[1:]
            subprocess.run([sys.executable, ROOT / script, *arguments], check=True)
    for block in blocks(page, "console"):
        command, _, shown = block.partition("\n")
        capsys.readouterr()
        run_line(command.removeprefix("$ "))
        assert capsys.readouterr().out == shown
    exec("".join(blocks(page, "python")), {})
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_every_public_name_command_and_query_is_in_the_manual():
    pages = {page.stem: page.read_text(encoding="utf-8") for page in PAGES}
    methods = [name for name in dir(wcy.Database) if not name.startswith("_")]
    commands = typer.main.get_command(app).commands
    for page, names in (("python", [*wcy.__all__, *methods]), ("commands", commands), ("queries", shipped_queries())):
        assert [name for name in names if f"`{name}" not in pages[page]] == []


def test_example_score_networkx(monkeypatch, capsys):
    run_script(monkeypatch, "examples/score_networkx.py")
    assert re.search(r"(?s)Enjolras.*Valjean.*They reach \d", capsys.readouterr().out)


def test_example_score_in_neo4j(monkeypatch, capsys, db):
    run_script(monkeypatch, "examples/score_in_neo4j.py", "Person", "KNOWS", "calls", "name")
    assert capsys.readouterr().out.split()[-3:] == ["on_no_cycle", "0", "18"]
    assert db.cypher("MATCH (n:Person) RETURN count(n), count(n.example_wcycle)").values.tolist() == [[77, 0]]


def test_example_compare_and_select(monkeypatch, capsys):
    run_script(monkeypatch, "examples/compare_and_select.py", "flights.csv", "example")
    assert "selected nodes reach" in capsys.readouterr().out
    assert Path("example/index.html").exists()


def test_example_co_actors(monkeypatch, capsys, db):
    run_script(monkeypatch, "examples/co_actors.py")
    # The four of The Matrix have 5, 4, 4 and 4 ties.
    assert re.search(r"The Matrix +17\.0", capsys.readouterr().out)
    assert db.cypher("MATCH (n:ExampleActor) RETURN n").empty


def test_example_protect_contacts(monkeypatch, capsys):
    run_script(monkeypatch, "examples/protect_contacts.py")
    assert re.search(r"1 +porter", capsys.readouterr().out)
