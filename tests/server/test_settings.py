"""Settings, memory and the rules of a home: all that needs no Java."""

import json
import socket

import pytest

from wcycle_neo4j.errors import DatabaseError, InputError
from wcycle_neo4j.runtime.memory import total_memory
from wcycle_neo4j.server import LocalServer, config, sizes
from wcycle_neo4j.server.home import Home
from wcycle_neo4j.server.lines import LINES

GIB = 2**30


@pytest.fixture
def configure(tmp_path):
    def with_overrides(text="", settings=None):
        (tmp_path / "overrides.conf").write_text(text, encoding="utf-8")
        return config.configure(LINES["5.26"], (0, 0), tmp_path / "overrides.conf", settings or {})

    return with_overrides


@pytest.mark.parametrize(
    ("gibibytes", "heap", "page_cache"),
    [(1, "512m", "128m"), (24, "6144m", "3072m"), (256, "31744m", "32768m")],
)
def test_memory_follows_the_machine(gibibytes, heap, page_cache):
    assert sizes.default_sizes(gibibytes * GIB) == {sizes.HEAP: heap, sizes.PAGE_CACHE: page_cache}


@pytest.mark.parametrize(
    ("membership", "limits"),
    [
        ("0::/jobs/ours", {"jobs/ours/memory.max": "max", "jobs/memory.max": GIB}),
        ("3:cpu:/\n4:memory:/hidden", {"memory/memory.limit_in_bytes": GIB}),
    ],
    ids=["v2", "v1"],
)
def test_a_containers_limit_counts(tmp_path, membership, limits):
    contents = {"proc/self/cgroup": membership} | {f"sys/fs/cgroup/{name}": n for name, n in limits.items()}
    for name, content in contents.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    assert total_memory(tmp_path) == GIB


def test_the_caller_beats_the_environment_which_beats_the_file(configure, monkeypatch):
    overrides = f"{sizes.HEAP} = 2g"
    monkeypatch.delenv("WCYCLE_HEAP")
    assert "-Xmx2097152k" in configure(overrides).jvm_options()
    monkeypatch.setenv("WCYCLE_HEAP", "1.5GB")
    assert "-Xmx1572864k" in configure(overrides).jvm_options()
    assert configure(overrides, {sizes.HEAP: "128m"}).jvm_options() == ["-Xms131072k", "-Xmx131072k"]


def test_java_options_add_up(configure):
    options = configure("server.jvm.additional=-Da=1\n# note\nserver.jvm.additional=-Db=2").jvm_options()
    assert options[-2:] == ["-Da=1", "-Db=2"]


def test_a_port_of_the_users_choice_is_advertised(configure):
    chosen = configure("server.bolt.listen_address=:7800")
    assert chosen.port("bolt") == 7800
    assert chosen.settings["server.bolt.advertised_address"] == ":7800"


@pytest.mark.parametrize("size", ["lots", "4", "0g", "-1g"])
def test_a_bad_size_names_its_variable(configure, monkeypatch, size):
    monkeypatch.setenv("WCYCLE_PAGE_CACHE", size)
    with pytest.raises(DatabaseError, match=f"WCYCLE_PAGE_CACHE is '{size}'"):
        configure()


@pytest.mark.parametrize(
    ("text", "message"), [("# fine\noops", "Line 2 of"), ("server.http.listen_address=here", "end in a port")]
)
def test_a_bad_override_is_named(configure, text, message):
    with pytest.raises(DatabaseError, match=message):
        configure(text)


def test_only_a_taken_port_is_replaced():
    with socket.create_server((config.LOOPBACK, 0)) as listener:
        taken, [free] = listener.getsockname()[1], config.free_ports([0])
        kept, replacement = config.free_ports([free, taken])
    assert kept == free
    assert replacement not in (free, taken)


def test_asking_about_a_server_creates_nothing(tmp_path):
    local = LocalServer(tmp_path / "home")
    assert local.status() is None
    assert local.stop() is False
    assert not local.home.exists()


def test_a_home_keeps_its_line(tmp_path):
    Home(tmp_path).create(LINES["2026.01"])
    assert Home(tmp_path).line(None).name == "2026.01"
    with pytest.raises(DatabaseError, match=r"belongs to Neo4j 2026\.01, not 5\.26"):
        LocalServer(tmp_path, line="5.26").start()


def test_an_unknown_line_lists_the_known(tmp_path, monkeypatch):
    monkeypatch.setenv("WCYCLE_SERVER_LINE", "4.4")
    with pytest.raises(InputError, match=r"'5\.26', '2026\.01'"):
        LocalServer(tmp_path).start()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 2}, "newer wcycle-neo4j"),
        ({"line": "2099.01"}, "newer wcycle-neo4j"),
        ({"neo4j_version": "5.26.100"}, "newer wcycle-neo4j"),
        ({"format_version": None}, "is damaged"),
    ],
)
def test_a_newer_or_damaged_home_is_not_opened(tmp_path, change, message):
    home = Home(tmp_path)
    home.create(LINES["5.26"])
    home.manifest_file.write_text(json.dumps(json.loads(home.manifest_file.read_text()) | change))
    with pytest.raises(DatabaseError, match=message):
        LocalServer(tmp_path).start()


def test_another_neo4js_folder_is_left_alone(tmp_path):
    theirs = tmp_path / "conf" / "neo4j.conf"
    theirs.parent.mkdir()
    theirs.write_text("theirs")
    with pytest.raises(DatabaseError, match="not the home of a local server"):
        LocalServer(tmp_path).start()
    assert theirs.read_text() == "theirs"


def test_a_home_that_is_a_file_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(DatabaseError, match="WCYCLE_HOME must name a folder"):
        LocalServer(tmp_path / "file").start()
