import json

import networkx as nx
import pytest
from graphs import assert_same_scores, fundamental_cycles, random_graph, wcycle_of, weighted

import wcycle_neo4j as wcy
from wcycle_neo4j.database.gds import streaming
from wcycle_neo4j.database.store import staging, write_back

TRIANGLE = weighted(("a", "b", 1), ("b", "c", 2), ("c", "a", 3), ("c", "d", 9))


def stored_scores(db, name):
    return db.top(name, "all", by="wd").set_index("id")


def projections(db):
    return list(db.cypher("CALL gds.graph.list() YIELD graphName RETURN graphName")["graphName"])


@pytest.mark.parametrize("paper_name", ["Bible", "USAir"], indirect=True)
def test_the_papers_networks_are_stored_with_the_reference_scores(db, paper_name, paper_network, reference_scores):
    db.import_network(paper_network, paper_name)
    db.score(paper_name)
    columns = ", ".join(f"n.{indicator} AS {indicator}" for indicator in reference_scores)
    stored = db.cypher(f"MATCH (n:`{paper_name}`) RETURN n.id AS id, {columns}").set_index("id")
    for indicator in reference_scores:
        assert_same_scores(stored[indicator], reference_scores[indicator])
    assert list(db.top(paper_name)["id"]) == wcy.top_group(wcy.wcycle(paper_network))


@pytest.mark.parametrize("two_lanes", [False, True])
def test_a_network_comes_back_whole_and_in_order_across_batches(db, name, monkeypatch, two_lanes):
    if two_lanes:
        monkeypatch.setattr(staging, "_EDGES_FOR_TWO_LANES", 0)
        monkeypatch.setattr(write_back, "_LARGE", 0)
    monkeypatch.setattr(staging, "_BATCH", 37)
    monkeypatch.setattr(write_back, "_BATCH", 41)
    monkeypatch.setattr(streaming, "_EDGES_PER_ROW", 20)
    network = wcy.Network.from_networkx(random_graph(150, 160, seed=2))
    db.import_network(network, name)
    assert db.network(name).checksum == network.checksum
    db.score(name, "wd")
    assert_same_scores(stored_scores(db, name)["wd"], wcy.scores(network)["wd"])
    assert projections(db) == []


