"""Runs the six networks through a database with the paper's settings."""

from collections.abc import Mapping
from typing import Protocol

import pandas as pd

from wcycle_neo4j import progress
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.evaluation.evaluate import evaluate
from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.network import Network
from wcycle_neo4j.options import PAPER_INDICATORS
from wcycle_neo4j.paper.dataset import Dataset
from wcycle_neo4j.readers import read_network

PAPER_RUNS = 300

# One network's tables by measure, and those of all networks by name.
Tables = Mapping[str, pd.DataFrame]
Results = Mapping[str, Tables]


class Store(Protocol):
    """What a reproduction needs of a `Database`."""

    def import_network(self, graph: Network, name: str) -> bool: ...

    def score(self, name: str, indicators: tuple[str, ...], *, basis: str, length: str) -> pd.DataFrame: ...

    def scores(self, name: str) -> pd.DataFrame: ...

    def network(self, name: str) -> Network: ...


def evaluate_all(
    store: Store, dataset: Dataset, prefix: str, runs: int, seed: int, selected: bool
) -> dict[str, Evaluation]:
    """Import, score and evaluate each network, stored under its name with `prefix` before it."""
    # All imports come first, so that a bad file or a name in use shows before the long part.
    with progress.task("Importing the paper's networks", len(dataset.files)) as step:
        for network, path in dataset.files.items():
            _import(store, read_network(path), prefix + network)
            step.advance()
    evaluations = {}
    with progress.task("Evaluating the paper's networks", len(dataset.files)) as step:
        for network in dataset.files:
            progress.log.info(f"Scoring and evaluating {network}.")
            evaluations[network] = _evaluate(store, prefix + network, runs, seed, selected)
            step.advance()
    return evaluations


def _import(store: Store, network: Network, name: str) -> None:
    try:
        store.import_network(network, name)
    except InputError as error:
        # The refusal's last sentence recommends options of `wcycle import`.
        cause = str(error).rpartition(". ")[0] or str(error).rstrip(".")
        raise InputError(f"{cause}.\nIt was left as it is. Choose another --name-prefix.") from error


def _evaluate(store: Store, name: str, runs: int, seed: int, selected: bool) -> Evaluation:
    # Scores stored earlier may rest on another basis, and a seventh indicator would change Table 2's means.
    store.score(name, PAPER_INDICATORS, basis="paton", length="weight")
    scores = store.scores(name)[list(PAPER_INDICATORS)]
    return evaluate(
        store.network(name),
        scores,
        top="3%",
        beta="1.5x",
        mu=0.5,
        runs=runs,
        length="weight",
        selected=selected,
        stability=False,
        rng=seed,
    )
