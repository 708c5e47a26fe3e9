"""Weights written as text."""

import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.network import DECIMAL_MARKS
from wcycle_neo4j.network.edge_table import Locate
from wcycle_neo4j.runtime.arrays import Flags, Floats

GAPS = " '\u2019\u00a0\u2009\u202f"
# Thousands set off by one mark, or a decimal with three places?
_EITHER_WAY = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
PIECE_ROWS = 1 << 17


def number_pattern(decimal: str) -> str:
    group = "," if decimal == "." else "."
    whole = f"([0-9]+|[1-9][0-9]{{0,2}}([{group}{GAPS}][0-9]{{3}})+)"
    digits = f"({whole}([{decimal}][0-9]*)?|[{decimal}][0-9]+)"
    return f"^[+\u2212-]?({digits}([eE][+-]?[0-9]+)?|(?i:nan|inf|infinity))$"


spells_number = re.compile("|".join(map(number_pattern, DECIMAL_MARKS))).match


def parse_weights(
    cells: pa.ChunkedArray,
    locate: Locate,
    notes: list[str],
    decimal: str | None = None,
    european: bool = False,
    noun: str = "weight",
) -> tuple[Floats, Flags]:
    """The numbers in trimmed text cells, and which cells are empty.

    `european` says that decimal commas are to be expected, so that 1.234 proves nothing.
    """
    empty = pc.equal(cells, "")
    if pc.any(empty).as_py():
        cells = pc.if_else(empty, "0", cells)
    if decimal == "." or (decimal is None and not european):
        try:
            return _as_floats(cells), empty.to_numpy()
        except pa.ArrowInvalid:
            pass  # Either the numbers are spelled another way, or the culprit is found below.

    decimal = decimal or _decimal_mark(cells, locate, noun)
    wrong = pc.invert(pc.match_substring_regex(cells, number_pattern(decimal)))
    if (row := pc.index(wrong, True).as_py()) >= 0:
        raise InputError(
            f"{locate(row)}: the {noun} {cells[row].as_py()!r} is not a number with the decimal mark "
            f"{decimal!r}. Correct it, or change {option('decimal')}."
        )
    if decimal == "," and (commas := pc.sum(pc.match_substring(cells, ",")).as_py()):
        notes.append(f"Read a decimal comma in {counted(commas, 'weight')}.")
    separators = f"[{',' if decimal == '.' else '.'}{GAPS}]"
    if grouped := pc.sum(pc.match_substring_regex(cells, separators)).as_py():
        notes.append(f"Read thousands separators in {counted(grouped, 'weight')}.")
        cells = pc.replace_substring_regex(cells, separators, "")
    cells = pc.replace_substring(pc.replace_substring(cells, ",", "."), "\u2212", "-")
    return _as_floats(cells), empty.to_numpy()


def _as_floats(cells: pa.ChunkedArray) -> Floats:
    """In pieces, since Arrow gives a cast only one thread."""
    numbers = np.empty(len(cells))

    def fill(start: int) -> None:
        numbers[start : start + PIECE_ROWS] = pc.cast(cells.slice(start, PIECE_ROWS), pa.float64()).to_numpy()

    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        list(pool.map(fill, range(0, len(cells), PIECE_ROWS)))
    return numbers


def _decimal_mark(cells: pa.ChunkedArray, locate: Locate, noun: str) -> str:
    """The one mark with which every cell is a number."""
    point, comma = (pc.match_substring_regex(cells, number_pattern(mark)) for mark in DECIMAL_MARKS)
    if (row := pc.index(pc.or_(point, comma), False).as_py()) >= 0:
        others = f", choose another column with {option('weight')}, or use {option('unweighted', True)}"
        raise InputError(
            f"{locate(row)}: the {noun} {cells[row].as_py()!r} is not a number. Correct "
            f"it{others * (noun == 'weight')}."
        )
    needs_comma, needs_point = (pc.index(fits, False).as_py() for fits in (point, comma))
    if needs_comma >= 0 and needs_point >= 0:
        first, second = sorted((needs_comma, needs_point))
        raise InputError(
            f"{locate(second)}: the {noun} {cells[second].as_py()!r} has another decimal mark than "
            f"{cells[first].as_py()!r} at {locate(first)}. Write them all the same way."
        )
    decimal = "," if needs_comma >= 0 else "."
    unclear = pc.match_substring_regex(cells, _EITHER_WAY)
    if max(needs_comma, needs_point) >= 0:
        # Beside 2.5, a lone 1,234 may still be a slip; beside 1,000.5 it is not.
        group = "," if decimal == "." else "."
        grouped = pc.match_substring(cells, group)
        if pc.any(pc.and_not(grouped, unclear)).as_py():
            return decimal
        unclear = pc.and_(unclear, grouped)
    if (row := pc.index(unclear, True).as_py()) >= 0:
        text = cells[row].as_py()
        mark, other = (",", ".") if "," in text else (".", ",")
        raise InputError(
            f"{locate(row)}: the {noun} {text!r} could have three decimals or be {text.replace(mark, '')}. "
            f"Use {option('decimal', mark)} for the first, or {option('decimal', other)} for the second."
        )
    return decimal
