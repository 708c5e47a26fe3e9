"""Times and dates written as text."""

import re
from contextlib import suppress
from email.utils import parsedate_to_datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.network.column_values import Values, sampled_rows
from wcycle_neo4j.network.edge_table import Doubt, Locate, Times
from wcycle_neo4j.network.weights import parse_weights, spells_number
from wcycle_neo4j.runtime.arrays import Flags, Floats

ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_YEAR_LAST = r"^(?P<first>\d\d?)(?P<mark>[./-])(?P<second>\d\d?)[./-](?P<year>\d{4})(?P<rest>.*)$"
_YEAR_FIRST = r"^\d{4}[-/]\d\d?[-/]\d\d?"
_ZONED = r"(:\d\d|T\d{6})(\.\d+)? ?(Z|UTC|GMT|[+-]\d\d)"
# Also a duration, as pandas and spreadsheets write it.
CLOCK = re.compile(
    r"(?:(?P<days>\d+) days?,? )?(?P<hours>\d+):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?"
    r"(?: ?(?P<half>[APap])[Mm])?"
)
_IN_A_MAIL = re.compile(
    r"^(?:[A-Z][a-z]{2}, )?\d\d? [A-Z][a-z]{2} \d{4} \d\d:\d\d(?::\d\d)?(?: (?:[+-]\d{4}|GMT|UTC)( \(\w+\))?)?$"
)
_NO_TIME = pa.array(["", "NA", "N/A", "NaN", "NaT", "null", "NULL", "None"])
_HALF_DAY = re.compile(r"(?i)\b(0?[1-9]|1[0-2])(:\d\d(?::\d\d(?:\.\d+)?)?) ?([ap])m\b")


def parse_times(
    column: pa.ChunkedArray, kept: Flags | None, locate: Locate, notes: list[str], rules: EdgeRules
) -> Times:
    """Of the `kept` rows. The others may hold anything, but help to tell the day from the month."""
    cells = column
    if kept is not None:
        cells, places, locate_in_column = column.filter(kept), np.flatnonzero(kept), locate

        def locate(row: int) -> str:
            return locate_in_column(int(places[row]))

    missing = pc.is_in(cells, _NO_TIME)
    require_times(np.asarray(missing), locate, rules, *cells.filter(missing)[:1].to_pylist())
    first = cells[0].as_py() if len(cells) else "0"
    if spells_number(first):
        times = parse_weights(cells, locate, [], getattr(rules, "decimal", None), noun="time")[0]
        if np.abs(times).max(initial=0) > 2**53:
            notes += merged_times(len(pc.unique(cells)), times)
        return as_numbers(times, locate, notes)
    if CLOCK.fullmatch(first):
        notes.append(
            Doubt(f"The times, such as {first!r}, have no date. They were read as hours and minutes of one day.")
        )
        return Times(parse_clock(cells, locate), False)
    zoned = pc.sum(pc.match_substring_regex(cells, _ZONED)).as_py()
    if 0 < zoned < len(cells):
        notes.append(Doubt(f"{len(cells) - zoned:,} of the {len(cells):,} times name no zone, and were taken as UTC."))
    return Times(parse_dates(cells, locate, column), True)


def require_times(missing: Flags, locate: Locate, rules: EdgeRules, written: str = "") -> None:
    if count := int(np.count_nonzero(missing)):
        is_filled = f'{rules.time} != "{written}"'
        others = f" ({count:,} are in all)" if count > 1 else ""
        raise InputError(
            f"{locate(int(missing.argmax()))}: the time is missing{others}. Fill it in, or keep the other rows with "
            f"{option('where', is_filled)}."
        )


def as_numbers(times: Floats, locate: Locate, notes: list[str]) -> Times:
    if (endless := ~np.isfinite(times)).any():
        raise InputError(f"{locate(int(endless.argmax()))}: the time is not a finite number.")
    if Values([f"{time:.15g}" for time in times[sampled_rows(len(times))]]).spells_days:
        notes.append(
            Doubt(
                f"Times such as {times[0]:.15g} were read as numbers, which keeps their order but not the gaps between "
                "them. If they are dates, write them as 2024-01-31."
            )
        )
    return Times(times, False)


def merged_times(distinct: int, times: Floats) -> list[str]:
    """For the notes: a float has 16 digits, and nanoseconds since 1970 have 19."""
    lost = distinct - len(pd.unique(times))
    note = f"{lost:,} times differ from another only beyond 16 digits, and count as simultaneous with it."
    return [Doubt(note)] * (lost > 0)


