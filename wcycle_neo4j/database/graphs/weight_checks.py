"""Looks over a user's graph before it is read, since GDS would hide a bad weight or fail on it obscurely."""

import itertools
import re

from wcycle_neo4j.database.bolt.connection import Connection
from wcycle_neo4j.database.bolt.naming import quoted
from wcycle_neo4j.database.graphs.subgraph import Subgraph
from wcycle_neo4j.errors import InputError, counted, listing, option, unknown
from wcycle_neo4j.network.weights import GAPS, number_pattern, spells_number
from wcycle_neo4j.runtime.progress import log


def require_label(connection: Connection, label: str) -> None:
    if not connection.value(f"MATCH (n:{quoted(label)}) RETURN count(n)"):
        raise unknown("label", label, sorted(connection.value("CALL db.labels() YIELD label RETURN collect(label)")))


def checked_weight(connection: Connection, subgraph: Subgraph) -> str | None:
    """The property to read weights from, if any. Faulty weights are counted and refused."""
    nodes = f"(:{quoted(subgraph.label)})"
    match = f"MATCH {nodes}-[r:{quoted(subgraph.relationship)}]->{nodes}"
    if not connection.value(f"{match} RETURN 1 LIMIT 1"):
        types = connection.value(f"MATCH {nodes}-[r]->{nodes} RETURN collect(DISTINCT type(r))")
        raise unknown(f"relationship between {subgraph.label!r} nodes:", subgraph.relationship, sorted(types))
    if subgraph.unweighted:
        return None
    name = subgraph.weight or "weight"
    weight = f"r.{quoted(name)}"
    is_text = f"NOT {weight} IS :: INTEGER | FLOAT"
    ((total, present, text, not_finite),) = connection.rows(
        f"""{match} RETURN count(r), count({weight}), count(CASE WHEN {is_text} THEN 1 END),
        count(CASE WHEN {is_text} THEN null WHEN isNaN({weight}) OR abs({weight}) = Infinity THEN 1 END)"""
    )
    if not present:
        properties = sorted(connection.value(f"{match} UNWIND keys(r) AS key RETURN collect(DISTINCT key)"))
        if subgraph.weight is not None:
            raise unknown(f"property of {subgraph.relationship!r} relationships:", name, properties)
        others = f" {option('weight')} can name one of {listing(properties)}." if properties else ""
        (log.warning if properties else log.info)(f"Every relationship has the weight 1.{others}")
        return None
    missing = total - present if subgraph.default_weight is None else 0
    faults = {"missing": missing, "text or another non-number": text, "NaN or infinite": not_finite}
    if counts := ", ".join(f"{kind} on {count:,}" for kind, count in faults.items() if count):
        remedy = _copying(connection, match, name) if text or not_finite else f"Or use {option('unweighted', True)}."
        default = f"\nGive those that have no number a {option('default_weight')}." if missing or not_finite else ""
        relationships = counted(total, f"{subgraph.relationship!r} relationship")
        raise InputError(f"Of {relationships}, the weight {name!r} is {counts}.{default}\n{remedy}")
    if subgraph.weight is None:
        log.info(
            f"The weights come from the property 'weight'. {option('weight')} names another, and "
            f"{option('unweighted', True)} none."
        )
    return name


def _copying(connection: Connection, match: str, name: str) -> str:
    """Cypher that puts the weights into a new property as numbers. Converting in place could lose some."""
    weight = f"r.{quoted(name)}"
    values = connection.value(f"{match} WHERE NOT {weight} IS :: INTEGER | FLOAT RETURN collect(DISTINCT {weight})")
    if odd := [value for value in values if not (isinstance(value, str) and spells_number(value.strip() or "0"))]:
        return f"Correct the values that spell no number, or use {option('unweighted', True)}: {listing(odd, 5)}."
    taken = connection.value(f"{match} UNWIND keys(r) AS key RETURN collect(DISTINCT key)")
    copy = next(new for n in itertools.count() if (new := f"{name}_number{n or ''}") not in taken)
    statements = {}
    for mark, group in (".,", ",."):
        if all(re.match(number_pattern(mark), value.strip() or "0") for value in values):
            text = weight
            for sign in sorted(set("".join(values)), key=lambda sign: (sign == mark, sign)):
                if sign in (group, mark, "\u2212") or sign in GAPS or sign.isspace():
                    literal = f"'{sign}'" if sign in ",. " else f'"\\u{ord(sign):04X}"'
                    plain = "." if sign == mark else "-" if sign == "\u2212" else ""
                    text = text if sign == plain else f"replace({text}, {literal}, '{plain}')"
            statements[mark] = (
                f"{match} WITH r, CASE WHEN {weight} IS :: STRING THEN toFloat({text}) ELSE {weight} END AS number "
                f"WHERE abs(number) < Infinity SET r.{quoted(copy)} = number"
            )
    if not statements:
        return f"Write all of them with one decimal mark, or use {option('unweighted', True)}: {listing(values, 5)}."
    is_ambiguous = len(set(statements.values())) > 1
    lines = {
        f"if the decimal mark is {mark!r}: " * is_ambiguous + statement: None for mark, statement in statements.items()
    }
    return "\n  ".join([f"Copy the numbers to a new property, and then give {option('weight', copy)}:", *lines])
