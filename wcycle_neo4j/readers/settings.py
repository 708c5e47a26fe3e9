"""What the user said about how to read a file."""

from dataclasses import dataclass

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network.columns import ColumnChoice
from wcycle_neo4j.network.weights import DECIMAL_MARKS
from wcycle_neo4j.options import INPUT_FORMATS, EdgeRules, require_choice


@dataclass(frozen=True)
class ReadSettings:
    """None means that the file decides."""

    columns: ColumnChoice
    rules: EdgeRules
    header: bool | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None = None
    input_format: str | None = None
    sheet: str | int | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            require_choice("--decimal mark", self.decimal, DECIMAL_MARKS)
        if self.input_format is not None:
            require_choice("--input-format", self.input_format, INPUT_FORMATS)

    def refuse(self, options: str, name: str, kind: str) -> None:
        """An option that has no effect on this kind of file shows that the user expects another."""
        for option in options.split():
            if getattr(self.columns if hasattr(self.columns, option) else self, option) is not None:
                raise InputError(f"{name} is {kind}, to which --{option} does not apply. Leave it out.")
