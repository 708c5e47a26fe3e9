import json

import pandas as pd
import pytest

import wcycle_neo4j as wcy

TIES = "Source,Target,km\n1,2,1\n2,3,1\n3,1,100\n"
PEOPLE = "Id,name,price,wd,position\n1,Ann,2,x,nurse\n2,<b>Bob</b>,3,y,\n3,Cy,1.5,z,cook\n"


@pytest.fixture
def files(tmp_path):
    for name, text in (("ties.csv", TIES), ("people.csv", PEOPLE)):
        (tmp_path / name).write_text(text)
    return tmp_path / "ties.csv", tmp_path / "people.csv"


def test_importing_again_adds_properties_and_overwrites_neither_ours_nor_the_users(db, name, files, caplog):
    db.import_network(wcy.read_network(files[0]), name)
    scores = db.score(name, "wd")
    db.cypher(f"MATCH (n:{name} {{id: '1'}}) SET n.price = 'mine'", write=True)
    assert not db.import_network(wcy.read_network(files[0], node_table=files[1]), name)
    assert "'price' of your own" in caplog.text
    assert db.scores(name).equals(scores)
    assert db.top(name, 1, by="wd", show="name,node_wd,node_position,price").iloc[0].tolist() == [
        1,
        "1",
        "Ann",
        "x",
        "nurse",
        "mine",
        101,
    ]
    assert list(db.network(name).node_properties) == ["name", "node_wd", "node_position"]
    with pytest.raises(wcy.InputError, match="node properties 'price'"):
        db.drop(name)
    db.cypher(f"MATCH (n:{name}) REMOVE n.price", write=True)
    db.import_network(wcy.read_network(files[0], node_table=pd.DataFrame({"id": [1], "name": ["Anna"]})), name)
    assert db.node_properties(name, "name")["name"].tolist() == ["Anna", None, None]
    db.drop(name)


def test_commands_show_properties_pay_prices_and_remember_the_inversion(wcycle, db, name, files, tmp_path):
    def printed(*arguments):
        return json.loads(wcycle(*arguments, "--show", "name", "--format", "json").stdout)

    reading = [files[0], "--node-table", files[1], "--invert-weights", "--by", "wbc", "--top", "1"]
    stored = printed("run", *reading, "--name", name)
    assert stored == printed("run", *reading, "--no-write") == printed("top", name, "--by", "wbc", "--top", "1")
    assert [(row["name"], row["wbc"]) for row in stored] == [("<b>Bob</b>", 1)]
    assert printed("select", name, "--budget", "1.5", "--cost", "price", "--beta", "0.1")["members"][0]["name"] == "Cy"
    assert printed("spread", name, "--by", "selected", "--beta", "0.1", "--per-node")[0] == {
        "id": "3",
        "name": "Cy",
        "probability": 1,
    }
    page = wcy.write_report(db.evaluate(name, show="name", beta=0.1, runs=10), tmp_path / "report").read_text()
    assert "&lt;b&gt;Bob&lt;/b&gt; (2)" in page
    with pytest.raises(wcy.InputError, match="Did you mean 'name'"):
        db.top(name, show="nmae")
