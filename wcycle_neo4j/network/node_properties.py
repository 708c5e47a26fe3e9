"""What a node table, or a graph's node attributes, say about the nodes."""

import itertools
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.errors import InputError, counted, listing, option, unknown
from wcycle_neo4j.network.column_names import is_key_name, plain_name, without_type
from wcycle_neo4j.network.edge_table import Doubt, EdgeTable, Locate, Routine, Simplified, id_index
from wcycle_neo4j.network.filters import as_cells
from wcycle_neo4j.network.weights import parse_weights
from wcycle_neo4j.options import is_number
from wcycle_neo4j.runtime.arrays import Ints

_WHOLE = r"^(0|-?[1-9][0-9]{0,17})$"
# Leading zeros and signs mark postcodes and telephone numbers, and so many digits an id.
_CODE = r"^(0[0-9]|\+|[0-9]{16,}$)|^(?i:nan|inf|infinity)$"
# neo4j-admin reads these in a header as types and options, and a comma separates the names that are to be shown.
_UNFIT_IN_NAMES = re.compile(r"[\x00-\x1f:(){}\[\]\",\\]+")
_LONGEST_NAME = 200
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+]?[0-9]+)?")


def typed(cells: pa.ChunkedArray, decimal: str | None = None, *, european: bool = False) -> pd.Series:
    """Text as whole numbers, numbers or truth values if all of it spells such. An empty cell has no value."""
    cells = pc.if_else(pc.equal(cells, ""), None, cells)
    if pc.all(pc.match_substring_regex(cells, _WHOLE)).as_py():
        return cells.cast(pa.int64()).to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
    if pc.all(pc.match_substring_regex(cells, "^(?i:true|false)$")).as_py():
        return pc.equal(pc.utf8_lower(cells), "true").to_pandas().astype("boolean")
    if not pc.any(pc.match_substring_regex(cells, _CODE)).as_py():
        gaps = pc.match_substring_regex(cells, "^(NA|N/A|n/a|#N/A|null|NULL)$")
        with suppress(InputError):
            numbers, is_empty = parse_weights(pc.if_else(gaps, None, cells).fill_null(""), str, [], decimal, european)
            if not is_empty.all():
                return pd.Series(numbers).mask(is_empty | ~np.isfinite(numbers))
    return cells.to_pandas().astype("string")


def _storable(column: pd.Series) -> pd.Series:
    """Of one of the four types that every route of import can store."""
    kinds = {"integer": "Int64", "boolean": "boolean"}
    if column.dtype == object and (kind := pd.api.types.infer_dtype(column)) in kinds:
        with suppress(OverflowError, TypeError):
            column = column.astype(kinds[kind])
    if column.dtype.kind in "iu" and not (column > 2**63 - 1).any():
        return column.astype("Int64")
    if column.dtype.kind == "f" or pd.api.types.infer_dtype(column) in ("floating", "mixed-integer-float", "decimal"):
        numbers = pd.Series(column.to_numpy(np.float64, na_value=np.nan), column.index)
        return numbers.where(np.isfinite(numbers))
    return column.astype("boolean") if column.dtype.kind == "b" else column.astype("string").replace("", None)


def as_properties(columns: Iterable[tuple[object, pd.Series]], count: int, notes: list[str]) -> pd.DataFrame:
    """`count` rows, with the columns that hold anything, under names that are fit to be stored."""
    kept: dict[str, pd.Series] = {}
    for title, column in columns:
        if not column.isna().all():
            plain = without_type(str(title))
            stem = " ".join(_UNFIT_IN_NAMES.sub(" ", plain).split())[:_LONGEST_NAME] or "unnamed"
            name = next(
                name for number in itertools.count(1) if (name := stem + f"_{number}" * (number > 1)) not in kept
            )
            if name != plain:
                notes.append(f"The node property {title!r} is called {name!r}.")
            kept[name] = _storable(column.reset_index(drop=True))
            if kept[name].dtype == "string" and pd.api.types.infer_dtype(column.dropna()) not in (
                "string",
                "categorical",
            ):
                notes.append(Simplified(f"The node property {name!r} is kept as text."))
            elif kept[name].dtype.kind == "f" and kept[name].count() < column.count():
                notes.append(Simplified(f"The infinite values of the node property {name!r} count as missing."))
    if kept:
        notes.append(Routine(f"Node properties: {listing(kept)}."))
    return pd.DataFrame(kept, index=pd.RangeIndex(count))


