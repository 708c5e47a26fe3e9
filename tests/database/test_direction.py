import json

import pandas as pd
import pytest
from graphs import DIRECTED
from support import create_people

import wcycle_neo4j as wcy

# Ann is followed by all; Bob and Cy follow each other.
FOLLOWS = [["Bob", "Ann", 1.0], ["Cy", "Ann", 1.0], ["Di", "Ann", 1.0], ["Bob", "Cy", 0.25], ["Cy", "Bob", 0.5]]


def stored_format(db, name):
    return db.cypher("MATCH (r:WCycleNetwork {name: $name}) RETURN r.format_version", {"name": name}).iloc[0, 0]


@pytest.mark.parametrize("network", DIRECTED.values(), ids=DIRECTED)
def test_a_directed_network_comes_back_whole(db, name, network, caplog):
    assert db.import_network(network, name)
    assert db.network(name).checksum == network.checksum
    assert not caplog.text
    links = db.cypher(
        f"MATCH (a:{name})-[l]->(b) RETURN a.id AS source, b.id AS target, l.weight AS weight ORDER BY l.position"
    )
    assert links.to_dict() == network.to_pandas().to_dict()
    assert stored_format(db, name) == 2
    assert db.score(name).equals(wcy.scores(network.undirected))
    with pytest.raises(wcy.InputError, match="different network"):
        db.import_network(network.undirected, name)
    db.import_network(network.undirected, name, replace=True)
    assert stored_format(db, name) == 1


def test_an_own_graph_is_read_either_way_and_keeps_its_scores(db, name, caplog):
    flat = create_people(db, name, ["Ann", "Bob", "Cy", "Di"], FOLLOWS)
    scores = db.score(flat)
    assert caplog.text.count("looks directed") == 1
    turned = wcy.Subgraph(name, "KNOWS", reverse=True)
    assert db.select_group(turned, 1, model="cascade").nodes == ["Ann"]
    assert db.spread(turned, by="selected", model="cascade").mean == 4
    assert db.spread(wcy.Subgraph(name, "KNOWS", directed=True), by="wd", top=1, model="cascade").mean == 1
    assert db.scores(flat).equals(scores)
    # An earlier release would take that group for one of the undirected graph.
    assert stored_format(db, str(flat)) == 2

    db.score(wcy.Subgraph(name, "KNOWS", "calls", "name", reverse=True), "wd_out")
    assert stored_format(db, str(flat)) == 2
    recorded = wcy.Subgraph(name, "KNOWS")
    assert db.scores(recorded).drop(columns="wd_out").equals(scores)
    assert db.query("top_k", label=name, by="wd_out", k=1)["id"].tolist() == ["Ann"]
    with pytest.raises(wcy.InputError, match="other options"):
        db.top(wcy.Subgraph(name, "KNOWS", directed=True), by="wd_out")

    caplog.clear()
    db.score(wcy.Subgraph(name, "KNOWS", "calls", "name", directed=False), "wd")
    assert not db.network(recorded).directed
    assert db.top(recorded, by="selected")["id"].tolist() == ["Ann"]
    assert "chosen anew" in db.evaluate(recorded, runs=2, stability=False, beta=0.1).notes[0]
    assert "looks directed" not in caplog.text
    db.select_group(recorded, 1, beta=0.1)
    assert stored_format(db, str(flat)) == 1


def test_the_commands_obey_direction_model_and_deadline(wcycle, db, name, tmp_path):
    file = tmp_path / "follows.csv"
    pd.DataFrame([*FOLLOWS, ["Ed", "Di", 1], ["Di", "Ed", 0.1]], columns=["from", "to", "weight"]).to_csv(
        file, index=False
    )
    facts = json.loads(wcycle("inspect", file, "--reverse", "--format", "json").stdout)
    assert (facts["edges"], facts["arcs"]) == (5, 7)
    group = json.loads(wcycle("run", file, "--reverse", "--name", name, "--top", "all", "--format", "json").stdout)
    assert {row["id"]: row["wd_out"] for row in group}["Ann"] == 3
    assert db.query("no_cycle", label=name).to_numpy().tolist() == [["Di", 2], ["Ed", 1]]
    model = ["--model", "cascade", "--within", "1"]
    chosen = wcycle("select", name, "--top", "1", *model, "--format", "json")
    assert "Model: cascade" in chosen.stderr
    assert json.loads(chosen.stdout)["comparison"][0]["spread"] == 4
    steps = wcycle("spread", name, "--by", "selected", "--model", "cascade", "--per-step", "--format", "csv").stdout
    assert steps.split() == ["step,mean", "0,1.0", "1,4.0", "2,5.0"]
    wcycle("evaluate", name, *model, "--out", tmp_path / "report", "--no-stability")
    page = (tmp_path / "report" / "index.html").read_text()
    for text in (
        "WD out",
        "within 1 step",
        "Spread step by step",
        "Your stored selection is for cascade",
        "gain at most",
    ):
        assert text in page
    assert "Spread by infection rate" not in page
