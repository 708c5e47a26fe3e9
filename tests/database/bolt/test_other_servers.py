"""Servers that lack something or break. The tests share one home, since each start takes seconds."""

import json
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import networkx as nx
import own_graphs
import psutil
import pytest
import trustme
from graphs import random_graph
from support import create_people, leftovers, run_wcycle

import wcycle_neo4j as wcy
from wcycle_neo4j.database.bolt import connection
from wcycle_neo4j.database.graphs.lock import Writer
from wcycle_neo4j.database.store import staging, write_back
from wcycle_neo4j.server import LocalServer

pytestmark = [pytest.mark.server, pytest.mark.slow]

NOVEL = wcy.Network.from_networkx(nx.les_miserables_graph())
OTHER = wcy.Network.from_networkx(random_graph(60, 200, seed=1))
TRIANGLE = [("a", "b", 1), ("b", "c", 2), ("c", "a", 3), ("c", "d", 9)]


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    folder, authority = tmp_path_factory.mktemp("tls"), trustme.CA(key_type=trustme.KeyType.RSA)
    issued = authority.issue_cert("127.0.0.1", key_type=trustme.KeyType.RSA)
    issued.private_key_pem.write_to_path(folder / "private.key")
    issued.cert_chain_pems[0].write_to_path(folder / "public.crt")
    authority.cert_pem.write_to_path(folder / "authority.pem")
    return folder


@pytest.fixture(scope="module")
def lean(tmp_path_factory, certificates):
    """Without GDS, with little memory for each transaction, and with TLS for those who ask."""
    tls = {"dbms.ssl.policy.bolt.enabled": "true", "dbms.ssl.policy.bolt.base_directory": certificates.as_posix()}
    settings = {"db.memory.transaction.max": "4m", "server.bolt.tls_level": "OPTIONAL", **tls}
    local = LocalServer(tmp_path_factory.mktemp("lean"), gds=False, settings=settings)
    yield local
    local.stop()


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(connection, "_RETRY_SECONDS", 0)


def connect(local):
    running = local.start()
    return wcy.connect(running.uri, password=running.password)


def test_without_gds_the_scores_are_the_same(lean, caplog):
    with connect(lean) as db:
        db.import_network(NOVEL, "Plain")
        for basis in ("paton", "max-tree"):
            db.score("Plain", basis=basis)
            assert db.scores("Plain").equals(wcy.scores(NOVEL, basis=basis))
        people = create_people(db, "Plainly", "edcba", [*TRIANGLE, *((b, a, calls) for a, b, calls in TRIANGLE)])
        assert db.score(people)["wcycle"].to_dict() == {"a": 6, "b": 6, "c": 6, "d": 0, "e": 0}
    assert caplog.text.count("plain Cypher") == 1


def test_without_gds_every_way_to_choose_a_graph_works(lean):
    with connect(lean) as db:
        own_graphs.create(db, "Lean")
        for subgraph, edges in own_graphs.routes("Lean"):
            own_graphs.check_route(db, "Lean", subgraph, edges)
        with pytest.raises(wcy.InputError, match="needs GDS"):
            db.score(wcy.Subgraph("Lean", projection="mine"))


def test_a_graph_streams_that_would_not_fit_in_one_transaction(lean):
    """At 369 bytes an edge it would take four times the cap. `python -m benchmarks capped` has a million edges."""
    with connect(lean) as db:
        db.cypher("UNWIND range(0, 299) AS id CREATE (:Dense {id: id})", write=True)
        links = "MATCH (a:Dense WHERE a.id % 50 = $part), (b:Dense WHERE a.id < b.id) CREATE (a)-[:T {weight: 2}]->(b)"
        for part in range(50):
            db.cypher(links, {"part": part}, write=True)
        assert db.score(wcy.Subgraph("Dense", "T", id="id"), "wd")["wd"].tolist() == [598] * 300


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_an_untrusted_certificate_is_named_and_both_remedies_work(lean, scheme, certificates, monkeypatch):
    running = lean.start()

    def networks(security):
        with wcy.connect(running.uri.replace("bolt", scheme + security), password=running.password) as db:
            return list(db.list())

    with pytest.raises(wcy.DatabaseError, match=r"certificate is not trusted.*SSL_CERT_FILE.*\+ssc"):
        networks("+s")
    assert "name" in networks("+ssc")
    monkeypatch.setenv("SSL_CERT_FILE", str(certificates / "authority.pem"))
    assert "name" in networks("+s")


