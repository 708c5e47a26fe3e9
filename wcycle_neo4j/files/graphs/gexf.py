"""GEXF, Gephi's format."""

from wcycle_neo4j.errors import counted
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.declared import DeclaredGraph
from wcycle_neo4j.files.graphs.xml_walk import Element, walk
from wcycle_neo4j.network.edge_table import EdgeTable

_TIMES = frozenset(("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"))


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    reader = _Reader(DeclaredGraph(name, ["Format: GEXF.", *notes]))
    for opens, element in walk(data, name, "gexf"):
        if element.parent:
            (reader.open if opens else reader.close)(element, element.parent)
    graph = reader.graph
    if reader.times:
        graph.notes.append(f"Ignored {counted(reader.times, 'time span')}: all periods make one network.")
    if reader.children:
        graph.notes.append(f"Flattened {counted(reader.children, 'nested node')}; a group stays a node.")
    return graph.listed(settings, omitted_weight=1)


class _Reader:
    def __init__(self, graph: DeclaredGraph) -> None:
        self.graph = graph
        self.titles: dict[str, str] = {}
        self.node_titles: dict[str, str] = {}
        self.edge_type: str | None = None
        self.times = self.children = 0

    def open(self, element: Element, parent: Element) -> None:
        tag, get = element.tag, element.attributes.get
        self.times += tag != "graph" and not _TIMES.isdisjoint(element.attributes)
        if tag == "graph":
            if self.edge_type is not None:
                raise self.graph.fault(element.line, "a second graph begins. Keep one graph in a file.")
            self.edge_type = get("defaultedgetype", "undirected")
        elif tag == "attribute" and parent.attributes.get("class") == "edge":
            title = get("title") or get("id", "")
            # Gephi declares a weight that changes with time as the attribute 'Weight'.
            self.titles[get("id", "")] = "weight" if title.lower() == "weight" else title
        elif tag == "attribute":
            self.node_titles[get("id", "")] = get("title") or get("id", "")
        elif tag == "node":
            element.node = self.graph.add_node(get("id"), element.line, get("label"))
            self.graph.set_property(element.node, "label", get("label", ""))
            self.children += element.depth > 3 or "pid" in element.attributes
        elif tag == "edge":
            directed = get("type", self.edge_type) == "directed"
            element.edge = self.graph.add_edge(get("source"), get("target"), element.line, directed)
            self.graph.set_value(element.edge, "weight", get("weight", ""))
        elif tag == "attvalue" and parent.edge is not None:
            key = get("for") or get("id", "")
            self.graph.set_value(parent.edge, self.titles.get(key, key), get("value", ""))
        elif tag == "attvalue" and parent.node is not None:
            key = get("for") or get("id", "")
            self.graph.set_property(parent.node, self.node_titles.get(key, key), get("value", ""))
        else:
            element.node, element.edge = parent.node, parent.edge

    def close(self, element: Element, parent: Element) -> None:
        is_default = element.tag == "default" and element.text and parent.tag == "attribute"
        if is_default and parent.parent and parent.parent.attributes.get("class") == "edge":
            self.graph.defaults[self.titles[parent.attributes.get("id", "")]] = element.text
        elif is_default:
            self.graph.node_defaults[self.node_titles[parent.attributes.get("id", "")]] = element.text
