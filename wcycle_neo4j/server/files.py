"""Folders, private files and locks that several processes share."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wcycle_neo4j import progress, terminal

_APPLICATION = "wcycle-neo4j"


def default_home() -> Path:
    if named := os.environ.get("WCYCLE_HOME"):
        return Path(named)
    import platformdirs

    # On Windows the cache lies inside the data folder; deleting a home should not take it along.
    return platformdirs.user_data_path(_APPLICATION, appauthor=False) / "server"


def default_cache() -> Path:
    if named := os.environ.get("WCYCLE_CACHE"):
        return Path(named).expanduser().resolve()
    import platformdirs

    return platformdirs.user_cache_path(_APPLICATION, appauthor=False)


def write_private(path: Path, content: bytes) -> None:
    """Replace a file in one step with one that only its owner can read."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


@contextmanager
def locked(path: Path, waiting_for: str) -> Iterator[None]:
    """Hold a lock that is re-entrant within a thread, and that the system frees if its holder dies."""
    from filelock import FileLock

    lock = FileLock(path, is_singleton=True)
    with terminal.progress_shown(), progress.task(f"Waiting for {waiting_for}"):
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
