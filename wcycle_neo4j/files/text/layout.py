"""Where the table begins in delimited text, and how wide it is."""

import re
from dataclasses import dataclass
from itertools import takewhile

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.files.limits import MOST_COLUMNS, require_at_most
from wcycle_neo4j.files.text.delimiters import NAMES, detect_delimiter, named_delimiter, sample_rows, usual_width
from wcycle_neo4j.files.text.records import Record, records
from wcycle_neo4j.network.column_names import is_weight_name, named_ends

_TITLE_ROWS = 20
_EXCEL_HINT = re.compile(rb'"?sep=([^\w\n"])"?[,;\t]*\n')


@dataclass(frozen=True)
class Layout:
    delimiter: str
    width: int
    first: Record  # the header or the first edge
    comments: list[Record]  # those above `first`
    titles: list[Record]  # other lines above `first`

    @property
    def has_gap_below_titles(self) -> bool:
        """Without a header, only lone cells and a gap below them tell titles from broken rows."""
        gap = self.first.line - self.titles[-1].line > 1
        return gap and all(title.filled_width == 1 for title in self.titles)

    def misfit(self, record: Record, name: str) -> InputError:
        """The error for a row with too few or too many cells."""
        remedy = "Complete the row, or put '# ' before it to skip it"
        if len(record.cells) > self.width:
            remedy = "Quote any cell that holds the delimiter"
        return InputError(
            f"{name}, line {record.line}: {record.text[:80]!r} has {counted(len(record.cells), 'field')}, "
            f"but line {self.first.line} has {self.width}. {remedy}, "
            f"or give another {option('delimiter')} than {NAMES.get(self.delimiter, repr(self.delimiter))}."
        )


def find_layout(data: bytes, delimiter: str | None, name: str) -> Layout:
    start, line = 0, 1
    if hint := _EXCEL_HINT.match(data):
        delimiter, start, line = delimiter or named_delimiter(hint[1].decode("latin-1")), hint.end(), 2
    delimiter = delimiter or detect_delimiter(data, name)
    rows = sample_rows(data, delimiter, start, line)
    if not rows:
        raise InputError(f"{name} has no edges: it is empty, or holds only comments.")
    widest = max(rows, key=lambda row: len(row.cells))
    require_at_most(len(widest.cells), MOST_COLUMNS, "columns", f"{name}, line {widest.line}")
    usual = usual_width(rows)
    if usual < 2:
        raise InputError(
            f"{name}, line {rows[0].line}: {rows[0].text[:80]!r} has 1 field, but an edge needs two. "
            f"If another sign separates them, name it with {option('delimiter')}."
        )
    width = max(2, *(row.filled_width for row in rows if len(row.cells) == usual))

    above = takewhile(lambda record: record.line <= rows[-1].line, records(data, delimiter, start, line))
    head = [record for record in above if not record.is_empty]
    first = _first_row([record for record in head if record.cells], width)
    if first.filled_width > width and not first.is_marked:
        width = first.filled_width
    elif 1 < len(first.cells) < width:
        width = len(first.cells)
    skipped = [record for record in head if record.line < first.line]
    comments = [record for record in skipped if record.is_marked]
    return Layout(delimiter, width, first, comments, [record for record in skipped if not record.is_marked])


def _first_row(rows: list[Record], width: int) -> Record:
    def fits(row: Record) -> bool:
        return len(row.cells) >= width >= row.filled_width

    def is_full(row: Record) -> bool:
        return fits(row) and sum(map(bool, row.cells)) > 1

    def is_header(row: Record) -> bool:
        return bool(named_ends(row.cells)) and all(len(cell) < 40 for cell in row.cells)

    for place, row in enumerate(rows[:_TITLE_ROWS]):
        if is_full(row):
            # A title can have as many cells as a row; a gap and then a header give it away.
            below = rows[place + 1] if place + 1 < len(rows) else row
            apart = row.is_marked or below.line > row.line + 1 or any(map(is_weight_name, below.cells))
            return below if apart and fits(below) and is_header(below) and not is_header(row) else row
        # A header decides the width, even if all rows disagree with it.
        headed_below = any(fits(later) and is_header(later) for later in rows[place + 1 : _TITLE_ROWS])
        if is_header(row) and not row.is_marked and not headed_below:
            return row
    return next((row for row in rows if is_full(row)), next((row for row in rows if fits(row)), rows[0]))
