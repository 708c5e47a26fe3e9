"""Which character separates the cells."""

import re
from collections import Counter
from itertools import islice

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.files.text.records import WHITESPACE, Record, records
from wcycle_neo4j.network.column_names import named_ends

# In order of preference: a comma inside a cell is commoner than a tab or a semicolon.
NAMES = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "pipe", WHITESPACE: "space"}
SAMPLE_ROWS = 200

_is_number = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?").fullmatch


def named_delimiter(given: str) -> str:
    spellings = {name: mark for mark, name in NAMES.items()} | {"\\t": "\t", "whitespace": WHITESPACE}
    delimiter = spellings.get(given.lower(), given)
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter.isalnum() or delimiter in '"\r\n\0':
        raise InputError(
            f"{option('delimiter')} {given!r} must be one ASCII sign, or one of {', '.join(NAMES.values())}."
        )
    return delimiter


def sample_rows(data: bytes, delimiter: str, start: int = 0, line: int = 1) -> list[Record]:
    """The first rows, without those that may be comments unless nearly all are like that."""
    filled = (record for record in records(data, delimiter, start, line) if any(record.cells))
    rows = list(islice(filled, SAMPLE_ROWS))
    unmarked = [row for row in rows if not row.is_marked]
    return unmarked if any(len(row.cells) > 1 for row in unmarked) else rows


def usual_width(rows: list[Record]) -> int:
    """The commonest number of cells in a row; of two equally common ones, the larger."""
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (width > 1, widths[width], width), default=0)


def detect_delimiter(data: bytes, name: str) -> str:
    samples = {mark: sample_rows(data, mark) for mark in NAMES}
    spaced = samples.pop(WHITESPACE)
    mark = max(samples, key=lambda mark: _merit(samples[mark], mark))
    rows = samples[mark]
    split = [row for row in rows if len(row.cells) > 1]
    if not split:
        return WHITESPACE
    if _merit(rows, mark)[0] and len(split) > 1:
        return mark
    if mark == "\t" and _share(rows) < 1 and _is_aligned(rows):
        return WHITESPACE
    if len(split) < len(rows) / 2 and _share(spaced) > _share(rows):
        return WHITESPACE
    return _by_contents(rows, spaced, mark, name)


def _share(rows: list[Record]) -> float:
    """How many of the rows are split, and into the usual number of cells."""
    width = usual_width(rows)
    return sum(len(row.cells) == width and row.closed for row in rows) / len(rows) if width > 1 else 0.0


def _has_numbers(rows: list[Record]) -> bool:
    return sum(any(map(_is_number, row.cells[2:])) for row in rows) >= max(len(rows) / 2, 1)


def _merit(rows: list[Record], mark: str) -> tuple[bool, bool, float]:
    width = usual_width(rows)
    headed = any(
        len(row.cells) == width and named_ends(row.cells) and not any(map(_is_number, row.cells))
        for row in rows[:10]
        if mark in row.text
    )
    return headed, _share(rows) >= 0.5 and _has_numbers(rows), _share(rows)


def _is_aligned(rows: list[Record]) -> bool:
    """Runs of tabs that line up the columns: once empty cells are left out, all rows are equally long."""
    return len({sum(map(bool, row.cells)) for row in rows}) == 1 and any("\t\t" in row.text for row in rows)


def _by_contents(rows: list[Record], spaced: list[Record], mark: str, name: str) -> str:
    """Tell 'a b 1,5' and '1 2<tab>5', which blanks separate, from names with blanks in them."""
    width = usual_width(spaced)
    if width <= usual_width(rows) or _share(spaced) < _share(rows) or not _has_numbers(spaced):
        return mark
    body = spaced[1:] or spaced
    if mark == ",":
        stray = any("," in cell and not _is_number(cell) for row in body for cell in row.cells)
        return mark if stray or any("," in cell for row in body for cell in row.cells[:2]) else WHITESPACE
    if mark != "\t":
        return mark
    if all(_is_number(cell) for row in body for cell in row.cells):
        return WHITESPACE
    if width == 3 and all(_is_number(row.cells[-1]) for row in rows[1:] or rows):
        raise InputError(
            f"{name}, line {rows[-1].line}: {rows[-1].text[:80]!r} could be two ids, or two and a weight. "
            f"Use {option('delimiter', 'tab')} for the first, or {option('delimiter', 'space')} for the second."
        )
    return mark
