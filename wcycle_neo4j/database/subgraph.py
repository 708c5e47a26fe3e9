"""How users name a graph of their own."""

from dataclasses import KW_ONLY, asdict, dataclass, replace

from wcycle_neo4j.database.naming import quoted, require_storable
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.options import EdgeRules


@dataclass(frozen=True)
class Subgraph:
    """Your nodes of one label, and the relationships of one type between them. It goes wherever a name goes.

    Attributes:
        weight: the relationships' weight property. By default `weight` if they have it, and else 1.
        id: the node property that names and orders the nodes. By default their element ids do.
        prefix: put before the name of every property that is written, as in "calls_wcycle".
        unweighted, duplicates, negative, default_weight, invert_weights: as for `read_network`.
    """

    label: str
    relationship: str
    weight: str | None = None
    id: str | None = None
    prefix: str = ""
    _: KW_ONLY
    unweighted: bool = False
    duplicates: str = "sum"
    negative: str = "error"
    default_weight: float | None = None
    invert_weights: bool = False

    def __post_init__(self) -> None:
        for field in ("label", "relationship", "weight", "id", "prefix"):
            if field in ("label", "relationship") or getattr(self, field) != getattr(Subgraph, field):
                require_storable(f"--{field}", getattr(self, field))
        if self.unweighted and self.weight is not None:
            raise InputError("Give either --weight or --unweighted.")
        edge_rules(self)

    def __str__(self) -> str:
        return record_name(self.label, self.prefix)


def record_name(label: str, prefix: str) -> str:
    """Scores belong to a label and a prefix, since those decide which properties they fill."""
    return f"(:{label if label.isidentifier() else quoted(label)}){prefix}"


def edge_rules(subgraph: Subgraph) -> EdgeRules:
    return EdgeRules(subgraph.duplicates, subgraph.negative, subgraph.default_weight, subgraph.invert_weights)


def completed_from(given: Subgraph, recorded: Subgraph) -> Subgraph:
    """`given`, with what it leaves open taken from how the same relationships were last scored."""
    if given.relationship != recorded.relationship:
        return given
    left_open = {key for key, value in asdict(given).items() if value == getattr(Subgraph, key, None)}
    if given.weight is not None or given.unweighted:
        left_open -= {"weight", "unweighted"}
    return replace(given, **{key: getattr(recorded, key) for key in left_open})
