"""`Network`, the one form of a weighted network in memory, and the options by which listed edges become one."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.options import Options, is_flag, not_negative, setting

DECIMAL_MARKS = (".", ",")


@dataclass(frozen=True, kw_only=True)
class EdgeRules(Options):
    """The reading options that files, tables, NetworkX graphs and graphs in Neo4j share."""

    unweighted: bool = setting(False, "Give every edge the weight 1.")
    default_weight: float | None = setting(None, "The weight of an edge that has none.", "NUMBER", check=not_negative)
    invert_weights: bool = setting(False, "Turn distances into strengths: 1 / weight.")
    duplicates: str = setting(
        "sum", "How to merge repeated edges.", choices=("sum", "max", "min", "mean", "first", "error")
    )
    negative: str = setting("error", "What to do with weights below 0.", choices=("error", "drop", "abs"))
    directed: bool | None = setting(
        None,
        "Whether things spread only from source to target. By default not, with a warning if the input looks directed.",
        check=is_flag,
    )
    reverse: bool = setting(False, "Directed, but from target to source, as where A follows B.", check=is_flag)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.unweighted and getattr(self, "weight", None) is not None:
            raise InputError(
                f"{option('weight')} and {option('unweighted', True)} contradict each other. Give one of them."
            )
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

    @property
    def named_columns(self) -> dict[str, Hashable]:
        columns = {"source": self.source, "target": self.target, "weight": self.weight}
        return {role: column for role, column in columns.items() if column is not None}
