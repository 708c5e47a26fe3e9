"""A large network goes into an empty local server through neo4j-admin, and never at the cost of data."""

import signal
import subprocess
import sys
import time

import psutil
import pytest
from neo4j import GraphDatabase
from support import assert_same_properties

import wcycle_neo4j as wcy
from wcycle_neo4j.database.store.bulk import local_route
from wcycle_neo4j.server import process

pytestmark = [pytest.mark.server, pytest.mark.slow]

IMPORT = """
import os, pathlib, networkx, wcycle_neo4j as wcy
from wcycle_neo4j.database.store.bulk import local_route
local_route.LARGE_EDGES = 1
{fault}
wcy.connect().import_network(networkx.les_miserables_graph(), "Cut")
"""
DIE_BETWEEN_THE_MOVES = """
rename = pathlib.Path.rename
pathlib.Path.rename = lambda old, new: os._exit(9) if old.parent.name == "transactions" else rename(old, new)
"""


@pytest.fixture(autouse=True)
def _every_network_is_large(monkeypatch):
    monkeypatch.setattr(local_route, "LARGE_EDGES", 1)


def leftovers(local):
    return list((local.home / "data").glob("wcycle-*"))


def driver_of(local):
    info = local.status()
    return GraphDatabase.driver(info.uri, auth=(info.username, info.password))


def test_the_database_works_on_after_the_restart(local, database, awkward_network, awkward_name, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(local_route, "LARGE_EDGES", 10**6)
        database.import_network(awkward_network, "Before")
    scores = database.score("Before", "wcycle")
    database.drop("Before")
    pid = local.status().pid
    assert database.import_network(awkward_network, awkward_name)
    assert local.status().pid != pid and not leftovers(local)
    assert_same_properties(database.network(awkward_name), awkward_network)
    assert database.network(awkward_name).checksum == awkward_network.checksum
    assert database.score(awkward_name, "wcycle").equals(scores)
    assert not database.import_network(awkward_network, awkward_name)
    assert len(database.cypher("SHOW INDEXES YIELD type WHERE type = 'LOOKUP'")) == 2


@pytest.mark.parametrize(
    ("create", "remove"),
    [
        ("CREATE (:Mine)", "MATCH (n:Mine) DELETE n"),
        ("CREATE INDEX mine FOR (n:Mine) ON (n.x)", "DROP INDEX mine"),
        ("CREATE CONSTRAINT mine FOR (n:Mine) REQUIRE n.x IS UNIQUE", "DROP CONSTRAINT mine"),
        ("RETURN gds.graph.project('mine', 0, 1)", "CALL gds.graph.drop('mine') YIELD graphName RETURN 1"),
    ],
)
def test_a_server_that_holds_anything_is_not_restarted(local, database, awkward_network, create, remove):
    pid = local.status().pid
    database.cypher(create, write=True)
    assert database.import_network(awkward_network, "Net")
    database.cypher(remove, write=True)
    assert local.status().pid == pid


def test_another_clients_transaction_survives(local, database, awkward_network):
    with driver_of(local) as driver, driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("CREATE (:Mine)").consume()
        assert database.import_network(awkward_network, "Net")
    assert len(database.cypher("MATCH (n:Mine) RETURN n")) == 1


def test_a_commit_after_the_last_check_is_kept(local, database, awkward_network, monkeypatch):
    end = process.end

    def commit_and_end(*arguments):
        with driver_of(local) as driver:
            driver.execute_query("CREATE (:Mine)")
        end(*arguments)

    monkeypatch.setattr(process, "end", commit_and_end)
    assert database.import_network(awkward_network, "Net")
    assert len(database.cypher("MATCH (n:Mine) RETURN n")) == 1
    assert database.network("Net").checksum == awkward_network.checksum and not leftovers(local)


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("ending", [signal.SIGINT, 9], ids=["ctrl-c", "kill"])
def test_a_client_ended_while_the_store_is_built_leaves_nothing(local, ending):
    client = psutil.Popen([sys.executable, "-c", IMPORT.format(fault="")], stderr=subprocess.DEVNULL)
    while not (local.home / "data" / "wcycle-draft" / "logs").exists():
        assert client.poll() is None
        time.sleep(0.02)
    (admin,) = client.children()
    admin.suspend()  # so that it cannot end by itself
    client.send_signal(ending)
    client.wait(60)
    with wcy.connect() as database:
        assert database.list().empty
    assert not admin.is_running() or admin.status() == psutil.STATUS_ZOMBIE
    assert not leftovers(local)


def test_a_client_killed_halfway_through_the_swap_leaves_the_new_network(local):
    assert subprocess.run([sys.executable, "-c", IMPORT.format(fault=DIE_BETWEEN_THE_MOVES)]).returncode == 9
    with wcy.connect() as database:
        assert database.network("Cut").edge_count == 254
    assert not leftovers(local)


def test_too_little_disk_gives_advice(local, database, awkward_network, monkeypatch):
    monkeypatch.setattr(local_route, "BYTES_PER_ROW", 10**15)
    with pytest.raises(wcy.WCycleError, match="Free some space, or set WCYCLE_HOME"):
        database.import_network(awkward_network, "Net")
    assert database.list().empty and not leftovers(local)
