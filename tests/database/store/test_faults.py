"""Commands that are cut short, or that meet another one."""

import itertools
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from graphs import random_graph
from support import leftovers

import wcycle_neo4j as wcy
from wcycle_neo4j.database.bolt.connection import Connection
from wcycle_neo4j.database.gds.projection import Catalogue
from wcycle_neo4j.database.graphs.lock import Writer
from wcycle_neo4j.database.store import staging, write_back

OLD, NEW = (wcy.Network.from_networkx(random_graph(30, edges, seed=edges)) for edges in (50, 60))

KILLED_CLIENT = """
import os, sys, networkx as nx, wcycle_neo4j as wcy
from wcycle_neo4j.database.gds import streaming
from wcycle_neo4j.database.store import staging, write_back
from wcycle_neo4j.database.graphs.lock import Writer

name, moment = sys.argv[1:]
staging._BATCH = write_back._BATCH = 20
commit = Writer.commit

def commit_and_die(writer, *statements):
    rows = commit(writer, *statements)
    if moment in statements[-1][0]:
        os._exit(9)
    return rows

Writer.commit = commit_and_die
if moment == "projection":
    streaming._stream_property = lambda *_: os._exit(9)
with wcy.connect() as db:
    db.import_network(nx.les_miserables_graph(), name, replace=True)
    db.score(name, "wd")
"""


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(staging, "_BATCH", 25)
    monkeypatch.setattr(write_back, "_BATCH", 12)


def cut_short(monkeypatch, commits, work):
    """Stop `work` before its next commit after so many. Returns whether it got to its end all the same."""
    commit, count = Writer.commit, itertools.count()

    def commit_or_stop(writer, *statements):
        if next(count) >= commits:
            raise KeyboardInterrupt
        return commit(writer, *statements)

    with monkeypatch.context() as patch:
        patch.setattr(Writer, "commit", commit_or_stop)
        try:
            work()
        except KeyboardInterrupt:
            return False
    return True


def links_seen_by_plain_cypher(db, name):
    return db.cypher(f"MATCH (:{name})-[link]->() RETURN count(link)").iloc[0, 0]


def test_a_replace_cut_short_at_any_commit_shows_one_whole_network(db, name, monkeypatch):
    seen = set()
    for commits in itertools.count():
        db.import_network(OLD, name, replace=True)
        assert leftovers(db, name) == 0
        finished = cut_short(monkeypatch, commits, lambda: db.import_network(NEW, name, replace=True))
        network = db.network(name)
        assert links_seen_by_plain_cypher(db, name) == network.edge_count
        seen.add(network.checksum)
        if finished:
            break
    assert seen == {OLD.checksum, NEW.checksum}


def test_a_first_import_and_a_drop_cut_short_are_finished_by_running_them_again(db, name, monkeypatch):
    cut_short(monkeypatch, 4, lambda: db.import_network(NEW, name))
    assert leftovers(db, name) > 0 == links_seen_by_plain_cypher(db, name)
    with pytest.raises(wcy.InputError, match="not whole"):
        db.score(name)
    assert db.import_network(NEW, name)
    assert (db.network(name).checksum, leftovers(db, name)) == (NEW.checksum, 0)
    cut_short(monkeypatch, 1, lambda: db.drop(name))
    assert db.list().set_index("name")["state"][name] == "dropping"
    db.drop(name)
    assert leftovers(db, name) == 0


def test_a_write_back_cut_short_never_passes_off_mixed_scores(db, name, monkeypatch):
    db.import_network(NEW, name)
    outcomes = []
    for commits in range(5):
        db.score(name, "wcycle,wd")
        cut_short(monkeypatch, commits, lambda: db.score(name, "wcycle", basis="max-tree"))
        stored = db.scores(name)
        assert "wd" in stored
        if "wcycle" in stored:
            outcomes.append(stored.attrs["options"]["wcycle"]["basis"])
            pd.testing.assert_series_equal(stored["wcycle"], wcy.wcycle(NEW, outcomes[-1]))
        else:
            outcomes.append(db.list().set_index("name")["state"][name])
            with pytest.raises(wcy.InputError, match="half written"):
                db.top(name)
    assert outcomes == ["paton", "scoring", "scoring", "scoring", "max-tree"]


