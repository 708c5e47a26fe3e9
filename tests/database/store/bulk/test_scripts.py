"""Both scripts store what `wcycle import` stores."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from neo4j import GraphDatabase
from neo4j.exceptions import Neo4jError
from support import assert_same_properties, run_wcycle

import wcycle_neo4j as wcy
from wcycle_neo4j.database.store.bulk import load_csv
from wcycle_neo4j.errors import flags_of

pytestmark = pytest.mark.slow

SCRIPTS = Path(__file__).parents[4] / "import_scripts"
BOTH = ["neo4j_admin_files.py", "load_csv_script.py"]
EVERYTHING = {"weight": "km", "invert_weights": True, "reverse": True, "time": "at"}


@pytest.fixture
def edges(tmp_path):
    path = tmp_path / "Roads.csv"
    path.write_text(
        'from,to,km,at\n007,7,0.1,1e-7\n7,"a,""b""",3,2\n"a,""b""",007,7,-3\n7,é\\,2,4\né\\,007,9,1e22\n7,007,4,0.3\n007,7,2,5\n',
        encoding="utf-8",
    )
    return path


@pytest.fixture
def statements(local, awkward_network, monkeypatch):
    """Writes the awkward network's script, in several batches, and returns its statements."""
    monkeypatch.setattr(load_csv, "BATCH", 25)
    return lambda name: statements_of(load_csv.write_load_csv(awkward_network, name, local.home / "import", "file:///"))


def run_script(script, *arguments, status=0):
    done = subprocess.run([sys.executable, SCRIPTS / script, *arguments], capture_output=True, encoding="utf-8")
    assert "Traceback" not in done.stderr and done.returncode == status, done.stderr
    return done


def statements_of(script):
    return script.read_text(encoding="utf-8").split(";")[:-1]


def errors_of(local, statements):
    """Runs on after an error, as `cypher-shell --fail-at-end` does."""
    info, errors = local.start(), []
    with GraphDatabase.driver(info.uri, auth=(info.username, info.password)) as driver, driver.session() as session:
        for statement in statements:
            try:
                session.run(statement).consume()
            except Neo4jError as error:
                errors.append(error.message)
    return errors


def assert_stored_as_by_import(edges, options):
    network = wcy.read_network(edges, **options)
    assert "already stored" in run_wcycle("import", edges, *flags_of(options)).stderr
    with wcy.connect() as database:
        assert database.network("Roads").checksum == network.checksum
        database.import_network(network, "OverBolt")
        records = database.cypher("MATCH (r:WCycleNetwork) UNWIND keys(r) AS key RETURN key, valueType(r[key])")
        assert set(records.value_counts()) == {2}
        pd.testing.assert_frame_equal(database.score("Roads", "wcycle,wd"), database.score("OverBolt", "wcycle,wd"))


@pytest.mark.server
def test_the_printed_admin_command_imports_the_file(local, edges, tmp_path):
    options = EVERYTHING
    done = run_script(BOTH[0], edges, *flags_of(options), "--out", tmp_path / "it's $a folder")
    program, *arguments = shlex.split(done.stdout)
    assert program == "neo4j-admin"
    local.stop()
    local.admin(*arguments, "--overwrite-destination")
    assert_stored_as_by_import(edges, options)


@pytest.mark.server
@pytest.mark.parametrize("options", [EVERYTHING, {"weight": "km", "reverse": True, "duplicates": "max"}])
def test_the_load_csv_script_imports_the_file(local, edges, tmp_path, options):
    done = run_script(BOTH[1], edges, *flags_of(options), "--out", tmp_path / "out")
    shutil.copytree(tmp_path / "out", local.home / "import", dirs_exist_ok=True)
    assert errors_of(local, statements_of(Path(done.stdout.strip()))) == []
    assert_stored_as_by_import(edges, options)


@pytest.mark.server
def test_load_csv_is_never_whole_before_its_end_and_resumes(local, database, statements, awkward_network, awkward_name):
    script = statements(awkward_name)
    for end in (6, len(script) - 1):
        assert errors_of(local, script[:end]) == []
        assert database.list()["state"].tolist() == ["importing"]
        assert database.cypher("MATCH (n:WCycleNode) RETURN n").empty
    assert errors_of(local, script) == []
    assert database.network(awkward_name).checksum == awkward_network.checksum
    assert_same_properties(database.network(awkward_name), awkward_network)
    assert not database.import_network(awkward_network, awkward_name)


@pytest.mark.server
def test_load_csv_refuses_a_used_name(local, database, statements, awkward_network):
    database.import_network(awkward_network, "Ours")
    database.cypher("CREATE (:Theirs {id: 1})", write=True)
    everything = "MATCH (n) RETURN labels(n), properties(n), COUNT { (n)--() } ORDER BY elementId(n)"
    before = database.cypher(everything)
    for name in ("Ours", "Theirs"):
        assert f"{name} is already in use" in errors_of(local, statements(name))[0]
    assert database.cypher(everything).equals(before)


@pytest.mark.server
def test_a_short_file_stops_load_csv_and_import_clears_up(local, database, statements, awkward_network):
    script = statements("Short")
    last = max((local.home / "import").glob(re.search(r"wcycle-\w{12}", "".join(script))[0] + "-*"))
    last.write_bytes(b"".join(last.read_bytes().splitlines(keepends=True)[:-1]))
    first, final = errors_of(local, script)
    assert "Copy it again" in first and "Short was not loaded" in final
    with pytest.raises(wcy.InputError, match="not whole"):
        database.network("Short")
    assert database.import_network(awkward_network, "Short")
    assert len(database.cypher("MATCH (n) RETURN n.id")) == awkward_network.node_count + 1


@pytest.mark.parametrize("script", BOTH)
def test_a_reserved_name_is_refused_in_a_line(script, edges, tmp_path):
    done = run_script(script, edges, "--weight", "km", "--name", "WCycleNode", "--out", tmp_path / "out", status=2)
    assert "is reserved" in done.stderr and not (tmp_path / "out").exists()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_gives_advice_and_no_command(edges, tmp_path):
    (tmp_path / "wcycle-links.csv").symlink_to("/dev/full")
    done = run_script(BOTH[0], edges, "--weight", "km", "--out", tmp_path, status=1)
    assert "is full.\nFree some space" in done.stderr
    assert not done.stdout and not (tmp_path / "wcycle-record.csv").exists()
