"""What every test shares: a real Neo4j, outside data, and a fence around the user's own servers."""

import os
import secrets
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from wcycle_neo4j.server import LocalServer, ServerInfo
from wcycle_neo4j.server.lines import DEFAULT_LINE, line_named

pytest_plugins = ["support"]

settings.register_profile(
    "quick", max_examples=50, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    for item in items:
        if "server" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.server)


@pytest.fixture(scope="session", autouse=True)
def _away_from_the_users_servers(tmp_path_factory):
    """Only the jar cache is shared with the user. A server that a test starts by default ends here."""
    home = tmp_path_factory.mktemp("default-home")
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("NEO4J_")]:
            patch.delenv(name)
        patch.setenv("WCYCLE_HOME", str(home))
        # Servers here live for seconds, too short for Java's optimising compiler to pay. Their jars are checked by sum.
        quick = "-XX:TieredStopAtLevel=1 -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
        patch.setenv("JAVA_TOOL_OPTIONS", quick)
        patch.setenv("WCYCLE_HEAP", "1g")
        patch.setenv("WCYCLE_PAGE_CACHE", "256m")
        if language := os.environ.get("WCYCLE_TEST_LANGUAGE"):
            patch.setitem(line_named(os.environ["WCYCLE_SERVER_LINE"]).settings, "db.query.default_language", language)
        yield
        LocalServer(home).stop()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The ServerInfo of a Neo4j with GDS: the local one, or a container if WCYCLE_TEST_SERVER=docker."""
    kind = os.environ.get("WCYCLE_TEST_SERVER") or "local"
    if kind == "docker":
        yield from _container()
    elif kind == "local":
        local = LocalServer(tmp_path_factory.mktemp("server"))
        try:
            yield local.start()
        finally:
            local.stop()
    else:
        pytest.fail(f"WCYCLE_TEST_SERVER is {kind!r}, but must be 'local' or 'docker'.", pytrace=False)


def _container():
    from testcontainers.community.neo4j import Neo4jContainer
    from testcontainers.core.docker_client import DockerClient

    import docker

    try:
        DockerClient().client.ping()
    except (docker.errors.DockerException, OSError) as error:
        pytest.skip(f"WCYCLE_TEST_SERVER=docker, but no Docker engine answers: {error}")
    version = line_named(os.environ.get("WCYCLE_SERVER_LINE") or DEFAULT_LINE).neo4j_version
    password = secrets.token_hex(16)
    container = Neo4jContainer(f"neo4j:{version}", username="neo4j", password=password)
    container.with_env("NEO4J_PLUGINS", '["graph-data-science"]')
    container.with_env("NEO4J_dbms_usage__report_enabled", "false")
    container.with_exposed_ports(7474)
    with container:
        yield ServerInfo(
            uri=container.get_connection_url(),
            username="neo4j",
            password=password,
            database="neo4j",
            browser_url=f"http://{container.get_container_host_ip()}:{container.get_exposed_port(7474)}/browser/",
            pid=0,
            version=version,
        )


@pytest.fixture(scope="session")
def data_dir():
    """The paper's networks, reference values and sample files, which are not ours to distribute."""
    named = os.environ.get("WCYCLE_TEST_DATA")
    if not named:
        pytest.skip("needs outside data: set WCYCLE_TEST_DATA to its folder")
    if not Path(named).is_dir():
        pytest.fail(f"WCYCLE_TEST_DATA is {named!r}, which is not a folder.", pytrace=False)
    return Path(named).resolve()
