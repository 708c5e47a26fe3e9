import networkx as nx
import pytest
from graphs import random_graph

import wcycle_neo4j as wcy
from wcycle_neo4j.database.queries import shipped_queries

GRAPH = nx.relabel_nodes(random_graph(100, 130, seed=4), str)


@pytest.fixture(scope="module")
def table(db):
    db.import_network(GRAPH, "Queried")
    return db.score("Queried")


@pytest.fixture(params=["by name", "pasted"])
def query(request, db, table):
    """Each query is run through the product, and as the file's own text."""
    if request.param == "by name":
        return lambda name, **given: db.query(name, label="Queried", **given)
    files = shipped_queries()
    return lambda name, **given: db.cypher(files[name].text, files[name].examples | given | {"label": "Queried"})


def test_top_k(query, table):
    result = query("top_k", k=30, by="wd")
    assert list(result["id"]) == wcy.top_group(table["wd"], 30)
    assert list(result["rank"]) == list(range(1, 31))
    assert list(result["score"]) == sorted(table["wd"], reverse=True)[:30]


@pytest.mark.parametrize("percent", [7, 0.5, 14, 100])
def test_top_percent(query, table, percent):
    assert list(query("top_percent", percent=percent)["id"]) == wcy.top_group(table["wcycle"], f"{percent}%")


def test_node_scores(query, table):
    result = query("node_scores", node="17").set_index("indicator")
    assert result["score"].to_dict() == table.loc["17"].to_dict()
    for indicator, scores in table.items():
        assert result["rank"][indicator] == wcy.top_group(scores, "all").index("17") + 1
        assert result["tied"][indicator] == (scores == scores["17"]).sum() - 1


def test_overlap(query, table):
    first, second = (set(wcy.top_group(table[indicator], "20%")) for indicator in ("wcycle", "wbc"))
    (row,) = query("overlap", other="wbc", percent=20).to_dict("records")
    assert set(row["ids"]) == first & second != set()
    assert row["jaccard"] == pytest.approx(len(first & second) / len(first | second))


def test_group_links(query, table):
    group = GRAPH.subgraph(wcy.top_group(table["wcycle"], "20%"))
    rows = query("group_links", percent=20).to_dict("records")
    assert {row["source"]["id"] for row in rows} == set(group)
    links = [(row["source"]["id"], row["target"]["id"]) for row in rows if row["link"]]
    assert sorted(map(sorted, links)) == sorted(map(sorted, group.edges)) != []


def test_no_cycle(query):
    on_cycles = {node for cycle in nx.cycle_basis(GRAPH) for node in cycle}
    expected = {node: GRAPH.degree(node) for node in GRAPH if node not in on_cycles}
    assert query("no_cycle").set_index("id")["links"].to_dict() == expected != {}


def test_top_k_runs_on_the_index(db, table):
    query = shipped_queries()["top_k"]
    parameters = query.parameters({"label": "Queried"})
    with db._connection.session() as session:
        plan = session.run("EXPLAIN " + query.with_literal_names(parameters), parameters).consume().plan
    assert "NodeIndexScan" in str(plan)


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("top_kk", {}, "Did you mean 'top_k'"),
        ("top_k", {"kk": 1}, "Did you mean 'k'"),
        ("top_k", {"k": 0}, "k must be"),
        ("top_k", {"by": "wks"}, "no wks scores"),
        ("top_k", {"label": "Queryed"}, "Did you mean 'Queried'"),
        ("top_percent", {"percent": 150}, "percent must be"),
        ("node_scores", {}, "needs the parameter node"),
        ("node_scores", {"node": "nobody"}, "no scored node 'nobody'"),
    ],
)
def test_mistakes_are_named(db, table, name, given, message):
    with pytest.raises(wcy.InputError, match=message):
        db.query(name, **({"label": "Queried"} | given))


def test_own_cypher_is_read_only_unless_asked(db, name):
    with pytest.raises(wcy.InputError, match="`write=True`"):
        db.cypher(f"CREATE (:{name})")
    db.cypher(f"CREATE (:{name})", write=True)
    assert db.cypher(f"MATCH (n:{name}) RETURN count(n) AS nodes")["nodes"][0] == 1


def test_integers_survive_beside_nulls(db):
    assert list(db.cypher("UNWIND [9007199254740993, null] AS x RETURN x")["x"]) == [9007199254740993, None]