def from_attributes(nodes: Sequence[Mapping[Any, object]], notes: list[str]) -> pd.DataFrame:
    """Of the attributes of a graph in Python, those that are single values."""
    names = dict.fromkeys(name for attributes in nodes for name in attributes)
    columns = {name: pd.Series([attributes.get(name) for attributes in nodes], dtype=object) for name in names}
    single = {name: column for name, column in columns.items() if all(map(pd.api.types.is_scalar, column))}
    if len(single) < len(columns):
        notes.append(
            Simplified(
                f"Left out the node attributes {listing(columns.keys() - single.keys())}, which are no single values."
            )
        )
    return as_properties(single.items(), len(nodes), notes)


def _key_column(ids: pd.Index, table: pd.DataFrame, name: str, notes: list[str]) -> int:
    """The one named like an id, else the first; unless another holds far more of the network's ids."""
    titles = list(table.columns)
    # pandas writes its row numbers without a name.
    named = [place for place, title in enumerate(titles) if not re.fullmatch(r"|unnamed \d+", plain_name(title))] or [0]
    likely = [place for place in named if is_key_name(titles[place])] or [
        place for place in named if plain_name(titles[place]).endswith(" id")
    ]
    matched = cache(lambda place: len(set(_places(ids, table.iloc[:, place]).tolist()) - {-1}))
    key, enough = max(dict.fromkeys([*likely, *named[:1]]), key=matched), min(len(table), len(ids)) / 2
    if matched(key) >= enough:
        return key
    best = max(range(len(titles)), key=matched)
    if matched(best) >= max(enough, 2 * matched(key)):
        notes.append(
            Doubt(f"{name}: {titles[key]!r} holds few or no ids of the network, so {titles[best]!r} is the key.")
        )
        return best
    if not matched(key):
        raise InputError(
            f"{name}: no id of the network, such as {ids[:1].tolist()[0]!r}, is in its column {titles[key]!r}, which "
            f"has {listing(table.iloc[:3, key].tolist())}. Give it a column 'id' with the ids that the edges use."
        )
    return key


def with_node_table(
    edges: EdgeTable,
    table: pd.DataFrame,
    name: str,
    locate: Locate,
    *,
    adds_nodes: bool = True,
    as_typed: Callable[[pa.ChunkedArray], pd.Series] | None = None,
) -> EdgeTable:
    """Ids stay those of the edges: a key matches by value, or else by how it is written."""
    notes, titles = edges.notes, list(table.columns)
    if not len(table) or not titles:
        raise InputError(f"{name} has no nodes.")
    key = _key_column(edges.ids, table, name, notes)
    keys = table.iloc[:, key]
    places, texts = _places(edges.ids, keys), as_cells(keys).to_pandas()
    is_blank = (texts.isin(["", "NA", r"\N"]) & (places < 0)).to_numpy()
    again = (texts.duplicated() | (pd.Series(places).duplicated() & (places >= 0))).to_numpy() & ~is_blank
    if (clashes := again & (places >= 0) & ~table.astype(str).duplicated().to_numpy()).any():
        row = int(clashes.argmax())
        raise InputError(f"{locate(row)}: the node {texts[row]!r} is listed a second time. Keep one row for it.")
    if (idle := is_blank | again).any():
        notes.append(
            Doubt(
                f"Skipped {counted(int(idle.sum()), 'row')} whose {titles[key]!r} is empty or repeated, first "
                f"{locate(int(idle.argmax()))}."
            )
        )
        table, keys, places = table[~idle], keys[~idle], places[~idle]

    ids, is_new = edges.ids, places < 0
    if is_new.any() and adds_nodes:
        places[is_new] = len(ids) + np.arange(is_new.sum())
        new = keys[is_new].tolist()
        ids = id_index([*ids.tolist(), *(map(str, new) if pd.api.types.is_string_dtype(ids) else new)])
    undescribed = len(edges.ids) - np.count_nonzero(~is_new)
    fate = "Added as isolated nodes" if adds_nodes else "Left out, since no edge names them"
    note = (
        f"Node table: {name}, {counted(len(table), 'row')} by {titles[key]!r}. {fate}: {is_new.sum():,}. "
        f"Nodes of the edges that it lacks: {undescribed:,}."
    )
    # Both at once hint at ids that are spelled differently.
    notes.append(Doubt(note) if adds_nodes and is_new.any() and undescribed else Routine(note))
    columns = [
        (titles[place], table.iloc[:, place]) for place in range(len(titles)) if place != key and titles[place] != ""
    ]
    if as_typed:
        columns = [(title, as_typed(pa.chunked_array([pa.array(column, pa.string())]))) for title, column in columns]
    added = as_properties(columns, len(table), notes).set_axis(places)[places >= 0].reindex(range(len(ids)))
    earlier = pd.DataFrame() if edges.node_properties is None else edges.node_properties
    if replaced := [title for title in earlier if title in added]:
        notes.append(f"The node table takes the place of the file's own {listing(replaced)}.")
    return replace(edges, ids=ids, node_properties=earlier.drop(columns=replaced).reindex(added.index).join(added))


