"""Recognises, by their content, the formats that are not edge lists."""

import re

from wcycle_neo4j.errors import InputError

_BINARY = {
    "a gzip archive": rb"\x1f\x8b",
    "a bzip2 archive": rb"BZh[1-9]1AY&SY",
    "an xz archive": rb"\xfd7zXZ\x00",
    "a Zstandard archive": rb"\x28\xb5\x2f\xfd",
    "a 7-Zip archive": rb"7z\xbc\xaf",
    "a tar archive": rb"(?s).{257}ustar(\x00|  \x00)",
    "a zip archive or a spreadsheet": rb"PK(\x03\x04|\x05\x06)",
    "an Excel workbook": rb"\xd0\xcf\x11\xe0",
    "a Parquet file": rb"PAR1\x15",
    "an Arrow file": rb"ARROW1\x00",
    "a PDF document": rb"%PDF-",
}
_COMMENTS = rb"\s*+(?:[%#].*+\s*+)*+"
_TEXT = {
    "a Matrix Market file": rb"(?i)\s*%+ *MatrixMarket",
    "a Pajek file": _COMMENTS + rb"(?i:\*(vertices|network))\s",
    "a GML file": _COMMENTS + rb"(?:(?i:creator|version)\s.*+\s*+)*+graph\s*\[",
    "XML or HTML": rb"(?i)\s*<(\?xml|!doctype|!--|(graphml|gexf|html)[\s>])",
    "JSON": rb'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{]|\[\s*\n)',
    "a Graphviz file": rb"\s*(strict\s+)?(di)?graph\b[^\n,;]*\{",
    "a UCINET file": rb"(?i)\s*dl[\s,]+n\s*=",
    "a GDF file": rb"(?i)\s*nodedef>",
    "a Git LFS pointer, not the data": rb"version https://git-lfs",
}
_HEAD_BYTES = 1 << 16


def refuse_binary_formats(data: bytes, name: str) -> None:
    _refuse(_BINARY, data, name)


def refuse_text_formats(text: bytes, name: str) -> None:
    _refuse(_TEXT, text, name)


def unsupported(name: str, kind: str) -> InputError:
    remedy = "Unpack it, or save it" if "archive" in kind else "Save it"
    return InputError(f"{name} is {kind}, which cannot be read. {remedy} as an edge list (source,target,weight).")


def _refuse(signatures: dict[str, bytes], data: bytes, name: str) -> None:
    for kind, signature in signatures.items():
        if re.match(signature, data[:_HEAD_BYTES]):
            raise unsupported(name, kind)
