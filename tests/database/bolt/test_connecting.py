import select
import socket
import socketserver
import threading
import time
from contextlib import contextmanager, suppress

import neo4j
import networkx as nx
import pytest

import wcycle_neo4j as wcy
from wcycle_neo4j.database import jobs
from wcycle_neo4j.database.bolt.failures import explained
from wcycle_neo4j.database.graphs.lock import locked
from wcycle_neo4j.runtime.progress import Task
from wcycle_neo4j.server import LocalServer


def test_an_unreachable_server(wcycle):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        uri = f"bolt://127.0.0.1:{closed.getsockname()[1]}"
        assert f"Cannot reach Neo4j at {uri}" in wcycle("list", env={"NEO4J_URI": uri}, status=1).stderr


def test_a_wrong_password_is_named_but_not_shown(wcycle):
    message = wcycle("list", env={"NEO4J_PASSWORD": "not-the-one"}, status=1).stderr
    assert "refused the password" in message
    assert "not-the-one" not in message


def test_other_mistakes_in_the_address(server):
    login = {"username": server.username, "password": server.password}
    with pytest.raises(wcy.DatabaseError, match="no database 'absent'"):
        wcy.connect(server.uri, database="absent", **login)
    with pytest.raises(wcy.DatabaseError, match="needs a password"):
        wcy.connect(server.uri)
    with pytest.raises(wcy.InputError, match="not a Neo4j address"):
        wcy.connect(server.browser_url, **login)
    with pytest.raises(wcy.DatabaseError, match="speaks HTTP"):
        wcy.connect(server.browser_url.replace("http", "bolt").removesuffix("/browser/"), **login)
    with pytest.raises(wcy.InputError, match="must not hold credentials") as refusal:
        wcy.connect(server.uri.replace("//", "//neo4j:hunter2@"))
    assert "hunter2" not in str(refusal.value)


@pytest.mark.slow
def test_a_server_that_is_too_old(tmp_path, monkeypatch):
    # Neo4j's own switch for the version that it reports.
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-Dinternal.neo4j.custom.version=5.12.0", prepend=" ")
    local = LocalServer(tmp_path, gds=False)
    try:
        old = local.start()
        with pytest.raises(wcy.DatabaseError, match=r"too old \(version 5.12.0\): 5.26 or later"):
            wcy.connect(old.uri, password=old.password)
    finally:
        local.stop()


@contextmanager
def proxy_that_cuts_idle_connections(port, seconds):
    cuts = []

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", port)) as upstream, suppress(OSError):
                other = {self.request: upstream, upstream: self.request}
                while ready := select.select(list(other), [], [], seconds)[0]:
                    if not (data := ready[0].recv(65536)):
                        return
                    other[ready[0]].sendall(data)
                cuts.append(self.client_address)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as proxy:
        proxy.daemon_threads = True
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        yield f"bolt://127.0.0.1:{proxy.server_address[1]}", cuts
        proxy.shutdown()


def test_a_long_job_outlasts_a_proxy_that_cuts_idle_connections(server, db, name, monkeypatch):
    db.import_network(nx.star_graph(3), name)
    compute = jobs.compute
    monkeypatch.setattr(jobs, "compute", lambda *arguments: time.sleep(5) or compute(*arguments))
    with (
        proxy_that_cuts_idle_connections(int(server.uri.rpartition(":")[2]), 3) as (uri, cuts),
        wcy.connect(uri, password=server.password) as proxied,
    ):
        proxied.score(name, "wd")
        assert cuts
        assert proxied.network(name).edge_count == 3
    assert db.scores(name)["wd"].tolist() == [3, 1, 1, 1]


def test_a_real_timeout_gets_its_own_advice(db):
    connection = db._connection
    with (
        pytest.raises(wcy.DatabaseError, match=r"db\.transaction\.timeout"),
        explained(connection.address),
        connection.session() as session,
    ):
        session.run(
            neo4j.Query("UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN sum(a % b)", timeout=0.1)
        ).consume()


def test_a_deadlock_between_lanes_that_outlasts_the_retries_loses_nothing(server, db, name, monkeypatch):
    db.cypher(f"CREATE (:{name} {{id: 0, n: 0}}), (:{name} {{id: 1, n: 0}})", write=True)
    both_hold_one, rounds, run = threading.Barrier(2, timeout=30), [], neo4j.ManagedTransaction.run

    def run_in_two_halves(transaction, query, parameters=None):
        if query != "both":
            return run(transaction, query, parameters)
        rounds.append(parameters)
        count = f"MATCH (n:{name} {{id: $id}}) SET n.n = n.n + 1 RETURN count(*)"
        run(transaction, count, parameters).consume()
        if len(rounds) <= 2:
            both_hold_one.wait()
        return run(transaction, count, {"id": 1 - parameters["id"]})

    monkeypatch.setattr("wcycle_neo4j.database.bolt.connection._RETRY_SECONDS", -1)
    monkeypatch.setattr(neo4j.ManagedTransaction, "run", run_in_two_halves)
    with wcy.connect(server.uri, password=server.password) as impatient, locked(impatient._connection, name) as writer:
        assert writer.commit_lanes([[("both", {"id": 0})], [("both", {"id": 1})]], Task("")) == 2
    assert len(rounds) == 3
    assert db.cypher(f"MATCH (n:{name}) RETURN n.n").iloc[:, 0].tolist() == [2, 2]
