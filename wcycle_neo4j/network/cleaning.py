"""From edges as listed to a simple network. Files, tables, graphs and databases share these rules."""

from dataclasses import replace

import numpy as np

from wcycle_neo4j.errors import InputError, counted, option
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.network.contacts import Contacts, contacts_of
from wcycle_neo4j.network.direction import edges_and_arcs
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable, Links, Locate
from wcycle_neo4j.runtime.arrays import Flags, Floats

# Products and sums of larger weights would overflow.
LARGEST_WEIGHT = 1e150


def cleaned(table: EdgeTable, rules: EdgeRules) -> tuple[Links, Links | None, Contacts | None]:
    """Apply `rules`, and note each decision. Gives the edges, of weights above 0, and any arcs and contacts."""
    table = _with_usable_weights(table, rules)
    # Parallel links add their strengths; every other rule picks among the values as written.
    invert_first = rules.invert_weights and rules.duplicates == "sum"
    if invert_first:
        table = replace(table, weights=1 / table.weights)
    edges, arcs = edges_and_arcs(table, rules)
    if rules.invert_weights:
        if not invert_first:
            edges, arcs = edges._replace(weights=1 / edges.weights), arcs and arcs._replace(weights=1 / arcs.weights)
        inverted = counted(len((arcs or edges).weights), "arc" if arcs else "edge")
        table.notes.append(f"Inverted the weights of {inverted} (1 / weight).")
    return edges, arcs, None if rules.time is None else contacts_of(table, rules, arcs or edges)


def _with_usable_weights(table: EdgeTable, rules: EdgeRules) -> EdgeTable:
    sources, targets, locate, notes = table.sources, table.targets, table.locate, table.notes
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
        weights = _with_least_distance(table, weights, rules.least_distance)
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
    if not kept.any():
        notes.append(Doubt("No edge is left, so every node is isolated." if len(kept) else "The network has no edges."))
    elif (loops := np.count_nonzero(sources == targets) if not kept.all() else 0) > len(kept) / 2:
        notes.append(
            Doubt(f"{loops:,} of the {len(kept):,} rows join a node to itself. Are the right columns the ends?")
        )
    table = replace(table, weights=weights, missing=None)
    return table if kept.all() else table.only(kept)


def _with_least_distance(table: EdgeTable, distances: Floats, least: float | None) -> Floats:
    """A weight of 0 means no edge, but a distance of 0 the closest pair of all. An empty cell's 0 still drops it."""
    listed = (distances >= 0) & (table.sources != table.targets)
    if table.missing is not None:
        listed &= ~table.missing | (distances > 0)
    if least is None:
        others = distances[distances > 0]
        example = option("least_distance", float(f"{others.min() / 2:.2g}") if len(others) else 1)
        remedy = f" Give such pairs a distance, as with {example}. If 0 means no edge, use {option('where')}."
        _refuse(listed & (distances == 0), distances, table.locate, "is a distance that cannot be inverted", remedy)
        return distances
    if count := int(np.count_nonzero(close := listed & (distances < least))):
        table.notes.append(f"Raised {counted(count, 'distance')} to {least:g}.")
    return np.where(close, float(least), distances)


def unshared_ends(table: EdgeTable, *, are_named: bool) -> list[str]:
    """For the notes of a table, where the ends could be in two systems of ids. It warns unless the user named them."""
    for rows in (slice(1000), slice(None)):
        is_source = np.zeros(len(table.ids), bool)
        is_source[table.sources[rows]] = True
        if is_source[table.targets[rows]].any():
            return []
    if len(table.sources) < 3 or is_source.sum() in (1, len(is_source) - 1):
        return []
    source, target = table.ids[[table.sources[0], table.targets[0]]].tolist()
    return [
        (str if are_named else Doubt)(
            f"The two ends have no id in common, as {source!r} and {target!r}. That is right for two kinds of node, "
            f"such as people and films. {option('source')} and {option('target')} name the ends, or confirm them."
        )
    ]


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
