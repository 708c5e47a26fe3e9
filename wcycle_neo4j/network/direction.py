"""Keeps the direction of listed edges as arcs, or flattens it with a warning.

The edges are the same either way, so the paper's indicators do not depend on these options.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.errors import counted, option
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.network.column_names import plain_name
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable, Ends, Links
from wcycle_neo4j.network.merging import Listings
from wcycle_neo4j.runtime.arrays import Flags, Floats, Ints


def edges_and_arcs(table: EdgeTable, rules: EdgeRules) -> tuple[Links, Links | None]:
    if table.merges_arcs_first and rules.duplicates != "error":
        merged = Listings(table, as_arcs=True).merged(rules.duplicates, table.notes)
        table = EdgeTable(table.ids, *merged, table.locate, table.notes)
    pairs, notes = Listings(table), table.notes
    is_declared_undirected = table.both_ways is not None and bool(table.both_ways.all())
    if not rules.is_directed:
        edges = pairs.merged(rules.duplicates, notes)
        sign = _sign_of_direction(pairs) if rules.directed is None and not is_declared_undirected else ""
        if rules.duplicates == "sum" and rules.time is None and (count := pairs.nearly_mirrored()):
            keeping = f" If the network is directed, {option('directed', True)} keeps that." if sign else ""
            notes.append(
                Doubt(
                    f"The list is nearly mirrored: {count:,} of {counted(len(edges.weights), 'pair')} are listed both "
                    "ways with about the same weight. It is not exactly so, and both ways were summed, which doubles "
                    f"them. {option('duplicates', 'max')} counts each once.{keeping}"
                )
            )
        elif sign:
            notes.append(
                Doubt(
                    f"The network looks directed ({sign}), but is read as undirected. "
                    f"{option('directed', True)} keeps the direction, and {option('reverse', True)} turns it round; "
                    f"{option('directed', False)} confirms this reading."
                )
            )
        return edges, None

    if is_declared_undirected:
        edges = pairs.merged(rules.duplicates, notes)
        notes.append(
            Doubt(
                "The input is undirected by its own account, so each edge is two arcs, one each way. If the edges do "
                "have a direction, say so in the input."
            )
        )
        rows = _with_way_back(edges, np.ones(len(edges.weights), bool))[0]
    else:
        # An arc and its way back are no repeats here.
        edges = pairs.merged("sum" if rules.duplicates == "error" else rules.duplicates, [])
        rows = Listings(_as_arcs(table), as_arcs=True).merged(rules.duplicates, notes)
    way = "target to source" if rules.reverse else "source to target"
    notes.append(
        f"Directed: {counted(len(rows.weights), 'arc')} from {way}. "
        f"The paper's indicators see {counted(len(edges.weights), 'undirected edge')}."
    )
    return edges, Links(rows.targets, rows.sources, rows.weights) if rules.reverse else rows


def _sign_of_direction(pairs: Listings) -> str:
    """Nothing is lost where every pair weighs the same both ways."""
    table, turned = pairs.table, pairs.repeats[pairs.is_turned]
    if not len(turned):
        return table.sign_of_direction
    if pairs.is_mirrored:
        return ""
    totals, back = (
        np.bincount(pairs.firsts[rows], table.weights[rows], len(table.weights)) for rows in (slice(None), turned)
    )
    if np.allclose(totals, 2 * back, rtol=1e-4, atol=0):
        return ""
    both, uneven = np.count_nonzero(back), np.count_nonzero((back > 0) & (totals != 2 * back))
    return table.sign_of_direction or (
        f"{counted(int(uneven), 'pair')} listed both ways with other weights"
        if uneven
        else f"{both:,} of its {np.count_nonzero(totals):,} pairs listed both ways"
    )


def _as_arcs(table: EdgeTable) -> EdgeTable:
    if table.both_ways is None or not table.both_ways.any():
        return table
    table.notes.append(f"Took {counted(int(table.both_ways.sum()), 'undirected edge')} as two arcs each.")
    arcs, rows = _with_way_back(Links(table.sources, table.targets, table.weights), table.both_ways)
    return EdgeTable(table.ids, *arcs, lambda arc: table.locate(int(rows[arc])), table.notes)


def _with_way_back(links: Links, both_ways: Flags) -> tuple[Links, Ints]:
    """The arcs, and the row that each came from."""
    rows = np.repeat(np.arange(len(both_ways)), 1 + both_ways)
    is_back = np.diff(rows, prepend=-1) == 0
    sources, targets = links.sources[rows], links.targets[rows]
    return Links(np.where(is_back, targets, sources), np.where(is_back, sources, targets), links.weights[rows]), rows


def first_arcs(ids: pd.Index, arcs: Links) -> tuple[Flags, Floats]:
    """Which arcs are the first of their pairs, and the weights that edges made from these arcs alone would have."""
    pairs = Listings(EdgeTable(ids, *arcs, str, []))
    return pairs.is_first, pairs.merged("sum", []).weights


def asymmetry(sources: Ends, targets: Ends) -> str:
    """The sign of direction in a square matrix. One triangle is a way to write an undirected network."""
    return "the matrix is not symmetric" if (sources < targets).any() and (sources > targets).any() else ""


def declared_direction(table: EdgeTable, names: Sequence[Hashable] | None, cells: Callable[[int], Any]) -> EdgeTable:
    """With what a column such as Gephi's `Type` says of each row. `cells` gives a column as Arrow text."""
    for place, name in enumerate(names or ()):
        if plain_name(name) in ("type", "edge type", "direction"):
            kinds = pc.utf8_lower(cells(place))
            if set(pc.unique(kinds).to_pylist()) - {""} <= {"directed", "undirected", "mutual"}:
                both_ways = np.asarray(pc.is_in(kinds, pa.array(["undirected", "mutual"])))
                says_so = pc.any(pc.equal(kinds, "directed")).as_py()
                return replace(table, both_ways=both_ways, sign_of_direction=f"its column {name!r} says so" * says_so)
    return table
