"""Files that name a group of nodes."""

import csv
import json
from collections.abc import Container
from pathlib import Path
from typing import Any

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.files.spreadsheet import without_guard
from wcycle_neo4j.files.text.decoding import as_utf8
from wcycle_neo4j.network.model import Network

_ID_COLUMNS = ("id", "node")


def read_node_list(path: Path, network: Network, encoding: str | None = None) -> list[Any]:
    """The nodes that a file names: one id a line, or a table or JSON with `id`, such as `wcycle top` prints."""
    text = as_utf8(path.read_bytes(), encoding, str(path))[0].decode()
    known = {str(node): node for node in network.ids.tolist()}
    nodes = []
    for place, written in _from_json(text, known) or _from_lines(text, known):
        spellings = (written, without_guard(written), written.strip(), _unquoted(written.strip()))
        spelling = next((spelling for spelling in spellings if spelling in known), None)
        if spelling is not None:
            nodes.append(known[spelling])
        elif not written.lstrip().startswith("# "):
            raise InputError(f"{path}, {place}: the network has no node {written!r}.")
    if not nodes:
        raise InputError(f"{path} names no node. Write one id on each line.")
    return nodes


def _unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if len(text) > 1 and text[0] == text[-1] == '"' else text


def _from_json(text: str, known: Container[str]) -> list[tuple[str, str]]:
    try:
        items = json.loads(text)
    except (ValueError, RecursionError):
        return []
    items = items.get("members") if isinstance(items, dict) else items
    if not isinstance(items, list) or text.strip() in known:
        return []
    ids = [item.get("id", item) if isinstance(item, dict) else item for item in items]
    return [(f"item {number}", str(node)) for number, node in enumerate(ids, 1)]


def _from_lines(text: str, known: Container[str]) -> list[tuple[str, str]]:
    lines = text.split("\n")
    first = next((line for line in lines if line.strip()), "")
    # A first line that is a node's id is no header, even if the node is called "id".
    if first.strip() not in known:
        delimiter = max(",;\t", key=first.count)
        names = [name.strip().lower() for name in next(csv.reader([first], delimiter=delimiter), [])]
        for column in (names.index(name) for name in _ID_COLUMNS if name in names):
            rows = csv.reader((line + "\n" for line in lines), delimiter=delimiter)
            filled = ((f"line {rows.line_num}", row) for row in rows if "".join(row).strip())
            return [(place, row[column] if column < len(row) else "") for place, row in filled][1:]
    return [(f"line {number}", line) for number, line in enumerate(lines, 1) if line.strip()]
