"""Chooses the group to start from, and the group to protect. This goes beyond the paper."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.options import Options, ShowOptions, not_negative, number_that_is, setting, top_setting
from wcycle_neo4j.spreading import PROTECTED
from wcycle_neo4j.spreading.models import SpreadOptions

if TYPE_CHECKING:
    from pandas import Series

DEFAULT_PRECISION = 0.001
SELECTED = "selected"
# The group that is selected on the sum of a network in time.
SUMMED = "summed"
# The groups that can be stored, with the commands that choose them.
CHOSEN_BY = {SELECTED: "select", PROTECTED: "protect"}


def columns_of(group: str) -> tuple[str, str]:
    return f"{group}_rank", f"{group}_gain"


_is_share = number_that_is("a share between 0 and 1, such as 0.001", lambda share: 0 < share < 1)


def _nodes(text: str) -> Any:
    return setting((), text, "ID|FILE", typed_as=list[str] | None)


@dataclass(frozen=True, kw_only=True)
class Limits(Options):
    """What can be afforded."""

    top: int | str | None = top_setting(None)
    budget: float | None = setting(
        None, "In place of a size: the most that the group may cost.", "NUMBER", check=not_negative
    )
    cost: "Mapping[Hashable, float] | Series | str | None" = setting(
        None,
        "The nodes' costs; by default the paper's s / p(s) to select, and 1 to protect.",
        "PROPERTY",
        more="A mapping from id to cost, or the name of a node property.",
        typed_as=str | None,
    )
    include: Iterable[Hashable] = _nodes("Nodes that are already in. They count towards the size or the budget.")
    exclude: Iterable[Hashable] = _nodes("Nodes that cannot be had.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.budget is None and self.cost is not None:
            raise InputError(f"{option('cost')} needs a {option('budget')}.")
        if self.budget is not None and self.top is not None:
            raise InputError(f"Give either {option('top')} or {option('budget')}.")


@dataclass(frozen=True, kw_only=True)
class SelectOptions(SpreadOptions, Limits, ShowOptions):
    precision: float | None = setting(
        None,
        "Sample outbreaks until they show that more would gain less than this share of the spread. "
        f"By default, until it is likely that they would gain less than {DEFAULT_PRECISION}.",
        "SHARE",
        check=_is_share,
    )
    memory: float = setting(
        2.0,
        "The most memory for sampled outbreaks, in GB; for each worker that holds some.",
        "GB",
        check=number_that_is("above 0", lambda size: size > 0),
    )


@dataclass(frozen=True, kw_only=True)
class ProtectOptions(SelectOptions):
    sources: Iterable[Hashable] | None = setting(
        None,
        "Where the outbreak starts; by default at one node, drawn at random.",
        "ID|FILE",
        typed_as=list[str] | None,
    )
    precision: float | None = setting(
        None,
        "Sample outbreaks until they show that more would save less than this share of the outbreak that is left. "
        "By default, until 0.01 is likely, or for some seconds at the most.",
        "SHARE",
        check=_is_share,
    )
