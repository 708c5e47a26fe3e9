import io
import json
import re
import time
from dataclasses import replace

import networkx as nx
import pandas as pd
import pytest
from graphs import assert_same_scores, random_graph, weighted
from support import create_people

import wcycle_neo4j as wcy
from wcycle_neo4j.database import jobs

SHUFFLED = nx.relabel_nodes(random_graph(40, 60, seed=1), lambda node: f"p{node:02}")
ROWS = list(SHUFFLED.edges(data="weight"))
# A user's graph is read with nodes by id, and edges by their ends.
IN_ORDER = nx.empty_graph(sorted(SHUFFLED))
IN_ORDER.add_weighted_edges_from(sorted((*sorted([a, b]), weight) for a, b, weight in ROWS))
EXPECTED = wcy.scores(IN_ORDER)


def everything(db, label):
    query = "MATCH (n:$($label)) OPTIONAL MATCH (n)-[r]->() WITH n, r ORDER BY elementId(r) "
    return db.cypher(query + "RETURN n, collect(r) ORDER BY n.name", {"label": label}).values.tolist()


@pytest.mark.parametrize(
    "rows",
    [
        [(a, b, int(weight)) for a, b, weight in ROWS],
        [*ROWS, *((b, a, weight) for a, b, weight in ROWS)],
        [("p01", "p01", 9), *((a, b, weight * share) for a, b, weight in ROWS for share in (0.25, 0.75))],
    ],
    ids=["one way, integers", "both ways", "parallel, with a loop"],
)
def test_however_relationships_are_stored_the_scores_are_the_same(db, name, rows):
    assert list(nx.isolates(SHUFFLED))
    people = create_people(db, name, SHUFFLED, rows)
    db.cypher(
        f"MATCH (n:{name} {{name: 'p00'}}) CREATE (n)-[:KNOWS {{calls: 'x'}}]->(:Pet), (n)-[:OTHER]->(n)", write=True
    )
    db.score(people)
    pd.testing.assert_frame_equal(db.scores(people), EXPECTED)
    assert list(db.top(people, "all", by="wc")["id"]) == wcy.top_group(EXPECTED["wc"], "all")


def test_without_id_and_weight(db, name, caplog):
    create_people(db, name, SHUFFLED, ROWS)
    table = db.score(wcy.Subgraph(name, "KNOWS"), "wd")
    names = db.cypher(f"MATCH (n:{name}) RETURN elementId(n) AS id, n.name AS name ORDER BY id").set_index("id")["name"]
    assert list(table.index) == list(names.index)
    assert_same_scores(table["wd"].rename(names), dict(SHUFFLED.degree))
    assert "`weight` can name one of 'calls'" in caplog.text
    assert list(db.query("top_k", label=name, by="wd", k=9)["id"]) == wcy.top_group(table["wd"], 9)


def test_every_command_takes_any_characters_in_names(wcycle, db, name, tmp_path):
    label, kind, weight, key, prefix = f"{name} `x\\u0060", "*", "a.b $c", "näme'", "[b]my "
    db.cypher(
        """UNWIND $rows AS row MERGE (a:$($label) {`näme'`: row[0]}) MERGE (b:$($label) {`näme'`: row[1]})
        CREATE (a)-[:`*` {`a.b $c`: row[2]}]->(b), (a)-[:OTHER]->(b) SET a.position = -row[2]""",
        {"label": label, "rows": ROWS},
        write=True,
    )
    before, graph = everything(db, label), IN_ORDER.subgraph(node for node in IN_ORDER if IN_ORDER[node]).copy()
    group = wcy.top_group(wcy.scores(graph)["wd"], 12)
    short = ["--label", label, "--relationship", kind, "--prefix", prefix]
    flags = [*short, "--weight", weight, "--id", key, "--by", "wd", "--top", "12", "--format", "json"]
    assert [row["id"] for row in json.loads(wcycle("run", *flags).stdout)] == group
    assert db.cypher("MATCH (n:$($label)) RETURN count(n[$key])", {"label": label, "key": prefix + "wd"}).iloc[
        0, 0
    ] == len(graph)
    assert list(db.query("top_k", label=label, prefix=prefix, by="wd", k=12)["id"]) == group
    # Later commands remember the weight and the id.
    network = wcy.Network.from_networkx(graph)
    spread = json.loads(wcycle("spread", *short, "--by", "wd", "--top", "12", "--format", "json").stdout)
    assert spread[0]["mean"] == wcy.spread(network, group).mean
    chosen = pd.read_csv(io.StringIO(wcycle("select", *short, "--top", "2", "--format", "csv").stdout))
    assert list(chosen["id"]) == wcy.select_group(network, 2).nodes
    assert list(db.query("selected_group", label=label, prefix=prefix)["id"]) == list(chosen["id"])
    assert "your graph is kept" in wcycle("drop", *short).stderr
    assert sorted(map(str, everything(db, label))) == sorted(map(str, before))


