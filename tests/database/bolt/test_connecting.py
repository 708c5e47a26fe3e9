import socket

import pytest

import wcycle_neo4j as wcy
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
