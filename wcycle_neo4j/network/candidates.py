"""A table's columns, as far as it takes to choose among them."""

import re
from collections.abc import Callable, Hashable, Sequence
from functools import cache
from numbers import Integral

from wcycle_neo4j.errors import InputError, listing, option
from wcycle_neo4j.network.column_names import is_row_label_name, plain_name
from wcycle_neo4j.network.column_values import Pair, Values

# Generous on purpose: '5 km' must be refused as a weight, not passed over as text.
_STARTS_AS_NUMBER = re.compile(r"\W{0,3}\d")


class Candidates:
    """`names` is None without a header. `samples` holds the first filled cells of each column, as text, and
    `sampled` gives a column's cells in the `sampled_rows`. Doubts about the choice gather in `notes`.
    """

    def __init__(
        self,
        names: Sequence[Hashable] | None,
        samples: Sequence[Sequence[str]],
        sampled: Callable[[int], list[str]],
        where: str,
        first_number: int = 1,
    ) -> None:
        self.names, self.samples, self.where = names, samples, where
        self.plain = [plain_name(name) for name in names or [""] * len(samples)]
        self.values = cache(lambda place: Values(sampled(place)))
        self.notes: list[str] = []
        self.no_weights: set[int] = set()
        # pandas labels the columns of a table without a header from 0.
        self.first_number = first_number if names is None else 1

    def pair(self, source: int, target: int) -> Pair:
        return Pair(self.values(source), self.values(target))

    def is_named(self, place: int) -> bool:
        return self.names is not None and self.names[place] != ""

    def label(self, place: int) -> str:
        return repr(self.names[place]) if self.names and self.is_named(place) else f"column {place + self.first_number}"

    def handle(self, place: int) -> Hashable:
        """What an option calls this column."""
        return (
            self.names[place]
            if self.names and self.is_named(place) and self.names.count(self.names[place]) == 1
            else place + self.first_number
        )

    def shown(self, places: Sequence[int]) -> str:
        return shortened([f"{self.label(p)} ({listing(cell[:40] for cell in self.samples[p][:1])})" for p in places])

    def naming(self, source: int, target: int) -> str:
        return f"{option('source', self.handle(source))} {option('target', self.handle(target))}"

    def others(self, *taken: int | None) -> list[int]:
        """The remaining columns, without the blank ones that stray delimiters leave."""
        return [p for p, cells in enumerate(self.samples) if p not in taken and (cells or self.plain[p])]

    def is_numeric(self, place: int) -> bool:
        return any(_STARTS_AS_NUMBER.match(cell) for cell in self.samples[place])

    def is_row_label(self, place: int) -> bool:
        return self.names is not None and (is_row_label_name(self.plain[place]) or (place == 0 and not self.plain[0]))

    def find(self, role: str, column: Hashable) -> int:
        names, text = self.names or [], str(column).strip()
        for matches in (
            [place for place, name in enumerate(names) if name == column],
            [place for place, name in enumerate(names) if str(name).strip().casefold() == text.casefold()],
            [place for place, name in enumerate(self.plain) if name == plain_name(text) and not text.isdigit()],
        ):
            if len(matches) == 1 and names:
                return matches[0]
            if matches and names:
                raise InputError(
                    f"{self.where}: {len(matches)} columns are named {text!r}. Give {option(role)} a number."
                )
        is_whole = isinstance(column, Integral | str) and re.fullmatch(r"[0-9]{1,9}", text)
        if is_whole and 0 <= int(text) - self.first_number < len(self.samples):
            return int(text) - self.first_number
        known = f"one of {listing(names)}, or " if names else ""
        remark = "" if names or is_whole else f" Names need a header; {option('header', True)} makes the first row one."
        raise InputError(
            f"{self.where}: {option(role)} {column!r} is no column. "
            f"Give {known}a number from {self.first_number} to {len(self.samples) - 1 + self.first_number}.{remark}"
        )


def shortened(labels: Sequence[str]) -> str:
    return ", ".join(labels[:20]) + (f" and {len(labels) - 20:,} more" if len(labels) > 20 else "")
