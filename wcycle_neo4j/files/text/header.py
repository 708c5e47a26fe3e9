"""Whether a table's first row names the columns."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.errors import InputError, listing, option
from wcycle_neo4j.files.cell_table import CellTable
from wcycle_neo4j.network import TableOptions
from wcycle_neo4j.network.column_names import is_amount_name, is_weight_name, named_ends, paired_ends, plain_name
from wcycle_neo4j.network.weights import spells_number

_NO_VALUE = re.compile(r"(?i)|na|n/a|#n/a|null|none|\W+|\W{0,3}\d.*")
_OF_FOLLOWING = re.compile(r"(user|follow(er|ed|ee|ing|s)|friend|citing|cited|trust(or|er|ee))( (id|name))?")


def has_header(table: CellTable, choice: TableOptions) -> bool:
    """Decide by evidence, and ask where there is none: a wrong guess would lose an edge or invent one."""
    first = table.row(0)
    wanted = {plain_name(column) for column in choice.named_columns.values() if not str(column).strip().isdigit()}
    if wanted & set(map(plain_name, first)):
        return True
    below = table.without_first_row()
    samples = below.samples()
    numeric = [bool(cells) and sum(bool(spells_number(cell)) for cell in cells) > len(cells) / 2 for cells in samples]
    over_numbers = [cell for cell, numbers in zip(first, numeric, strict=True) if numbers]
    worded = named_ends(first) or _following_ends(first)
    ends = worded or paired_ends(first) or (0, 1)

    if not worded:
        _refuse_header_in_second_row(below)
    if any(map(spells_number, first)):
        # As in 'source,target,2019', words above numbered nodes, or a blank corner above row numbers.
        words = worded or all(numeric[place] and not spells_number(first[place]) for place in ends)
        corner = not first[0] and all(first[1:]) and numeric[0]
        if corner or (words and not _recurs(first, ends, below)):
            raise _undecided(table)
        return False
    if any(is_amount_name(cell) and len(cell) > 1 for cell in over_numbers):
        return True
    if worded and any(map(is_weight_name, first)):
        return True
    if _recurs(first, ends, below):
        if worded:
            raise _undecided(table)
        return False
    if worded or sum(not _NO_VALUE.fullmatch(cell) for cell in over_numbers) > 1:
        return True
    # Where the ids below keep coming back, two new ones beside a word for a number are no edge.
    is_dense = len({cell for place in ends for cell in samples[place]}) <= len(samples[ends[0]]) >= 4
    alike = _looks_like_ids(first, ends, samples)
    if is_dense and not alike and any(not _NO_VALUE.fullmatch(cell) for cell in over_numbers):
        return True
    if paired_ends(first) and not alike and len(below):
        return True
    if any(cell.isalpha() and is_weight_name(cell) for cell in (over_numbers if len(below) else first[2:])):
        return True
    if not len(below) or (alike and not over_numbers) or any(map(_NO_VALUE.fullmatch, over_numbers)):
        return False
    raise _undecided(table)


def _following_ends(first: list[str]) -> tuple[int, int] | None:
    """These words show a header. They do not say which end is the source, since that depends on the question."""
    is_worded = len(first) > 1 and all(_OF_FOLLOWING.fullmatch(plain_name(cell)) for cell in first[:2])
    return (0, 1) if is_worded else None


def _refuse_header_in_second_row(below: CellTable) -> None:
    """A title with as many cells as a row would turn the header below it into an edge."""
    second = below.row(0) if len(below) else []
    ends = named_ends(second)
    if ends and not any(map(spells_number, second)) and not _recurs(second, ends, below.without_first_row()):
        raise InputError(
            f"{below.locate(0)}: {listing(second, 6)} looks like a header, but is not the first row. "
            f"Put '# ' before the line above it, or use {option('header', False)} if both are edges."
        )


def _recurs(first: list[str], ends: tuple[int, int], below: CellTable) -> bool:
    """A node may appear again; a column's name does not."""
    values = pa.array([first[place] for place in ends if first[place]], pa.string())
    return any(pc.any(pc.is_in(below.columns[place], values)).as_py() for place in ends)


def _looks_like_ids(first: list[str], ends: tuple[int, int], samples: list[list[str]]) -> bool:
    """Whether both cells are built like ids below them, as n1 is like n7, and a like c."""

    def shape(cell: str) -> str:
        return "0" if cell.isdigit() else re.sub(r"\d+", "0", re.sub(r"(?<![^\W_])[^\W\d_]$", "x", cell))

    shapes = {shape(cell) for place in ends for cell in samples[place]}
    return all(shape(first[place]) in shapes for place in ends)


def _undecided(table: CellTable) -> InputError:
    return InputError(
        f"{table.locate(0)}: cannot tell whether {listing(table.row(0), 6)} is a header or an edge. "
        f"Use {option('header', True)} or {option('header', False)}."
    )
