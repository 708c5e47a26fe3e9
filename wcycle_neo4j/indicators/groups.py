"""The top of a ranking."""

from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.indicators import warn_of_lengths
from wcycle_neo4j.options import DEFAULT_TOP, group_size
from wcycle_neo4j.runtime.arrays import Floats, Ints


def ranking(values: Floats) -> Ints:
    """Places from the highest score down. Ties go to the earlier node."""
    return np.argsort(-values, kind="stable")


def tie_classes(values: Floats) -> Ints:
    """Each value's place among the distinct values, 0 for the highest. Values within 1e-9 (relative) are one."""
    order = ranking(values)
    falling = values[order]
    classes = np.zeros(len(values), np.int64)
    classes[order[1:]] = np.cumsum(falling[:-1] - falling[1:] > 1e-9 * np.abs(falling[:-1]))
    return classes


def jaccard(first: Ints, second: Ints) -> float:
    shared = len(np.intersect1d(first, second, assume_unique=True))
    return shared / (len(first) + len(second) - shared)


def top_table(scores: pd.DataFrame, top: int | str | None, by: str) -> pd.DataFrame:
    """The rows of the top group, laid out as `Database.top` gives them."""
    warn_of_lengths(by, scores.attrs.get("options", {}).get(by, {}))
    table = scores.iloc[ranking(scores[by].to_numpy())[: group_size(top or DEFAULT_TOP, len(scores))]].reset_index()
    table.insert(0, "rank", range(1, len(table) + 1))
    return table


def top_group(scores: pd.Series, top: int | str = DEFAULT_TOP) -> list[Any]:
    """The ids of the highest-scoring nodes, best first.

    Parameters
    ----------
    scores : pandas.Series
        A score by node id, such as one column of `scores(graph)`.
    top : int or str, default '3%'
        A count, a share that is rounded up, or 'all'. Ties go to the earlier node.

    Returns
    -------
    list

    Examples
    --------
    >>> top_group(pd.Series({"a": 1.0, "b": 5.0, "c": 5.0}), "50%")
    ['b', 'c']
    """
    if not isinstance(scores, pd.Series) or not pd.api.types.is_numeric_dtype(scores):
        raise InputError('top_group takes one Series of numbers, such as scores(graph)["wcycle"].')
    if scores.isna().any():
        raise InputError(f"The score of node {scores.isna().idxmax()!r} is missing.")
    warn_of_lengths(scores.name, scores.attrs.get("options", {}).get(scores.name, {}))
    best = ranking(scores.to_numpy(np.float64))[: group_size(top, len(scores))]
    return list(scores.index[best].tolist())
