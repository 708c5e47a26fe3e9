import json
import os
import re
import shlex

import own_graphs
import pytest
from own_graphs import check_route, everything, routes

import wcycle_neo4j as wcy
from wcycle_neo4j.database import jobs


@pytest.fixture
def people(db, name):
    own_graphs.create(db, name)
    return wcy.Subgraph(name, "MAILS", id="name")


def test_labels_types_conditions_and_queries(db, name, people):
    for subgraph, edges in routes(name):
        check_route(db, name, subgraph, edges)


@pytest.mark.parametrize("orientation", ["NATURAL", "UNDIRECTED"])
def test_a_projection_is_read_as_it_is_and_left_in_place(db, name, people, orientation, caplog):
    kinds = {kind: {"orientation": orientation, "properties": "weight"} for kind in ("CALLS", "MAILS")}
    db.cypher(
        "CALL gds.graph.project($name, [$name, $name + 'Firm'], $kinds) YIELD graphName", {"name": name, "kinds": kinds}
    )
    projected = wcy.Subgraph(name, projection=name, id="name")
    check_route(db, name, projected, "ab3 bc3 ac4 cd7")
    assert re.search("Left out (2 of the 7|4 of the 14) relationships", caplog.text)
    check_route(
        db, name, wcy.Subgraph([name, f"{name}Firm"], projection=name, id="name", where="weight > 3"), "ac4 aX5 bX6 cd7"
    )
    assert db.network(wcy.Subgraph(name, projection=name, directed=True)).arc_count == (
        4 if orientation == "NATURAL" else 8
    )
    db.cypher("CALL gds.graph.drop($name) YIELD graphName", {"name": name})
    with pytest.raises(wcy.InputError, match="Unknown projection"):
        db.score(projected)


def test_what_is_left_out_is_counted_and_a_bipartite_graph_gets_its_query(wcycle, db, name, people, caplog):
    db.network(wcy.Subgraph(name, "CALLS"))
    assert (
        f"Left out 2 of the 5 'CALLS' relationships of these nodes, since the other end has another label. "
        f"`label=['{name}', '{name}Firm']`" in caplog.text
    )
    refusal = wcycle("run", "--label", name, "--relationship", "ACTED_IN", status=2).stderr
    wcycle("score", "--label", name, "--id", "name", "--prefix", "co_", *shlex.split(refusal.splitlines()[-1]))
    group = json.loads(wcycle("top", "--label", name, "--by", "wd", "--top", "all", "--format", "json").stdout)
    assert {row["id"]: row["wd"] for row in group} == {"a": 3, "b": 3, "c": 2, "d": 0}
    assert db.query("top_k", label=name, by="wd", k=1)["id"].tolist() == ["a"]
    both = [
        "--label",
        name,
        "--label",
        f"{name}Firm",
        "--relationship",
        "CALLS",
        "--relationship",
        "MAILS",
        "--id",
        "name",
    ]
    assert json.loads(wcycle("run", *both, "--by", "wd", "--top", "1", "--format", "json").stdout)[0]["wd"] == 14
    assert len(db.query("group_links", label=[name, f"{name}Firm"], percent=100).dropna()) == 7


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("MATCH (a:{})-->(b) SET a.x = 1 RETURN a AS source, b AS target", "must only read"),
        ("MATCH (a:{})-->(b) RETURN a, b", "returns 'a', 'b'"),
        ("MATCH (a:{})-->(b) RETURN a.name AS source, b.name AS target", "must return nodes"),
        ("MATCH (a:{})-->(b) RETURN 'a' AS source, b AS target", "must return nodes"),
        (
            "MATCH (a:{})-[:MAILS]->(b) RETURN a AS source, b AS target, 'x' AS weight",
            "from 'a' to 'b': the weight is text",
        ),
        ("MATCH (a:{})-[:ACTED_IN]->(b) RETURN a AS source, b AS target", "None of the 6 rows"),
        ("MACTH (a:{})", "rejected the query"),
    ],
)
def test_a_faulty_query_is_named_and_changes_nothing(db, name, people, query, message):
    before = everything(db, name)
    with pytest.raises(wcy.InputError, match=message):
        db.score(wcy.Subgraph(name, edges=query.format(name), id="name"))
    assert everything(db, name) == before


