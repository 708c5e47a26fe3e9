"""Walks through XML with expat, which streams and knows each element's line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.files.limits import DEEPEST_NESTING, require_at_most
from wcycle_neo4j.runtime import progress

_CHUNK_BYTES = 1 << 20
_CUSTOM_ENTITY = re.compile(rb"&(?!#|(?:amp|lt|gt|quot|apos);)[\w.:-]+;")


@dataclass(slots=True)
class Element:
    tag: str  # without its prefix, since files disagree on namespaces or leave them undeclared
    attributes: dict[str, str]
    line: int
    parent: "Element | None"
    depth: int
    parts: list[str] = field(default_factory=list)
    # Set by the reader, for the elements inside this one.
    node: str | None = None
    edge: int | None = None

    @property
    def text(self) -> str:
        return "".join(self.parts).strip()


def walk(data: bytes, name: str, root: str) -> Iterator[tuple[bool, Element]]:
    """(True, element) where one opens and (False, element) where it closes. `data` is UTF-8, whatever it declares."""
    # Blank lines above the declaration are an error to expat.
    offset = len(data) - len(data.lstrip())
    skipped_lines = data.count(b"\n", 0, offset)
    parser = expat.ParserCreate("UTF-8")
    events: list[tuple[bool, Element]] = []
    opened: list[Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        line, tag = parser.CurrentLineNumber + skipped_lines, tag.rpartition(":")[2]
        if not opened and tag != root:
            raise InputError(
                f"{name}, line {line}: the document is <{tag}>, not <{root}>. Check {option('input_format')}."
            )
        if len(opened) >= DEEPEST_NESTING:
            require_at_most(len(opened) + 1, DEEPEST_NESTING, "levels of nesting", f"{name}, line {line}")
        opened.append(Element(tag, attributes, line, opened[-1] if opened else None, len(opened)))
        events.append((True, opened[-1]))

    def characters(text: str) -> None:
        if opened[-1].parts or not text.isspace():
            opened[-1].parts.append(text)

    def doctype(_root: str, _system: str | None, _public: str | None, has_declarations: bool) -> None:
        # Beside an outside DTD, which is never fetched, expat would drop unknown entities without a word.
        if has_declarations or _CUSTOM_ENTITY.search(data):
            raise InputError(
                f"{name}, line {parser.CurrentLineNumber + skipped_lines}: XML entities are never expanded or "
                "fetched. Remove the DOCTYPE, and write their text in place."
            )

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: events.append((False, opened.pop()))
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = doctype
    with progress.task(f"Reading {name}", len(data)) as task:
        for begin in range(offset, len(data) + 1, _CHUNK_BYTES):
            is_last = begin + _CHUNK_BYTES > len(data)
            try:
                parser.Parse(data[begin : begin + _CHUNK_BYTES], is_last)
            except expat.ExpatError as error:
                raise InputError(
                    f"{name}, line {error.lineno + skipped_lines}: the XML is faulty or cut short "
                    f"({expat.ErrorString(error.code)})."
                ) from error
            yield from events
            events.clear()
            task.done = begin
