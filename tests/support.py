"""Fixtures for the database, the command line and the paper's networks."""

import json
import os
import shutil
import subprocess
import sys
import uuid

import pandas as pd
import pytest
from forking import CAN_FORK, run_forked

import wcycle_neo4j as wcy
from wcycle_neo4j.database.bolt.naming import retired_label, staged_label

PAPER_NETWORKS = ["Bible", "CE-GN", "Collaboration", "Moreno_health", "Twitter", "USAir"]


@pytest.fixture(scope="session")
def db(server):
    with wcy.connect(server.uri, username=server.username, password=server.password) as database:
        yield database


@pytest.fixture
def name():
    """A network name that no other test uses."""
    return f"Net{uuid.uuid4().hex[:8]}"


def run_wcycle(*arguments, env=None, status=0, **popen):
    words, variables = list(map(str, arguments)), os.environ | (env or {})
    if CAN_FORK and not popen and all(name.startswith(("NEO4J_", "WCYCLE_")) for name in env or ()):
        done = run_forked(words, variables, timeout=600)
    else:
        command = [sys.executable, "-m", "wcycle_neo4j", *words]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", env=variables, timeout=600, **popen)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done


@pytest.fixture(scope="session")
def wcycle(server):
    """Runs the real command against the test server, and checks its exit status."""
    return lambda *arguments, env=None, **rest: run_wcycle(*arguments, env=server.environment() | (env or {}), **rest)


@pytest.fixture(scope="session", params=PAPER_NETWORKS)
def paper_name(request):
    return request.param


@pytest.fixture(scope="session")
def paper_network(data_dir, paper_name):
    return wcy.read_network(data_dir / "paper" / f"{paper_name}.csv")


@pytest.fixture(scope="session")
def reference_scores(data_dir, paper_name):
    return pd.read_csv(data_dir / "reference" / f"{paper_name}.csv", dtype={"node": str}).set_index("node")


@pytest.fixture(scope="session")
def tables(data_dir):
    """The paper's published tables, and values measured by independent code."""
    return json.loads((data_dir / "reference" / "tables.json").read_text())


@pytest.fixture
def threads(monkeypatch):
    """Call it to set the number of threads."""
    return lambda count: monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", count)


def create_people(db, label, names, rows):
    """A graph of the user's own: (:label {name})-[:KNOWS {calls}]->(:label)."""
    db.cypher(f"UNWIND $names AS name CREATE (:{label} {{name: name}})", {"names": list(names)}, write=True)
    db.cypher(
        f"""UNWIND $rows AS row MATCH (a:{label} {{name: row[0]}}), (b:{label} {{name: row[1]}})
        CREATE (a)-[:KNOWS {{calls: row[2]}}]->(b)""",
        {"rows": rows},
        write=True,
    )
    return wcy.Subgraph(label, "KNOWS", weight="calls", id="name")


def leftovers(db, name):
    """How many staged and retired nodes a network has."""
    return db.cypher(f"MATCH (n:{staged_label(name)}|{retired_label(name)}) RETURN count(n)").iloc[0, 0]


def assert_same_properties(stored, network):
    assert len(network.node_properties.columns)
    assert dict(stored.to_networkx().nodes(data=True)) == dict(network.to_networkx().nodes(data=True))


QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if not executable:
        if os.environ.get("CI") == "true":
            pytest.fail("CI must test the page, but no chromium is on PATH.", pytrace=False)
        pytest.skip("needs chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=QUIET_BROWSER)
        yield chromium
        chromium.close()
