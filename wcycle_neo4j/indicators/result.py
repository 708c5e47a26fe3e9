"""What computing an indicator gives."""

from dataclasses import dataclass, field
from typing import Any

from wcycle_neo4j.arrays import Floats


@dataclass
class Scores:
    """One indicator's values in node order, the settings and findings behind them, and further columns."""

    values: Floats
    details: dict[str, Any] = field(default_factory=dict)
    companions: dict[str, Floats] = field(default_factory=dict)
