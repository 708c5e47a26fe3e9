"""What collections and tools state in an edge list's comments and header: KONECT, SNAP and Neo4j."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from wcycle_neo4j.files.cell_table import CellTable
from wcycle_neo4j.files.text.layout import Layout
from wcycle_neo4j.files.text.records import WHITESPACE, records
from wcycle_neo4j.network.column_names import (
    id_space,
    is_amount_name,
    is_moment_name,
    named_ends,
    paired_ends,
)
from wcycle_neo4j.network.columns import Columns
from wcycle_neo4j.network.edge_table import EdgeTable
from wcycle_neo4j.network.weights import spells_number

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w*(weighted|signed|positive|dynamic|ratings?)\b")
_SNAP = re.compile(r"(?i)[#%]+\s*((?:un)?directed) (graph|network)\s*([:(]|$)")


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
    """The line and the names of a comment such as '# FromNodeId ToNodeId', the last one first."""
    for comment in layout.comments[::-1]:
        names = next(records(f"{without_marker(comment.text)}\n".encode(), layout.delimiter)).cells
        names = names[: layout.width] if not any(names[layout.width :]) else names
        if len(names) != layout.width or any(map(spells_number, names)):
            continue
        is_known = [is_amount_name(name) or is_moment_name(name) for name in names]
        # Between spaces, a sentence could have as many words as there are columns.
        is_delimited = (layout.delimiter != WHITESPACE or "\t" in comment.text) and all(
            len(name.split()) < 4 for name in names
        )
        is_last = comment is layout.comments[-1]
        if (paired_ends(names) and (is_last or any(is_known))) or (is_last and is_delimited and any(is_known)):
            return comment.line, names
        if named_ends(names) and (is_last or any(is_known) or len(names) == 2):
            return comment.line, names
    return None


def neo4j_prefixes(table: CellTable, names: list[str], columns: Columns) -> tuple[str, str] | None:
    """Prefixes for the two ends, if they belong to two id spaces and some id is used in both."""
    source, target = id_space(names[columns.source]), id_space(names[columns.target])
    if not source or not target or source == target:
        return None
    shared = pc.is_in(table.columns[columns.source], pc.unique(table.columns[columns.target]))
    return (f"{source}:", f"{target}:") if pc.any(shared).as_py() else None
