"""From a table of text to edges between numbered nodes."""

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from wcycle_neo4j.errors import InputError, counted, listing
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.cell_table import CellTable
from wcycle_neo4j.network.cleaning import unshared_ends
from wcycle_neo4j.network.columns import Columns, blaming_the_ends, choose_columns
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable, Times
from wcycle_neo4j.network.filters import kept_rows
from wcycle_neo4j.network.times import on_days, parse_times
from wcycle_neo4j.network.weights import parse_weights
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.arrays import Places

# From here on, merging repeated edges loads numba anyway.
ROWS_WORTH_COMPILING = 500_000


def columns_and_rows(
    table: CellTable,
    names: Sequence[str] | None,
    settings: FileOptions,
    where: str,
    notes: list[str],
    no_weights: Iterable[int] = (),
) -> tuple[Columns, CellTable, Times | None]:
    """The columns are chosen on all rows, before any is filtered out."""
    candidates = table.candidates(names, where)
    candidates.no_weights.update(no_weights)
    columns = choose_columns(candidates, settings)
    notes += columns.notes
    kept = times = None
    if settings.where:
        kept = kept_rows(settings, lambda name: table.columns[candidates.find("where", name)], table.locate, notes)
    if columns.time is not None:
        cells = table.columns[columns.time]
        cells = cells if columns.day is None else on_days(table.columns[columns.day], cells)
        times = parse_times(cells, kept, table.locate, notes, settings)
    return columns, table if kept is None else table.only(kept), times


def edges_of(
    table: CellTable,
    columns: Columns,
    notes: list[str],
    prefixes: tuple[str, str] | None,
    decimal: str | None,
    european: bool = False,
) -> EdgeTable:
    """`prefixes` keep the ids of the two ends apart."""
    for role, place in (("source", columns.source), ("target", columns.target)):
        if (row := pc.index(table.columns[place], "").as_py()) >= 0:
            raise InputError(
                f"{table.locate(row)}: the {role} is empty. Fill it in, or remove the row.{columns.assumption}"
            )
    if columns.weight is None:
        weights, missing = np.ones(len(table)), None
    else:
        with blaming_the_ends(columns):
            weights, missing = parse_weights(table.columns[columns.weight], table.locate, notes, decimal, european)
    if prefixes:
        notes.append(f"The two ends have separate ids, which got the prefixes {listing(prefixes)}.")
    ids, sources, targets = number_nodes(table, columns, prefixes)
    note_lookalikes(ids, notes)
    edges = EdgeTable(ids, sources, targets, weights, table.locate, notes, missing)
    notes += [] if prefixes else unshared_ends(edges, are_named=not columns.assumption)
    return edges


def number_nodes(
    table: CellTable, columns: Columns, prefixes: tuple[str, str] | None = None
) -> tuple[pd.Index, Places, Places]:
    """Ids in order of first appearance, source before target, and the two ends as places among them."""
    ends = [table.columns[columns.source], table.columns[columns.target]]
    if prefixes:
        ends = [pc.binary_join_element_wise(prefix, end, "") for prefix, end in zip(prefixes, ends, strict=True)]
    with progress.task("Numbering the nodes", len(table)) as task:
        numbered = None
        if len(table) >= ROWS_WORTH_COMPILING:
            from wcycle_neo4j.files.id_table import number_by_keys

            numbered = number_by_keys(ends, task)
        ids, sources, targets = numbered or _number_by_arrow(ends)
    if (broken := pc.index(pc.match_substring(ids, "\n"), True).as_py()) >= 0:
        row = int(((sources == broken) | (targets == broken)).argmax())
        raise InputError(
            f"{table.locate(row)}: the id {ids[broken].as_py()[:80]!r} runs over several lines. Look for a stray quote."
        )
    return pd.Index(ids.to_pandas()), sources, targets


def _number_by_arrow(ends: list[pa.ChunkedArray]) -> tuple[pa.Array, Places, Places]:
    ids, codes = _encoded(ends)
    # Arrow numbered all sources before any target; renumber row by row.
    cells = 2 * len(ends[0])
    first_seen = np.full(len(ids), cells)
    for side, side_codes in enumerate(codes):
        np.minimum.at(first_seen, side_codes, np.arange(side, cells, 2))
    order = np.argsort(first_seen)
    places = np.empty(len(order), np.uint32)
    places[order] = np.arange(len(order))
    return ids.take(order), places[codes[0]], places[codes[1]]


def _encoded(ends: list[pa.ChunkedArray]) -> tuple[pa.Array, list[NDArray[np.int32]]]:
    """The distinct ids, and both columns as places among them."""
    # Hashing is most of the work of reading, and Arrow gives a column only one thread.
    with ThreadPoolExecutor(2) as pool:
        sides = list(pool.map(pc.dictionary_encode, ends))
    source_ids, target_ids = (side.chunks[-1].dictionary for side in sides)
    sources, targets = (np.concatenate([chunk.indices.to_numpy() for chunk in side.chunks]) for side in sides)
    united = pa.concat_arrays([source_ids, target_ids]).dictionary_encode()
    return united.dictionary, [sources, united.indices.to_numpy()[len(source_ids) :][targets]]


def note_lookalikes(ids: pd.Index, notes: list[str]) -> None:
    """Warn of ids that are probably one node: 7 beside 7.0, or an accent encoded in two ways."""
    typed = pa.array(ids, pa.large_string())
    if not pc.any(pc.or_(pc.ends_with(typed, ".0"), pc.invert(pc.string_is_ascii(typed)))).as_py():
        return
    plain = pc.replace_substring_regex(pc.utf8_normalize(typed, "NFD"), r"^([0-9]+)\.0$", r"\1").to_pandas()
    repeats = plain.duplicated()
    if repeats.any():
        pair = ids[plain == plain[repeats].iloc[0]]
        notes.append(
            Doubt(
                f"Kept {counted(int(repeats.sum()), 'id')} apart that may be another spelled differently, "
                f"such as {pair[0]!a} and {pair[1]!a}."
            )
        )