@pytest.mark.parametrize("basis", ["max-tree", "min-tree"])
@pytest.mark.parametrize("edges", [0, 70, 200])
def test_gds_finds_the_same_forest_despite_ties_and_many_components(db, name, basis, edges, monkeypatch):
    monkeypatch.delattr("scipy.sparse.csgraph.minimum_spanning_tree")
    graph = nx.disjoint_union(random_graph(60, edges, seed=5), random_graph(20, edges // 2, seed=6))
    network = wcy.Network.from_networkx(graph)
    db.import_network(network, name)
    cycles = fundamental_cycles(network, basis)
    assert_same_scores(db.score(name, "wcycle", basis=basis)["wcycle"], wcycle_of(graph, cycles))
    assert sorted(map(sorted, db.cycles(name)["nodes"])) == sorted(map(sorted, cycles))
    assert projections(db) == []


def test_the_record_tells_how_and_when(db, name):
    db.import_network(TRIANGLE, name)
    db.score(name, "wcycle,wbc", basis="min-tree", length="hops")
    db.score(name, "wd")
    record = db.cypher("MATCH (r:WCycleNetwork {name: $name}) RETURN r", {"name": name})["r"][0]
    assert (record["format_version"], record["state"], record["basis"]) == (1, "ready", "min-tree")
    assert record["results"] == ["wcycle", "wbc", "wd"]
    assert json.loads(record["wbc_options"]) == {"length": "hops", "exact": True}
    assert record["imported_at"] <= record["wcycle_computed_at"] <= record["wd_computed_at"]


def test_a_used_name_takes_the_same_network_and_needs_replace_for_another(db, name):
    assert db.import_network(TRIANGLE, name)
    db.score(name)
    assert not db.import_network(TRIANGLE, name)
    with pytest.raises(wcy.InputError, match="`replace=True`"):
        db.import_network(nx.path_graph(3), name)
    assert list(db.top(name, 1)["wcycle"]) == [6]

    db.import_network(nx.path_graph(3), name, replace=True)
    assert db.network(name).ids.tolist() == [0, 1, 2]
    with pytest.raises(wcy.InputError, match="no wcycle scores"):
        db.top(name)


def test_drop_leaves_nothing_behind_and_other_networks_alone(db, name):
    def census():
        queries = [
            "MATCH (n) RETURN count(n)",
            "MATCH ()-[r]->() RETURN count(r)",
            "SHOW INDEXES YIELD name RETURN count(*)",
        ]
        return [db.cypher(query).iloc[0, 0] for query in queries]

    db.import_network(TRIANGLE, name + "Other")
    before = census()
    db.import_network(TRIANGLE, name)
    db.score(name)
    db.drop(name)
    assert census() == before
    assert name not in list(db.list()["name"])
    with pytest.raises(wcy.InputError, match="Unknown network"):
        db.drop(name)


def test_a_label_of_the_users_is_refused(db, name):
    db.cypher(f"CREATE (:{name} {{mine: true}})", write=True)
    with pytest.raises(wcy.InputError, match="1 node of your own"):
        db.import_network(TRIANGLE, name, replace=True)
    assert list(db.cypher(f"MATCH (n:{name}) RETURN n")["n"]) == [{"mine": True}]


@pytest.mark.parametrize(
    ("addition", "named"),
    [("CREATE (:Visitor)-[:VISITED]->(n)", "VISITED"), ("SET n.note = 1", "note"), ("SET n:Hub", "Hub")],
)
def test_users_additions_are_not_deleted_without_force(db, name, addition, named):
    db.import_network(TRIANGLE, name)
    db.cypher(f"MATCH (n:{name} {{id: 'a'}}) {addition}", write=True)
    with pytest.raises(wcy.InputError, match=named):
        db.drop(name)
    with pytest.raises(wcy.InputError, match=named):
        db.import_network(nx.path_graph(2), name, replace=True)
    assert db.network(name).edge_count == 4
    db.drop(name, force=True)
    assert name not in list(db.list()["name"])


def test_scores_of_an_edited_network_are_not_mixed_with_older_ones(db, name, caplog):
    db.import_network(TRIANGLE, name)
    db.score(name)
    db.cypher(f"MATCH (n:{name} {{id: 'd'}}) DETACH DELETE n", write=True)
    db.score(name, "wd")
    assert stored_scores(db, name).to_dict() == {
        "rank": {"c": 1, "a": 2, "b": 3},
        "wd": {"c": 5, "a": 4, "b": 3},
    }
    assert "edited since it was imported" in caplog.text
    with pytest.raises(wcy.InputError, match="out of date"):
        db.top(name)


@pytest.mark.parametrize("failure", [RuntimeError, KeyboardInterrupt])
def test_a_projection_is_dropped_after_an_error_or_ctrl_c(db, name, monkeypatch, failure):
    def fail(*_):
        assert len(projections(db)) == 1
        raise failure

    db.import_network(TRIANGLE, name)
    monkeypatch.setattr(streaming, "_stream_property", fail)
    with pytest.raises(failure):
        db.score(name)
    assert projections(db) == []


@pytest.mark.parametrize(
    "odd", ["a b`) DETACH DELETE n //", "x\\u0060) RETURN 1 //", "back\\", "$($by) [$id]", "网络 🌐", "a:b|c"]
)
def test_any_name_and_id_stays_text(db, odd):
    db.import_network(nx.relabel_nodes(TRIANGLE, {"a": odd}), odd)
    db.score(odd, "wcycle")
    assert list(db.top(odd, 1)["id"]) == list(db.query("top_k", label=odd, k=1)["id"]) == [odd]
    assert db.cypher("MATCH (n {id: $odd}) RETURN $odd IN labels(n)", {"odd": odd}).iloc[0, 0]
    db.drop(odd)


def test_a_later_format_is_left_alone(db, name):
    db.import_network(TRIANGLE, name)
    db.cypher("MATCH (r:WCycleNetwork {name: $name}) SET r.format_version = 99", {"name": name}, write=True)
    with pytest.raises(wcy.DatabaseError, match="later release"):
        db.drop(name)