def parse_clock(cells: pa.ChunkedArray, locate: Locate) -> Floats:
    """Seconds since midnight, and NaN for an empty cell."""
    parts = pc.extract_regex(cells, f"^{CLOCK.pattern}$")
    if (row := pc.index(pc.and_(pc.is_null(parts), pc.not_equal(cells, "")), True).as_py()) >= 0:
        raise InputError(f"{locate(row)}: {cells[row].as_py()!r} is no time of day, such as 14:30:00.")
    *numbers, half = (pc.struct_field(parts, name) for name in CLOCK.groupindex)
    days, hours, minutes, seconds = (pc.utf8_lpad(part, 1, "0").cast(pa.float64()).to_numpy() for part in numbers)
    half = pc.utf8_lower(half).to_numpy()
    hours = np.where(half == "", hours, hours % 12 + 12 * (half == "p"))
    return np.asarray(86_400 * days + 3600 * hours + 60 * minutes + seconds)


def on_days(days: pa.ChunkedArray, clocks: pa.ChunkedArray) -> pa.ChunkedArray:
    """Two columns as one, which is empty where the time is."""
    days = pc.replace_substring_regex(days, r"[ T]00:00:00(\.0+)?$", "")
    return pc.if_else(pc.is_in(clocks, _NO_TIME), clocks, pc.binary_join_element_wise(days, clocks, " "))


def parse_dates(cells: pa.ChunkedArray, locate: Locate, evidence: pa.ChunkedArray | None = None) -> Floats:
    """Seconds since 1970, and NaN for an empty cell. A time without a zone counts as UTC.

    Whether the day or the month comes first is told by the cells, or by those of `evidence`.
    """
    for kind in (pa.timestamp("us"), pa.timestamp("us", "UTC"), pa.timestamp("ns"), pa.timestamp("ns", "UTC")):
        with suppress(pa.ArrowInvalid):
            cells[:100].cast(kind)
            return seconds_since_1970(cells.cast(kind).to_numpy())
    encoded = cells.combine_chunks().dictionary_encode()
    texts, rows = encoded.dictionary.to_pandas(), encoded.indices.to_numpy()

    def fault(is_bad: pd.Series, problem: str) -> InputError:
        row = int(is_bad.to_numpy()[rows].argmax())
        return InputError(f"{locate(row)}: {cells[row].as_py()!r} {problem}")

    parts = texts.str.extract(_YEAR_LAST)
    if (year_last := parts["year"].notna()).any():
        seen = parts if evidence is None else pc.unique(evidence).to_pandas().str.extract(_YEAR_LAST)
        is_day_first, is_month_first = ((pd.to_numeric(seen[name]) > 12).any() for name in ("first", "second"))
        differ = year_last & (pd.to_numeric(parts["first"]) != pd.to_numeric(parts["second"]))
        if not (is_day_first or is_month_first) and differ.any():
            raise fault(differ, "could have the day or the month first. Write dates as 2024-01-31.")
        if is_day_first and (is_other_way := pd.to_numeric(parts["second"]) > 12).any():
            raise fault(is_other_way, "has the month first, but other rows the day. Write dates as 2024-01-31.")
        day, month = (parts["first"], parts["second"]) if is_day_first else (parts["second"], parts["first"])
        texts = texts.mask(year_last, parts["year"] + "-" + month + "-" + day + parts["rest"])
    texts = texts.str.replace(_IN_A_MAIL, _from_a_mail, regex=True)
    texts = texts.str.replace(r"^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)", r"\1-\2-\3T\4:\5:\6", regex=True)
    # Cypher names the zone after the offset, and spreadsheets leave out the leading zero of an hour.
    texts = texts.str.replace(_HALF_DAY, _in_24_hours, regex=True).str.replace(r"\[.*\]$| UTC$", "", regex=True)
    texts = texts.str.replace(r",? (\d:)", r" 0\1", regex=True).str.replace(", ", " ")
    dates = pd.to_datetime(texts.where(texts.str.match(_YEAR_FIRST)), format="ISO8601", utc=True, errors="coerce")
    if (is_bad := dates.isna() & (texts != "")).any():
        raise fault(is_bad, "is no date in a form that we read. Write dates as 2024-01-31 or 2024-01-31T14:30:00.")
    return seconds_since_1970(dates.dt.tz_localize(None).to_numpy()[rows])


def _from_a_mail(match: re.Match[str]) -> str:
    with suppress(ValueError):
        return parsedate_to_datetime(match[0]).isoformat()
    return match[0]


def _in_24_hours(match: re.Match[str]) -> str:
    return f"{int(match[1]) % 12 + 12 * (match[3].lower() == 'p'):02}{match[2]}"


def seconds_since_1970(dates: np.ndarray) -> Floats:
    """To the microsecond, so that a date gives the same number in any unit. NaT gives NaN."""
    return np.asarray(dates.astype("datetime64[us]").view("timedelta64[us]") / np.timedelta64(1, "s"))


def as_dates(seconds: Floats) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(np.round(seconds * 1e6).astype(np.int64).view("datetime64[us]"), tz="UTC")
