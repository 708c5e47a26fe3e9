"""Runs the six networks through a database with the paper's settings."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from wcycle_neo4j.database.client import Database
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.evaluation.evaluate import evaluate
from wcycle_neo4j.evaluation.result import Evaluation
from wcycle_neo4j.files.reading import read_network
from wcycle_neo4j.indicators import PAPER_INDICATORS
from wcycle_neo4j.indicators.scoring import is_made_with, scores, with_columns
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.paper.dataset import Dataset
from wcycle_neo4j.runtime import progress

PAPER_RUNS = 300

# One network's tables by measure, and those of all networks by name.
Tables = Mapping[str, pd.DataFrame]
Results = Mapping[str, Tables]


def evaluate_all(store: Database, dataset: Dataset, prefix: str, **options: Any) -> dict[str, Evaluation]:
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
            evaluations[network] = _evaluate(store, prefix + network, options)
            step.advance()
    return evaluations


def _import(store: Database, network: Network, name: str) -> None:
    try:
        store.import_network(network, name)
    except InputError as error:
        # The refusal's last sentence recommends options of `wcycle import`.
        cause = str(error).rpartition(". ")[0] or str(error).rstrip(".")
        raise InputError(f"{cause}.\nIt was left as it is. Choose another --name-prefix.") from error


def _evaluate(store: Database, name: str, options: dict[str, Any]) -> Evaluation:
    # A stored score that rests on another basis or length is the user's, and stays.
    stored = store.scores(name)
    if missing := [indicator for indicator in PAPER_INDICATORS if indicator not in stored]:
        store.score(name, missing)
        stored = store.scores(name)
    network, wanted = store.network(name), {"basis": "paton", "length": "weight"}
    if others := [key for key in PAPER_INDICATORS if not is_made_with(stored.attrs["options"][key], wanted)]:
        stored = with_columns(stored, scores(network, others))
    return evaluate(
        network,
        stored[list(PAPER_INDICATORS)],
        top="3%",
        beta="1.5x",
        mu=0.5,
        stability=False,
        protection=False,
        **options,
    )
