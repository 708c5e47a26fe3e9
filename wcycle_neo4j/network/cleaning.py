"""From edges as listed to a simple undirected network. Files, tables, graphs and databases share these rules."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.network.edge_table import EdgeTable, Ends, Locate
from wcycle_neo4j.runtime.arrays import Flags, Floats, Places

# Products and sums of larger weights would overflow.
LARGEST_WEIGHT = 1e150
# Below this, sorting takes less time than loading numba.
_ROWS_WORTH_COMPILING = 500_000


def cleaned(table: EdgeTable, rules: EdgeRules) -> EdgeTable:
    """Apply `rules`, and note each decision. What is left lists each pair once, with a weight above 0."""
    sources, targets, locate, notes = table.sources, table.targets, table.locate, list(table.notes)
    weights = _filled(table, rules.default_weight, notes)
    _refuse(~(np.abs(weights) <= LARGEST_WEIGHT), weights, locate, "is not a finite number up to 1e150")
    negative = weights < 0
    if rules.negative == "error":
        _refuse(
            negative,
            weights,
            locate,
            "is negative",
            f" Use {option('negative', 'drop')} or {option('negative', 'abs')}.",
        )
    elif rules.negative == "abs" and negative.any():
        notes.append(f"Took the absolute value of {counted(int(negative.sum()), 'negative weight')}.")
        weights = np.abs(weights)
    if rules.invert_weights:
        tiny = (weights > 0) & (weights < 1 / LARGEST_WEIGHT)
        _refuse(tiny, weights, locate, f"is too small for {option('invert_weights', True)}")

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
    left = EdgeTable(table.ids, sources, targets, weights, lambda row: locate(int(np.flatnonzero(kept)[row])), notes)
    first_rows, weights = _merge_repeats(left, rules)
    if rules.invert_weights:
        weights = weights if invert_first else 1 / weights
        notes.append(f"Inverted the weights of {counted(len(weights), 'edge')} (1 / weight).")
    return replace(left, sources=sources[first_rows], targets=targets[first_rows], weights=weights)


def _filled(table: EdgeTable, default: float | None, notes: list[str]) -> Floats:
    if table.missing is None or not (count := int(np.count_nonzero(table.missing))):
        return table.weights
    if default is None:
        others = f" ({count:,} are in all)" if count > 1 else ""
        raise InputError(
            f"{table.locate(int(table.missing.argmax()))}: the weight is empty{others}. "
            f"Give such edges a weight with {option('default_weight')} (0 drops them), or use "
            f"{option('unweighted', True)}."
        )
    notes.append(f"Filled {counted(count, 'empty weight')} with {default:g}.")
    return np.where(table.missing, float(default), table.weights)


def _refuse(bad: Flags, weights: Floats, locate: Locate, fault: str, remedy: str = "") -> None:
    if count := int(np.count_nonzero(bad)):
        row = int(bad.argmax())
        others = f" ({count:,} such weights in all)" if count > 1 else ""
        raise InputError(f"{locate(row)}: the weight {weights[row]:g} {fault}{others}.{remedy}")


def _merge_repeats(table: EdgeTable, rules: EdgeRules) -> tuple[Flags | slice, Floats]:
    """The rows where a pair first stands, and the pair's one weight."""
    ids, sources, targets, weights = table.ids, table.sources, table.targets, table.weights
    locate, notes = table.locate, table.notes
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
            f"({repeated} in all). Merge them with {option('duplicates')}: sum, max, min, mean or first."
        )
    notes.append(f"Merged {repeated} by {option('duplicates', rules.duplicates)}.")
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
