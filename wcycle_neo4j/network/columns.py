"""Which columns of a file or a table hold the two ends and the weight."""

import re
from collections.abc import Hashable, Sequence
from numbers import Integral
from typing import NamedTuple

from wcycle_neo4j.errors import InputError, listing, option
from wcycle_neo4j.network import TableOptions

# Each pair of words names a source and a target, alone or around a shared stem: from_id, node1, PersonA.
_END_WORDS = (
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("start", "end"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("caller", "callee"),
    ("ego", "alter"),
    ("head", "tail"),
)
_END_MARKS = (("1", "2"), ("a", "b"), ("u", "v"), ("i", "j"))
_END_FILLERS = {"id", "node", "name", "label", "vertex"}
_WEIGHT = re.compile(r"(edge |link )?(weights?|wt|w)")
_AMOUNT = re.compile(r"value|strength|count|score|amount|frequency|freq|distance|cost|length|rating")
_ROW_LABEL = re.compile(r"(edge |link |row )?(id|key|index)|row|unnamed \d+|ignore")
_MOMENT = re.compile(r"(.* )?(year|date|datetime|timestamp|timeset|time|month|day|lat|lon|lng)( .*)?")
_NEO4J_END = re.compile(r".*:(START|END)_ID(?:\((.*)\))?(?:\{.*\})?", re.IGNORECASE)
_NEO4J_TYPE = re.compile(r":(int|long|float|double|short|byte|string)$", re.IGNORECASE)
_STARTS_AS_NUMBER = re.compile(r"\W{0,3}\d")


class Columns(NamedTuple):
    """Places counted from 0, and the choice in words."""

    source: int
    target: int
    weight: int | None
    note: str


def plain_name(name: object) -> str:
    """A name without case, punctuation or Neo4j type: 'FromNodeId' is 'from node id'."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _NEO4J_TYPE.sub("", str(name).strip()))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", text.casefold()))


def is_weight_name(name: object) -> bool:
    return bool(_WEIGHT.fullmatch(plain_name(name)))


def is_amount_name(name: object) -> bool:
    return is_weight_name(name) or bool(_AMOUNT.fullmatch(plain_name(name)))


def id_space(name: object) -> str | None:
    """The group in a Neo4j import header such as ':START_ID(Person)'."""
    match = _NEO4J_END.fullmatch(str(name))
    return match[2] if match else None


def named_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """The columns whose names say source and target in words."""
    neo4j = {m[1].upper(): place for place, name in enumerate(names) if (m := _NEO4J_END.fullmatch(str(name)))}
    if len(neo4j) == 2:
        return neo4j["START"], neo4j["END"]
    return _pair(names, _END_WORDS)


def paired_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """The columns whose names differ by a mark alone, as node1 and node2 do. Ids can look like that too."""
    return _pair(names, _END_MARKS)


def _pair(names: Sequence[object], words: Sequence[tuple[str, str]]) -> tuple[int, int] | None:
    split = [tuple(plain_name(name).split()) for name in names]
    places = {name: place for place, name in reversed(list(enumerate(split)))}
    found = []
    for rank, (first, second) in enumerate(words):
        for name, place in places.items():
            partner = tuple(second if word == first else word for word in name)
            stem = [word for word in name if word != first and word not in _END_FILLERS]
            measured = any(_MOMENT.fullmatch(word) or is_amount_name(word) for word in stem)
            if first in name and partner in places and not measured:
                found.append((len(stem), rank, len(name), place, places[partner]))
    return min(found)[-2:] if found else None


def choose_columns(
    names: Sequence[Hashable] | None, samples: Sequence[Sequence[str]], choice: TableOptions, where: str
) -> Columns:
    """Settle the three columns, or say which option would.

    `names` is None without a header. `samples` holds some filled cells of each column, as text.
    """
    if len(samples) < 2:
        raise InputError(f"{where}: an edge needs two columns, a source and a target.")
    table = _Candidates(names, samples, where)
    places = {role: table.find(role, column) for role, column in choice.named_columns.items()}
    if len(set(places.values())) < len(places):
        raise InputError(
            f"{where}: {option('source')}, {option('target')} and {option('weight')} must be different columns."
        )
    source, target = table.ends(places)
    weight = places.get("weight")
    if weight is None and not choice.unweighted:
        weight = table.weight(source, target)
    weighing = "every edge has the weight 1" if weight is None else f"weight {table.label(weight)}"
    note = f"Columns: source {table.label(source)}, target {table.label(target)}, {weighing}."
    if unused := [table.label(place) for place in table.others(source, target, weight)]:
        note += f" Not used: {_shortened(unused)}."
    return Columns(source, target, weight, note)


def _shortened(labels: Sequence[str]) -> str:
    return ", ".join(labels[:20]) + (f" and {len(labels) - 20:,} more" if len(labels) > 20 else "")


class _Candidates:
    def __init__(self, names: Sequence[Hashable] | None, samples: Sequence[Sequence[str]], where: str) -> None:
        self.names, self.samples, self.where = names, samples, where
        self.plain = [plain_name(name) for name in names or [""] * len(samples)]

    def label(self, place: int) -> str:
        named = self.names is not None and self.names[place] != ""
        return repr(self.names[place]) if self.names and named else f"column {place + 1}"

    def shown(self, places: Sequence[int]) -> str:
        return _shortened([f"{self.label(p)} ({listing(self.samples[p][:1])})" for p in places])

    def others(self, *taken: int | None) -> list[int]:
        """The remaining columns, without the blank ones that stray delimiters leave."""
        return [p for p, cells in enumerate(self.samples) if p not in taken and (cells or self.plain[p])]

    def is_numeric(self, place: int) -> bool:
        # Generous on purpose: '5 km' must be refused as a weight, not passed over as text.
        return any(_STARTS_AS_NUMBER.match(cell) for cell in self.samples[place])

    def is_row_label(self, place: int) -> bool:
        if self.names is None:
            return False
        return bool(_ROW_LABEL.fullmatch(self.plain[place])) or (place == 0 and not self.plain[0])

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
        if is_whole and 1 <= int(text) <= len(self.samples):
            return int(text) - 1
        known = f"one of {listing(names)}, or " if names else ""
        remark = "" if names or is_whole else f" Names need a header; {option('header', True)} makes the first row one."
        raise InputError(
            f"{self.where}: {option(role)} {column!r} is no column. "
            f"Give {known}a number from 1 to {len(self.samples)}.{remark}"
        )

    def ends(self, given: dict[str, int]) -> tuple[int, int]:
        source, target = given.get("source"), given.get("target")
        if source is not None and target is not None:
            return source, target
        names = [name if place != given.get("weight") else "" for place, name in enumerate(self.names or [])]
        pair = named_ends(names) or paired_ends(names)
        free = self.others(*given.values())
        end = target if source is None else source
        if pair and end is None:
            self._require_unique(pair)
            return pair
        if pair and end in pair:
            free = [place for place in pair if place != end]
        needed = 2 if end is None else 1
        likely = [
            place
            for place in free
            if not (self.is_row_label(place) or is_amount_name(self.plain[place]))
            and not _MOMENT.fullmatch(self.plain[place])
        ]
        if len(free) == needed and not any(is_weight_name(self.plain[place]) for place in free):
            likely = free
        if len(likely) < needed or (end is None and self._could_be_others(likely)):
            raise InputError(
                f"{self.where}: cannot tell which columns are the two ends, among "
                f"{self.shown(self.others())}. Name them with {option('source')} and {option('target')}."
            )
        if end is None:
            return likely[0], likely[1]
        return (likely[0], end) if source is None else (end, likely[0])

    def _require_unique(self, pair: tuple[int, int]) -> None:
        for place in pair:
            if self.plain.count(self.plain[place]) > 1:
                raise InputError(
                    f"{self.where}: several columns are named {self.label(place)}. "
                    f"Give {option('source')} and {option('target')} their columns' numbers."
                )

    def _could_be_others(self, likely: list[int]) -> bool:
        """Whether a later column suits an end better than the first two suit each other."""
        first, second, *rest = likely
        if self.names is None or not rest:
            return False
        if self.is_numeric(first) != self.is_numeric(second) and not all(map(self.is_numeric, rest)):
            return True
        # The two ends of edges share ids.
        one, other = set(self.samples[first]), set(self.samples[second])
        texts = [place for place in rest if not self.is_numeric(place)]
        return not one & other and any((one | other).intersection(self.samples[place]) for place in texts)

    def weight(self, source: int, target: int) -> int | None:
        rest = self.others(source, target)
        if self.names is None:
            candidates = rest
        else:
            candidates = [place for place in rest if is_weight_name(self.plain[place])] or [
                place
                for place in rest
                if (self.is_numeric(place) or is_amount_name(self.plain[place]))
                and not (self.is_row_label(place) or self.plain[place].endswith(" id"))
            ]
        if not candidates:
            return None
        if len(candidates) == 1 and not _MOMENT.fullmatch(self.plain[candidates[0]]):
            return candidates[0]
        raise InputError(
            f"{self.where}: cannot tell which column is the weight. Candidates: {self.shown(candidates)}. "
            f"Choose one with {option('weight')}, or use {option('unweighted', True)}."
        )
