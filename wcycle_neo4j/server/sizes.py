"""How much memory the server may take on this machine."""

import os
import re

from wcycle_neo4j.errors import DatabaseError

HEAP = "server.memory.heap.max_size"
INITIAL_HEAP = "server.memory.heap.initial_size"
PAGE_CACHE = "server.memory.pagecache.size"
_VARIABLES = {HEAP: "WCYCLE_HEAP", PAGE_CACHE: "WCYCLE_PAGE_CACHE"}
_MEBIBYTE = 2**20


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
