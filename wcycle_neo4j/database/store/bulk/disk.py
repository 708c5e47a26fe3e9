"""Advice for a disk that is too small."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wcycle_neo4j.errors import DatabaseError, WCycleError

# Java passes on the system's words, and no number.
_FULL = ("No space left on device", "not enough space on the disk", "Disk quota exceeded")


def require_space(folder: Path, needed: int, remedy: str) -> None:
    free = shutil.disk_usage(folder).free
    if free < needed:
        raise WCycleError(
            f"The import needs about {needed / 1e6:,.0f} MB in {folder}, and {free / 1e6:,.0f} MB are free.\n"
            f"Free some space, or {remedy}."
        )


@contextmanager
def full_disk_explained(folder: Path, remedy: str) -> Iterator[None]:
    try:
        yield
    except (OSError, DatabaseError) as error:
        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT) or any(text in str(error) for text in _FULL):
            raise WCycleError(f"The disk of {folder} is full.\nFree some space, or {remedy}.") from error
        raise
