"""Pajek networks (.net), and projects (.paj) that hold one."""

import re
from dataclasses import dataclass, field

from wcycle_neo4j.errors import counted
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.declared import DeclaredGraph
from wcycle_neo4j.files.limits import MOST_DECLARED_NODES, require_at_most, require_short_lines
from wcycle_neo4j.network.edge_table import EdgeTable
from wcycle_neo4j.network.weights import spells_number

# shlex would take the apostrophe in O'Hare for a quote, and is ten times slower.
_TOKEN = re.compile(r'"(.*?)"(?!\S)|(\S+)')
_HEADING = re.compile(r"\*\s*(\w*)(.*)")
_COUNT = re.compile(r"[0-9]{1,18}")
_DRAWING = re.compile(r"(?i)[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12]|\[.*|%.*")
_SHAPE = re.compile(r"ellipse|box|diamond|triangle|cross|empty|ic|bc|[xy]_fact|s_size|\[.*|%.*")
_NODE_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")


@dataclass
class _Section:
    kind: str
    words: list[str]
    line: int
    rows: list[tuple[int, str]] = field(default_factory=list)


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    require_short_lines(data, name)
    reader = _Reader(DeclaredGraph(name, ["Format: Pajek.", *notes]))
    graph, previous, skipped = reader.graph, "", 0
    for section in _sections(data.decode(), graph):
        if section.kind in _NODE_DATA:
            skipped += 1
        elif section.kind == "vertices":
            # A partition or a vector has a *Vertices line of its own.
            if previous not in _NODE_DATA:
                reader.vertices(section)
        elif section.kind != "network" or section.rows:
            reader.links(section)
        previous = section.kind
    if skipped:
        graph.notes.append(f"Skipped {counted(skipped, 'section')} of data on the nodes.")
    if len(reader.relations) > 1:
        graph.notes.append(f"Took {counted(len(reader.relations), 'relation')} together as one network.")
    if reader.times:
        graph.notes.append(f"Ignored {counted(reader.times, 'time span')}: all periods make one network.")
    return graph.listed(settings, omitted_weight=1)


def _tokens(text: str) -> list[str]:
    return [quoted or plain for quoted, plain in _TOKEN.findall(text)] if '"' in text else text.split()


def _sections(text: str, graph: DeclaredGraph) -> list[_Section]:
    sections: list[_Section] = []
    titles = 0
    for line, row in enumerate(map(str.strip, text.split("\n")), 1):
        if heading := _HEADING.match(row):
            sections.append(_Section(heading[1].lower(), _tokens(heading[2].partition("%")[0]), line))
        elif row and not row.startswith(("%", "#")):
            if sections:
                sections[-1].rows.append((line, row))
            else:
                titles += 1
    if titles:
        graph.notes.append(f"Skipped {counted(titles, 'title line')}.")
    return sections


class _Reader:
    def __init__(self, graph: DeclaredGraph) -> None:
        self.graph = graph
        self.first_mode = self.times = 0
        self.relations: set[str] = set()

    def vertices(self, section: _Section) -> None:
        graph = self.graph
        if graph.places:
            raise graph.fault(section.line, "a second network begins. Keep one network in a file.")
        sizes = [int(word) for word in section.words[:2] if _COUNT.fullmatch(word)] or [len(section.rows)]
        require_at_most(sizes[0], MOST_DECLARED_NODES, "declared nodes", f"{graph.name}, line {section.line}")
        if len(sizes) > 1 and 0 < sizes[1] < sizes[0]:
            self.first_mode = sizes[1]
            graph.notes.append(f"Two-mode: {sizes[1]:,} and {sizes[0] - sizes[1]:,} nodes, read as one network.")
        for line, row in section.rows:
            number, *rest = _tokens(row)
            if not _COUNT.fullmatch(number):
                raise graph.fault(line, f"a vertex opens with its number, not with {number[:80]!r}.")
            if rest and rest[0].startswith('"') and row.count('"') == 1:
                raise graph.fault(line, "a quote is not closed.")
            graph.add_node(str(int(number)), line, _label(row, rest))
        listed = list(map(int, graph.places))
        if len(listed) != sizes[0]:
            if not all(1 <= number <= sizes[0] for number in listed):
                raise graph.fault(section.line, f"{sizes[0]:,} vertices are declared, but {len(listed):,} are listed.")
            # Vertices without a label may be left out.
            graph.places = {str(place + 1): place for place in range(sizes[0])}

    def links(self, section: _Section) -> None:
        if not self.graph.places:
            raise self.graph.fault(section.line, f"*{section.kind} comes before any *Vertices.")
        if relation := re.match(r":\s*(\d+)", " ".join(section.words)):
            self.relations.add(relation[1])
        if section.kind in ("edges", "arcs", "links"):
            self._pairs(section)
        elif section.kind in ("edgeslist", "arcslist"):
            for line, row in section.rows:
                source, *targets = row.split()
                for target in targets:
                    self._add(source, target, line, section)
        elif section.kind == "matrix":
            self._matrix(section)
        else:
            raise self.graph.fault(section.line, f"the section *{section.kind} cannot be read.")

    def _add(self, source: str, target: str, line: int, section: _Section) -> int:
        ends = [end.lstrip("0") or end[:1] for end in (source, target)]
        directed = None if section.kind == "links" else not section.kind.startswith("edges")
        return self.graph.add_edge(ends[0], ends[1], line, directed)

    def _pairs(self, section: _Section) -> None:
        stated = section.words[0] if len(section.words) == 1 else ""
        if _COUNT.fullmatch(stated) and int(stated) != len(section.rows):
            raise self.graph.fault(section.line, f"{stated} edges are declared, but {len(section.rows):,} follow.")
        for line, row in section.rows:
            if relation := re.match(r"(\d+)\s*:", row):
                self.relations.add(relation[1])
            words = _tokens(row[relation.end() :] if relation else row)
            if len(words) < 2:
                raise self.graph.fault(line, f"{row[:80]!r} is no whole edge.")
            edge = self._add(words[0], words[1], line, section)
            self.times += any(word.startswith("[") for word in words[2:4])
            if len(words) > 2 and not _DRAWING.fullmatch(words[2]):
                self.graph.set_value(edge, "weight", words[2])

    def _matrix(self, section: _Section) -> None:
        nodes = list(self.graph.places)
        rows, columns = (nodes[: self.first_mode], nodes[self.first_mode :]) if self.first_mode else (nodes, nodes)
        count = sum(len(row.split()) for _, row in section.rows)
        if count != len(rows) * len(columns):
            raise self.graph.fault(section.line, f"the matrix has {count:,} cells, not {len(rows)} × {len(columns)}.")
        cells = ((line, cell) for line, row in section.rows for cell in row.split())
        for place, (line, cell) in enumerate(cells):
            if cell.strip("0.,") or not spells_number(cell):
                row, column = divmod(place, len(columns))
                self.graph.set_value(self._add(rows[row], columns[column], line, section), "weight", cell)


def _label(row: str, words: list[str]) -> str | None:
    """Some programs leave out the quotes around a label with spaces; coordinates or a shape end it."""
    if not words or '"' in row:
        return words[0] if words else None
    ends = (place for place, word in enumerate(words) if place and (spells_number(word) or _SHAPE.fullmatch(word)))
    return " ".join(words[: next(ends, len(words))])
