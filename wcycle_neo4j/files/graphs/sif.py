"""Cytoscape's SIF: a node, the kind of interaction, and any number of partners. A node alone is isolated."""

import re

from wcycle_neo4j.errors import option
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.declared import DeclaredGraph
from wcycle_neo4j.files.limits import require_short_lines
from wcycle_neo4j.files.text.records import WHITESPACE, records, unclosed_quote
from wcycle_neo4j.network.edge_table import EdgeTable


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    require_short_lines(data, name)
    graph = DeclaredGraph(name, ["Format: SIF.", *notes])
    # With a tab anywhere, names may hold spaces.
    delimiter = "\t" if re.search(rb"\S *\t\s*?\S", data.replace(b"\t\n", b"\n")) else WHITESPACE
    for record in records(data, delimiter):
        if not any(record.cells):
            continue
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
