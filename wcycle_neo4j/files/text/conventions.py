"""What collections and tools state in an edge list's comments and header: KONECT, SNAP and Neo4j."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from wcycle_neo4j.files.cell_table import CellTable
from wcycle_neo4j.files.text.layout import Layout
from wcycle_neo4j.files.text.records import records
from wcycle_neo4j.network.columns import Columns, id_space, is_weight_name, named_ends, paired_ends
from wcycle_neo4j.network.edge_table import EdgeTable

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w*(weighted|signed|positive|dynamic|ratings?)\b")
_SNAP = re.compile(r"(?i)[#%]+\s*((?:un)?directed) (graph|network)\b")


def konect_kind(layout: Layout) -> str | None:
    """'sym', 'asym' or 'bip', from a first line such as '% bip unweighted'."""
    match = _KONECT.match(layout.comments[0].text) if layout.comments else None
    return match[1] if match else None


def direction_in_comments(edges: EdgeTable, layout: Layout) -> EdgeTable:
    """With what KONECT's first line, or a comment such as SNAP's '# Directed graph', declares."""
    stated = (_SNAP.match(comment.text) for comment in layout.comments)
    kind = konect_kind(layout) or next((match[1].lower() for match in stated if match), None)
    if kind in ("sym", "undirected"):
        return replace(edges, both_ways=np.ones(len(edges.weights), bool))
    return replace(edges, sign_of_direction="a comment says so") if kind in ("asym", "directed") else edges


def without_marker(text: str) -> str:
    return re.sub(r"^(#+|%+|//+)\s*", "", text)


def commented_header(layout: Layout) -> tuple[int, list[str]] | None:
    """The line and the names of a last comment such as '# FromNodeId ToNodeId'."""
    if not layout.comments:
        return None
    comment = layout.comments[-1]
    names = next(records(f"{without_marker(comment.text)}\n".encode(), layout.delimiter)).cells
    if len(names) != layout.width:
        return None
    is_header = named_ends(names) or (paired_ends(names) and any(map(is_weight_name, names)))
    return (comment.line, names) if is_header else None


def neo4j_prefixes(table: CellTable, names: list[str], columns: Columns) -> tuple[str, str] | None:
    """Prefixes for the two ends, if they belong to two id spaces and some id is used in both."""
    source, target = id_space(names[columns.source]), id_space(names[columns.target])
    if not source or not target or source == target:
        return None
    shared = pc.is_in(table.columns[columns.source], pc.unique(table.columns[columns.target]))
    return (f"{source}:", f"{target}:") if pc.any(shared).as_py() else None
