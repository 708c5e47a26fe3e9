"""The download, against a local HTTP server and archives made here."""

import http.server
import io
import socket
import subprocess
import sys
import tarfile
import threading
from pathlib import Path

import pytest
from support import run_wcycle

from wcycle_neo4j import WCycleError
from wcycle_neo4j.paper.archive import fetch_networks
from wcycle_neo4j.paper.dataset import FILE_NAMES, sha256
from wcycle_neo4j.runtime import progress

CONTENTS = {name: f"{name},b,1\r\n".encode() * 500 for name in FILE_NAMES.values()}
MEMBERS = {f"Dataset/{name}": content for name, content in CONTENTS.items()}


def archive_of(members):
    """A member given as text is a symbolic link to it."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as tar:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            if isinstance(content, str):
                member.type, member.linkname = tarfile.SYMTYPE, content
                tar.addfile(member)
            else:
                member.size = len(content)
                tar.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


GOOD = archive_of(MEMBERS)
# An answer is a status, a body, and the length announced for it.
WHOLE = (200, GOOD, len(GOOD))
CORRUPT = (200, GOOD.replace(b",b,1", b",b,2", 1), len(GOOD))
CUT_OFF = (200, GOOD[:5000], len(GOOD))
CUT_OFF_UNANNOUNCED = (200, GOOD[:5000], None)


class Mirror(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        status, body, length = server.answers[min(server.requests, len(server.answers) - 1)]
        server.requests += 1
        server.tasks = list(progress.running)
        self.send_response(status)
        if length is not None:
            self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """Gives its `answers` in turn, and the last one from then on."""
    with http.server.HTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.answers, server.requests = [WHOLE], 0
        monkeypatch.setenv("WCYCLE_PAPER_URL", f"http://127.0.0.1:{server.server_port}/Dataset.tar")
        monkeypatch.setenv("WCYCLE_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr("wcycle_neo4j.runtime.downloads._PAUSE_SECONDS", 0)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def fetch(folder=None, archive=GOOD):
    return fetch_networks(folder, sha256(archive))


def csv_files(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*.csv")}


def test_a_good_archive_is_downloaded_once_with_progress(mirror, tmp_path):
    assert csv_files(fetch()) == CONTENTS
    assert [(task.done, task.total) for task in mirror.tasks] == [(len(GOOD), len(GOOD))]
    assert csv_files(fetch(tmp_path / "elsewhere")) == CONTENTS
    assert mirror.requests == 1


def test_damage_in_the_cache_is_mended(mirror):
    folder = fetch()
    (folder / "Bible.csv").write_text("damaged")
    assert (csv_files(fetch()), mirror.requests) == (CONTENTS, 1)
    (folder / "Dataset.tar").write_text("damaged")
    assert (csv_files(fetch()), mirror.requests) == (CONTENTS, 2)


def test_a_passing_fault_is_retried(mirror):
    mirror.answers = [CUT_OFF, CORRUPT, WHOLE]
    assert (csv_files(fetch()), mirror.requests) == (CONTENTS, 3)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (CORRUPT, "SHA-256 differs"),
        (CUT_OFF, "keeps breaking off"),
        (CUT_OFF_UNANNOUNCED, "corrupt or cut off"),
        ((404, b"", 0), "HTTP status 404"),
    ],
    ids=["corrupt", "cut off", "cut off unannounced", "missing"],
)
def test_a_lasting_fault_is_explained_and_nothing_is_kept(mirror, tmp_path, answer, cause):
    mirror.answers = [answer]
    with pytest.raises(WCycleError, match=f"{cause}.*\n.*--data DIR"):
        fetch()
    assert mirror.requests == 3
    assert not list(tmp_path.iterdir())


def test_offline_is_said_plainly_and_without_the_address(mirror, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("WCYCLE_PAPER_URL", f"http://me:secret@127.0.0.1:{deaf.getsockname()[1]}/Dataset.tar")
        with pytest.raises(WCycleError, match=r"Are you offline\?\n.*--data DIR") as failure:
            fetch()
    assert "secret" not in str(failure.value)


def test_an_address_that_is_no_url(mirror, monkeypatch):
    monkeypatch.setenv("WCYCLE_PAPER_URL", "Dataset.tar")
    with pytest.raises(WCycleError, match=r"WCYCLE_PAPER_URL.*not a valid"):
        fetch()


def test_a_cache_that_cannot_be_written(mirror, tmp_path):
    (tmp_path / "cache").write_text("a file")
    with pytest.raises(WCycleError, match="Set WCYCLE_CACHE"):
        fetch()


def test_other_members_never_reach_the_disk(mirror, tmp_path):
    archive = archive_of({"../up.csv": b"1", str(tmp_path / "absolute.csv"): b"2", "Dataset/more.csv": b"3"} | MEMBERS)
    mirror.answers = [(200, archive, len(archive))]
    fetch(tmp_path / "out", archive)
    assert csv_files(tmp_path) == CONTENTS


def test_a_link_is_not_taken_for_a_network(mirror, tmp_path):
    archive = archive_of(MEMBERS | {"Dataset/USAir.csv": "Bible.csv"})
    mirror.answers = [(200, archive, len(archive))]
    with pytest.raises(WCycleError, match=r"lacks Dataset/USAir\.csv"):
        fetch(tmp_path / "out", archive)
    assert not csv_files(tmp_path)


def test_the_command_takes_only_the_pinned_archive(mirror, tmp_path):
    assert "SHA-256 differs" in run_wcycle("reproduce", "--out", tmp_path / "out", status=1).stderr


def test_the_script_takes_only_the_pinned_archive(mirror, tmp_path):
    script = Path(__file__).parents[2] / "import_scripts" / "fetch_paper_networks.py"
    done = subprocess.run([sys.executable, script, tmp_path / "out"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.splitlines()[-2].startswith("Error: Cannot download")
    assert not csv_files(tmp_path)