def test_no_outdated_result_is_served_as_current(db, name, people, caplog):
    db.score(people, "wcycle,wbc", basis="max-tree", length="hops")
    db.select_group(people, 1, model="threshold", exclude=["a"])
    quick = [lambda: db.top(people), lambda: db.query("top_k", label=name), lambda: db.scores(people), db.list]
    whole = [
        lambda: db.spread(people, beta=0.1),
        lambda: db.cycles(people),
        lambda: db.select_group(people, 1, beta=0.1, write=False),
    ]

    def warnings(commands):
        caplog.clear()
        for command in commands:
            command()
        return [record.message for record in caplog.records if f"(:{name}) has changed" in record.message]

    assert not warnings(quick + whole)
    db.cypher(f"MATCH (:{name})-[r:MAILS]->() SET r.weight = r.weight + 1", write=True)
    assert len(warnings(whole)) == len(whole)
    db.cypher(
        f"MATCH (a:{name} {{name: 'a'}}), (d:{name} {{name: 'd'}}) CREATE (a)-[:MAILS {{weight: 1}}]->(d)", write=True
    )
    said = warnings(quick)
    assert len(said) == len(quick)
    assert not db.describe(people)["current"]
    for line in said[0].splitlines()[1:]:
        eval(line.strip(), {"db": db, "Subgraph": wcy.Subgraph})
    assert not warnings(quick + whole)
    made_with = db.scores(people).attrs["options"]
    assert (made_with["wcycle"]["basis"], made_with["wbc"]["length"]) == ("max-tree", "hops")
    assert db.top(people, by="selected")["id"].tolist() != ["a"]


def test_an_edited_imported_network_is_noticed_too(db, name, caplog):
    db.import_network(own_graphs.weighted(("a", "b", 1), ("b", "c", 1)), name)
    db.score(name, "wd")
    db.cypher(f"MATCH (:{name} {{id: 'a'}})-[r]->() DELETE r", write=True)
    db.top(name, by="wd")
    assert f"db.score('{name}', indicators='wd')" in caplog.text


def test_recorded_options_yield_to_given_ones_and_no_scores_go_unremarked(wcycle, db, name, people, caplog):
    db.score(wcy.Subgraph(name, ["CALLS", "MAILS"], id="name", duplicates="max"), "wd")
    assert db.network(wcy.Subgraph(name)).weights[0] == 2
    assert db.network(wcy.Subgraph(name, duplicates="sum")).weights[0] == 3
    assert "other options" in wcycle("top", "--label", name, "--by", "wd", "--duplicates", "sum", status=2).stderr
    with pytest.raises(wcy.InputError, match="Nothing was changed"):
        db.drop(wcy.Subgraph(name, "NO_SUCH_TYPE"))
    db.score(people, "wd")
    assert re.search(r"replaces the scores .* by `relationship=\('CALLS', 'MAILS'\)`.*`prefix`", caplog.text)
    db.drop(people)
    for prefix in ("x_", "y_"):
        db.score(wcy.Subgraph(name, "MAILS", prefix=prefix), "wd")
    with pytest.raises(wcy.InputError, match="several sets of scores"):
        db.top(wcy.Subgraph(name), by="wd")


def test_a_score_lands_only_on_the_node_that_it_was_read_from(db, name, people, monkeypatch, caplog):
    """As if the server had given a's element id to another node."""

    def compute_meanwhile(*arguments):
        db.cypher(f"MATCH (n:{name} {{name: 'a'}}) SET n.name = 'another'", write=True)
        return compute(*arguments)

    compute = jobs.compute
    monkeypatch.setattr(jobs, "compute", compute_meanwhile)
    db.score(people, "wd")
    assert db.cypher(f"MATCH (n:{name}) WHERE n.wd IS NULL RETURN n.name").iloc[:, 0].tolist() == ["another"]
    assert "1 node left the graph" in caplog.text


def test_the_server_speaks_the_language_that_the_run_is_for(db):
    if os.environ.get("WCYCLE_TEST_LANGUAGE") == "CYPHER_25":
        assert db.cypher("LET x = 1 RETURN x").iloc[0, 0] == 1
    else:
        assert db.cypher("CYPHER 5 RETURN 1").iloc[0, 0] == 1


def test_nodes_outside_a_projection_lose_their_earlier_scores(db, name, people, caplog):
    db.score(people, "wd")
    db.cypher(
        f"MATCH (a:{name} {{name: 'a'}})-[:MAILS]->(b) RETURN gds.graph.project($name, a, b).nodeCount", {"name": name}
    )
    db.score(wcy.Subgraph(name, projection=name, id="name"), "wd")
    assert "2 nodes of" in caplog.text
    assert db.top(wcy.Subgraph(name), "all", by="wd", show="name")["name"].tolist() == ["a", "b"]
    db.drop(wcy.Subgraph(name))
    db.cypher("CALL gds.graph.drop($name) YIELD graphName", {"name": name})


def test_a_group_on_other_edges_goes_out_of_date_by_itself(db, name, people, caplog):
    db.score(people, "wd")
    db.select_group(wcy.Subgraph(name, "CALLS", id="name"), 1, beta=0.1)
    db.cypher(
        f"MATCH (a:{name} {{name: 'a'}}), (d:{name} {{name: 'd'}}) CREATE (a)-[:CALLS {{tags: [1]}}]->(d)", write=True
    )
    db.top(wcy.Subgraph(name, weight="weight"), by="wd")
    assert "has changed" not in caplog.text
    db.top(people, by="selected")
    assert "relationship='CALLS'" in caplog.text.partition("has changed")[2]
    with pytest.raises(wcy.InputError, match="holds lists"):
        db.network(wcy.Subgraph(name, "CALLS", unweighted=True, where="tags != 1"))
