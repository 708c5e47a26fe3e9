"""Puts a store that was built aside in the place of the server's own, so that no crash leaves half of each.

The store is built in a draft folder, which may be thrown away at any time. One rename accepts it. From then on
the move is finished by whoever next holds the home's lock, before any server starts.
"""

import hashlib
import re
import shutil
from contextlib import suppress
from pathlib import Path

from wcycle_neo4j.server import process
from wcycle_neo4j.server.config import DATABASE
from wcycle_neo4j.server.home import Home

_PARTS = ("databases", "transactions")
_MOVED = re.compile(rb"^\s*server\.directories\.(data|transaction\.logs\.root)\s*=", re.MULTILINE)

LogState = frozenset[tuple[str, bytes]]


def is_possible(home: Home) -> bool:
    """Whether the store lies where a swap would put the new one."""
    is_moved = any(_MOVED.search(path.read_bytes()) for path in (home.config_file, home.overrides_file))
    is_linked = any((home.data / part / name).is_symlink() for part in _PARTS for name in ("", DATABASE))
    return not is_moved and not is_linked


def is_unfinished(home: Home) -> bool:
    return home.draft.exists() or home.accepted.exists()


def begin(home: Home) -> Path:
    """Make the draft folder, and return a settings file that sends all output of neo4j-admin there."""
    home.draft.mkdir(mode=0o700)
    folder = home.draft.relative_to(home.root).as_posix()
    settings = home.draft / "draft.conf"
    settings.write_text(f"server.directories.data={folder}\nserver.directories.logs={folder}/logs\n", encoding="utf-8")
    return settings


def log_state(home: Home) -> LogState:
    """The transaction log's files and their sums. Neo4j appends every commit to it before applying it."""
    state = set()
    for path in (home.data / "transactions" / DATABASE).glob("neostore.transaction.db.*"):
        with suppress(FileNotFoundError), path.open("rb") as file:
            state.add((path.name, hashlib.file_digest(file, "sha256").digest()))
    return frozenset(state)


def accept(home: Home, expected: LogState) -> bool:
    """With the server stopped: accept the draft, unless something was committed since `expected` was taken."""
    state = log_state(home)
    # A shutdown may prune old files of the log.
    if not state or not state <= expected:
        return False
    home.draft.rename(home.accepted)
    return True


def finish(home: Home) -> None:
    """Throw a draft away, and move an accepted store in. Every step may be repeated."""
    if home.draft.exists():
        process.kill_orphan(process.admin_argument_file(home))
        shutil.rmtree(home.draft)
    if home.accepted.exists():
        for part in _PARTS:
            new, old = home.accepted / part / DATABASE, home.data / part / DATABASE
            if new.exists():
                if old.exists():
                    shutil.rmtree(old)
                new.rename(old)
        shutil.rmtree(home.accepted)
