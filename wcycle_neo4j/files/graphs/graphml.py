"""GraphML, also as yEd, Gephi, igraph and Neo4j's APOC write it."""

import re

from wcycle_neo4j.errors import counted
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.declared import DeclaredGraph
from wcycle_neo4j.files.graphs.xml_walk import Element, walk
from wcycle_neo4j.network.edge_table import EdgeTable


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    reader = _Reader(DeclaredGraph(name, ["Format: GraphML.", *notes]))
    for opens, element in walk(data, name, "graphml"):
        if element.parent:
            (reader.open if opens else reader.close)(element, element.parent)
    return reader.finished().listed(settings)


class _Reader:
    def __init__(self, graph: DeclaredGraph) -> None:
        self.graph = graph
        self.titles: dict[str, str] = {}
        self.names: dict[str, str] = {}
        self.graphs = 0

    def open(self, element: Element, parent: Element) -> None:
        tag, get = element.tag, element.attributes.get
        if tag == "key":
            self.titles[get("id", "")] = get("attr.name") or get("id", "")
        elif tag == "graph" and parent.tag in ("graphml", "node", "edge"):
            self.graphs += 1
            if self.graphs > 1 and parent.tag == "graphml":
                raise self.graph.fault(element.line, "a second graph begins. Keep one graph in a file.")
        elif tag == "node" and parent.tag == "graph":
            element.node = self.graph.add_node(get("id"), element.line, get("label"))
        elif tag == "edge" and parent.tag == "graph":
            default = str(parent.attributes.get("edgedefault") == "directed")
            directed = get("directed", default).lower() in ("true", "1")
            element.edge = self.graph.add_edge(get("source"), get("target"), element.line, directed)
            # Not in the standard, but written by hand often enough.
            self.graph.set_value(element.edge, "weight", get("weight", ""))
        elif tag in ("hyperedge", "locator") and parent.tag in ("graph", "node"):
            raise self.graph.fault(element.line, f"<{tag}> cannot be read. List each edge with its two ends.")
        else:
            element.node, element.edge = parent.node, parent.edge

    def close(self, element: Element, parent: Element) -> None:
        if not (text := element.text):
            return
        if element.tag == "default" and parent.tag == "key":
            if parent.attributes.get("for", "all") in ("edge", "all"):
                self.graph.defaults[self.titles[parent.attributes.get("id", "")]] = text
            if parent.attributes.get("for") == "node":
                self.graph.node_defaults[self.titles[parent.attributes.get("id", "")]] = text
            return
        if element.tag == "data" and parent.tag in ("node", "edge"):
            key = element.attributes.get("key", "")
            title = self.titles.get(key, key)
        elif element.tag in ("NodeLabel", "EdgeLabel", "Label.Text"):
            title = "label"
        else:
            return
        if element.edge is None and element.node is not None:
            self.graph.set_property(element.node, title, text)
        if element.edge is not None:
            self.graph.set_value(element.edge, title, text)
        elif element.node is not None and title.lower() == "label":
            self.graph.set_label(element.node, text)
        elif element.node is not None and title.lower() == "name":
            self.names[element.node] = text

    def finished(self) -> DeclaredGraph:
        graph = self.graph
        # igraph and APOC number the nodes n0, n1, and keep what the user calls them in `name`.
        if not graph.labels and all(re.fullmatch(r"n\d+", node) for node in graph.places):
            for node, name in self.names.items():
                graph.set_label(node, name)
        if self.graphs > 1:
            graph.notes.append(f"Flattened {counted(self.graphs - 1, 'nested graph')}; a group stays a node.")
        return graph
