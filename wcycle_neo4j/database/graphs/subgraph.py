"""How users name a graph of their own."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from wcycle_neo4j.database.bolt.naming import quoted, require_storable
from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.options import accepts, given

_FORMAT_1_KEYS = (
    *("label", "relationship", "weight", "id", "prefix"),
    *("unweighted", "default_weight", "invert_weights", "duplicates", "negative"),
)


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
        if self.where:
            raise InputError(f"{option('where')} does not apply to a graph of your own.")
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
    if subgraph.directed is not None or subgraph.reverse:
        recorded = replace(recorded, directed=None, reverse=False)
    return replace(recorded, **given(subgraph))


def flattened(subgraph: Subgraph) -> Subgraph:
    """What the paper's indicators depend on."""
    return replace(subgraph, directed=None, reverse=False)


def reads_alike(first: Subgraph, second: Subgraph) -> bool:
    one, other = ((flattened(graph), graph.is_directed, graph.reverse) for graph in (first, second))
    return one == other


def for_the_record(subgraph: Subgraph) -> dict[str, str]:
    """For the record. Earlier releases read `subgraph` of every record, and would fail on a key that they lack."""
    newer = {name: value for name, value in given(subgraph).items() if name not in _FORMAT_1_KEYS}
    properties = {"subgraph": json.dumps({name: getattr(subgraph, name) for name in _FORMAT_1_KEYS})}
    return properties | ({"subgraph_options": json.dumps(newer)} if newer else {})


def from_properties(properties: Mapping[str, Any]) -> Subgraph:
    return Subgraph(**json.loads(properties["subgraph"]), **json.loads(properties.get("subgraph_options", "{}")))
