"""Find the group of nodes that spreads furthest in a weighted network. Only what `__all__` lists is public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wcycle_neo4j.errors import DatabaseError, InputError, WCycleError

if TYPE_CHECKING:
    from wcycle_neo4j.database import Database, Subgraph, connect
    from wcycle_neo4j.evaluation.evaluate import evaluate
    from wcycle_neo4j.evaluation.result import Evaluation
    from wcycle_neo4j.files.exporting import export
    from wcycle_neo4j.files.reading import read_network
    from wcycle_neo4j.indicators.groups import top_group
    from wcycle_neo4j.indicators.scoring import cycle_basis, scores, wcycle
    from wcycle_neo4j.network.model import Network
    from wcycle_neo4j.report.page import write_report
    from wcycle_neo4j.report.picture import Picture, draw
    from wcycle_neo4j.selection.protection.protect import Protection, protect_group
    from wcycle_neo4j.selection.select import Selection, select_group
    from wcycle_neo4j.spreading.spread import Spread, spread

__all__ = [
    "Database",
    "DatabaseError",
    "Evaluation",
    "InputError",
    "Network",
    "Picture",
    "Protection",
    "Selection",
    "Spread",
    "Subgraph",
    "WCycleError",
    "connect",
    "cycle_basis",
    "draw",
    "evaluate",
    "export",
    "protect_group",
    "read_network",
    "scores",
    "select_group",
    "spread",
    "top_group",
    "wcycle",
    "write_report",
]

# Imported on first use, so that the command line starts without numba, pandas or the driver.
_HOMES = {
    "database": ("Database", "Subgraph", "connect"),
    "evaluation.evaluate": ("evaluate",),
    "evaluation.result": ("Evaluation",),
    "indicators.groups": ("top_group",),
    "network.model": ("Network",),
    "files.reading": ("read_network",),
    "indicators.scoring": ("cycle_basis", "scores", "wcycle"),
    "files.exporting": ("export",),
    "report.page": ("write_report",),
    "report.picture": ("Picture", "draw"),
    "selection.protection.protect": ("Protection", "protect_group"),
    "selection.select": ("Selection", "select_group"),
    "spreading.spread": ("Spread", "spread"),
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                value = globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
