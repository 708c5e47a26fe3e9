"""A local server that these tests may stop and overwrite, and networks that CSV readers tend to spoil."""

import numpy as np
import pandas as pd
import pytest

import wcycle_neo4j as wcy
from wcycle_neo4j.network.edge_table import id_index
from wcycle_neo4j.network.node_properties import as_properties
from wcycle_neo4j.server import LocalServer

AWKWARD_IDS = [
    *("007", 7, "7", -(2**63), 2**63 - 1, "", " ", "  lead", "trail ", "NA", "null", 'say "hi"', '"', "it's", "a,b;c"),
    *("back\\", '\\"', "\\\\", "\\u0060", "\\n", "two\nlines", "\r", "a\r\nb\n", "\ttab", "nul\0", "%5C", "%", "=1+1"),
    *("Zoë 北京 🙂", "\ufeffmark", "'}) DETACH DELETE n //", "<b>[red]"),
]


@pytest.fixture(scope="session")
def awkward_network():
    count = len(AWKWARD_IDS)
    ring = np.arange(count - 1)  # the last node stays isolated
    sources, targets = np.r_[ring, ring], np.r_[np.roll(ring, 1), np.roll(ring, 3)]
    weights = np.random.default_rng(1).random(len(sources))
    weights[:6] = [0.1 + 0.2, 1e-100, 1e100, 3.0, 2.0**53 + 2, 1e22]
    network = wcy.Network(id_index(AWKWARD_IDS), sources, targets, weights)
    columns = {
        "it's `a`; b": [str(node) for node in AWKWARD_IDS[::-1]],
        "x:int": [2**62, *[None] * (count - 1)],
        "é": [None, *weights[: count - 1]],
        "ok": [True, False, *[None] * (count - 2)],
    }
    typed = as_properties([(title, pd.Series(cells, dtype=object)) for title, cells in columns.items()], count, [])
    network.node_properties = typed.set_axis(network.ids)
    return network


@pytest.fixture(scope="session")
def awkward_name():
    return " a`b;\n:c, \"d\" 'e' \\u0060 %27 é\\"


@pytest.fixture(scope="session")
def _own_server(tmp_path_factory):
    local = LocalServer(tmp_path_factory.mktemp("bulk") / "a home, é")
    yield local
    local.stop()


@pytest.fixture
def local(_own_server, monkeypatch):
    """The server, running and empty, as the one that `connect()` and commands use."""
    monkeypatch.setenv("WCYCLE_HOME", str(_own_server.home))
    with wcy.connect() as database:
        database.cypher("MATCH (n) DETACH DELETE n", write=True)
        query = "SHOW INDEXES YIELD name, type, owningConstraint WHERE type <> 'LOOKUP' AND owningConstraint IS NULL"
        for index in database.cypher(f"{query} RETURN name")["name"]:
            database.cypher(f"DROP INDEX {index}", write=True)
    return _own_server


@pytest.fixture
def database(local):
    with wcy.connect() as database:
        yield database
