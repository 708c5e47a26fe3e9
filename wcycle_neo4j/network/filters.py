"""Keeps the rows that meet the user's conditions, by number, date or text."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.errors import InputError, counted, listing, option, unknown
from wcycle_neo4j.network import DECIMAL_MARKS, EdgeRules
from wcycle_neo4j.network.column_values import Values, ticks_per_second
from wcycle_neo4j.network.conditions import Condition, parse_condition
from wcycle_neo4j.network.edge_table import EdgeTable, Locate, Routine
from wcycle_neo4j.network.times import CLOCK, ISO_DATE, parse_clock, parse_dates
from wcycle_neo4j.network.weights import number_pattern, parse_weights, spells_number
from wcycle_neo4j.runtime.arrays import Flags, Floats

_OPERATORS = {"=": "equal", "!=": "not_equal", "<": "less", "<=": "less_equal", ">": "greater", ">=": "greater_equal"}
_DAY = 86_400
# Gives a column as trimmed text, by the name that a condition calls it.
ColumnFinder = Callable[[str], pa.ChunkedArray]


def kept_rows(rules: EdgeRules, column: ColumnFinder, locate: Locate, notes: list[str]) -> Flags:
    """`rules.where` must hold a condition."""
    kept = np.ones(1, bool)
    for condition in map(parse_condition, rules.where):
        cells = column(condition.column)
        # A row that an earlier condition dropped may hold anything.
        cells = cells if kept.all() else pc.if_else(kept, cells, "")
        is_empty = np.asarray(pc.equal(cells, ""))
        meets = _meets(condition, cells, locate, getattr(rules, "decimal", None))
        if condition.value:
            meets = meets | is_empty if condition.operator == "!=" else meets & ~is_empty
        empty = np.count_nonzero(kept & is_empty & ~meets)
        before, kept = len(cells) if kept.all() else kept.sum(), kept & meets
        if not kept.any():
            seen = listing(filter(None, pc.unique(cells[:100_000]).to_pylist()), 5)
            raise InputError(
                f"{option('where', condition.text)} leaves no row. {condition.column!r} has values such as {seen}."
            )
        dropped = f", of which {empty:,} had no value there" if empty else ""
        notes.append(
            Routine(
                f"{condition.text!r} keeps {counted(int(kept.sum()), 'row')} and drops "
                f"{before - kept.sum():,}{dropped}."
            )
        )
    return kept


def _meets(condition: Condition, cells: pa.ChunkedArray, locate: Locate, decimal: str | None) -> Flags:
    def compare(left: Any, right: Any) -> Flags:
        return np.asarray(pc.call_function(_OPERATORS[condition.operator], [left, right]))

    value, asked = condition.value, option("where", condition.text)
    wanted = pa.chunked_array([[value]])
    if ISO_DATE.match(value) and not (condition.is_quoted and condition.operator in ("=", "!=")):
        (moment,), times = parse_dates(wanted, lambda _: asked), _as_times(cells, locate, asked)
        # A day stands for all of its hours.
        return compare(pa.array(times // _DAY * _DAY if ISO_DATE.fullmatch(value) else times), moment)
    is_ordering = condition.operator not in ("=", "!=")
    values = Values([cell for cell in cells[:1000].to_pylist() if cell])
    is_clock = bool(values.cells and CLOCK.fullmatch(values.cells[0]))
    if is_ordering and is_clock and CLOCK.fullmatch(value):
        return compare(pa.array(parse_clock(cells, locate)), parse_clock(wanted, lambda _: asked)[0])
    if spells_number(value) and not condition.is_quoted:
        if is_clock:
            raise InputError(f"{asked}: the column holds times of day. Compare it with one, such as 14:30.")
        if values.is_dated and not len(values.numbers):
            raise InputError(f"{asked}: the column holds dates. Compare it with one, such as 2024-01-31.")
        if value.isdigit() and len(value) > 15 and pc.all(pc.match_substring_regex(cells, "^[0-9]{0,38}$")).as_py():
            # Long ids and nanoseconds have more digits than a float.
            return compare(pc.utf8_lpad(cells, 40, "0"), pa.scalar(value.zfill(40)))
        (number,), _ = parse_weights(wanted, lambda _: asked, [], decimal, noun="value")
        fits = pc.or_(*(pc.match_substring_regex(cells, number_pattern(mark)) for mark in DECIMAL_MARKS))
        numbers, _ = parse_weights(
            cells if is_ordering else pc.if_else(fits, cells, "nan"),
            locate,
            [],
            decimal,
            noun=f"{condition.column!r} of {asked}",
        )
        return compare(pa.array(numbers), number)
    if is_ordering and not condition.is_quoted and (values.is_dated or len(values.numbers)):
        raise InputError(
            f"{asked}: {value!r} is neither a number nor a date such as 2024-01-31. Put it in quotes to compare text."
        )
    if value.lower() in ("true", "false"):
        return compare(pc.utf8_lower(cells), pa.scalar(value.lower()))
    return compare(cells, pa.scalar(value))


def _as_times(cells: pa.ChunkedArray, locate: Locate, asked: str) -> Floats:
    try:
        numbers = np.asarray(pc.if_else(pc.equal(cells, ""), "nan", cells).cast(pa.float64()))
    except pa.ArrowInvalid:
        return parse_dates(cells, locate)
    filled = numbers[~np.isnan(numbers)]
    if len(filled) and ticks_per_second(filled) is None:
        raise InputError(
            f"{asked}: the column holds numbers such as {filled[0]:g}, which are no Unix times. Compare it with a "
            f"number."
        )
    return np.asarray(numbers / (ticks_per_second(filled) or 1))


def among(columns: Mapping[str, Callable[[], Sequence[object]]]) -> ColumnFinder:
    """Finds attributes by name. Their values may be of any type."""

    return lambda name: as_cells(columns[found_name(name, columns)]())


def found_name(name: str, known: Collection[str]) -> str:
    found = [key for key in known if key == name] or [key for key in known if key.casefold() == name.casefold()]
    if len(found) != 1:
        raise unknown(f"column in {option('where')}:", name, sorted(known))
    return found[0]


def as_cells(values: Iterable[object]) -> pa.ChunkedArray:
    def text(value: object) -> str:
        is_missing = (
            value is None or value is pd.NA or value is pd.NaT or (isinstance(value, float) and math.isnan(value))
        )
        return "" if is_missing else str(value).strip()

    return pa.chunked_array([list(map(text, values))], pa.string())


def filtered_by_weight(table: EdgeTable, rules: EdgeRules) -> EdgeTable:
    """For matrices, which have no other column."""
    if not rules.where:
        return table
    if rules.unweighted:
        raise InputError(
            f"A matrix with {option('unweighted', True)} has nothing for {option('where')} to look at. Leave one out."
        )
    return table.only(kept_rows(rules, among({"weight": table.weights.tolist}), table.locate, table.notes))