def test_faulty_weights_are_counted_and_refused_with_the_remedy(db, name):
    rows = [("a", "b", None), ("b", "c", None), ("c", "d", "7"), ("d", "a", float("nan")), ("a", "c", -2)]
    people = create_people(db, name, "abcd", rows)
    with pytest.raises(
        wcy.InputError, match=r"(?s)missing on 2, text .* on 1, NaN .* on 1.*`default_weight`"
    ) as refusal:
        db.score(people)
    db.cypher(str(refusal.value).splitlines()[-1], write=True)
    with pytest.raises(wcy.InputError, match=r"from 'a' to 'c': the weight -2 is negative"):
        db.score(wcy.Subgraph(name, "KNOWS", "calls_number", "name", default_weight=1))
    mended = wcy.Subgraph(name, "KNOWS", "calls_number", "name", default_weight=1, negative="abs")
    assert db.score(mended)["wd"].tolist() == [4, 2, 10, 8]


@pytest.mark.parametrize(
    ("texts", "readings"),
    [
        (["1,200", "3,400"], [[1200, 3400], [1.2, 3.4]]),
        (["1,200.5", " 2 000\t", 4], [[1200.5, 2000, 4]]),
        (["1.200,5", "1'000", "1\u00a0000,25", "5e-1"], [[1200.5, 1000, 1000.25, 0.5]]),
        (["heavy", "2"], []),
        ([True, [1, 2]], []),
        (["1,5", "2.5"], []),
    ],
)
def test_the_remedy_for_text_weights_works_and_loses_nothing(db, name, texts, readings):
    people = create_people(db, name, "zabcd", [("z", leaf, text) for leaf, text in zip("abcd", texts, strict=False)])
    db.cypher(f"MATCH (:{name})-[r]->() SET r.calls_number = 'mine'", write=True)
    with pytest.raises(wcy.InputError) as refusal:
        db.score(people)
    statements = re.findall("MATCH .*", str(refusal.value))
    assert statements or repr(texts[0]) in str(refusal.value)
    for statement, weights in zip(statements, readings, strict=True):
        db.cypher(statement, write=True)
        copied = replace(people, weight=re.search("`weight='(.*)'`", str(refusal.value))[1])
        assert db.network(copied).weights.tolist() == weights
    kept = db.cypher(f"MATCH (:{name})-[r]->(leaf) RETURN r.calls, r.calls_number ORDER BY leaf.name")
    assert kept.values.tolist() == [[text, "mine"] for text in texts]


def test_mistyped_names_list_those_that_exist(db, name):
    create_people(db, name, "abc", [("a", "b", 1)])
    db.cypher(f"MATCH (n:{name}) SET n.team = 1, n.nick = CASE n.name WHEN 'a' THEN 'x' END", write=True)
    for subgraph, message in [
        (wcy.Subgraph(name + "s", "KNOWS"), f"Did you mean '{name}'"),
        (wcy.Subgraph(name, "KNOW"), "Available: 'KNOWS'"),
        (wcy.Subgraph(name, "KNOWS", "call"), "Available: 'calls'"),
        (wcy.Subgraph(name, "KNOWS", id="nam"), "Available: 'name', 'nick', 'team'"),
        (wcy.Subgraph(name, "KNOWS", id="nick"), "missing.* on 2 of 3 nodes"),
        (wcy.Subgraph(name, "KNOWS", id="team"), "repeats"),
    ]:
        with pytest.raises(wcy.InputError, match=message):
            db.score(subgraph)
    assert f"(:{name})" not in list(db.list()["name"])


