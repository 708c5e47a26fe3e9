"""Cytoscape's SIF: a node, the kind of interaction, and any number of partners. A node alone is isolated."""

import re

from wcycle_neo4j.errors import option
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.declared import DeclaredGraph
from wcycle_neo4j.files.limits import require_short_lines
from wcycle_neo4j.files.text.records import WHITESPACE, Record, records, unclosed_quote
from wcycle_neo4j.network.column_names import plain_name
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    require_short_lines(data, name)
    graph = DeclaredGraph(name, ["Format: SIF.", *notes])
    # With a tab anywhere, names may hold spaces.
    delimiter = "\t" if re.search(rb"\S *\t\s*?\S", data.replace(b"\t\n", b"\n")) else WHITESPACE
    rows = [record for record in records(data, delimiter) if any(record.cells)]
    if rows and (_opens_with_header(rows) if settings.header is None else settings.header):
        note = f"Header: line {rows.pop(0).line}."
        graph.notes.append(
            note if settings.header else Doubt(f"{note} SIF has none; {option('header', False)} reads it as an edge.")
        )
    for record in rows:
        if not record.closed:
            raise unclosed_quote(record, name)
        if record.filled_width == 2 or not record.cells[0]:
            raise graph.fault(
                record.line,
                f"{record.text[:80]!r} lacks a node. A line of SIF has a node, an interaction and its partners. "
                f"If the file is a plain edge list, use {option('input_format', 'edges')}.",
            )
        source = graph.mention(record.cells[0])
        for target in filter(None, record.cells[2:]):
            graph.set_value(
                graph.add_edge(source, graph.mention(target), record.line, None), "interaction", record.cells[1]
            )
    return graph.listed(settings)


def _opens_with_header(rows: list[Record]) -> bool:
    """Three words that occur nowhere else, and sound like names or stand above few kinds of interaction."""
    first, below = rows[0].cells, [row.cells for row in rows[1:]]
    if len(first) != 3 or not below or set(first) & {cell for cells in below for cell in cells}:
        return False
    sounds_so = plain_name(first[1]).endswith(("type", "interaction", "relation")) or first == ["0", "1", "2"]
    return sounds_so or len({cells[1] for cells in below if len(cells) > 1}) < len(below) / 10
