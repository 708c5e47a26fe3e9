"""NetworkX's default edge list, in which a dict follows the two ends. It is parsed, never evaluated."""

import ast
import itertools
import re
import warnings
from functools import lru_cache

from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.declared import DeclaredGraph
from wcycle_neo4j.files.limits import DEEPEST_NESTING, require_at_most, require_short_lines
from wcycle_neo4j.files.text.records import COMMENT
from wcycle_neo4j.network.edge_table import EdgeTable

_END = r"""\([^()]*\)|[^\s{]+"""
_ROW = re.compile(rf"\s*({_END})[ \t]+({_END})[ \t]+(\{{.*\}})\s*")


def read(data: bytes, name: str, settings: FileOptions, notes: list[str]) -> EdgeTable:
    require_short_lines(data, name)
    graph = DeclaredGraph(name, ["Format: NetworkX edge list.", *notes])
    parsed = lru_cache(maxsize=10_000)(_attributes)
    for line, text in enumerate(data.decode().split("\n"), 1):
        if not text.strip() or (text.startswith("#") and (re.match(COMMENT, text) or "{" not in text)):
            continue
        row = _split(text)
        if row is None:
            raise graph.fault(
                line,
                f"{text[:80]!r} is not two ends and a dict. If ids hold spaces, have NetworkX write the list with "
                "another delimiter, such as a tab.",
            )
        if len(row[2]) > DEEPEST_NESTING:
            require_at_most(_depth(row[2]), DEEPEST_NESTING, "levels of nesting", f"{name}, line {line}")
        if (attributes := parsed(row[2])) is None:
            raise graph.fault(line, f"{row[2][:80]!r} is no dict.")
        edge = graph.add_edge(graph.mention(row[0].strip()), graph.mention(row[1].strip()), line, None)
        for attribute, value in attributes.items():
            graph.set_value(edge, attribute, value)
    return graph.listed(settings, omitted_weight=1)


def _split(text: str) -> tuple[str, ...] | None:
    if match := _ROW.fullmatch(text):
        return match.groups()
    brace = re.search(r"([,;|\t])\{", text)
    if brace and text.rstrip().endswith("}") and len(ends := text[: brace.start()].split(brace[1])) == 2:
        return *ends, text[brace.start() + 1 :].strip()
    return None


def _depth(text: str) -> int:
    return max(itertools.accumulate((sign in "[{(") - (sign in "]})") for sign in text))


def _attributes(text: str) -> dict[str, str] | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval").body
        if isinstance(tree, ast.Dict) and all(tree.keys):
            return {_text(key): _text(value) for key, value in zip(tree.keys, tree.values, strict=True) if key}
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        pass
    return None


def _text(node: ast.expr) -> str:
    """NumPy 2 writes its numbers as np.float64(0.5)."""
    if (
        isinstance(node, ast.Call)
        and len(node.args) == 1
        and ast.unparse(node.func).startswith(("np.", "numpy.", "Decimal"))
    ):
        node = node.args[0]
    if isinstance(node, ast.Constant):
        return "" if node.value is None else str(node.value)
    return ast.unparse(node)
