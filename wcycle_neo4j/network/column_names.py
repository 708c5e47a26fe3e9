"""What the name of a column or an attribute says about it."""

import re
from collections.abc import Sequence

from wcycle_neo4j.errors import option
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.network.edge_table import Doubt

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
    ("subject", "object"),
)
_END_MARKS = (("1", "2"), ("a", "b"), ("u", "v"), ("i", "j"))
_END_FILLERS = {"id", "node", "name", "label", "vertex"}
_WEIGHT = re.compile(r"(edge |link )?(weights?|wt|w)")
_AMOUNT = re.compile(r"value|strength|count|score|amount|frequency|freq|distance|cost|length|rating")
_ROW_LABEL = re.compile(r"(edge |link |row )?(id|key|index)|row|unnamed \d+|ignore")
_MOMENT = re.compile(r"(.* )?(year|date|datetime|timestamp|timeset|time|month|day|lat|lon|lng)( .*)?")
# Unlike 'time' or 'day', these are never the length of something.
_STAMP = re.compile(r"(.* )?(ts|timestamp|datetime|epoch|unixtime|unix time|(created|updated|sent)( at| on| utc)?)")
_PERHAPS_TIME = re.compile(r"t|(time ?)?step|tick|frame|when|since|until|start|end|joined|founded|period|wave|week")
_INTERVAL_END = re.compile(r"((t|time|date) ?)?(end|ends|ended|stop|until|finish|terminus|offset)( ?(t|time|date|at))?")
_TIME = re.compile(r"t|time|when|(time ?)?step|year|day|(.* )?date")
_DISTANCE = re.compile(r"(.* )?(dist|distance|distances|km|kilomet(er|re)s|miles|met(er|re)s|length|travel time)( .*)?")
_NODE_KEY = re.compile(r"((node|vertex) ?)?id|node|vertex|key")
_NEO4J_END = re.compile(r".*:(START|END)_ID(?:\((.*)\))?(?:\{.*\})?", re.IGNORECASE)
_NEO4J_TYPE = re.compile(r":(int|long|float|double|short|byte|string)$", re.IGNORECASE)


def plain_name(name: object) -> str:
    """A name without case, punctuation or Neo4j type: 'FromNodeId' is 'from node id'."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _NEO4J_TYPE.sub("", str(name).strip()))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", text.casefold()))


def is_weight_name(name: object) -> bool:
    return bool(_WEIGHT.fullmatch(plain_name(name)))


def is_amount_name(name: object) -> bool:
    return is_weight_name(name) or bool(_AMOUNT.fullmatch(plain_name(name)))


def is_row_label_name(name: object) -> bool:
    return bool(_ROW_LABEL.fullmatch(plain_name(name)))


def is_moment_name(name: object) -> bool:
    return bool(_MOMENT.fullmatch(plain_name(name))) or is_stamp_name(name)


def may_name_time(name: object) -> bool:
    return not plain_name(name) or is_moment_name(name) or bool(_PERHAPS_TIME.fullmatch(plain_name(name)))


def is_stamp_name(name: object) -> bool:
    return bool(_STAMP.fullmatch(plain_name(name)))


def is_time_name(name: object) -> bool:
    return is_stamp_name(name) or bool(_TIME.fullmatch(plain_name(name)))


def is_interval_end_name(name: object) -> bool:
    return bool(_INTERVAL_END.fullmatch(plain_name(name)))


def time_hint(label: str, handle: object) -> list[str]:
    """For the notes."""
    return [f"{label} may hold times. With {option('time', handle)}, things spread only in the order of the contacts."]


def unused_times(attributes: Sequence[object], rules: EdgeRules) -> list[str]:
    """The hint for edges that have attributes in place of columns."""
    names = [name for name in attributes if is_time_name(name)]
    return time_hint(repr(names[0]), names[0]) if names and rules.time is None else []


def is_key_name(name: object) -> bool:
    return bool(_NODE_KEY.fullmatch(plain_name(name)) or re.search(r":ID(\(.*\))?$", str(name)))


def without_type(name: str) -> str:
    return _NEO4J_TYPE.sub("", name.strip())


def distance_hint(name: object, rules: EdgeRules) -> list[str]:
    """For the notes. It is a warning only if the user did not choose the weight."""
    if rules.invert_weights or not _DISTANCE.fullmatch(plain_name(name)):
        return []
    hint = (
        f"{name!r} sounds like a distance, but a larger weight means a stronger tie. "
        f"{option('invert_weights', True)} turns distances into strengths."
    )
    return [Doubt(hint) if getattr(rules, "weight", name) is None else hint]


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


def all_named_ends(names: Sequence[object]) -> list[tuple[int, int]]:
    """The likeliest first. A table may give its ends in several systems of ids."""
    first = named_ends(names)
    return list(dict.fromkeys([*[first] * bool(first), *_pairs(names, _END_WORDS), *_pairs(names, _END_MARKS)]))  # type: ignore[list-item]


def _pair(names: Sequence[object], words: Sequence[tuple[str, str]]) -> tuple[int, int] | None:
    return next(iter(_pairs(names, words)), None)


def _pairs(names: Sequence[object], words: Sequence[tuple[str, str]]) -> list[tuple[int, int]]:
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
    return [entry[-2:] for entry in sorted(found)]
