"""What the user said about how to read a file."""

from dataclasses import dataclass

from wcycle_neo4j.network.columns import ColumnChoice
from wcycle_neo4j.network.weights import DECIMAL_MARKS
from wcycle_neo4j.options import EdgeRules, require_choice


@dataclass(frozen=True)
class ReadSettings:
    """None means that the file decides."""

    columns: ColumnChoice
    rules: EdgeRules
    header: bool | None
    delimiter: str | None
    decimal: str | None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            require_choice("--decimal mark", self.decimal, DECIMAL_MARKS)
