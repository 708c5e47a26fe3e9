"""Times and dates written as text."""

import re
from contextlib import suppress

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
_ZONED = r":\d\d(\.\d+)? ?(Z|UTC|[+-]\d\d)"
_CLOCK = re.compile(r"\d+:[0-5]\d(:[0-5]\d(\.\d+)?)?")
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

    require_times(np.asarray(pc.equal(cells, "")), locate, rules)
    first = cells[0].as_py() if len(cells) else "0"
    if spells_number(first):
        times = parse_weights(cells, locate, [], getattr(rules, "decimal", None), noun="time")[0]
        if np.abs(times).max(initial=0) > 2**53:
            notes += merged_times(len(pc.unique(cells)), times)
        return as_numbers(times, locate, notes)
    if _CLOCK.fullmatch(first):
        notes.append(
            Doubt(f"The times, such as {first!r}, have no date. They were read as hours and minutes of one day.")
        )
        return Times(_parse_clock(cells, locate), False)
    zoned = pc.sum(pc.match_substring_regex(cells, _ZONED)).as_py()
    if 0 < zoned < len(cells):
        notes.append(Doubt(f"{len(cells) - zoned:,} of the {len(cells):,} times name no zone, and were taken as UTC."))
    return Times(parse_dates(cells, locate, column), True)


def require_times(missing: Flags, locate: Locate, rules: EdgeRules) -> None:
    if count := int(np.count_nonzero(missing)):
        is_filled = f'{rules.time} != ""'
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


def _parse_clock(cells: pa.ChunkedArray, locate: Locate) -> Floats:
    if (row := pc.index(pc.match_substring_regex(cells, f"^{_CLOCK.pattern}$"), False).as_py()) >= 0:
        raise InputError(f"{locate(row)}: {cells[row].as_py()!r} is no time such as 14:30:00, unlike the first.")
    parts = cells.to_pandas().str.split(":", expand=True).astype(float).fillna(0).to_numpy()
    return np.asarray(parts @ [3600.0, 60.0, 1.0][: parts.shape[1]])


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
        day, month = (parts["first"], parts["second"]) if is_day_first else (parts["second"], parts["first"])
        texts = texts.mask(year_last, parts["year"] + "-" + month + "-" + day + parts["rest"])
    # Cypher names the zone after the offset, and spreadsheets leave out the leading zero of an hour.
    texts = texts.str.replace(_HALF_DAY, _in_24_hours, regex=True).str.replace(r"\[.*\]$| UTC$", "", regex=True)
    texts = texts.str.replace(r",? (\d:)", r" 0\1", regex=True).str.replace(", ", " ")
    dates = pd.to_datetime(texts.where(texts.str.match(_YEAR_FIRST)), format="ISO8601", utc=True, errors="coerce")
    if (is_bad := dates.isna() & (texts != "")).any():
        raise fault(is_bad, "is no date. Write dates as 2024-01-31 or 2024-01-31T14:30:00.")
    return seconds_since_1970(dates.dt.tz_localize(None).to_numpy()[rows])


def _in_24_hours(match: re.Match[str]) -> str:
    return f"{int(match[1]) % 12 + 12 * (match[3].lower() == 'p'):02}{match[2]}"


def seconds_since_1970(dates: np.ndarray) -> Floats:
    """To the microsecond, so that a date gives the same number in any unit. NaT gives NaN."""
    return np.asarray(dates.astype("datetime64[us]").view("timedelta64[us]") / np.timedelta64(1, "s"))


def as_dates(seconds: Floats) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(np.round(seconds * 1e6).astype(np.int64).view("datetime64[us]"), tz="UTC")
