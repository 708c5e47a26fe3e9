"""Folders, private files and locks that several processes share."""

import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wcycle_neo4j.runtime import progress, terminal


def write_private(path: Path, content: bytes) -> None:
    """Replace a file in one step with one that only its owner can read."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
        move(Path(draft), path)
    finally:
        Path(draft).unlink(missing_ok=True)


def move(source: Path, target: Path) -> None:
    """Windows refuses this while another command reads either file, so there it is tried for two seconds."""
    for _ in range(40 if sys.platform == "win32" else 0):
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(0.05)
    source.replace(target)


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
