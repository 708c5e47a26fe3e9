import json

import networkx as nx
import pytest

import wcycle_neo4j as wcy

GRAPH = nx.les_miserables_graph()


def test_a_selection_is_stored_shown_and_replaced(wcycle, db, name, tmp_path):
    db.import_network(GRAPH, name)
    (tmp_path / "out.txt").write_text("Valjean\nMarius\n")
    arguments = ["--top", "6", "--include", "Myriel,Fantine", "--exclude", tmp_path / "out.txt", "--format", "json"]
    printed = json.loads(wcycle("select", name, *arguments).stdout)
    nodes = wcy.select_group(GRAPH, 6, include=["Myriel", "Fantine"], exclude=["Valjean", "Marius"]).nodes
    assert [member["id"] for member in printed["members"]] == nodes
    assert [row["group"] for row in printed["comparison"]] == ["selected", "wcycle", "random"]
    assert db.query("selected_group", label=name).to_dict("records") == printed["members"]
    assert "not the paper's" in wcycle("top", name, "--by", "selected").stderr
    assert json.loads(wcycle("spread", name, "--by", "selected", "--format", "json").stdout)[0]["size"] == 6
    assert list(db.evaluate(name, top=6, stability=False)["groups"].query("group == 'selected'")["id"]) == nodes

    smaller = db.select_group(name, 2).nodes
    assert (
        list(db.cypher(f"MATCH (n:{name} WHERE n.selected_rank > 0) RETURN n.id ORDER BY n.selected_rank")["n.id"])
        == smaller
    )
    db.drop(name)


def test_a_node_property_as_the_cost(db, name):
    db.import_network(GRAPH, name)
    db.cypher(f"MATCH (n:{name}) SET n.fee = size(n.id)", write=True)
    expected = wcy.select_group(GRAPH, budget=30, cost={node: len(node) for node in GRAPH})
    assert db.select_group(name, budget=30, cost="fee").nodes == expected.nodes
    with pytest.raises(wcy.InputError, match="Did you mean 'fee'"):
        db.select_group(name, budget=30, cost="fees")
    assert list(db.top(name, by="selected")["id"]) == expected.nodes


def test_the_ensembles_columns_come_and_go_with_it(wcycle, db, name):
    done = wcycle("run", "--sample", "--name", name, "--basis", "ensemble", "--walks", "100", "--seed", "5")
    assert "100 walks" in done.stderr
    assert db.scores(name).equals(wcy.scores(GRAPH, basis="ensemble", walks=100, rng=5))
    (advice,) = [line for line in wcycle("run", "--sample", "--name", name).stderr.splitlines() if "order" in line]
    assert "--basis ensemble" in advice
    assert "wcycle select" in advice
    assert db.cypher(f"MATCH (n:{name}) RETURN count(n.wcycle_error)").iloc[0, 0] == 0