@pytest.mark.parametrize(
    ("moment", "links", "results"), [("CREATE (source)", 50, ["wd"]), ("projection", 254, []), ("$columns", 254, [])]
)
def test_a_killed_client_loses_its_lock_and_its_leftovers_are_cleared(db, server, name, moment, links, results):
    db.import_network(OLD, name)
    db.score(name, "wd")
    killed = subprocess.run([sys.executable, "-c", KILLED_CLIENT, name, moment], env=os.environ | server.environment())
    assert killed.returncode == 9
    assert links_seen_by_plain_cypher(db, name) == links
    assert list(db.scores(name)) == results
    projections = "CALL gds.graph.list() YIELD graphName RETURN count(*)"
    assert db.cypher(projections).iloc[0, 0] == (moment == "projection")

    db.import_network(NEW, name, replace=True)
    db.score(name, "wd")
    assert db.scores(name).equals(wcy.scores(NEW, "wd"))
    assert db.cypher(projections).iloc[0, 0] == leftovers(db, name) == 0


def test_a_projection_that_is_finished_after_ctrl_c_is_dropped_too(db, name, monkeypatch):
    db.import_network(OLD, name)
    slowly = """UNWIND range(1, 30000000) AS step WITH max(sin(step)) AS delay
        CALL gds.graph.project($graph, $label, 'LINK') YIELD graphName RETURN graphName"""
    catalogue, background = Catalogue(db._connection), ThreadPoolExecutor(1)

    def is_listed(graph):
        return db.cypher("RETURN gds.graph.exists($graph)", {"graph": graph}).iloc[0, 0]

    def interrupted(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), catalogue.reserved_name() as graph:
        building = background.submit(db.cypher, slowly, {"graph": graph, "label": name})
        monkeypatch.setattr("wcycle_neo4j.database.gds.projection.side_by_side", interrupted)
        catalogue.build(graph, slowly)
    assert not building.done()
    assert list(building.result()["graphName"]) == [graph]
    for _ in range(300):
        if not is_listed(graph):
            break
        time.sleep(0.1)
    assert not is_listed(graph)


def test_only_abandoned_projections_of_ours_are_dropped(db, name):
    db.import_network(OLD, name)
    project, catalogue = "CALL gds.graph.project($graph, $label, 'LINK')", Catalogue(db._connection)
    with catalogue.reserved_name() as in_use:
        for graph in (in_use, "wcycle-mine"):
            db.cypher(project, {"graph": graph, "label": name})
        db.score(name, "wd")
        listed = db.cypher("CALL gds.graph.list() YIELD graphName RETURN graphName")["graphName"]
    db.cypher("CALL gds.graph.drop('wcycle-mine')")
    assert set(listed) == {in_use, "wcycle-mine"}


def test_commands_at_once_take_turns(db, name):
    db.import_network(OLD, name)
    jobs = [
        lambda: db.import_network(NEW, name, replace=True),
        lambda: db.score(name, "wcycle,wd"),
        lambda: db.import_network(OLD, name, replace=True),
        lambda: db.score(name, "wcycle,wh", basis="min-tree"),
    ]
    with ThreadPoolExecutor(len(jobs)) as pool:
        list(pool.map(lambda job: job(), jobs * 2))
    network, stored = db.network(name), db.scores(name)
    assert network.checksum in (OLD.checksum, NEW.checksum)
    assert (links_seen_by_plain_cypher(db, name), leftovers(db, name)) == (network.edge_count, 0)
    for indicator, details in stored.attrs["options"].items():
        assert stored[indicator].equals(wcy.scores(network, indicator, basis=details.get("basis", "paton"))[indicator])


def test_a_batch_whose_connection_breaks_is_retried_without_doubling_edges(db, name, monkeypatch):
    transact, broken = Connection.transact, []

    def break_once(work, transaction):
        result = work(transaction)
        staged = "MATCH (n)-[link:LINK]->() WHERE any(label IN labels(n) WHERE label = $staged) RETURN count(link)"
        if not broken and transaction.run(staged, staged=staging.staged_label(name)).single()[0] == 50:
            writers = "SHOW TRANSACTIONS YIELD connectionId, activeLockCount, metaData WHERE metaData = {}"
            victim = db.cypher(f"{writers} RETURN connectionId ORDER BY activeLockCount DESC").iloc[0, 0]
            broken.append(db.cypher("CALL dbms.killConnection($id)", {"id": victim}))
            transaction.run("RETURN 1").consume()
            pytest.fail("the connection should be broken")
        return result

    monkeypatch.setattr(Connection, "transact", lambda self, work: transact(self, lambda tx: break_once(work, tx)))
    db.import_network(NEW, name)
    assert len(broken) == 1
    assert (db.network(name).checksum, links_seen_by_plain_cypher(db, name)) == (NEW.checksum, 60)
