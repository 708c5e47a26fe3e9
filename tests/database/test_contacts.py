import json
import random
from datetime import UTC, datetime

import pandas as pd
import pytest
from contact_lists import random_contacts, timed

import wcycle_neo4j as wcy


@pytest.mark.parametrize("options", [{}, {"directed": True}, {"directed": None, "reverse": True}, {"unweighted": True}])
def test_contacts_come_back_whole_and_the_scores_are_those_of_the_sum(db, name, options, caplog, monkeypatch):
    monkeypatch.setattr("wcycle_neo4j.database.store.staging._CONTACTS_AT_ONCE", 50)
    network = timed([(a, b, t / 7, w) for a, b, t, w in random_contacts(12, 200, 90, random.Random(1))], **options)
    db.import_network(network, name)
    pd.testing.assert_frame_equal(db.network(name).to_pandas(), network.to_pandas())
    assert db.score(name).equals(wcy.scores(network.undirected))
    assert db.spread(name, [3], beta=0.1, duration=2).mean == wcy.spread(network, [3], beta=0.1, duration=2).mean
    assert db.cypher("MATCH (r:WCycleNetwork {name: $name}) RETURN r.format_version", {"name": name}).iloc[0, 0] == 2
    assert not db.import_network(network, name)
    assert "edited" not in caplog.text
    with pytest.raises(wcy.InputError, match="already names a different network"):
        db.import_network(network.summed, name)
    db.drop(name)


def test_from_a_file_to_both_groups_and_when_two_met(wcycle, db, name, tmp_path):
    rows = ["b,c,2024-01-02T10:00:00.25", "a,b,2024-01-03T10:00", "c,d,2024-01-04T10:00", "c,b,2024-01-01T08:00"]
    (tmp_path / "met.csv").write_text("\n".join(["from,to,when", *rows]))
    reading = tmp_path / "met.csv", "--time", "when", "--undirected"
    facts = json.loads(wcycle("inspect", *reading, "--format", "json").stdout)
    assert (facts["edges"], facts["contacts"], facts["total_weight"]) == (3, 4, 4)
    wcycle("import", *reading, "--name", name)
    met = db.query("contacts", label=name, node="c", partner="b")["time"].tolist()
    assert met == [datetime(2024, 1, 1, 8, tzinfo=UTC), datetime(2024, 1, 2, 10, 0, 0, 250_000, tzinfo=UTC)]
    assert db.query("contacts", label=name, node="a", partner="d").empty
    steps = wcycle("spread", name, "--nodes", "a", "--beta", "1", "--duration", "2d", "--per-step", "--format", "csv")
    assert steps.stdout.splitlines()[-1].startswith("2024-01-04")
    assert db.select_group(name, 1, beta=1, exclude=["b"]).nodes == ["c"]
    assert db.protect_group(name, 1, beta=1, sources=["b"], duration="9d").nodes == ["c"]

    db.cypher(f"MATCH (a:{name} {{id: 'a'}}), (d:{name} {{id: 'd'}}) CREATE (a)-[:LINK {{weight: 1}}]->(d)", write=True)
    with pytest.raises(wcy.InputError, match="link from 'a' to 'd': it needs a list of numbers in 'times'"):
        db.network(name)


@pytest.mark.parametrize(
    "time",
    [
        "day",
        "date({year: 2024, month: 1, day: day})",
        "localdatetime({year: 2024, month: 1, day: day})",
        "datetime({year: 2024, month: 1, day: day, timezone: 'Asia/Tokyo'})",
    ],
)
def test_a_graph_of_ones_own_keeps_its_times(db, name, time):
    db.cypher(
        f"""UNWIND [['b', 'c', 2], ['a', 'b', 10], ['c', 'd', 11], ['c', 'b', 1], ['a', 'd', 3]] AS row
        MERGE (a:{name} {{name: row[0]}}) MERGE (b:{name} {{name: row[1]}})
        WITH a, b, row[2] AS day CREATE (a)-[:MET {{at: {time}, day: day}}]->(b)""",
        write=True,
    )
    common = {"id": "name", "time": "at", "where": "day != 3", "directed": False}
    both_ways = f"MATCH (a:{name})-[r:MET]-(b) RETURN a AS source, b AS target, r.at AS at, r.day AS day"
    stored, derived = wcy.Subgraph(name, "MET", **common), wcy.Subgraph(name, edges=both_ways, **common)
    assert db.network(stored).checksum == db.network(derived).checksum
    assert len(db.network(stored).contacts.times) == 4
    db.score(stored, "wd")
    assert db.spread(wcy.Subgraph(name), ["a"], beta=1).mean == 2
    assert db.query("contacts", label=name, node="b", partner="c")["weight"].tolist() == [1, 1]
    db.score(wcy.Subgraph(name, "MET", weight="day", prefix="w_", **common), "wd")
    assert db.query("contacts", label=name, prefix="w_", node="b", partner="c")["weight"].tolist() == [1, 2]
    db.score(wcy.Subgraph(name, edges=both_ways, prefix="q_", **common), "wd")
    with pytest.raises(wcy.InputError, match="come from a query or a projection"):
        db.query("contacts", label=name, prefix="q_", node="b")
    assert db.top(wcy.Subgraph(name), 1, by="wd")["wd"].tolist() == [3]
