"""Python's errors and help speak of parameters, and the command line's of options."""

import ast
import inspect
import re
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
import typer
from support import run_wcycle

import wcycle_neo4j as wcy
from wcycle_neo4j.cli.app import app
from wcycle_neo4j.errors import flag_of

PACKAGE = Path(wcy.__file__).parent
# Python has no way into these, or their flags are those of Java and neo4j-admin.
ONLY_COMMANDS = {"cli", "paper", "server", "bulk"}
CLASSES = [value for name in wcy.__all__ if inspect.isclass(value := getattr(wcy, name))]
FUNCTIONS = [
    *(value for name in wcy.__all__ if inspect.isfunction(value := getattr(wcy, name))),
    *(
        method
        for kind in CLASSES
        for name, method in inspect.getmembers(kind, inspect.isfunction)
        if name in vars(kind) and not name.startswith("_")
    ),
    wcy.Network,
    wcy.Subgraph,
]


def syntax():
    for path in PACKAGE.rglob("*.py"):
        if not ONLY_COMMANDS & set(path.relative_to(PACKAGE).parts):
            yield from ((path, node) for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def test_no_message_spells_an_option_out():
    docstrings = {
        (path, node.value.lineno)
        for path, node in syntax()
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    }
    texts = [(path, node) for path, node in syntax() if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    spelled = [(path, node.lineno) for path, node in texts if re.search(r"(?<![\w-])--[a-z]", node.value)]
    assert not set(spelled) - docstrings


def test_every_option_that_a_message_names_exists_in_both_worlds():
    calls = [node for _, node in syntax() if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "option"]
    named = {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    commands = typer.main.get_command(app).commands.values()
    flags = {flag for command in commands for parameter in command.params for flag in parameter.opts}
    parameters = {name for function in FUNCTIONS for name in inspect.signature(function).parameters}
    assert len(named) > 30
    assert not {flag_of(name) for name in named} - flags
    assert named - parameters == {"param"}


def test_one_fault_in_both_spellings(tmp_path):
    (tmp_path / "edges.csv").write_text("a,b,-1\nb,c,2\n")
    assert "Use --negative drop or" in run_wcycle("inspect", tmp_path / "edges.csv", status=2).stderr
    with pytest.raises(wcy.InputError, match="Use `negative='drop'` or"):
        wcy.read_network(tmp_path / "edges.csv")


def test_remedies_for_a_table_or_a_graph_can_be_followed():
    table = pd.DataFrame({"source": ["a"], "target": ["b"], "weight": ["1,200"]})
    with pytest.raises(wcy.InputError, match=r"`decimal='.'` for the second.*Network.from_pandas"):
        wcy.scores(table)
    assert wcy.Network.from_pandas(table, decimal=".").total_weight == 1200
    with pytest.raises(wcy.InputError, match=r"`negative='abs'`.*Network.from_networkx"):
        wcy.scores(nx.Graph([(1, 2, {"weight": -1})]))


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
def test_help_explains_every_parameter_and_the_result(function):
    text, signature = inspect.getdoc(function), inspect.signature(function)
    described = {
        name for names in re.findall(r"(?m)^\*{0,2}([\w, ]+)( : .*)?\n    \w", text) for name in names[0].split(", ")
    }
    assert set(signature.parameters) - {"self"} <= described
    assert signature.return_annotation in (None, "None") or "Returns\n-------" in text


def test_no_two_modules_share_a_name():
    names = [path.stem for path in PACKAGE.rglob("[!_]*.py")]
    assert len(names) == len(set(names))
