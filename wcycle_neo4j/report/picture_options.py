"""What a picture of a network shows."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.indicators import INDICATORS, TREE_BASES
from wcycle_neo4j.options import ShowOptions, setting, top_setting
from wcycle_neo4j.selection import CHOSEN_BY
from wcycle_neo4j.spreading.models import MeasureOptions


@dataclass(frozen=True, kw_only=True)
class DrawOptions(MeasureOptions, ShowOptions):
    by: str | None = setting(
        None,
        "Whose group to mark: an indicator's, by default wcycle's; or a chosen one.",
        choices=(*INDICATORS, *CHOSEN_BY),
    )
    top: int | str | None = top_setting(None, "The size of that group; by default 3%, or the whole of a stored one.")
    nodes: Iterable[Hashable] | None = setting(
        None,
        "Mark these nodes in its place. With protected, they are those that are protected.",
        "ID|FILE",
        typed_as=list[str] | None,
    )
    basis: str | None = setting(
        None, "The cycles to show; by default those behind the WCycle that is shown.", choices=("paton", *TREE_BASES)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.nodes is not None and (self.top is not None or self.by not in (None, *CHOSEN_BY)):
            raise InputError(
                f"{option('nodes')} names the whole group, so it goes with no indicator and no {option('top')}."
            )
