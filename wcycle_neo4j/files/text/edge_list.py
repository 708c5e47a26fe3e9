"""Edge lists in delimited text, and the turn-off to adjacency matrices."""

from dataclasses import replace

import pyarrow.compute as pc

from wcycle_neo4j.errors import InputError, counted, listing, option
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.cell_table import CellTable
from wcycle_neo4j.files.limits import require_room, require_short_lines
from wcycle_neo4j.files.numbering import columns_and_rows, edges_of
from wcycle_neo4j.files.text.apoc import is_apoc_export, read_apoc_export
from wcycle_neo4j.files.text.blocks import split_table
from wcycle_neo4j.files.text.conventions import (
    commented_header,
    direction_in_comments,
    konect_kind,
    neo4j_prefixes,
    without_marker,
)
from wcycle_neo4j.files.text.count_line import count_line_above, take_count_line, without_count_line
from wcycle_neo4j.files.text.delimiters import NAMES
from wcycle_neo4j.files.text.header import has_header
from wcycle_neo4j.files.text.layout import Layout, find_layout
from wcycle_neo4j.files.text.matrix import find_matrix, read_matrix
from wcycle_neo4j.network.columns import Columns
from wcycle_neo4j.network.direction import declared_direction
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable
from wcycle_neo4j.network.filters import filtered_by_weight
from wcycle_neo4j.network.weights import spells_number


def read_delimited(
    data: bytes, name: str, settings: FileOptions, notes: list[str], origin: str | None = None
) -> EdgeTable:
    """`origin` takes the delimiter's place in the notes, for text that was made from another format."""
    require_short_lines(data, name)
    layout = find_layout(data, settings.delimiter, name)
    origin = origin or f"with the delimiter {NAMES.get(layout.delimiter, repr(layout.delimiter))}"
    if not (count_line := count_line_above(layout, data)) and (matrix := find_matrix(data, layout, name, settings)):
        require_room(len(data), name, "matrix")
        cells = read_matrix(matrix, name, settings, [f"Format: adjacency matrix, {origin}.", *notes])
        return filtered_by_weight(cells, settings)
    table, comments = split_table(data, layout, name)
    if not len(table):
        raise InputError(f"{name} has no edges: it holds only comments.")
    konect = konect_kind(layout)
    notes = [f"Format: {'KONECT ' if konect else ''}edge list, {origin}.", *notes]
    if comments := comments + len(layout.comments):
        notes.append(f"Skipped {counted(comments, 'comment line')}.")
    if count_line:
        layout = replace(layout, titles=[])
        take_count_line(count_line.cells, count_line.line, table, notes)
    elif settings.header is None:
        table = without_count_line(table, notes)
    if titles := [title.text[:80] for title in layout.titles]:
        notes.append(f"Skipped {counted(len(titles), 'title line')}: {listing(titles, 3)}.")

    names, table = _take_header(table, layout, settings, notes)
    is_open = not settings.named_columns.keys() - {"time"} and str(settings.time) != "3" and not settings.unweighted
    if konect and names is None and layout.width > 2 and is_open:
        # KONECT's fourth column is a time.
        settings = replace(settings, weight=3)
    if names and is_apoc_export(names) and not {"source", "target"} & set(settings.named_columns):
        return read_apoc_export(table, names, settings, notes)
    columns, table, times = columns_and_rows(table, names, settings, f"{name}, line {layout.first.line}", notes)
    if names:
        _refuse_second_header(table, names, columns)
    _note_marked_rows(table, notes)

    prefixes = neo4j_prefixes(table, names, columns) if names else None
    if konect == "bip":
        prefixes = ("a", "b") if columns.source < columns.target else ("b", "a")
    edges = edges_of(table, columns, notes, prefixes, settings.decimal, european=layout.delimiter == ";").at(times)
    return declared_direction(direction_in_comments(edges, layout), names, table.columns.__getitem__)


def _take_header(
    table: CellTable, layout: Layout, settings: FileOptions, notes: list[str]
) -> tuple[list[str] | None, CellTable]:
    """The columns' names, if any, and the rows below them."""
    first, header = table.row(0), settings.header
    commented = commented_header(layout) if header is not False else None
    if commented and not layout.titles and (any(map(spells_number, first)) or not _says_header(table, settings)):
        notes.append(f"Header: the comment on line {commented[0]}.")
        return commented[1], table
    if not (has_header(table, settings) if header is None else header):
        if layout.titles and not layout.has_gap_below_titles:
            raise _stray_line(layout, table.name)
        notes.append("Header: none.")
        return None, table
    if len(table) == 1:
        raise InputError(
            f"{table.name} has no edges below its header, {listing(first, 6)}. If that is an edge, use "
            f"{option('header', False)}."
        )
    notes.append(f"Header: line {table.lines[0]}.")
    return [without_marker(first[0]) or first[0], *first[1:]], table.without_first_row()


def _says_header(table: CellTable, settings: FileOptions) -> bool:
    try:
        return has_header(table, settings)
    except InputError:
        # In doubt, the comment above has already named the columns.
        return False


def _stray_line(layout: Layout, name: str) -> InputError:
    stray = layout.titles[0]
    if len(stray.cells) >= layout.width >= stray.filled_width:
        return InputError(
            f"{name}, line {stray.line}: {stray.text[:80]!r} is no whole edge. "
            "Complete the row, or put '# ' before it to skip it."
        )
    return layout.misfit(stray, name)


def _refuse_second_header(table: CellTable, names: list[str], columns: Columns) -> None:
    source, target = (pc.equal(table.columns[place], names[place]) for place in (columns.source, columns.target))
    row = pc.index(pc.and_(source, target), True).as_py()
    if row >= 0 and table.row(row) == names:
        raise InputError(f"{table.locate(row)}: the header appears again. Remove that line.")


def _note_marked_rows(table: CellTable, notes: list[str]) -> None:
    """Ids may open with '#', but so may an edge that someone meant to switch off."""
    first = table.columns[0]
    marked = pc.or_(pc.starts_with(first, "#"), pc.starts_with(first, "%"))
    if count := pc.sum(marked).as_py():
        row = pc.index(marked, True).as_py()
        note = (
            f"Read {counted(count, 'row')} opening with '#' or '%' as edges, first {first[row].as_py()!r} on "
            f"line {table.lines[row]}. A comment needs a space after its marker."
        )
        notes.append(note if pc.any(pc.match_substring_regex(table.columns[1], "^[#%]")).as_py() else Doubt(note))
