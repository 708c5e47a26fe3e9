"""Looks over a user's graph before it is read, since GDS would hide a bad weight or fail on it obscurely."""

import itertools
import re
from collections.abc import Sequence

from wcycle_neo4j.database.bolt.connection import Connection
from wcycle_neo4j.database.bolt.naming import quoted
from wcycle_neo4j.database.graphs.subgraph import Subgraph
from wcycle_neo4j.errors import InputError, counted, listing, option, unknown
from wcycle_neo4j.network.column_names import unused_times
from wcycle_neo4j.network.weights import GAPS, number_pattern, spells_number
from wcycle_neo4j.runtime.progress import log


def checked_weight(connection: Connection, subgraph: Subgraph, match: str, *, refuses: bool = True) -> str | None:
    """The property of the relationships `r` of `match` to read weights from, if any. Faulty weights are counted."""
    if subgraph.unweighted:
        return None
    name, kinds = subgraph.weight or "weight", listing(subgraph.relationships)
    weight = f"r.{quoted(name)}"
    is_text = f"NOT {weight} IS :: INTEGER | FLOAT"
    ((total, present, text, not_finite),) = connection.rows(
        f"""{match} RETURN count(r), count({weight}), count(CASE WHEN {is_text} THEN 1 END),
        count(CASE WHEN {is_text} THEN null WHEN isNaN({weight}) OR abs({weight}) = Infinity THEN 1 END)"""
    )
    if not present:
        keys = f"{match} UNWIND keys(r) AS key WITH key WHERE r[key] IS :: INTEGER | FLOAT | STRING"
        properties = sorted(connection.value(f"{keys} RETURN collect(DISTINCT key)"))
        return weight_among(subgraph, properties, f"property of {kinds} relationships:")
    missing = total - present if subgraph.default_weight is None else 0
    faults = {"missing": missing, "text or another non-number": text, "NaN or infinite": not_finite}
    if refuses and (counts := ", ".join(f"{kind} on {count:,}" for kind, count in faults.items() if count)):
        remedy = _copying(connection, match, name) if text or not_finite else f"Or use {option('unweighted', True)}."
        default = f"\nGive those that have no number a {option('default_weight')}." if missing or not_finite else ""
        relationships = counted(total, f"{kinds} relationship")
        raise InputError(f"Of {relationships}, the weight {name!r} is {counts}.{default}\n{remedy}")
    return weight_among(subgraph, [name], "")


def weight_among(subgraph: Subgraph, names: Sequence[str], kind: str) -> str | None:
    """Which of these properties or columns holds the weights, if any."""
    for hint in unused_times([name for name in names if name != subgraph.weight], subgraph):
        log.info(hint)
    if subgraph.unweighted:
        return None
    names = [name for name in names if name != subgraph.time]
    if subgraph.weight is None and "weight" in names:
        log.info(
            f"The weights come from 'weight'. {option('weight')} names another, and {option('unweighted', True)} none."
        )
        return "weight"
    if subgraph.weight is None:
        others = f" {option('weight')} can name one of {listing(names)}." if names else ""
        (log.warning if names else log.info)(f"Every relationship has the weight 1.{others}")
    elif subgraph.weight not in names:
        raise unknown(kind, subgraph.weight, names)
    return subgraph.weight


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
