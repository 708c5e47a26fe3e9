"""From edges as listed to a simple undirected network. Files, tables, graphs and databases share these rules."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wcycle_neo4j.arrays import Flags, Floats, Ints
from wcycle_neo4j.errors import InputError, counted
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import EdgeRules

# Products and sums of larger weights would overflow.
LARGEST_WEIGHT = 1e150

Ends = NDArray[np.integer[Any]]
Locate = Callable[[int], str]


def clean_network(
    ids: pd.Index,
    sources: Ends,
    targets: Ends,
    weights: Floats,
    rules: EdgeRules,
    locate: Locate,
    notes: Iterable[str] = (),
) -> Network:
    """Apply `rules` to listed edges, whose ends are places in `ids`, and note each decision.

    `locate(row)` names a row's place for a message, as in "edges.csv, line 7".
    Missing weights are the caller's to fill or refuse.
    """
    notes = list(notes)
    _refuse(~(np.abs(weights) <= LARGEST_WEIGHT), weights, locate, "is not a finite number up to 1e150")
    negative = weights < 0
    if rules.negative == "error":
        _refuse(negative, weights, locate, "is negative", " Use --negative drop or --negative abs.")
    elif rules.negative == "abs" and negative.any():
        notes.append(f"Took the absolute value of {counted(int(negative.sum()), 'negative weight')}.")
        weights = np.abs(weights)
    if rules.invert_weights:
        tiny = (weights > 0) & (weights < 1 / LARGEST_WEIGHT)
        _refuse(tiny, weights, locate, "is too small for --invert-weights")

    kept = np.ones(len(weights), bool)
    for dropped, noun in (
        (sources == targets, "self-loop"),
        (weights == 0, "zero-weight edge"),
        (weights < 0, "negative edge"),
    ):
        if count := int(np.count_nonzero(dropped & kept)):
            notes.append(f"Dropped {counted(count, noun)}; the nodes are kept.")
            kept &= ~dropped
    if not kept.all():
        sources, targets, weights = sources[kept], targets[kept], weights[kept]

    # Parallel links add their strengths; every other rule picks among the values as written.
    invert_first = rules.invert_weights and rules.duplicates == "sum"
    if invert_first:
        weights = 1 / weights
    first_rows, weights = _merge_repeats(
        ids, sources, targets, weights, rules, lambda row: locate(int(np.flatnonzero(kept)[row])), notes
    )
    if rules.invert_weights:
        weights = weights if invert_first else 1 / weights
        notes.append(f"Inverted the weights of {counted(len(weights), 'edge')} (1 / weight).")
    return Network(ids, sources[first_rows], targets[first_rows], weights, notes)


def _refuse(bad: Flags, weights: Floats, locate: Locate, fault: str, remedy: str = "") -> None:
    if count := int(np.count_nonzero(bad)):
        row = int(bad.argmax())
        others = f" ({count:,} such weights in all)" if count > 1 else ""
        raise InputError(f"{locate(row)}: the weight {weights[row]:g} {fault}{others}.{remedy}")


def _merge_repeats(
    ids: pd.Index,
    sources: Ends,
    targets: Ends,
    weights: Floats,
    rules: EdgeRules,
    locate: Locate,
    notes: list[str],
) -> tuple[Ints | slice, Floats]:
    """The row where each pair first stands, and the pair's one weight."""
    keys = np.minimum(sources, targets).astype(np.int64)
    keys *= len(ids)
    keys += np.maximum(sources, targets)
    ordered = np.sort(keys)
    if not (ordered[1:] == ordered[:-1]).any():
        return slice(None), weights

    pairs = pd.factorize(keys)[0]
    # Pairs are numbered as they appear, so a first row is where the running maximum rises.
    is_first = np.diff(np.maximum.accumulate(pairs), prepend=-1) > 0
    first_rows, repeats = np.flatnonzero(is_first), np.flatnonzero(~is_first)
    originals = first_rows[pairs[repeats]]
    listings = np.bincount(pairs)
    if (
        (listings == 2).all()
        and (sources[repeats] == targets[originals]).all()
        and (weights[repeats] == weights[originals]).all()
    ):
        notes.append(f"Mirrored: each of {counted(len(first_rows), 'pair')} is listed both ways, and counts once.")
        return first_rows, weights[first_rows]

    repeated = counted(int((listings > 1).sum()), "repeated pair")
    if rules.duplicates == "error":
        row = int(repeats[0])
        source, target = ids[[sources[row], targets[row]]].tolist()
        raise InputError(
            f"{locate(row)}: {source!r} and {target!r} are already joined at {locate(int(originals[0]))} "
            f"({repeated} in all). Merge them with --duplicates sum, max, min, mean or first."
        )
    notes.append(f"Merged {repeated} by --duplicates {rules.duplicates}.")
    return first_rows, pd.Series(weights).groupby(pairs, sort=False).agg(rules.duplicates).to_numpy()
