"""The text of a filter, such as 'year >= 2020'. It is parsed, never evaluated."""

import re
from typing import NamedTuple

from wcycle_neo4j.errors import InputError, option

_CONDITION = re.compile(
    r"""\s*("[^"]*"|'[^']*'|`[^`]*`|[^<>=!]+?)\s*(<=|>=|!=|<>|==?|<|>)\s*(?![<>=])(.*?)\s*""", re.DOTALL
)


class Condition(NamedTuple):
    text: str
    column: str
    operator: str
    value: str
    is_quoted: bool  # then the value is text, whatever it spells


def parse_condition(text: object) -> Condition:
    match = _CONDITION.fullmatch(text) if isinstance(text, str) else None
    if not match or not match[1].strip() or not match[3] or match[3].lstrip()[0] in "<>=":
        raise InputError(f"{option('where')} {text!r} must read COLUMN OP VALUE, with one of = != < <= > >=.")
    column, value = _unquoted(match[1]), _unquoted(match[3])
    if re.search(r"(?i)(\s(and|or)\s|[&|]).*[<>=]", match[3]) and (value == match[3] or match[3][0] in value):
        raise InputError(
            f"{option('where')} {text!r} holds several conditions. Give each by itself, and rows must meet them all; "
            "or put the value in quotes."
        )
    return Condition(str(text), column, {"==": "=", "<>": "!="}.get(match[2], match[2]), value, value != match[3])


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'`" else text
