"""Dates and times written as text."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network.edge_table import Locate
from wcycle_neo4j.runtime.arrays import Floats

ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_YEAR_LAST = r"^(?P<first>\d\d?)(?P<mark>[./-])(?P<second>\d\d?)[./-](?P<year>\d{4})(?P<rest>.*)$"
_YEAR_FIRST = r"^\d{4}[-/]\d\d?[-/]\d\d?"


def parse_dates(cells: pa.ChunkedArray, locate: Locate) -> Floats:
    """Seconds since 1970, and NaN for an empty cell. A time without a zone counts as UTC."""
    encoded = cells.combine_chunks().dictionary_encode()
    texts, rows = encoded.dictionary.to_pandas(), encoded.indices.to_numpy()

    def fault(is_bad: pd.Series, problem: str) -> InputError:
        row = int(is_bad.to_numpy()[rows].argmax())
        return InputError(f"{locate(row)}: {cells[row].as_py()!r} {problem}")

    parts = texts.str.extract(_YEAR_LAST)
    if (year_last := parts["year"].notna()).any():
        first, second = (pd.to_numeric(parts[name]) for name in ("first", "second"))
        is_day_first = (first > 12).any() or (parts["mark"][year_last] == ".").all()
        if not is_day_first and not (second > 12).any() and (first != second)[year_last].any():
            raise fault(
                year_last & (first != second), "could have the day or the month first. Write dates as 2024-01-31."
            )
        day, month = (parts["first"], parts["second"]) if is_day_first else (parts["second"], parts["first"])
        texts = texts.mask(year_last, parts["year"] + "-" + month + "-" + day + parts["rest"])
    # Cypher names the zone after the offset, and spreadsheets leave out the leading zero of an hour.
    texts = texts.str.replace(r"\[.*\]$| UTC$", "", regex=True).str.replace(r" (\d:)", r" 0\1", regex=True)
    dates = pd.to_datetime(texts.where(texts.str.match(_YEAR_FIRST)), format="ISO8601", utc=True, errors="coerce")
    if (is_bad := dates.isna() & (texts != "")).any():
        raise fault(is_bad, "is no date. Write dates as 2024-01-31 or 2024-01-31T14:30:00.")
    seconds = (dates - pd.Timestamp(0, unit="s", tz="UTC")).dt.total_seconds().to_numpy(np.float64, na_value=np.nan)
    return np.asarray(seconds[rows])
