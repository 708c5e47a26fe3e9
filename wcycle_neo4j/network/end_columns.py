"""Which columns hold the two ends: by their names, else by their places, unless their values say otherwise."""

import itertools
from collections.abc import Sequence

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network.candidates import Candidates
from wcycle_neo4j.network.column_names import all_named_ends, is_amount_name, is_moment_name, is_weight_name
from wcycle_neo4j.network.edge_table import Doubt

_MOST_COMPARED = 12
_BARE_ENDS = {"source", "src", "from", "id", "node", "name", "1", "a", "u", "i"}


def find_ends(table: Candidates, given: dict[str, int]) -> tuple[int, int]:
    source, target = given.get("source"), given.get("target")
    if source is not None and target is not None:
        return source, target
    pairs = all_named_ends(
        [
            name if place not in (given.get("weight"), given.get("time")) else ""
            for place, name in enumerate(table.names or [])
        ]
    )
    free, end = table.others(*given.values()), target if source is None else source
    if pairs and end is None:
        return _described_by(table, _among_named(table, pairs), free)
    if partners := [place for pair in pairs if end in pair for place in pair if place != end]:
        free = partners[:1]
    needed, plain = 2 if end is None else 1, table.plain
    likely = [p for p in free if not (table.is_row_label(p) or is_amount_name(plain[p]) or is_moment_name(plain[p]))]
    if len(free) == needed and not any(is_weight_name(plain[place]) for place in free):
        likely = free
    if len(likely) < needed:
        raise _undecided(table)
    if end is not None:
        # Beside a given end, the likeliest other is the one that shares most ids with it.
        other = (
            max(likely[:_MOST_COMPARED], key=lambda place: table.pair(end, place).overlap)
            if _is_odd(table, likely[0], end)
            else likely[0]
        )
        return (other, end) if source is None else (end, other)
    return _by_values(table, likely[:_MOST_COMPARED]) if len(likely) > 2 else (likely[0], likely[1])


def _undecided(table: Candidates, hint: str = "") -> InputError:
    return InputError(
        f"{table.where}: cannot tell which columns are the two ends, among {table.shown(table.others())}. "
        f"Name them with {option('source')} and {option('target')}{hint}."
    )


def _among_named(table: Candidates, pairs: list[tuple[int, int]]) -> tuple[int, int]:
    """Names such as 'Organism A' and 'Organism B' pair up too, but describe the ends."""
    chosen = pairs[0]
    if len(pairs) > 1:
        best = max(pairs[:_MOST_COMPARED], key=lambda pair: table.pair(*pair).nodes)
        first, richest = table.pair(*chosen), table.pair(*best)
        if first.nodes < richest.nodes and (first.loop_share > 0.5 > richest.loop_share or first.nodes < 2):
            table.notes.append(_moved(table, best, chosen, "give hardly any edge"))
            chosen = best
        elif first.nodes < 0.8 * richest.nodes and len(table.plain[chosen[0]].split()) > 1:
            table.notes.append(_kept(table, chosen, best, "name more nodes"))
    for place in chosen:
        if table.plain.count(table.plain[place]) > 1:
            raise InputError(
                f"{table.where}: several columns are named {table.label(place)}. "
                f"Give {option('source')} and {option('target')} their columns' numbers."
            )
    return chosen


def _described_by(table: Candidates, named: tuple[int, int], free: list[int]) -> tuple[int, int]:
    """In player,partner,team_a,team_b only the teams pair up by name."""
    others = [place for place in free if place not in named][:_MOST_COMPARED]
    if len(others) < 2 or not set(table.plain[named[0]].split()) - _BARE_ENDS:
        return named
    for ends in itertools.combinations([place for place in others if table.values(place).could_be_ids], 2):
        pair = table.pair(*ends)
        is_described = all(
            table.values(mark).follows_from(table.values(end)) for mark, end in zip(named, ends, strict=True)
        )
        if pair.overlap and pair.loop_share <= 0.02 and pair.nodes >= 1.5 * table.pair(*named).nodes and is_described:
            table.notes.append(_moved(table, ends, named, "only describe those"))
            return ends
        if pair.is_like_ends and pair.nodes >= 5 * table.pair(*named).nodes:
            table.notes.append(_kept(table, named, ends, "name far more nodes"))
            break
    return named


