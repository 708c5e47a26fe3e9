"""Downloads from a repository on loopback that misbehaves on demand."""

import hashlib
import re
import socket
import threading
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from wcycle_neo4j.errors import DatabaseError
from wcycle_neo4j.server import LocalServer
from wcycle_neo4j.server.jars import Jar, fetch, locked_jars
from wcycle_neo4j.server.lines import GDS_GROUP, LINES

CONTENT = bytes(range(256)) * 200
JAR = Jar("org.example", "core", "1.0", "", hashlib.sha256(CONTENT).hexdigest(), len(CONTENT))


class Repository(BaseHTTPRequestHandler):
    """It serves as a proxy too. A fault is a word, or a status with its Retry-After."""

    protocol_version = "HTTP/1.1"

    def do_GET(self):
        self.server.requested.append(self.path)
        self.server.clients.add(self.client_address)
        fault = self.server.faults.pop(0) if self.server.faults else None
        status, wait = fault if isinstance(fault, tuple) else (404 if fault == "absent" else 200, None)
        body = {"corrupt": CONTENT[::-1], "short": CONTENT[:100]}.get(fault, CONTENT)
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        if wait:
            self.send_header("Retry-After", wait)
        if fault:
            self.send_header("Connection", "close")
        self.end_headers()
        self.wfile.write(body[:20_000] if fault == "interrupted" else body)

    do_CONNECT = do_GET

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("wcycle_neo4j.runtime.downloads._PAUSE_SECONDS", 0)
    monkeypatch.setattr("wcycle_neo4j.runtime.downloads._USUAL_WAIT_SECONDS", 0)


@pytest.fixture
def repository(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Repository) as http:
        http.faults, http.requested, http.clients = [], [], set()
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("WCYCLE_MAVEN_REPOSITORY", f"http://127.0.0.1:{http.server_port}/")
        yield http
        http.shutdown()


def test_a_jar_is_downloaded_once_even_by_several_callers(repository, tmp_path):
    with ThreadPoolExecutor() as pool:
        list(pool.map(fetch, [[JAR]] * 3, [tmp_path] * 3))
    fetch([JAR], tmp_path)
    assert JAR.path(tmp_path).read_bytes() == CONTENT
    assert repository.requested == ["/org/example/core/1.0/core-1.0.jar"]


@pytest.mark.parametrize("fault", ["corrupt", "short", "interrupted", "absent"])
def test_a_passing_fault_is_retried(repository, tmp_path, fault):
    repository.faults = [fault]
    fetch([JAR], tmp_path)
    assert JAR.path(tmp_path).read_bytes() == CONTENT
    assert len(repository.requested) == 2


@pytest.mark.parametrize(
    ("fault", "message"),
    [("corrupt", "SHA-256 differs"), ("interrupted", "keeps breaking off"), ("absent", "does not serve")],
)
def test_a_lasting_fault_is_named_and_leaves_no_file(repository, tmp_path, fault, message):
    repository.faults = [fault] * 10
    with pytest.raises(DatabaseError, match=message):
        fetch([JAR], tmp_path)
    assert not JAR.path(tmp_path).exists()


def test_each_jar_takes_one_request_on_a_few_connections(repository, tmp_path):
    fetch([replace(JAR, version=str(number)) for number in range(100)], tmp_path)
    assert len(repository.requested) == 100
    assert len(repository.clients) <= 8


@pytest.mark.parametrize(
    ("fault", "message", "requests"),
    [
        ((401, None), "valid login .HTTP status 401", 1),
        ((403, None), "forbids core-1.0.jar .HTTP status 403", 1),
        ((407, None), "proxy wants a login.* HTTP_PROXY", 1),
        ((500, None), "HTTP status 500", 3),
        ((503, "soon"), "is unavailable .HTTP status 503", 3),
        ((429, "1800"), "limits our requests .HTTP status 429., and asks us to wait 30 minutes", 1),
        ((429, "Fri, 01 Jan 2100 00:00:00 GMT"), "asks us to wait", 1),
    ],
)
def test_a_refusal_is_named_by_its_status(repository, tmp_path, fault, message, requests):
    repository.faults = [fault] * 10
    with pytest.raises(DatabaseError, match=message):
        fetch([JAR], tmp_path)
    assert len(repository.requested) == requests


def test_a_short_wait_is_shown_and_kept(repository, tmp_path, caplog):
    repository.faults, started = [(429, "1")], time.monotonic()
    fetch([JAR], tmp_path)
    assert time.monotonic() - started >= 1
    assert "limits our requests (HTTP status 429). Asking for core-1.0.jar again in 1 s." in caplog.text


@pytest.mark.parametrize(("status", "message"), [(407, "proxy wants a login"), (403, "proxy refuses.*403")])
def test_a_proxy_that_refuses_the_tunnel_is_named(repository, tmp_path, monkeypatch, status, message):
    repository.faults, address = [(status, None)] * 10, f"127.0.0.1:{repository.server_port}"
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("https_proxy", f"http://me:hidden@{address}")
    monkeypatch.setenv("WCYCLE_MAVEN_REPOSITORY", f"https://{address}")
    with pytest.raises(DatabaseError, match=message) as raised:
        fetch([JAR], tmp_path)
    assert "hidden" not in "".join(traceback.format_exception(raised.value))


def test_a_missing_file_of_certificates_is_named(repository, tmp_path, monkeypatch):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "absent.pem"))
    monkeypatch.setenv("WCYCLE_MAVEN_REPOSITORY", f"https://127.0.0.1:{repository.server_port}")
    with pytest.raises(DatabaseError, match="REQUESTS_CA_BUNDLE or CURL_CA_BUNDLE names does not exist"):
        fetch([JAR], tmp_path)


@pytest.mark.parametrize("damaged", [b"", CONTENT[:100], CONTENT[::-1]], ids=["empty", "short", "corrupt"])
def test_a_damaged_cache_mends_itself(repository, tmp_path, damaged):
    JAR.path(tmp_path).parent.mkdir(parents=True)
    JAR.path(tmp_path).write_bytes(damaged)
    fetch([JAR], tmp_path)
    assert JAR.path(tmp_path).read_bytes() == CONTENT


def test_being_offline_is_said_plainly_without_the_mirrors_password(tmp_path, monkeypatch):
    monkeypatch.setenv("WCYCLE_CACHE", str(tmp_path / "cache"))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("WCYCLE_MAVEN_REPOSITORY", f"http://me:hidden@127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(DatabaseError, match="Are you offline") as raised:
            LocalServer(tmp_path / "home").start()
    assert "hidden" not in str(raised.value)
    assert len(str(raised.value).splitlines()) == 2


def test_a_cache_that_cannot_be_written_is_named(repository, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(DatabaseError, match="WCYCLE_CACHE"):
        fetch([JAR], tmp_path / "file")


@pytest.mark.parametrize("line", LINES.values(), ids=LINES)
def test_a_lock_matches_its_line(line, tmp_path):
    jars = locked_jars(line)
    versions = {(jar.group, jar.artifact): jar.version for jar in jars}
    assert versions["org.neo4j", "neo4j"] == line.neo4j_version
    assert versions["org.neo4j.client", "neo4j-browser"] == line.browser_version
    assert {versions[GDS_GROUP, artifact] for artifact in line.gds_artifacts} == {line.gds_version}
    assert all(re.fullmatch("[0-9a-f]{64}", jar.sha256) for jar in jars)
    assert len({jar.path(tmp_path) for jar in jars}) == len(jars)
