"""Which columns of a file or a table hold the two ends and the weight."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network import TableOptions
from wcycle_neo4j.network.candidates import Candidates, shortened
from wcycle_neo4j.network.column_names import (
    distance_hint,
    is_amount_name,
    is_interval_end_name,
    is_moment_name,
    is_stamp_name,
    is_time_name,
    is_weight_name,
    may_name_time,
    time_hint,
)
from wcycle_neo4j.network.column_values import Pair, ticks_per_second
from wcycle_neo4j.network.edge_table import Doubt, Routine
from wcycle_neo4j.network.end_columns import find_ends
from wcycle_neo4j.network.times import CLOCK
from wcycle_neo4j.network.weights import spells_number

# As the school class '2BIO1', which opens like a number.
_CODE = re.compile(r"\w+")
_MOST_LOOKED_AT = 30


class Columns(NamedTuple):
    """Places counted from 0, and the choice in words. `assumption` is for errors that wrong ends could cause."""

    source: int
    target: int
    weight: int | None
    notes: list[str]
    assumption: str
    time: int | None = None
    day: int | None = None  # the dates, where `time` holds times of day


def choose_columns(table: Candidates, choice: TableOptions) -> Columns:
    """Settle the three columns, or say which option would."""
    if len(table.samples) < 2:
        raise InputError(f"{table.where}: an edge needs two columns, a source and a target.")
    places = {role: table.find(role, column) for role, column in choice.named_columns.items()}
    if len(set(places.values())) < len(places):
        raise InputError(f"{table.where}: {' and '.join(map(option, places))} must be different columns.")
    source, target = find_ends(table, places)
    assumption = (
        ""
        if {"source", "target"} <= places.keys()
        else " "
        + " ".join(
            table.notes
            or [
                f"The ends were taken to be {table.shown([source, target])}; {option('source')} and {option('target')} "
                f"name others."
            ]
        )
    )
    weight, time = places.get("weight"), places.get("time")
    day = None if time is None else _find_day(table, time, table.others(source, target, weight, time))
    table.no_weights.update([] if day is None else [day])
    if weight is None and not choice.unweighted:
        weight = _find_weight(table, source, target, time, assumption)
    weighing = "every row has the weight 1" if weight is None else f"weight {table.label(weight)}"
    timing = "" if time is None else f"time {table.label(time)}{'' if day is None else f' on {table.label(day)}'}, "
    note = f"Columns: source {table.label(source)}, target {table.label(target)}, {timing}{weighing}."
    if unused := table.others(source, target, weight, time, day):
        note += f" Not used: {shortened(list(map(table.label, unused)))}."
    is_plain = not unused if weight is None else is_weight_name(table.plain[weight])
    hints = distance_hint(table.names[weight], choice) if table.names and weight is not None else []
    if time is None and (timed := [place for place in unused[:_MOST_LOOKED_AT] if _holds_times(table, place)]):
        hints += time_hint(table.label(timed[0]), table.handle(timed[0]))
    clocks = [] if time is None else [place for place in unused if _find_day(table, place, [time]) is not None]
    hints += [
        Doubt(
            f"The contacts of a day count as simultaneous. {option('time', table.handle(clock))} takes the time of day "
            "together with the date."
        )
        for clock in clocks[:1]
    ]
    is_named_by_us = choice.is_directed and "source" not in places
    if is_named_by_us and target < source and (table.plain[source], table.plain[target]) == ("head", "tail"):
        hints.append(
            Doubt(
                "Arcs were taken to run from head to tail, as in a knowledge graph. If they run from tail to head, use "
                f"{option('source', table.handle(target))} {option('target', table.handle(source))}."
            )
        )
    notes = [Routine(note) if is_plain else note, *table.notes, *hints]
    return Columns(source, target, weight, notes, assumption, time, day)


def _find_day(table: Candidates, clock: int, others: list[int]) -> int | None:
    """A column of dates that goes with one of times of day: by its name, or by standing just before."""
    if not (table.samples[clock] and CLOCK.fullmatch(table.samples[clock][0])):
        return None
    likely = [place for place in others if table.plain[place] in ("date", "day", *[""] * (place == clock - 1))]
    dated = [place for place in likely if table.values(place).is_dated and not len(table.values(place).numbers)]
    return next((place for place in dated if not CLOCK.fullmatch(table.samples[place][0])), None)


def _holds_times(table: Candidates, place: int) -> bool:
    name, values = table.plain[place], table.values(place)
    is_log = not name and (values.ticks or values.rises)
    return not is_amount_name(name) and (values.is_dated or is_log or (is_time_name(name) and table.is_numeric(place)))


def _find_weight(table: Candidates, source: int, target: int, time: int | None, assumption: str) -> int | None:
    rest, plain, ends = table.others(source, target, time), table.plain, table.pair(source, target)
    candidates = [place for place in rest if is_weight_name(plain[place])]
    if len(candidates) == 1:
        return candidates[0]
    candidates = candidates or [
        place
        for place in rest
        if (table.is_numeric(place) or is_amount_name(plain[place]))
        and not (table.is_row_label(place) or plain[place].endswith(" id") or place in table.no_weights)
    ]
    kinds = {place: _other_meaning(table, place, ends, is_first=place < min(source, target)) for place in candidates}
    if time is not None:
        kinds |= {place: "the ends of intervals" for place in candidates if _ends_intervals(table, place, time)}
    if len(candidates) > 1:
        kinds = {
            place: kind or ("one value" if table.values(place).is_constant else "") for place, kind in kinds.items()
        }
    if set(kinds.values()) - {"one value"} and all(kinds.values()):
        held = " and ".join(f"{table.label(place)} holds {kind}" for place, kind in kinds.items())
        numeric = [place for place in candidates if len(table.values(place).numbers)]
        back = f", and {option('weight', table.handle(numeric[0]))} sums that column" if numeric else ""
        table.notes.append(
            Doubt(
                f"No weight was taken, since {held}. A pair weighs its number of rows. {option('unweighted', True)} "
                f"confirms that{back}."
            )
        )
        return None
    if len(candidates) == 1 and not is_moment_name(plain[candidates[0]]):
        # If the ends are in doubt, advice on the weight would lead astray.
        table.notes += (
            [] if any("If those are the ends" in note for note in table.notes) else _doubts(table, candidates[0], ends)
        )
        return candidates[0]
    if not candidates:
        return None
    offered = [place for place in candidates if any(map(spells_number, table.samples[place]))]
    choosing = (
        f"Candidates: {table.shown(offered)}. Choose one with {option('weight')}, or use"
        if offered
        else "None holds numbers. Use"
    )
    raise InputError(
        f"{table.where}: cannot tell which column is the weight.{assumption} {choosing} {option('unweighted', True)}."
    )


def _ends_intervals(table: Candidates, place: int, time: int) -> bool:
    """By its name or, without one, since it keeps just ahead of the times."""
    if table.plain[place]:
        return is_interval_end_name(table.plain[place])
    ends, starts = table.values(place).numbers, table.values(time).numbers
    if not 10 <= len(ends) == len(starts):
        return False
    return bool((ends >= starts).all() and 4 * (ends - starts).std() < starts.std())


def _other_meaning(table: Candidates, place: int, ends: Pair, *, is_first: bool) -> str:
    """What a column holds, if that is evidently no weight."""
    name, values = table.plain[place], table.values(place)
    if is_amount_name(name):
        return ""
    repeats = ends.repeat_share if len(values.cells) >= 10 else 0
    is_log = values.rises and repeats >= (0.1 if values.ticks or (name and may_name_time(name)) else 0.3)
    if values.is_dated or is_stamp_name(name) or is_log or (may_name_time(name) and values.holds_years):
        return "times"
    if is_first and repeats >= 0.1 and may_name_time(name):
        return "times or layers"
    if ends.is_numbered_by(values):
        return "the keys of parallel edges"
    is_code = (
        values.distinct
        and not any(map(spells_number, values.distinct))
        and all(_CODE.fullmatch(cell) for cell in values.distinct)
    )
    return "categories" if is_code and len(values.distinct) < len(values.cells) / 2 and not name else ""


def _doubts(table: Candidates, place: int, ends: Pair) -> list[str]:
    values = table.values(place)
    name, is_varied = table.plain[place], len(values.distinct) >= 10 and bool(len(values.numbers))
    signs = {
        "its numbers could be years or Unix times": values.holds_years or ticks_per_second(values.numbers) is not None,
        "it rises from row to row": is_varied and values.rises and values.is_whole and may_name_time(name),
        "pairs repeat": is_varied and ends.repeat_share >= 0.3 and may_name_time(name),
    }
    sign = "" if is_amount_name(name) else next((sign for sign, holds in signs.items() if holds), "")
    doubt = (
        f"Took {table.label(place)} as the weight, but it may hold times, since {sign}. If so, use "
        f"{option('unweighted', True)}; {option('weight', table.handle(place))} confirms the weight."
    )
    return [Doubt(doubt)] if sign else []


@contextmanager
def blaming_the_ends(columns: Columns) -> Iterator[None]:
    """A weight that is no number may be an end."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{error}{columns.assumption * ('is not a number.' in str(error))}") from None
