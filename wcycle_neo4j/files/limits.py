"""Bounds far above real use, so that a damaged or hostile file cannot exhaust the machine; and the memory check."""

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.runtime.memory import require_memory

LONGEST_LINE = 4_000_000
MOST_COLUMNS = 50_000
MOST_DECLARED_NODES = 50_000_000
DEEPEST_NESTING = 100
MOST_PACKING_LAYERS = 4
MOST_SHEET_CELLS = 50_000_000
MOST_UNPACKED = 4_000_000_000
# Real edge lists shrink 3 to 10 times. Sparse matrices shrink far more, but are small.
ALWAYS_UNPACKED = 250_000_000
HIGHEST_RATIO = 100


def require_at_most(count: int, limit: int, what: str, where: str) -> None:
    if count > limit:
        raise InputError(f"{where}: more than {limit:,} {what}, which is the limit.")


def unpacked_limit(packed_size: int) -> int:
    return min(MOST_UNPACKED, max(ALWAYS_UNPACKED, HIGHEST_RATIO * packed_size))


def require_unpackable(size: int, limit: int, name: str) -> None:
    if size > limit:
        raise InputError(
            f"{name} unpacks to more than {limit:,} bytes, the limit for a file of its size. "
            "If you trust it, unpack or export it yourself and give the plain file."
        )


def require_short_lines(text: bytes, name: str) -> None:
    """Leaps from line end to line end, so it costs next to nothing on a large file."""
    start = 0
    while len(text) - start > LONGEST_LINE:
        end = text.rfind(b"\n", start, start + LONGEST_LINE + 1)
        if end < 0:
            line = text.count(b"\n", 0, start) + 1
            raise InputError(f"{name}, line {line}: more than {LONGEST_LINE:,} bytes in a line, which is the limit.")
        start = end + 1


# Peak bytes per byte of the unpacked file, measured on random networks with ten edges a node and short ids.
# A workbook and a Parquet file count as stored, that is, compressed.
_FACTORS = {
    "edges": 5,
    "matrix": 7,  # a sparse one
    "parquet": 12,
    "xlsx": 30,
    "mtx": 10,
    "pajek": 30,
    "gml": 9,
    "graphml": 7,
    "gexf": 9,
    "json": 20,
    "sif": 30,
    "networkx": 15,
}


def require_room(size: int, name: str, kind: str = "edges", *, loaded: bool = True) -> None:
    """No format takes less than an edge list, which therefore stands in while the format is unknown."""
    require_memory(size * (_FACTORS[kind] - loaded), f"Reading {name}")
