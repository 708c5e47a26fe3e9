"""How much memory the server may take on this machine."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

from wcycle_neo4j.errors import DatabaseError

HEAP = "server.memory.heap.max_size"
INITIAL_HEAP = "server.memory.heap.initial_size"
PAGE_CACHE = "server.memory.pagecache.size"
_VARIABLES = {HEAP: "WCYCLE_HEAP", PAGE_CACHE: "WCYCLE_PAGE_CACHE"}
_MEBIBYTE = 2**20


def total_memory(system_root: Path = Path("/")) -> int:
    """Bytes of RAM, or the limit of the container where that is lower."""
    return min([int(psutil.virtual_memory().total), *_cgroup_limits(system_root)])


def _cgroup_limits(system_root: Path) -> Iterator[int]:
    try:
        memberships = (system_root / "proc/self/cgroup").read_text(encoding="utf-8").splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controllers, name = membership.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        folder, limit = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
        group = PurePosixPath(name.lstrip("/"))
        for ancestor in (group, *group.parents):
            with suppress(OSError, ValueError):  # absent, or "max"
                yield int((system_root / "sys/fs/cgroup" / folder / ancestor / limit).read_bytes())


def default_sizes(total: int) -> dict[str, str]:
    """A quarter for the heap and an eighth for the page cache: the rest is for Python's copy of the graph.

    Both are ceilings, taken only as needed. Above 31 GB of heap Java's pointers double in size.
    """
    mebibytes = total // _MEBIBYTE
    return {
        HEAP: f"{min(max(mebibytes // 4, 512), 31 * 1024)}m",
        PAGE_CACHE: f"{max(mebibytes // 8, 64)}m",
    }


def sizes_from_environment() -> dict[str, str]:
    return {
        setting: f"{parse_size(text, variable) // _MEBIBYTE}m"
        for setting, variable in _VARIABLES.items()
        if (text := os.environ.get(variable))
    }


def parse_size(text: str, name: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([kmgt])(?:i?b)?", text.strip().lower())
    size = int(float(match[1]) * 1024 ** ("kmgt".index(match[2]) + 1)) if match else 0
    if size < _MEBIBYTE:
        raise DatabaseError(f"{name} is {text!r}, but must be a size such as 512m or 4g.")
    return size
