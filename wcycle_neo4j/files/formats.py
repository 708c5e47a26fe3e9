"""Recognises a file's format by its content."""

import codecs
import re
from typing import NamedTuple

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.files.archives import is_workbook
from wcycle_neo4j.files.text.decoding import is_utf8
from wcycle_neo4j.network.column_names import named_ends, paired_ends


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
    "json": Format("a JSON file", "graphs.node_link", "header delimiter sheet"),
    "sif": Format("a SIF file", "graphs.sif", "source target delimiter sheet"),
    "networkx": Format("a NetworkX edge list", "graphs.dict_list", _TABLE_OPTIONS),
}

_COMMENTS = rb"\s*+(?:[%#].*+\s*+)*+"
_XML_PROLOG = rb"(?s)\s*+(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)\s*+)*+"
_TEXT = {
    "mtx": rb"(?i)\s*+(?:[%#].*+\s*+)*?%+[ \t]*Matrix ?Market[ \t]+(matrix|vector|coordinate|array)\b",
    "pajek": _COMMENTS + rb"(?i:\*[ \t]*(vertices|network))\s",
    "gml": _COMMENTS + rb'(?:\w++[ \t]++(?:"[^"]*+"|[\w.]++)' + _COMMENTS + rb")*+(?i:graph)\s*\[",
    "graphml": _XML_PROLOG + rb"<(\w+:)?graphml[\s>/]",
    "gexf": _XML_PROLOG + rb"<(\w+:)?gexf[\s>/]",
    "json": rb'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{]|\[\s*\n)',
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
    "a Graphviz file": rb"(?i)(?:\s++|/\*(?s:.*?)\*/|(?://|#).*+)*+(strict\s+)?(di)?graph\b([^\n,;]*|\s+(\w+|\"[^\"\n]*\")?\s*)\{",
    "a UCINET file": rb"(?i)\s*dl[\s,]+n\s*=",
    "a GDF file": rb"(?i)\s*nodedef>",
    "a Git LFS pointer, not the data": rb"version https://git-lfs",
}
_INTERACTIONS = {b"pp", b"pd", b"pr", b"rc", b"cr", b"gl", b"pm", b"mp"}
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


def text_format(text: bytes, name: str, suffix: str, *, as_table: bool = False) -> str | None:
    """One of `FORMATS`, or None for delimited text. Some can also be read `as_table`, by naming their columns."""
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
    if not as_table and re.match(_COMMENTS + rb"[^\n{\"]+[ \t,;|]\{(?:\}|['\"\d].*\})[ \t]*\n", head):
        return "networkx"
    if not as_table and _is_sif(head, suffix):
        return "sif"
    return "gml" if suffix == ".gml" and re.search(rb"(?i)\bgraph\s*\[", head) else None


def _is_sif(head: bytes, suffix: str) -> bool:
    """With one partner a line it reads as well as an edge list, so without its suffix only ragged lines tell."""
    rows = [row for line in head.split(b"\n")[:-1] if (row := line.split()) and not line.startswith(b"#")]
    names = [cell.decode(errors="replace") for cell in rows[0]] if rows else []
    if not rows or named_ends(names) or (paired_ends(names) and min(map(len, names)) > 4):
        return False
    if suffix == ".sif":
        firsts, seconds, lasts = ({row[place] for row in rows if len(row) == 3} for place in range(3))
        if firsts & seconds and not firsts & lasts:
            return False
        return any(len(row) > 2 for row in rows) and not all(re.fullmatch(rb"-?\d*\.\d+", row[-1]) for row in rows)
    kinds = {row[1] for row in rows if len(row) > 1}
    return bool(kinds) and kinds <= _INTERACTIONS and len(set(map(len, rows))) > 1


def declared_encoding(data: bytes) -> str | None:
    """The code page in an XML declaration, or GML's own where the text is not UTF-8."""
    if re.match(_TEXT["gml"], data[:_HEAD_BYTES]):
        return None if is_utf8(data) else "Latin-1"
    match = re.match(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""", data[:1024])
    if not match:
        return None
    try:
        # If the declaration can be read as ASCII, the file is not the UTF-16 that some programs claim.
        return None if codecs.lookup(match[1].decode()).name.startswith("utf") else match[1].decode()
    except LookupError:
        return None


def unsupported(name: str, kind: str) -> InputError:
    if "LFS" in kind:
        return InputError(f"{name} is {kind}. Fetch that with `git lfs pull`.")
    remedy = "Unpack it, or save it" if "archive" in kind else "Save it"
    return InputError(f"{name} is {kind}, which cannot be read. {remedy} as an edge list (source,target,weight).")


def _refuse(signatures: dict[str, bytes], data: bytes, name: str) -> None:
    for kind, signature in signatures.items():
        if re.match(signature, data[:_HEAD_BYTES]):
            raise unsupported(name, kind)
