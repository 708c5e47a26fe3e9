import json
import re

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


def test_protect_stands_beside_a_selection_and_spread_judges_a_list(wcycle, db, name, tmp_path):
    db.import_network(nx.relabel_nodes(nx.path_graph(9), "n{}".format), name)
    db.score(name, "wcycle")
    selected = db.select_group(name, 1, beta=1).nodes
    chosen = json.loads(
        wcycle(
            "protect", name, "--top", "1", "--sources", "n0", "--exclude", "n1", "--beta", "1", "--format", "json"
        ).stdout
    )
    assert chosen["members"] == [{"rank": 1, "id": "n2", "gain": 7}]
    assert [(row["group"], row["spread"]) for row in chosen["comparison"][:2]] == [("protected", 2), ("nobody", 9)]
    assert db.top(name, by="selected")["id"].tolist() == selected
    assert db.query("protected_group", label=name).to_numpy().tolist() == [[1, "n2", 7]]
    (tmp_path / "staff.csv").write_text(wcycle("top", name, "--by", "protected", "--format", "csv").stdout)
    rows = json.loads(
        wcycle(
            "spread",
            name,
            "--from-random",
            "--protected",
            tmp_path / "staff.csv",
            "--beta",
            "1",
            "--runs",
            "9000",
            "--format",
            "json",
        ).stdout
    )
    assert [row["mean"] for row in rows[:2]] == pytest.approx([(2 * 2 + 6 * 6) / 9, 9], rel=0.03)
    assert db.spread(name, by="protected", from_random=True, beta=1, runs=9000).mean == rows[0]["mean"]
    twice = wcycle("spread", name, "--nodes", "n4", "--protected", "n2", "--protected", "n6", "--beta", "1")
    assert twice.stdout.splitlines()[1].split()[:3] == ["protected", "2", "3"]

    db.protect_group(name, 1, beta=1)
    evaluation = db.evaluate(name, top=1, beta=1, stability=False)
    assert evaluation["protected_group"]["id"].tolist() == ["n4"]
    page = wcy.write_report(evaluation, tmp_path).read_text()
    assert re.search(
        r"random node infects 9 on average. With 1 node protected, the group chosen for that leaves least: 3\.[56]",
        page,
    )
