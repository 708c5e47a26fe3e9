"""How users name a graph of their own."""

from dataclasses import dataclass, replace

from wcycle_neo4j.database.bolt.naming import quoted, require_storable
from wcycle_neo4j.errors import option
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.options import accepts, given


@accepts(EdgeRules)
@dataclass(frozen=True, repr=False)
class Subgraph(EdgeRules):
    """Your nodes of one label, and the relationships of one type between them. It goes wherever a name goes.

    Parameters
    ----------
    label, relationship : str
        The nodes' label and the relationships' type.
    weight : str, optional
        The relationships' weight property. By default `weight` if they have it, and else 1.
    id : str, optional
        The node property that names and orders the nodes. By default their element ids do.
    prefix : str, optional
        Put before the name of every property that is written, as in "calls_wcycle".
    **options

    Examples
    --------
    >>> Subgraph("Person", "KNOWS", weight="calls", duplicates="max")
    Subgraph(label='Person', relationship='KNOWS', weight='calls', duplicates='max')
    """

    label: str
    relationship: str
    weight: str | None = None
    id: str | None = None
    prefix: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("label", "relationship", "weight", "id", "prefix"):
            if getattr(self, name) != getattr(Subgraph, name, NotImplemented):
                require_storable(option(name), getattr(self, name))

    def __repr__(self) -> str:
        return f"Subgraph({', '.join(f'{name}={value!r}' for name, value in given(self).items())})"

    def __str__(self) -> str:
        return record_name(self.label, self.prefix)


def record_name(label: str, prefix: str) -> str:
    """Scores belong to a label and a prefix, since those decide which properties they fill."""
    return f"(:{label if label.isidentifier() else quoted(label)}){prefix}"


def completed_from(subgraph: Subgraph, recorded: Subgraph) -> Subgraph:
    """`subgraph`, with what it leaves open taken from how the same relationships were last scored."""
    if subgraph.relationship != recorded.relationship:
        return subgraph
    if subgraph.weight is not None or subgraph.unweighted:
        recorded = replace(recorded, weight=None, unweighted=False)
    return replace(recorded, **given(subgraph))
