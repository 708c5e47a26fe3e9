"""Traps in the ids and weights of Python objects, which files cannot hold."""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, counted
from wcycle_neo4j.network.edge_table import Doubt, Locate


def ids_of_two_types(ids: pd.Index) -> list[str]:
    """For the notes: 1 beside "1"."""
    if ids.dtype != object:
        return []
    written = pd.Index([f"{node:.0f}" if isinstance(node, float) and node.is_integer() else str(node) for node in ids])
    if not (again := written.duplicated()).any():
        return []
    first, second = ids[written == written[again][0]].tolist()[:2]
    return [
        Doubt(
            f"Kept {counted(int(again.sum()), 'id')} apart that differ from another only in type, such as {first!r} "
            f"and {second!r}. If those are one node, give all ids one type."
        )
    ]


def in_one_unit(weights: list[Any], locate: Locate, notes: list[str]) -> list[Any]:
    """Durations as numbers: of NumPy's unit if all have the same, and else of seconds."""
    if not {timedelta, pd.Timedelta, np.timedelta64} & set(map(type, weights)):
        return weights
    filled = {row: value for row, value in enumerate(weights) if not pd.isna(value)}
    for row, value in filled.items():
        if not isinstance(value, timedelta | np.timedelta64):
            raise InputError(f"{locate(row)}: the weight {value!r} has no unit, but others are durations.")
    units = {
        np.datetime_data(value.dtype) if isinstance(value, np.timedelta64) else ("s", 1) for value in filled.values()
    }
    name, count = units.pop() if len(units) == 1 else ("s", 1)
    notes.append(f"The weights are durations, and were read in the unit {name!r}.")
    unit = np.ones((), f"timedelta64[{count}{name}]")[()]
    try:
        return [float(filled[row] / unit) if row in filled else None for row in range(len(weights))]
    except TypeError as error:
        raise InputError(
            "The weights are durations in months or years beside others, which have no common unit."
        ) from error
