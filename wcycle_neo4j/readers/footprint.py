"""The memory that reading takes, so that a file too large is refused before the work starts."""

from wcycle_neo4j.memory import require_memory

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
}


def require_room(size: int, name: str, kind: str = "edges", *, loaded: bool = True) -> None:
    """No format takes less than an edge list, which therefore stands in while the format is unknown."""
    require_memory(size * (_FACTORS[kind] - loaded), f"Reading {name}")
