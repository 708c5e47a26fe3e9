"""From a table of text to edges between numbered nodes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j import progress
from wcycle_neo4j.arrays import Floats, Places
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network import Network
from wcycle_neo4j.network.cleaning import clean_network
from wcycle_neo4j.network.columns import Columns
from wcycle_neo4j.options import EdgeRules
from wcycle_neo4j.readers.table import TextTable


@dataclass(frozen=True)
class ListedEdges:
    """Edges as a file lists them, before any is dropped or merged."""

    name: str
    ids: pd.Index
    sources: Places
    targets: Places
    weights: Floats
    lines: Places
    notes: list[str]

    def locate(self, row: int) -> str:
        return f"{self.name}, line {self.lines[row]}"

    def cleaned(self, rules: EdgeRules) -> Network:
        return clean_network(
            self.ids, self.sources, self.targets, self.weights, rules, self.locate, self.notes
        )


def require_ends(table: TextTable, columns: Columns) -> None:
    for role, place in (("source", columns.source), ("target", columns.target)):
        if (row := pc.index(table.columns[place], "").as_py()) >= 0:
            raise InputError(f"{table.locate(row)}: the {role} is empty. Fill it in, or remove the row.")


def number_nodes(
    table: TextTable, columns: Columns, prefixes: tuple[str, str] | None = None
) -> tuple[pd.Index, Places, Places]:
    """Ids in order of first appearance, source before target, and the two ends as places among them."""
    ends = [table.columns[columns.source], table.columns[columns.target]]
    if prefixes:
        ends = [
            pc.binary_join_element_wise(prefix, end, "") for prefix, end in zip(prefixes, ends, strict=True)
        ]
    with progress.task("Numbering the nodes"):
        encoded = pa.chunked_array(ends[0].chunks + ends[1].chunks).dictionary_encode()
        codes = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks]).reshape(2, -1)
        ids = encoded.chunks[-1].dictionary
        del encoded
        # Arrow numbered all sources before any target; renumber row by row.
        order = pd.unique(codes.T.ravel())
        places = np.empty(len(order), np.uint32)
        places[order] = np.arange(len(order))
        sources, targets = places[codes[0]], places[codes[1]]
        ids = ids.take(order)
    if (broken := pc.index(pc.match_substring(ids, "\n"), True).as_py()) >= 0:
        row = int(((sources == broken) | (targets == broken)).argmax())
        raise InputError(
            f"{table.locate(row)}: the id {ids[broken].as_py()[:80]!r} runs over several lines. "
            "Look for a stray quote."
        )
    return pd.Index(ids.to_pandas()), sources, targets
