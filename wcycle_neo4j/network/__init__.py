"""`Network`, the one form of a weighted network in memory, and the options by which listed edges become one."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.network.conditions import parse_condition
from wcycle_neo4j.options import Default, Options, is_flag, not_negative, number_that_is, setting

DECIMAL_MARKS = (".", ",")


@dataclass(frozen=True, kw_only=True)
class EdgeRules(Options):
    """The reading options that files, tables, NetworkX graphs and graphs in Neo4j share."""

    unweighted: bool = setting(False, "Give every edge the weight 1.")
    default_weight: float | None = setting(None, "The weight of an edge that has none.", "NUMBER", check=not_negative)
    invert_weights: bool = setting(False, "Turn distances into strengths: 1 / weight.")
    least_distance: float | None = setting(
        None,
        "When weights are inverted: the distance that stands in for 0, and for any below it.",
        "NUMBER",
        check=number_that_is("a number above 0", lambda distance: distance > 0),
    )
    duplicates: str = setting(
        Default("sum"),
        "How to merge repeated edges; by default sum.",
        choices=("sum", "max", "min", "mean", "first", "error"),
    )
    negative: str = setting(
        Default("error"), "What to do with weights below 0; by default error.", choices=("error", "drop", "abs")
    )
    directed: bool | None = setting(
        None,
        "Whether things spread only from source to target. By default not, with a warning if the input looks directed.",
        check=is_flag,
    )
    reverse: bool = setting(False, "Directed, but from target to source, as where A follows B.", check=is_flag)
    time: Hashable | None = setting(
        None,
        "The column or property of the times. Each row is then a contact, and things spread only in their order.",
        "COLUMN",
        more="Times are numbers or dates.",
        typed_as=str | None,
    )
    where: Sequence[str] = setting(
        (),
        "Keep only the rows that meet a condition, such as 'year >= 2020'. There can be several.",
        "'COLUMN OP VALUE'",
        more="The operators are = != < <= > >=, and the value is a number, an ISO date or text.",
        typed_as=list[str] | None,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.unweighted and getattr(self, "weight", None) is not None:
            raise InputError(
                f"{option('weight')} and {option('unweighted', True)} contradict each other. Give one of them."
            )
        conditions = (
            [self.where] if isinstance(self.where, str) or not isinstance(self.where or (), Iterable) else self.where
        )
        object.__setattr__(self, "where", tuple(parse_condition(text).text for text in conditions or ()))
        if self.time is not None and self.duplicates != "sum":
            raise InputError(
                f"{option('duplicates', self.duplicates)} does not apply to {option('time')}, where each row is a "
                "contact and the indicators see their sum. Leave one of them out."
            )
        if self.time is not None and self.time == getattr(self, "weight", None):
            raise InputError(f"{option('time')} and {option('weight')} must be different columns.")
        if self.least_distance is not None and not self.invert_weights:
            raise InputError(f"{option('least_distance')} goes with {option('invert_weights', True)}.")
        if self.reverse and self.directed is False:
            raise InputError(
                f"{option('reverse', True)} and {option('directed', False)} contradict each other. Give one of them."
            )

    @property
    def is_directed(self) -> bool:
        return bool(self.directed or self.reverse)


def _column(text: str) -> Any:
    return setting(None, text, "COLUMN", typed_as=str | None)


@dataclass(frozen=True, kw_only=True)
class TableOptions(EdgeRules):
    """Where an option is None, the table decides."""

    source: Hashable | None = _column("The column of one end, by name or by number from 1.")
    target: Hashable | None = _column("The column of the other end.")
    weight: Hashable | None = _column("The column or edge attribute of the weights.")
    decimal: str | None = setting(
        None, "The decimal mark, where a weight such as 1,234 needs it.", choices=DECIMAL_MARKS
    )
    node_table: Any = setting(
        None,
        "A table with a row for each node. It adds isolated nodes, and its columns become node properties.",
        "FILE",
        more="A DataFrame, or for `read_network` also a path. Its key is the column named like an id, else the first.",
        typed_as=str | None,
    )

    @property
    def named_columns(self) -> dict[str, Hashable]:
        columns = {"source": self.source, "target": self.target, "weight": self.weight, "time": self.time}
        return {role: column for role, column in columns.items() if column is not None}
