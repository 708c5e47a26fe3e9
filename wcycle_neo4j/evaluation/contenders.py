"""The rankings that are compared: our indicators, and the user's own."""

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, counted, listing, option
from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.network.node_properties import chosen_properties, values_of, why_no_numbers
from wcycle_neo4j.runtime.arrays import Floats
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import SELECTED, SUMMED
from wcycle_neo4j.spreading import PROTECTED
from wcycle_neo4j.spreading.starters import RANDOM

_TAKEN = ("id", SELECTED, SUMMED, PROTECTED, RANDOM)
_NO_RANKINGS = {column for indicator in INDICATORS.values() for column in indicator.extra_columns}


def compared_properties(network: Network, names: list[str]) -> dict[str, Floats]:
    columns = {}
    for name, column in chosen_properties(network.node_properties, names, "compare").items():
        if (numbers := _as_numbers(column)) is None:
            raise InputError(f"{option('compare')} needs numbers in {name!r}, but {why_no_numbers(column)}.")
        columns[name] = numbers
    return columns


def contenders(
    network: Network, scores: pd.DataFrame, compared: dict[str, Floats], notes: list[str]
) -> dict[str, Floats]:
    """Each one's values in node order. The highest comes first in its ranking."""
    if not isinstance(scores, pd.DataFrame):
        raise _too_few()
    if not scores.index.is_unique:
        raise InputError(f"`scores` lists the node {scores.index[scores.index.duplicated()][0]!r} twice.")
    aligned = scores.reindex(network.ids)
    # A second column of an indicator's name is the user's own.
    is_first = ~aligned.columns.duplicated()
    ours = aligned.loc[:, is_first][[name for name in INDICATORS if name in scores]]
    if (made := scores.attrs.get("options")) and (renamed := [name for name in ours if name not in made]):
        notes.append(
            f"You added {listing(renamed)} to `scores`, which is taken for our indicator of that name. Rename a "
            "ranking of your own."
        )
        log.warning(notes[-1])
    if (missing := ours.isna().any(axis=1)).any():
        raise InputError(f"`scores` lacks a value for the node {missing.idxmax()!r}.")
    values = {name: np.array(column, np.float64) for name, column in ours.items()}
    others = aligned.loc[:, ~(is_first & aligned.columns.isin(list(ours)))]
    added = [(str(name), _as_numbers(column)) for name, column in others.items() if name not in _NO_RANKINGS]
    if unranked := [name for name, numbers in added if numbers is None]:
        notes.append(f"These columns of `scores` hold no numbers to rank by, and are left out: {listing(unranked)}.")
        log.warning(notes[-1])
    for title, numbers in [*added, *compared.items()]:
        if numbers is not None:
            name = title
            while name in values or name in _TAKEN:
                name = f"own_{name}"
            if name != title:
                notes.append(f"Your {title!r} goes by {name!r} here, since its name is taken.")
            values[name] = _filled(numbers, title, notes)
    if len(values) < 2:
        raise _too_few()
    return values


def _too_few() -> InputError:
    return InputError(
        f"`scores` must be a DataFrame with at least two of the columns {listing(INDICATORS)}, or your own."
    )


def _as_numbers(column: pd.Series) -> Floats | None:
    present = column.dropna()
    kind = pd.api.types.infer_dtype(present)
    if present.empty or kind not in ("integer", "floating", "mixed-integer-float", "decimal"):
        return None
    if kind == "integer" and max(-int(present.min()), int(present.max())) > 2**53:
        # A float would round neighbours to one value, so their places in the order stand in.
        places = {value: place for place, value in enumerate(sorted(set(present.tolist())))}
        return np.array([places.get(value, np.nan) for value in values_of(column)], np.float64)
    return np.array(column.astype(object).where(column.notna(), np.nan), np.float64)


def _filled(numbers: Floats, name: str, notes: list[str]) -> Floats:
    """Finite values of the same order, with the missing ones last."""
    finite, missing = numbers[np.isfinite(numbers)], int(np.isnan(numbers).sum())
    if missing:
        notes.append(f"{name!r} is missing on {counted(missing, 'node')}, which come last in its ranking.")
        log.warning(notes[-1])
    beyond = 1 + 2 * float(np.abs(finite).max(initial=0))
    return np.nan_to_num(numbers, nan=-2 * beyond, neginf=-beyond, posinf=beyond)
