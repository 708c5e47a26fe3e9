"""What a column's values say about it, judged on a sample of the rows."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from wcycle_neo4j.runtime.arrays import Floats, Ints

_HEAD_ROWS, _SPACED_ROWS = 1000, 4000
_DATE = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?\b|\d{4}-\d\d-\d\dT|\d\d?[./-]\d\d?[./-]\d{4}\b|\d\d?/\d\d?/\d\d\b|\d\d?:\d\d"
)
_DAY_AS_NUMBER = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d{6})?")
_NEARLY_ALL = 0.97
_NO_ID = frozenset(("", "-", "NA", "N/A"))
# From 1989 to 2039, in seconds.
EARLIEST_TIME, LATEST_TIME = 6e8, 2.2e9


def sampled_rows(count: int) -> Ints:
    """The first rows, and evenly spaced ones: in a sorted list the first alone would all have one source."""
    spaced = np.linspace(0, count - 1, min(count, _SPACED_ROWS)).astype(np.int64)
    return np.union1d(np.arange(min(count, _HEAD_ROWS)), spaced)


def ticks_per_second(numbers: Floats) -> float | None:
    """If these can be Unix times: 1 for seconds, 1,000 for milliseconds, and so on."""
    for ticks in (1.0, 1e3, 1e6, 1e9):
        if len(numbers) and EARLIEST_TIME * ticks <= numbers.min() and numbers.max() <= LATEST_TIME * ticks:
            return ticks
    return None


class Values:
    """One column's cells in the `sampled_rows`, as text."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells

    @cached_property
    def distinct(self) -> frozenset[str]:
        return frozenset(self.cells) - _NO_ID

    @cached_property
    def numbers(self) -> Floats:
        """Empty unless all cells are numbers, but for a few such as 'n/a'."""
        numbers = pd.to_numeric(
            pd.Series([cell for cell in self.cells if cell], dtype=object), errors="coerce"
        ).to_numpy(float)
        is_number = np.isfinite(numbers)
        return np.asarray(numbers[is_number]) if len(numbers) and is_number.mean() >= _NEARLY_ALL else np.empty(0)

    @property
    def is_constant(self) -> bool:
        return len(self.cells) > 2 and len(set(self.cells)) == 1

    @cached_property
    def is_whole(self) -> bool:
        return bool(len(self.numbers) and (self.numbers == np.floor(self.numbers)).all())

    @cached_property
    def is_dated(self) -> bool:
        """Dates, clock times or Unix times, which need no further evidence. A few amounts could lie in that range."""
        if not len(self.numbers):
            filled = [cell for cell in self.cells if cell]
            return bool(filled) and sum(bool(_DATE.match(cell)) for cell in filled) >= _NEARLY_ALL * len(filled)
        times = self.numbers[self.numbers > 0] if (self.numbers > 0).mean() >= _NEARLY_ALL else self.numbers
        is_unix = ticks_per_second(times) is not None and (len(times) >= 10 or times.max() < 1.2 * times.min())
        return len(times) > 1 and (is_unix or self.spells_days)

    @property
    def spells_days(self) -> bool:
        """As 20240131 does."""
        return bool(self.distinct) and all(map(_DAY_AS_NUMBER.fullmatch, self.distinct))

    @property
    def holds_years(self) -> bool:
        return (
            self.is_whole and len(self.numbers) > 2 and bool(self.numbers.min() >= 1900 and self.numbers.max() <= 2040)
        )

    @cached_property
    def rises(self) -> bool:
        """As times do in a log. So do the sources of a sorted list, and weights that were sorted."""
        return (
            len(self.numbers) >= 6
            and len(self.distinct) >= 4
            and bool((np.diff(self.numbers) >= 0).mean() >= _NEARLY_ALL)
        )

    @cached_property
    def ticks(self) -> bool:
        """Whether it goes in multiples of one step, as a sensor's clock does."""
        is_varied = self.rises or len(self.distinct) >= 20
        return is_varied and self.is_whole and int(np.gcd.reduce(np.diff(self.numbers).astype(np.int64))) >= 5

    @property
    def is_category(self) -> bool:
        return not len(self.numbers) and 0 < len(self.distinct) <= min(20, len(self.cells) / 5)

    def follows_from(self, other: "Values") -> bool:
        """Whether each value of the `other` goes with one of these, as a player with a team."""
        return len(set(zip(other.cells, self.cells, strict=True))) <= 1.05 * len(set(other.cells))

    @property
    def could_be_ids(self) -> bool:
        is_measured = len(self.numbers) and not self.is_whole
        return bool(self.distinct) and not is_measured


class Pair:
    """Two columns as the ends of edges."""

    def __init__(self, source: Values, target: Values) -> None:
        self.source, self.target = source, target
        self.nodes = len(source.distinct | target.distinct)
        self.overlap = len(source.distinct & target.distinct) / max(self.nodes, 1)

    @cached_property
    def rows(self) -> list[tuple[str, str]]:
        return list(zip(self.source.cells, self.target.cells, strict=True))

    @cached_property
    def loop_share(self) -> float:
        return sum(source == target for source, target in self.rows) / max(len(self.rows), 1)

    @cached_property
    def repeat_share(self) -> float:
        return 1 - len(set(self.rows)) / max(len(self.rows), 1)

    @property
    def is_like_ends(self) -> bool:
        """Beyond what a column of ids and one of small weights have in common by chance."""
        return self.overlap >= 0.3 and self.loop_share <= 0.02

    def is_numbered_by(self, column: Values) -> bool:
        """Whether `column` counts the repeats of each pair from 0, as a multigraph's key does."""
        if column.cells[:1] != ["0"]:
            return False
        for pair_of in (tuple, frozenset):
            counters: dict[object, Iterator[int]] = defaultdict(itertools.count)
            if all(
                cell == str(next(counters[pair_of(row)]))
                for row, cell in zip(self.rows[:_HEAD_ROWS], column.cells, strict=False)
            ):
                return True
        return False