def test_running_out_of_memory_gives_advice_and_keeps_the_old_network(lean):
    with connect(lean) as db:
        db.import_network(NOVEL, "Tight")
        with pytest.raises(wcy.DatabaseError, match=r"(?s)ran out of memory.*heap"):
            db.import_network(nx.path_graph(30_000), "Tight", replace=True)
        assert db.network("Tight").checksum == NOVEL.checksum


def test_a_server_killed_during_an_import_a_replace_and_a_write_back(lean, monkeypatch):
    """The three are held in the middle of their work, and meet the same death."""
    with connect(lean) as db:
        for name in ("Replaced", "Scored"):
            db.import_network(NOVEL, name)
            db.score(name, "wcycle")
        victim, commit = psutil.Process(lean.start().pid), Writer.commit
        midway = Barrier(3, action=victim.kill, timeout=60)

        def commit_and_wait(writer, *statements):
            rows = commit(writer, *statements)
            if not midway.broken and ("CREATE (source)" in statements[-1][0] or "$columns" in statements[-1][0]):
                midway.wait()
            return rows

        jobs = [
            lambda db: db.import_network(OTHER, "Imported"),
            lambda db: db.import_network(OTHER, "Replaced", replace=True),
            lambda db: db.score("Scored", "wcycle", basis="max-tree"),
        ]
        with monkeypatch.context() as patch, ThreadPoolExecutor(3) as pool:
            patch.setattr(Writer, "commit", commit_and_wait)
            patch.setattr(staging, "_BATCH", 30)
            patch.setattr(write_back, "_BATCH", 30)
            for future in [pool.submit(job, db) for job in jobs]:
                with pytest.raises(wcy.DatabaseError, match="Run the command again"):
                    future.result()

    with connect(lean) as db:
        assert db.cypher("MATCH (n:Imported) RETURN count(n)").iloc[0, 0] == 0
        assert db.network("Replaced").checksum == NOVEL.checksum
        assert db.scores("Replaced").equals(wcy.scores(NOVEL, "wcycle"))
        with pytest.raises(wcy.InputError, match="half written"):
            db.top("Scored")
        for job in jobs:
            job(db)
        for name in ("Imported", "Replaced"):
            assert (db.network(name).checksum, leftovers(db, name)) == (OTHER.checksum, 0)
        assert db.scores("Scored").equals(wcy.scores(NOVEL, "wcycle", basis="max-tree"))


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="needs Linux, to limit a running server's files")
def test_a_disk_that_takes_no_more_gives_advice_and_loses_nothing(lean):
    with connect(lean) as db:
        db.import_network(NOVEL, "Full")
        psutil.Process(lean.start().pid).rlimit(psutil.RLIMIT_FSIZE, (1, 1))
        with pytest.raises(wcy.DatabaseError, match=r"(?s)disk is full.*Free some space"):
            db.import_network(OTHER, "Full", replace=True)
    # It cannot write its way to a clean shutdown, so `stop` would wait two minutes before it does the same.
    stuck = psutil.Process(lean.start().pid)
    stuck.kill()
    stuck.wait(60)
    with connect(lean) as db:
        assert db.network("Full").checksum == NOVEL.checksum


def test_a_read_only_database_still_gives_the_group(lean):
    with connect(lean) as db:
        create_people(db, "Reader", "abcd", TRIANGLE)
    lean.stop()
    variables = LocalServer(lean.home, settings={"server.databases.default_to_read_only": "true"}).start().environment()
    flags = ["--label", "Reader", "--relationship", "KNOWS", "--weight", "calls", "--id", "name", "--format", "json"]
    assert "--no-write" in run_wcycle("score", *flags, env=variables, status=1).stderr
    done = run_wcycle("score", *flags, "--no-write", "--basis", "max-tree", "--top", "3", env=variables)
    assert [(row["id"], row["wcycle"]) for row in json.loads(done.stdout)] == [("a", 6), ("b", 6), ("c", 6)]
    with wcy.connect(variables["NEO4J_URI"], password=variables["NEO4J_PASSWORD"]) as db:
        people = wcy.Subgraph("Reader", "KNOWS", "calls", "name")
        assert db.select_group(people, 1, beta=0.05, write=False).nodes == ["c"]
        assert db.evaluate(people, top=1, write=False).scores["wd"].tolist() == [4, 3, 14, 9]
    lean.stop()
