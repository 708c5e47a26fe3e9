"""Whether the labels and types that a user names are what they mean, and what those leave out."""

import re
from collections.abc import Iterable, Sequence

from wcycle_neo4j.database.bolt.connection import Connection
from wcycle_neo4j.database.bolt.naming import any_of, quoted
from wcycle_neo4j.database.graphs.subgraph import Subgraph
from wcycle_neo4j.errors import InputError, listing, option, unknown
from wcycle_neo4j.runtime.progress import log


def require_labels(connection: Connection, subgraph: Subgraph) -> None:
    for label in subgraph.labels:
        if not connection.value(f"MATCH (n:{quoted(label)}) RETURN count(n)"):
            raise unknown(
                "label", label, sorted(connection.value("CALL db.labels() YIELD label RETURN collect(label)"))
            )


def require_relationships(connection: Connection, subgraph: Subgraph) -> None:
    """Each type must join two of the nodes somewhere."""
    nodes, labels = f"(:{any_of(subgraph.labels)})", listing(subgraph.labels)
    joining = (
        kind
        for kind in subgraph.relationships
        if not connection.value(f"MATCH {nodes}-[:{quoted(kind)}]->{nodes} RETURN 1 LIMIT 1")
    )
    if (absent := next(joining, None)) is None and subgraph.relationships:
        return
    if absent is not None and (hint := _through_others(connection, subgraph, absent)):
        raise InputError(f"No {absent!r} relationship joins two {labels} nodes. {hint}")
    inside = sorted(connection.value(f"MATCH {nodes}-[r]->{nodes} RETURN collect(DISTINCT type(r))"))
    outside = connection.value(
        f"MATCH {nodes}-[r]-() WHERE NOT type(r) IN $inside RETURN type(r) LIMIT 1", inside=inside
    )
    hint = f" {_through_others(connection, subgraph, outside)}" if outside and not inside else ""
    if absent is not None:
        raise InputError(f"{unknown(f'relationship between {labels} nodes:', absent, inside)}{hint}")
    raise InputError(
        f"{subgraph} has not been scored, so say what joins its nodes: with {option('relationship')} (they have "
        f"{listing(inside)}), {option('edges')} or {option('projection')}.{hint}"
    )


def _plain(names: Iterable[str]) -> str:
    return "|".join(name if re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) else quoted(name) for name in names)


def _other_labels(connection: Connection, subgraph: Subgraph, types: Sequence[str]) -> list[str] | None:
    """Of some nodes at the far end. None if there is no such node."""
    labels = any_of(subgraph.labels)
    query = f"MATCH (:{labels})-[:{any_of(types)}]-(other) WHERE NOT other:{labels} RETURN labels(other) LIMIT 1000"
    rows = connection.rows(query)
    return sorted({row[0][0] for row in rows if row[0]}) if rows else None


def _through_others(connection: Connection, subgraph: Subgraph, kind: str) -> str:
    """How to score a bipartite graph."""
    if (others := _other_labels(connection, subgraph, [kind])) is None:
        return ""
    ours, link = _plain(subgraph.labels), f"-[:{_plain([kind])}]-"
    query = (
        f"MATCH (a:{ours}){link}(shared){link}(b:{ours}) WHERE a <> b "
        "RETURN a AS source, b AS target, count(DISTINCT shared) AS weight"
    )
    both = f"To score both kinds of node, give {option('label', [*subgraph.labels, *others])}. " if others else ""
    return (
        f"{kind!r} leads to {listing(others) if others else 'nodes without a label'}. {both}To join those that share a "
        f"neighbour, give this in place of {option('relationship')}:\n  {option('edges', query)}"
    )


def warn_of_other_ends(connection: Connection, subgraph: Subgraph, inside: int) -> None:
    """`inside` relationships have both ends among the nodes."""
    nodes, link = f"(:{any_of(subgraph.labels)})", f"[r:{any_of(subgraph.relationships)}]"
    ends = sum(
        connection.value(f"MATCH {pattern} RETURN count(r)")
        for pattern in (f"{nodes}-{link}->()", f"()-{link}->{nodes}")
    )
    if (left_out := ends - 2 * inside) > 0:
        others = _other_labels(connection, subgraph, subgraph.relationships)
        remedy = f" {option('label', [*subgraph.labels, *others])} takes them in." if others else ""
        log.warning(
            f"Left out {left_out:,} of the {left_out + inside:,} {listing(subgraph.relationships)} relationships of "
            f"these nodes, since the other end has another label.{remedy}"
        )
