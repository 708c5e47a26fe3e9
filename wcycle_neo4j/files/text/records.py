"""Splits text into rows of cells, one line at a time. This defines the syntax; `blocks` is the quick way."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from wcycle_neo4j.errors import InputError

# As a delimiter, a space stands for any run of spaces and tabs.
WHITESPACE = " "
# Trimmed from every cell. The last is a byte-order mark, left inside files that were joined.
BLANKS = " \t\n\u00a0\u200b\u202f\u3000\ufeff"
MARKERS = ("#", "%", "//")
# A marker that stands apart opens a comment. One joined to a word may open an id, as in #tag.
COMMENT = r"^(#+|%+|//+)([ \t]|$|[-=*#%]{2})"

_is_comment = re.compile(COMMENT).match
_blank_run = re.compile(r"[ \t]+")


class Record(NamedTuple):
    line: int
    start: int
    end: int
    text: str
    cells: list[str]  # none for a comment
    closed: bool = True  # False if a quote is left open

    @property
    def is_empty(self) -> bool:
        return not self.is_comment and not any(self.cells)

    @property
    def is_comment(self) -> bool:
        return not self.cells

    @property
    def is_marked(self) -> bool:
        return self.text.startswith(MARKERS)

    @property
    def filled_width(self) -> int:
        """The number of cells, not counting empty ones at the end."""
        return max((place + 1 for place, cell in enumerate(self.cells) if cell), default=0)


def records(data: bytes, delimiter: str, start: int = 0, line: int = 1) -> Iterator[Record]:
    """Every record from the offset `start` on. `data` is UTF-8 and ends with a line feed."""
    while start < len(data):
        end = data.index(b"\n", start) + 1
        raw = data[start:end].decode()
        text = raw.strip(BLANKS)
        if _is_comment(text):
            yield Record(line, start, end, text, [])
        elif '"' not in text:
            cells = _blank_run.split(text) if delimiter == WHITESPACE else raw.split(delimiter)
            yield Record(line, start, end, text, [cell.strip(BLANKS) for cell in cells])
        else:
            cells, quoted_end = _quoted_cells(data, start, delimiter)
            end = quoted_end or end
            yield Record(line, start, end, text, cells, quoted_end is not None)
            line += data.count(b"\n", start, end) - 1
        start, line = end, line + 1


def unclosed_quote(record: Record, name: str) -> InputError:
    return InputError(
        f"{name}, line {record.line}: a quote is not closed in {record.text[:80]!r}. "
        'A quote inside a quoted cell is written twice ("").'
    )


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[bytes]:
    # The csv module cannot take blanks after a closing quote, nor tell a quoted '#' from a comment.
    stop = " \\t" if delimiter == WHITESPACE else re.escape(delimiter)
    pad = " " if delimiter == "\t" else " \\t"
    ending = r"[ \t]*+(?P<last>\n)|[ \t]" if delimiter == WHITESPACE else rf"[{pad}]*+(?:(?P<last>\n)|{stop})"
    quoted = r'"(?P<quoted>(?:[^"]++|"")*+)"'
    plain = rf'(?P<plain>(?:"[^"{stop}\n]*+"|(?!"))[^{stop}\n]*+)'
    return re.compile(f"[{pad}]*+(?:{quoted}|{plain})(?:{ending})".encode())


def _quoted_cells(data: bytes, start: int, delimiter: str) -> tuple[list[str], int | None]:
    """A row's cells and its end, which may lie on a later line. No end means an open quote."""
    cells = []
    while match := _cell_pattern(delimiter).match(data, start):
        cell = match["plain"] if match["quoted"] is None else match["quoted"].replace(b'""', b'"')
        cells.append(cell.decode().strip(BLANKS))
        start = match.end()
        if match["last"]:
            return cells, start
    return [*cells, '"'], None
