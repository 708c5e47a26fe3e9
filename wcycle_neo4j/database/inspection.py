"""Looks over a user's graph before it is read, since GDS would hide a bad weight or fail on it obscurely."""

from wcycle_neo4j.database.connection import Connection
from wcycle_neo4j.database.naming import quoted
from wcycle_neo4j.database.subgraph import Subgraph
from wcycle_neo4j.errors import InputError, counted, listing, unknown
from wcycle_neo4j.progress import log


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
        if properties:
            log.warning(f"Every relationship has the weight 1. --weight can name one of {listing(properties)}.")
        return None
    missing = total - present if subgraph.default_weight is None else 0
    faults = [
        (missing, "missing", "give --default-weight"),
        (text, "text or another non-number", f"convert it with SET {weight} = toFloat({weight})"),
        (not_finite, "NaN or infinite", f"correct it, or REMOVE {weight} there and give --default-weight"),
    ]
    if found := [fault for fault in faults if fault[0]]:
        counts = ", ".join(f"{kind} on {count:,}" for count, kind, _ in found)
        raise InputError(
            f"Of {counted(total, f'{subgraph.relationship!r} relationship')}, the weight {name!r} is {counts}.\n"
            f"To go on, {'; '.join(remedy for *_, remedy in found)}. Or use --unweighted."
        )
    if subgraph.weight is None:
        log.info("The weights come from the property 'weight'. --weight names another, and --unweighted none.")
    return name
