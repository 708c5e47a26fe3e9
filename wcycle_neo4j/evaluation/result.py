"""What an evaluation returns."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from wcycle_neo4j.evaluation.verdict import answer
from wcycle_neo4j.files.spreadsheet import save_tables
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime.notebook import summary_html


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Mapping[str, pd.DataFrame]):
    """One DataFrame for each measure, by name. docs/evaluation.md describes their columns.

    Attributes
    ----------
    notes : list of str
        Where a measure was undefined or estimated, and how that was treated.
    settings : dict
        All that is needed to repeat the evaluation.
    network : Network
        What was evaluated.
    scores : pandas.DataFrame
        The indicators that were compared.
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

    @property
    def verdict(self) -> str:
        """The finding in plain words, a line for each point."""
        return "\n".join(answer(self, self.settings["size"], self.scores))

    def _repr_html_(self) -> str:
        return summary_html(self.verdict, self["comparison"][["group", "size", "spread", "low", "high"]], self.notes)

    def to_csv(self, folder: str | os.PathLike[str]) -> None:
        """Write each table as `<measure>.csv`.

        Parameters
        ----------
        folder : str or path
            It is made if need be.
        """
        save_tables(self, Path(folder))
