"""The paper's measures, as tables."""

from collections.abc import Container, Hashable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.indicators import INDICATORS, PathOptions
from wcycle_neo4j.options import DEFAULT_TOP, ShowOptions, count_from, property_names, setting, top_setting
from wcycle_neo4j.spreading.models import MeasureOptions


@dataclass(frozen=True, kw_only=True)
class EvaluateOptions(MeasureOptions, PathOptions, ShowOptions):
    top: int | str = top_setting(DEFAULT_TOP, "The size of the group: a share or a count.")
    # One outbreak cannot tell a difference from noise.
    runs: int = setting(300, "How many outbreaks to simulate.", "NUMBER", check=count_from(2))
    selected: bool | Iterable[Hashable] = setting(
        True,
        "Show the greedily selected group too (not the paper's).",
        more="Given as ids, these are its first members.",
        typed_as=bool,
    )
    protection: bool | Iterable[Hashable] = setting(
        True,
        "Also compare the groups by the outbreak that is left if they are protected.",
        more="Given as ids, these are the first members of the group that is chosen for that.",
        typed_as=bool,
    )
    stability: bool = setting(True, "Measure how much WCycle's group owes to the order of the input.")
    compare: Sequence[str] = setting(
        (),
        "Further rankings, highest first: node properties such as a PageRank, or indicators such as voterank.",
        "PROPERTY,...",
        more="Several can be given as a list, or as text with commas.",
        typed_as=list[str] | None,
    )

    def compared_among(self, users_properties: Container[str]) -> list[str]:
        """The node properties in `compare`. One that has an indicator's name competes beside that indicator."""
        return [name for name in self.compare if name not in INDICATORS or name in users_properties]

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "compare", property_names(self.compare))
        for name in ("selected", "protection"):
            if isinstance(value := getattr(self, name), Integral) and not isinstance(value, bool):
                raise InputError(f"{option(name)} must be True, False or a list of ids, not {value!r}.")
