"""Recognises a file's format by its content."""

import codecs
import re
from typing import NamedTuple

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.files.archives import is_workbook


class Format(NamedTuple):
    title: str
    module: str  # has `read(data, name, settings, notes)`
    idle_options: str


_TABLE_OPTIONS = "source target header delimiter sheet"
FORMATS = {
    "xlsx": Format("an Excel workbook", "tables.workbook", "delimiter encoding"),
    "parquet": Format("a Parquet file", "tables.parquet", "header delimiter encoding sheet"),
    "mtx": Format("a Matrix Market file", "graphs.matrix_market", _TABLE_OPTIONS),
    "pajek": Format("a Pajek file", "graphs.pajek", _TABLE_OPTIONS),
    "gml": Format("a GML file", "graphs.gml", _TABLE_OPTIONS),
    "graphml": Format("a GraphML file", "graphs.graphml", _TABLE_OPTIONS),
    "gexf": Format("a GEXF file", "graphs.gexf", _TABLE_OPTIONS),
}

_COMMENTS = rb"\s*+(?:[%#].*+\s*+)*+"
_XML_PROLOG = rb"(?s)\s*+(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)\s*+)*+"
_TEXT = {
    "mtx": rb"(?i)\s*+(?:[%#].*+\s*+)*?%+[ \t]*Matrix ?Market[ \t]+(matrix|vector|coordinate|array)\b",
    "pajek": _COMMENTS + rb"(?i:\*[ \t]*(vertices|network))\s",
    "gml": _COMMENTS + rb'(?:\w++[ \t]++(?:"[^"]*+"|[\w.]++)' + _COMMENTS + rb")*+(?i:graph)\s*\[",
    "graphml": _XML_PROLOG + rb"<(\w+:)?graphml[\s>/]",
    "gexf": _XML_PROLOG + rb"<(\w+:)?gexf[\s>/]",
}
_UNSUPPORTED_BINARY = {
    "a Zstandard archive": rb"\x28\xb5\x2f\xfd",
    "a 7-Zip archive": rb"7z\xbc\xaf",
    "an old (.xls) or password-protected Excel workbook": rb"\xd0\xcf\x11\xe0",
    "an Arrow file": rb"ARROW1\x00",
    "a PDF document": rb"%PDF-",
}
_UNSUPPORTED_TEXT = {
    "XML or HTML, but neither GraphML nor GEXF": rb"(?i)\s*<(\?xml|!doctype|!--|html[\s>])",
    "JSON": rb'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{]|\[\s*\n)',
    "a Graphviz file": rb"\s*(strict\s+)?(di)?graph\b[^\n,;]*\{",
    "a UCINET file": rb"(?i)\s*dl[\s,]+n\s*=",
    "a GDF file": rb"(?i)\s*nodedef>",
    "a Git LFS pointer, not the data": rb"version https://git-lfs",
}
_HEAD_BYTES = 1 << 16


def binary_format(data: bytes, name: str, wanted: str | None) -> str | None:
    """'xlsx', 'parquet', or None for text."""
    _refuse(_UNSUPPORTED_BINARY, data, name)
    is_parquet = data.startswith(b"PAR1") and (data[4:5] == b"\x15" or data.endswith(b"PAR1"))
    found = "parquet" if is_parquet else "xlsx" if is_workbook(data) else None
    # A sheet, like text, holds edges or a matrix.
    allowed = {"parquet": ("parquet", "edges"), "xlsx": ("xlsx", "edges", "matrix")}
    if found and wanted and wanted not in allowed[found]:
        raise InputError(f"{name} is {FORMATS[found].title}. Leave out {option('input_format', wanted)}.")
    if not found and wanted in allowed:
        raise InputError(f"{name} is not {FORMATS[wanted].title}. Leave out {option('input_format', wanted)}.")
    return found


def text_format(text: bytes, name: str, suffix: str) -> str | None:
    """One of `FORMATS`, or None for delimited text."""
    head = text[:_HEAD_BYTES]
    for kind, signature in _TEXT.items():
        if re.match(signature, head):
            return kind
    _refuse(_UNSUPPORTED_TEXT, head, name)
    # Without its banner, only the suffix tells Matrix Market's size line from an edge.
    if suffix == ".mtx" and re.match(_COMMENTS + rb"\d+[ \t]+\d+[ \t]+\d+[ \t]*\n", head):
        return "mtx"
    if re.search(rb"(?im)^[ \t]*\*vertices[ \t]+\d", head):
        return "pajek"
    return "gml" if suffix == ".gml" and re.search(rb"(?i)\bgraph\s*\[", head) else None


def declared_encoding(data: bytes) -> str | None:
    """The code page in an XML declaration."""
    match = re.match(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""", data[:1024])
    if not match:
        return None
    try:
        # If the declaration can be read as ASCII, the file is not the UTF-16 that some programs claim.
        return None if codecs.lookup(match[1].decode()).name.startswith("utf") else match[1].decode()
    except LookupError:
        return None


def unsupported(name: str, kind: str) -> InputError:
    remedy = "Unpack it, or save it" if "archive" in kind else "Save it"
    return InputError(f"{name} is {kind}, which cannot be read. {remedy} as an edge list (source,target,weight).")


def _refuse(signatures: dict[str, bytes], data: bytes, name: str) -> None:
    for kind, signature in signatures.items():
        if re.match(signature, data[:_HEAD_BYTES]):
            raise unsupported(name, kind)
