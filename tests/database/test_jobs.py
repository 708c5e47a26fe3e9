"""Commands on a stored graph read it once, and replace only what they were asked to."""

import json
import re
import shlex

import networkx as nx
import pandas as pd
import pytest
from support import create_people

import wcycle_neo4j as wcy
from wcycle_neo4j.database.graphs.imported_graph import ImportedGraph

GRAPH = nx.les_miserables_graph()
QUICK = {"runs": 2, "selected": False, "stability": False, "protection": False}


def everything_stored(db, label):
    nodes = db.cypher(f"MATCH (n:{label}) RETURN properties(n) ORDER BY elementId(n)")
    record = db.cypher("MATCH (r:WCycleNetwork) WHERE r.name CONTAINS $label RETURN properties(r)", {"label": label})
    return nodes.values.tolist(), record.values.tolist()


def test_evaluate_uses_its_own_length_and_keeps_the_stored_one(db, name, caplog):
    db.import_network(GRAPH, name)
    stored = db.score(name, "wbc", length="inverse")
    evaluation = db.evaluate(name, **QUICK)
    assert evaluation.scores["wbc"].equals(wcy.scores(GRAPH)["wbc"])
    assert "Computed wbc for this evaluation only" in caplog.text
    assert db.scores(name)["wbc"].equals(stored["wbc"])
    assert len(db.scores(name).columns) == 6


def test_evaluate_leaves_the_results_of_an_edited_network_or_of_other_options(db, name):
    people = create_people(db, name, GRAPH, list(GRAPH.edges(data="weight")))
    db.score(people, "wcycle,wd", basis="max-tree")
    before = everything_stored(db, name)
    unweighted = db.evaluate(wcy.Subgraph(name, "KNOWS", unweighted=True), **QUICK)
    assert unweighted.scores["wd"].to_dict() == dict(GRAPH.degree)
    db.cypher(f"MATCH (:{name} {{name: 'Napoleon'}})-[r]-() SET r.calls = 70", write=True)
    assert db.evaluate(people, **QUICK).scores["wd"]["Napoleon"] == 70
    assert everything_stored(db, name) == before


def test_a_selection_on_other_options_stands_beside_the_scores(db, name):
    people = create_people(db, name, GRAPH, list(GRAPH.edges(data="weight")))
    scores, plain = db.score(people, "wd"), wcy.Subgraph(name, "KNOWS", unweighted=True)
    chosen = db.select_group(plain, 3, precision=0.1)
    assert db.scores(wcy.Subgraph(name, "KNOWS")).equals(scores)
    assert (
        list(db.top(plain, by="selected")["id"]) == list(db.query("selected_group", label=name)["id"]) == chosen.nodes
    )


def test_ranking_by_a_stored_indicator_does_not_replace_it(wcycle, db, name):
    db.import_network(GRAPH, name)
    stored = db.score(name, "wcycle", basis="max-tree")["wcycle"]
    printed = json.loads(wcycle("score", name, "--indicators", "wd", "--by", "wcycle", "--format", "json").stdout)
    assert [row["id"] for row in printed] == wcy.top_group(wcy.wcycle(GRAPH))
    assert db.scores(name)["wcycle"].equals(stored)


@pytest.mark.parametrize("other_options", [[], ["--unweighted"]])
def test_the_command_that_a_refusal_suggests_works_and_keeps_the_rest(wcycle, db, name, other_options):
    people = create_people(db, name, GRAPH, list(GRAPH.edges(data="weight")))
    before = db.score(people, "wd")["wd"]
    refusal = wcycle("top", "--label", name, "--relationship", "KNOWS", "--by", "wh", *other_options, status=2).stderr
    stored = wcycle(*shlex.split(re.search("Run: wcycle (.*)", refusal)[1])).stderr
    assert (
        f"1  {'Enjolras' if other_options else 'Marius'}"
        in wcycle(*shlex.split(re.search("Next: wcycle (.*)", stored)[1])).stdout
    )
    assert db.scores(people)["wd"].equals(before)


def test_the_call_that_a_refusal_suggests_works(db, name):
    people = create_people(db, name, "ab", [("a", "b", 2)])
    with pytest.raises(wcy.InputError) as refusal:
        db.top(people, by="wd")
    eval(str(refusal.value).partition("Run: ")[2], {"db": db, "Subgraph": wcy.Subgraph})
    assert list(db.top(people, "all", by="wd")["wd"]) == [2, 2]


def test_each_job_streams_the_network_once(db, name, monkeypatch):
    db.import_network(GRAPH, name)
    reads, read = [], ImportedGraph.read
    monkeypatch.setattr(ImportedGraph, "read", lambda graph: reads.append(1) or read(graph))
    db.evaluate(name, **QUICK)
    db.select_group(name, 2, include=["Javert"], precision=0.1)
    db.spread(name)
    assert len(reads) == 3


def test_spread_of_a_stored_group_or_a_list(db, name):
    db.import_network(GRAPH, name)
    group = wcy.top_group(db.score(name, "wd")["wd"], 4)
    expected = wcy.spread(GRAPH, group, beta=0.1, rng=2)
    for result in (db.spread(name, by="wd", top=4, beta=0.1, rng=2), db.spread(name, group, beta=0.1, rng=2)):
        assert result.reached.tolist() == expected.reached.tolist()
        pd.testing.assert_series_equal(result.comparison["spread"], expected.comparison["spread"])
    with pytest.raises(wcy.InputError, match="neither `by` nor `top`"):
        db.spread(name, group, top=2)


@pytest.mark.parametrize("changes", [2, 99])
def test_a_reading_that_meets_a_change_is_repeated_or_given_up(db, name, monkeypatch, changes):
    versions, read = [nx.path_graph(size) for size in range(3, 3 + changes)], ImportedGraph.read
    db.import_network(nx.path_graph(2), name)

    def read_and_replace(graph):
        snapshot = read(graph)
        if versions:
            db.import_network(versions.pop(0), name, replace=True)
        return snapshot

    monkeypatch.setattr(ImportedGraph, "read", read_and_replace)
    if changes == 2:
        assert db.network(name).node_count == 4
    else:
        with pytest.raises(wcy.DatabaseError, match="keep changing"):
            db.network(name)