def test_a_users_property_needs_overwrite(db, name):
    people = create_people(db, name, "abc", [("a", "b", 2)])
    db.cypher(f"MATCH (n:{name} {{name: 'c'}}) SET n.wd = 'mine'", write=True)
    before = everything(db, name)
    with pytest.raises(wcy.InputError, match=r"'wd', which wcycle did not write.*`overwrite=True`"):
        db.score(people)
    db.score(people, "wh")
    db.drop(people)
    assert everything(db, name) == before

    db.score(people, "wd", overwrite=True)
    assert db.score(people, "wd")["wd"].tolist() == [2, 2, 0]
    db.cypher(f"CREATE (:{name} {{name: 'new', wd: 'mine too'}})", write=True)
    with pytest.raises(wcy.InputError, match="`overwrite=True`"):
        db.score(people, "wd")


def test_the_same_holds_on_an_imported_network(db, name):
    db.import_network(weighted(("a", "b", 1)), name)
    db.cypher(f"MATCH (n:{name}) SET n.wks = 'mine'", write=True)
    with pytest.raises(wcy.InputError, match="`overwrite=True`"):
        db.score(name, "wks")


def test_scores_from_other_options_are_not_passed_off(db, name, caplog):
    people = create_people(db, name, SHUFFLED, ROWS)
    db.score(people, "wd,wh")
    plain = wcy.Subgraph(name, "KNOWS", id="name", unweighted=True)
    with pytest.raises(wcy.InputError, match="other options"):
        db.top(plain, by="wd")
    db.score(plain, "wd")
    assert "its stored 'wh' no longer count" in caplog.text
    assert list(db.top(f"(:{name})", by="wd")) == ["rank", "id", "wd"]


def test_a_deleted_node_never_passes_its_score_on(db, name, monkeypatch, caplog):
    def replace_a_node_until_its_id_is_reused(victim, seconds):
        gone = db.cypher(
            f"MATCH (n:{name} {{name: '{victim}'}}) WITH n, elementId(n) AS id DETACH DELETE n RETURN id", write=True
        )
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            time.sleep(0.3)
            new = db.cypher(
                f"UNWIND range(1, 3000) AS i CREATE (n:{name} {{new: true}}) RETURN elementId(n) AS id", write=True
            )
            if gone["id"][0] in set(new["id"]):
                return True
        return False

    def compute_slowly(*arguments):
        replace_a_node_until_its_id_is_reused("a", 2 * reused_after + 1)
        return compute(*arguments)

    create_people(db, name, "abcz", [("a", "b", 1), ("b", "c", 1)])
    started = time.monotonic()
    assert replace_a_node_until_its_id_is_reused("z", 60), "the server must be one that reuses ids"
    reused_after, compute = time.monotonic() - started, jobs.compute
    db.cypher(f"MATCH (n:{name} {{new: true}}) REMOVE n:{name}", write=True)
    monkeypatch.setattr(jobs, "compute", compute_slowly)
    db.score(wcy.Subgraph(name, "KNOWS", "calls"), "wd")
    assert list(db.cypher(f"MATCH (n:{name} WHERE n.wd >= 0) RETURN n.name AS name ORDER BY name")["name"]) == [
        "b",
        "c",
    ]
    assert "1 node left the graph" in caplog.text


def test_drop_keeps_values_that_the_user_added_under_our_names(db, name):
    people = create_people(db, name, "abc", [("a", "b", 2), ("b", "c", 1)])
    db.select_group(people, 1, beta=0.1)
    db.cypher(f"MATCH (n:{name} {{name: 'c'}}) SET n.selected_rank = 'mine', n.wd = 'mine'", write=True)
    with pytest.raises(wcy.InputError, match=r"'selected_rank'.*`force=True`"):
        db.drop(people)
    db.score(people, "wh")
    assert list(db.query("node_scores", label=name, node="c")["indicator"]) == ["wh"]


def test_two_labels_on_one_node_cannot_share_their_scores(db, name):
    people = create_people(db, name, "ab", [("a", "b", 2)])
    db.score(people, "wd")
    db.cypher(f"MATCH (n:{name}) SET n:{name}Too", write=True)
    with pytest.raises(wcy.InputError, match="`prefix`"):
        db.score(wcy.Subgraph(f"{name}Too", "KNOWS"), "wd", overwrite=True)