def with_node_frame(edges: EdgeTable, frame: Any) -> EdgeTable:
    table = as_frame(frame, option("node_table"))
    if table.index.name is not None or (
        not pd.api.types.is_integer_dtype(table.index) and not any(map(is_key_name, table))
    ):
        table = table.reset_index(allow_duplicates=True)
    return with_node_table(edges, table, "The node table", lambda row: f"row {row + 1} of the node table")


def as_frame(table: Any, what: str) -> pd.DataFrame:
    """Polars and Arrow tables come through Arrow's interface, so neither library is imported for it."""
    if isinstance(table, pd.DataFrame | pd.Series):
        return pd.DataFrame(table)
    if not hasattr(table, "__arrow_c_stream__"):
        raise InputError(f"{what} must be a pandas, Polars or Arrow table, not a {type(table).__name__}.")
    arrow = pa.table(table)
    columns = [
        column.cast(pa.large_string()) if pa.types.is_string_view(column.type) else column for column in arrow.columns
    ]
    return pa.table(columns, arrow.column_names).to_pandas(integer_object_nulls=True)


def _places(ids: pd.Index, keys: pd.Series) -> Ints:
    places: Ints = ids.get_indexer(pd.Index(keys.tolist(), dtype=object, tupleize_cols=False))
    if (unmatched := places < 0).any():
        by_text = {str(node): place for place, node in enumerate(ids.tolist())}
        places[unmatched] = [by_text.get(str(key), -1) for key in keys[unmatched].tolist()]
    return places


def chosen_properties(properties: pd.DataFrame, names: Sequence[str], asked_by: str) -> pd.DataFrame:
    for name in names:
        if name not in properties:
            raise unknown(f"node property for {option(asked_by)}:", name, properties.columns)
    return properties[list(names)]


def why_no_numbers(column: pd.Series) -> str:
    """One stray cell keeps a whole column text, so name that one and not the first."""
    strays = [(node, value) for node, value in column.dropna().items() if not is_number(value)]
    if not strays:
        return "no node has one"
    node, value = next((pair for pair in strays if not _PLAIN_NUMBER.fullmatch(str(pair[1]))), strays[0])
    return f"{node!r} has {'the text ' * isinstance(value, str)}{value!r}"


def by_node(ids: pd.Index, scores: pd.DataFrame | pd.Series | None) -> pd.DataFrame:
    """A user's table in the order of the nodes. It may lack some."""
    if scores is None:
        return pd.DataFrame(index=ids)
    if not isinstance(scores, pd.DataFrame | pd.Series):
        raise InputError(f"`scores` must be a DataFrame by node id, not a {type(scores).__name__}.")
    if not scores.index.is_unique:
        raise InputError(f"`scores` lists the node {scores.index[scores.index.duplicated()][0]!r} twice.")
    if len(strangers := scores.index[~scores.index.isin(ids)]):
        raise InputError(f"`scores` must be indexed by node id, but the network has no node {listing(strangers, 3)}.")
    table = scores.to_frame() if isinstance(scores, pd.Series) else scores
    if not table.columns.is_unique:
        raise InputError(f"`scores` has two columns {table.columns[table.columns.duplicated()][0]!r}. Rename one.")
    return (table if len(table) == len(ids) else table.convert_dtypes()).reindex(ids)


def beside_ids(table: pd.DataFrame, properties: pd.DataFrame) -> pd.DataFrame:
    """`table` with the `properties`, which are by id, right after its column `id`."""
    table, rows = table.copy(), properties.reindex(pd.Index(table["id"].tolist(), dtype=object, tupleize_cols=False))
    for offset, (name, column) in enumerate(rows.items(), table.columns.get_loc("id") + 1):
        table.insert(
            offset,
            f"node_{name}" if name in table else name,
            pd.Series(values_of(column), table.index, object),
            allow_duplicates=True,
        )
    return table


def values_of(column: pd.Series) -> list[Any]:
    """As Python's own values, with None for a missing one."""
    return list(column.astype(object).where(column.notna(), None).tolist())
