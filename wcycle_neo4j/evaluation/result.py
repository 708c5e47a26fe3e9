"""What an evaluation returns."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from wcycle_neo4j.network import Network
from wcycle_neo4j.spreadsheet import write_csv


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Mapping[str, pd.DataFrame]):
    """One DataFrame for each measure, by name. docs/evaluation.md describes their columns.

    Attributes:
        notes: where a measure was undefined or estimated, and how that was treated.
        settings: all that is needed to repeat the evaluation.
        network, scores: what was evaluated.
    """

    _tables: dict[str, pd.DataFrame]
    notes: list[str]
    settings: dict[str, Any]
    network: Network
    scores: pd.DataFrame

    def __getitem__(self, measure: str) -> pd.DataFrame:
        return self._tables[measure]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"<Evaluation: {', '.join(self)}>"

    def to_csv(self, folder: str | os.PathLike[str]) -> None:
        """Write each table as `<measure>.csv` into `folder`."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        for measure, table in self.items():
            with Path(folder, f"{measure}.csv").open("w", encoding="utf-8", newline="") as stream:
                write_csv(table, stream)
