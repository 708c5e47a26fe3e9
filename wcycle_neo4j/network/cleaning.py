"""From edges as listed to a simple undirected network. Files, tables, graphs and databases share these rules."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wcycle_neo4j.arrays import Flags, Floats, Places
from wcycle_neo4j.errors import InputError, counted
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.options import EdgeRules

# Products and sums of larger weights would overflow.
LARGEST_WEIGHT = 1e150
# Below this, sorting takes less time than loading numba.
_ROWS_WORTH_COMPILING = 500_000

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
) -> tuple[Flags | slice, Floats]:
    """The rows where a pair first stands, and the pair's one weight."""
    firsts = _first_listings(len(ids), np.minimum(sources, targets), np.maximum(sources, targets))
    is_first = firsts == np.arange(len(firsts), dtype=np.uint32)
    if is_first.all():
        return slice(None), weights

    repeats = np.flatnonzero(~is_first)
    originals = firsts[repeats]
    is_repeated = np.zeros(len(firsts), bool)
    is_repeated[originals] = True
    pair_count = int(is_repeated.sum())
    if (
        2 * pair_count == len(firsts)
        and (sources[repeats] == targets[originals]).all()
        and (weights[repeats] == weights[originals]).all()
        and (is_repeated == is_first).all()
    ):
        notes.append(f"Mirrored: each of {counted(pair_count, 'pair')} is listed both ways, and counts once.")
        return is_first, weights[is_first]

    repeated = counted(pair_count, "repeated pair")
    if rules.duplicates == "error":
        row = int(repeats[0])
        source, target = ids[[sources[row], targets[row]]].tolist()
        raise InputError(
            f"{locate(row)}: {source!r} and {target!r} are already joined at {locate(int(originals[0]))} "
            f"({repeated} in all). Merge them with --duplicates sum, max, min, mean or first."
        )
    notes.append(f"Merged {repeated} by --duplicates {rules.duplicates}.")
    involved = is_repeated | ~is_first
    merged = weights[is_first]
    by_pair = pd.Series(weights[involved]).groupby(firsts[involved], sort=False)
    merged[is_repeated[is_first]] = by_pair.agg(rules.duplicates).to_numpy()
    return is_first, merged


def _first_listings(node_count: int, lower: Ends, upper: Ends) -> Places:
    if len(lower) < _ROWS_WORTH_COMPILING:
        keys = lower.astype(np.int64) * node_count + upper
        _, first_rows, pairs = np.unique(keys, return_index=True, return_inverse=True)
        return first_rows[pairs].astype(np.uint32)
    from wcycle_neo4j.network.repeats import first_listings

    return first_listings(node_count, lower.astype(np.uint32, copy=False), upper.astype(np.uint32, copy=False))
