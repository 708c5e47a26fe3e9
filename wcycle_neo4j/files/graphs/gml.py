"""GML: keys and values, where a value is a number, a string or a list in brackets."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.declared import DeclaredGraph
from wcycle_neo4j.files.limits import DEEPEST_NESTING, require_at_most
from wcycle_neo4j.network.edge_table import EdgeTable

_TOKEN = re.compile(r'\n|#.*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&#?\w{1,30};")


class _List(NamedTuple):
    key: str
    line: int
    pairs: list[tuple[str, str]]


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    graph = DeclaredGraph(name, ["Format: GML.", *notes])
    names, finished = {}, False
    for path, (_, line, pairs) in _lists(data.decode(), graph):
        values = {key.lower(): value for key, value in pairs}
        if finished and path[0] == "graph":
            raise graph.fault(line, "this is part of a second graph. Keep one graph in a file.")
        if path == ["graph"]:
            finished = True
            graph.directed = [values.get("directed") == "1"] * len(graph.lines)
        elif path == ["graph", "node"]:
            node = graph.add_node(values.get("id"), line, values.get("label"))
            names[node] = values.get("name")
            for key, value in pairs:
                if key.lower() != "id":
                    graph.set_property(node, key, value)
        elif path == ["graph", "edge"]:
            if sum(key.lower() in ("source", "target") for key, _ in pairs) > 2:
                raise graph.fault(line, "an edge has more than two ends.")
            edge = graph.add_edge(values.get("source"), values.get("target"), line, directed=False)
            for key, value in pairs:
                if key.lower() not in ("source", "target"):
                    graph.set_value(edge, key, value)
        elif path[-1] in ("node", "edge") and values.keys() & {"id", "source"}:
            raise graph.fault(line, f"this {path[-1]} is not directly inside the graph. Look for a stray bracket.")
    if not graph.labels:
        # igraph keeps the labels in `name`.
        for node, label in names.items():
            graph.set_label(node, label)
    return graph.listed(settings)


def _lists(text: str, graph: DeclaredGraph) -> Iterator[tuple[list[str], _List]]:
    """Each list as it closes, with the keys that lead to it."""
    opened, line = [_List("", 1, [])], 1
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
        elif token[0] == "#":
            continue
        elif token == '"':
            raise graph.fault(line, "a quote is not closed.")
        elif key is None and token == "]" and len(opened) > 1:
            yield [entry.key for entry in opened[1:]], opened[-1]
            opened.pop()
        elif key is None:
            if not _KEY.fullmatch(token):
                raise graph.fault(line, f"GML needs a key here, not {token[:80]!r}. Look for a stray quote or bracket.")
            key = token
        elif token == "]":
            raise graph.fault(line, f"{key!r} has no value.")
        elif token == "[":
            require_at_most(len(opened), DEEPEST_NESTING, "levels of nesting", f"{graph.name}, line {line}")
            opened.append(_List(key.lower(), line, []))
            key = None
        else:
            line += token.count("\n")
            opened[-1].pairs.append((key, _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))))
            key = None
    if len(opened) > 1:
        raise graph.fault(
            opened[-1].line, f"the bracket after {opened[-1].key!r} is not closed. Is the file cut short?"
        )
