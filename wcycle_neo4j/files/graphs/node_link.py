"""JSON: node-link as NetworkX, D3, vis.js, Graphology and JGF write it, Cytoscape's elements, or a list of edges."""

import json
import re
from typing import Any

import numpy as np

from wcycle_neo4j.errors import InputError, counted, listing, option
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.declared import DeclaredGraph
from wcycle_neo4j.files.limits import DEEPEST_NESTING, require_at_most
from wcycle_neo4j.network.column_names import named_ends, paired_ends
from wcycle_neo4j.network.edge_table import EdgeTable, by_line

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"')
_END_KEYS = (("source", "target"), ("from", "to"))
_LABELS = ("name", "label")
Item = dict[str, Any]


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    document = _parsed(data, name)
    is_cytoscape, directed, nodes, edges = _parts(document, name)
    graph = DeclaredGraph(name, [f"Format: {'Cytoscape' if is_cytoscape else 'node-link'} JSON.", *notes], "node")
    keys = list(edges[0])
    found: Any = next((pair for pair in _END_KEYS if set(pair) <= set(keys)), None) or [
        keys[place] for place in named_ends(keys) or paired_ends(keys) or ()
    ]
    named = [settings.source, settings.target]
    found = [usual if wanted is None else wanted for usual, wanted in zip(found or [None] * 2, named, strict=True)]
    if not set(found) <= set(keys):
        raise InputError(
            f"{name}: the JSON's first edge has {listing(keys)}. Name its ends with {option('source')} and "
            f"{option('target')}."
        )
    ends = [[_id_of(edge.get(key)) for edge in edges] for key in found]
    key = _node_key(nodes, {end for side in ends for end in side})
    for number, node in enumerate(nodes, 1):
        # Cytoscape's ids are internal, as indices are. Elsewhere the ids are the user's.
        label = next((_text(node[title]) for title in (*_LABELS, "id") if title in node), None)
        place = graph.add_node(
            _text(node.get(key)) if key else str(number - 1), number, label if is_cytoscape or not key else None
        )
        for title, value in node.items():
            if title != key and not isinstance(value, dict | list):
                graph.set_property(place, title, _text(value))
    graph.unit, graph.locate = "edge", by_line(name, graph.lines, "edge")
    for number, (edge, source, target) in enumerate(zip(edges, *ends, strict=True), 1):
        if not nodes and source and target:
            graph.mention(source)
            graph.mention(target)
        is_arc = not edge["undirected"] if "undirected" in edge else edge.get("directed", directed)
        row = graph.add_edge(source, target, number, is_arc if isinstance(is_arc, bool) else None)
        for title, value in edge.items():
            if title not in found:
                graph.set_value(row, title, _text(value))
    return graph.listed(settings, omitted_weight=1)


def _parsed(data: bytes, name: str) -> Any:
    signs = np.frombuffer(_STRING.sub(b"", data).translate(None, bytes(set(range(256)) - set(b"[]{}"))), np.uint8)
    depth = np.cumsum(np.where(np.isin(signs, list(b"[{")), 1, -1)).max(initial=0)
    require_at_most(int(depth), DEEPEST_NESTING, "levels of nesting", name)
    try:
        return json.loads(data.rstrip())
    except json.JSONDecodeError as error:
        lines = "If it has one object a line, save those as a list or as CSV. " * error.msg.startswith("Extra data")
        raise InputError(
            f"{name}, line {error.lineno}: the JSON is faulty or cut short ({error.msg}). {lines}".strip()
        ) from error
    except ValueError as error:
        raise InputError(f"{name}: the JSON holds a number that is too long to be read.") from error


def _parts(document: Any, name: str) -> tuple[bool, Any, list[Item], list[Item]]:
    """Whether it is Cytoscape's, what it says of direction, its nodes and its edges."""
    top = document if isinstance(document, dict) else {"edges": document}
    if isinstance(inner := top.get("graph"), dict) and "edges" in inner and not {"edges", "links"} & top.keys():
        top = inner
    options = top.get("options")
    directed = (
        {"directed": True, "undirected": False}.get(str(options.get("type")))
        if isinstance(options, dict)
        else top.get("directed")
    )
    elements = top.get("elements", top)
    lists = elements if isinstance(elements, dict) else {"edges": elements}
    nodes, edges = lists.get("nodes") or [], lists.get("edges") or lists.get("links")
    if isinstance(nodes, dict):
        nodes = [{"id": key} | (node if isinstance(node, dict) else {}) for key, node in nodes.items()]
    if (
        not edges
        or not isinstance(edges, list)
        or not isinstance(nodes, list)
        or not all(isinstance(edge, dict) for edge in edges)
    ):
        raise InputError(
            f"{name} is JSON, but has no list of 'edges' or 'links' with a 'source' and a 'target' each. "
            "Save it as node-link or Cytoscape JSON, or as an edge list (source,target,weight)."
        )
    is_cytoscape = isinstance(edges[0].get("data"), dict) and "source" not in edges[0]
    nodes, edges = [_flat(node) for node in nodes], [_flat(edge) for edge in edges]
    if is_cytoscape and not nodes:
        nodes, edges = [item for item in edges if "source" not in item], [item for item in edges if "source" in item]
    if not edges:
        raise InputError(f"{name} has no edges, and declares {counted(len(nodes), 'node')}.")
    return is_cytoscape, directed, nodes, edges


def _flat(item: Any) -> Item:
    """With the attributes that some programs wrap in an object of their own."""
    if not isinstance(item, dict):
        return {"id": item}
    if isinstance(item.get("data"), dict) and not {"id", "source"} & item.keys():
        return dict(item["data"])
    wrapped = [key for key in ("data", "attributes", "metadata", "properties") if isinstance(item.get(key), dict)]
    inner = {title: value for key in wrapped for title, value in item[key].items()}
    return inner | {key: value for key, value in item.items() if key not in wrapped}


def _node_key(nodes: list[Item], ends: set[str]) -> str | None:
    """What the edges name nodes by. None is their index, as in D3."""
    ends = ends - {""}
    keys = [key for key in ("id", "key", *_LABELS) if any(key in node for node in nodes)]
    matches = {key: len(ends & {_text(node.get(key)) for node in nodes}) for key in keys}
    best = max(keys, key=matches.__getitem__, default=None)
    is_by_index = ends <= set(map(str, range(len(nodes))))
    return None if is_by_index and (best is None or matches[best] < len(ends)) else best


def _id_of(end: Any) -> str:
    """After a layout, D3 has put the nodes themselves in place of their ids."""
    return _text(
        next((end[key] for key in ("id", "index", "name") if key in end), None) if isinstance(end, dict) else end
    )


def _text(value: Any) -> str:
    return "" if value is None else value.strip() if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