def _is_odd(table: Candidates, place: int, partner: int) -> str:
    """Why a column that shares next to no id with its partner is no end at all; or nothing."""
    values, pair = table.values(place), table.pair(place, partner)
    if pair.overlap > 0.1:
        return ""
    if (values.is_dated and not table.values(partner).is_dated) or (values.ticks and not table.values(partner).ticks):
        return "holds times"
    if values.is_constant:
        return "is the same in every row"
    return "holds categories" if values.is_category and len(table.values(partner).numbers) else ""


def _by_values(table: Candidates, likely: list[int]) -> tuple[int, int]:
    """The two ends of edges share ids, and seldom the same one in a row."""
    first, second, *rest = likely
    usual = table.pair(first, second)
    ids = [place for place in likely if table.values(place).could_be_ids]
    rivals = {ends: table.pair(*ends) for ends in itertools.combinations(ids, 2) if ends != (first, second)}
    rivals = {ends: pair for ends, pair in rivals.items() if pair.overlap > 2 * usual.overlap and pair.loop_share < 0.5}
    # Of several such pairs, the one with fewer ids describes the other: the contacts' classes, say.
    close = [
        ends for ends, pair in rivals.items() if pair.overlap >= max(0.5 * other.overlap for other in rivals.values())
    ]
    best = max(close, key=lambda ends: rivals[ends].nodes, default=None)
    is_text = [not table.is_numeric(place) for place in likely]

    for place, partner in ((first, second), (second, first)):
        reason, values, ends = _is_odd(table, place, partner), table.values(place), best or (partner, rest[0])
        if not reason or place in ends or not set(ends) <= set(ids) or table.values(ends[1]).is_constant:
            continue
        is_of_text = not (table.is_numeric(ends[0]) or table.is_numeric(ends[1]))
        # Beside two columns of numbers, the odd one may well be an end, and the last the weight.
        is_evident = (values.is_dated and not len(values.numbers)) or table.pair(*ends).is_like_ends
        if is_evident or (is_of_text and (best or values.is_dated or place == second)):
            table.notes.append(_moved(table, ends, [place], reason))
            return ends
    later = table.pair(second, rest[0])
    is_log = table.values(first).rises and later.is_like_ends and 1 - later.repeat_share <= (1 - usual.repeat_share) / 2
    if is_log and len(later.rows) >= 20 and (usual.loop_share > later.loop_share or later.overlap > 2 * usual.overlap):
        table.notes.append(_moved(table, (second, rest[0]), [first], "holds times"))
        return second, rest[0]
    if is_log and not later.loop_share and len(later.rows) >= 20:
        best, rivals = (second, rest[0]), {(second, rest[0]): later}
    if best is None:
        counts = [len(table.values(place).distinct) for place in likely]
        if table.names is None and all(is_text[:3]) and not usual.overlap and counts[1] < min(counts[2], counts[0] + 1):
            table.notes.append(_moved(table, (first, rest[0]), [second], "holds categories"))
            return first, rest[0]
        if table.names is not None and is_text[0] != is_text[1] and any(is_text[2:]):
            raise _undecided(table)
        return first, second

    rival, is_of_text = rivals[best], not table.is_numeric(best[0])
    is_clear = rival.is_like_ends and rival.overlap >= 0.5 and len(rival.rows) >= 10
    if table.names is not None and (
        (is_of_text and not usual.overlap) or (is_text[0] != is_text[1] and any(is_text[2:]))
    ):
        raise _undecided(table, f", perhaps {table.naming(*best)}")
    if not usual.overlap and (is_of_text or (is_clear and len(likely) > 3)):
        table.notes.append(_moved(table, best, (first, second), "have no id in common"))
    else:
        if is_clear:
            table.notes.append(_kept(table, (first, second), best, "look more like ends"))
        return first, second
    return best


def _moved(table: Candidates, ends: tuple[int, int], passed_over: Sequence[int], reason: str) -> Doubt:
    cause = f"{' and '.join(map(table.label, passed_over))} {reason}"
    table.no_weights.update(set(passed_over) - set(ends))
    return Doubt(f"Took {table.shown(ends)} as the ends, since {cause}. {table.naming(*ends)} confirms that.")


def _kept(table: Candidates, ends: tuple[int, int], rival: tuple[int, int], reason: str) -> Doubt:
    return Doubt(
        f"Took {table.shown(ends)} as the ends, but {table.shown(rival)} {reason}. "
        f"If those are the ends, give {table.naming(*rival)}."
    )
