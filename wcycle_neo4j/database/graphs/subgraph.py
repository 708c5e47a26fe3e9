"""How users name a graph of their own."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from wcycle_neo4j.database.bolt.naming import quoted, require_storable
from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.options import accepts, given

Names = str | Sequence[str]
SOURCES_OF_EDGES = ("relationship", "edges", "projection")


@accepts(EdgeRules)
@dataclass(frozen=True, repr=False)
class Subgraph(EdgeRules):
    """Your nodes of some labels, and what joins them. It goes wherever a name goes.

    Give one of `relationship`, `edges` and `projection`. Once the graph is scored, its `label` is enough.

    Parameters
    ----------
    label : str or sequence of str
        The nodes that have any of these labels.
    relationship : str or sequence of str, optional
        The types of the relationships between them.
    weight : str, optional
        The weight's property or column. By default `weight` if there is one, and else 1.
    id : str, optional
        The node property that names and orders the nodes. By default their element ids do.
    prefix : str, optional
        Put before the name of every property that is written, as in "calls_wcycle".
    edges : str, optional
        Read-only Cypher that returns the nodes `source` and `target`, and perhaps `weight`. Its rows are summed, and
        a result that lists every pair equally both ways counts once.
    projection : str, optional
        The name of a GDS projection of yours. It is read as it is, and left in place.
    **options

    Examples
    --------
    >>> Subgraph("Person", "KNOWS", weight="calls", duplicates="max")
    Subgraph(label='Person', relationship='KNOWS', weight='calls', duplicates='max')
    >>> Subgraph(["Person", "Firm"], ["CALLS", "MAILS"], directed=True).labels
    ('Firm', 'Person')
    """

    label: Names
    relationship: Names | None = None
    weight: str | None = None
    id: str | None = None
    prefix: str = ""
    edges: str | None = field(default=None, kw_only=True)
    projection: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("label", "relationship", "weight", "id", "prefix", "projection", "time"):
            value = getattr(self, name)
            if (
                name in ("label", "relationship")
                and isinstance(value, Collection)
                and not isinstance(value, str)
                and len(value)
            ):
                for item in value:
                    require_storable(option(name), item)
                names = tuple(sorted(set(value)))
                object.__setattr__(self, name, names if len(names) > 1 else names[0])
            elif value != getattr(Subgraph, name, NotImplemented):
                require_storable(option(name), value)
        if self.edges is not None and not (isinstance(self.edges, str) and self.edges.strip()):
            raise InputError(f"{option('edges')} must be a Cypher query, not {self.edges!r}.")
        if len(named := [option(name) for name in SOURCES_OF_EDGES if getattr(self, name) is not None]) > 1:
            raise InputError(f"{named[0]} and {named[1]} each say what the edges are. Give one of them.")

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels, however many."""
        return (self.label,) if isinstance(self.label, str) else tuple(self.label)

    @property
    def relationships(self) -> tuple[str, ...]:
        """The types, however many."""
        return (self.relationship,) if isinstance(self.relationship, str) else tuple(self.relationship or ())

    def __repr__(self) -> str:
        return f"Subgraph({', '.join(f'{name}={value!r}' for name, value in given(self).items())})"

    def __str__(self) -> str:
        """The name of its record. Scores belong to labels and a prefix, which decide the properties that they fill."""
        return f"(:{'|'.join(label if label.isidentifier() else quoted(label) for label in self.labels)}){self.prefix}"


def edge_source(subgraph: Subgraph) -> dict[str, Any]:
    """The one option that says what the edges are, or none."""
    return {name: value for name in SOURCES_OF_EDGES if (value := getattr(subgraph, name)) is not None}


def flattened(subgraph: Subgraph) -> Subgraph:
    """What the paper's indicators depend on."""
    return replace(
        subgraph,
        directed=None,
        reverse=False,
        time=None,
        weight=None if subgraph.weight == "weight" else subgraph.weight,
    )


def has_same_edges(first: Subgraph, second: Subgraph) -> bool:
    return replace(flattened(first), id=None) == replace(flattened(second), id=None)


def reads_alike(first: Subgraph, second: Subgraph) -> bool:
    one, other = ((flattened(graph), graph.is_directed, graph.reverse, graph.time) for graph in (first, second))
    return one == other
