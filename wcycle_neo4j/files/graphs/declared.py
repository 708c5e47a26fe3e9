"""Collects nodes and edges as a file declares them, and settles the ids and the weight."""

from collections import defaultdict
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa

from wcycle_neo4j.errors import InputError, counted, listing, option
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.numbering import note_lookalikes
from wcycle_neo4j.network import TableOptions
from wcycle_neo4j.network.columns import choose_columns, is_amount_name, is_weight_name, plain_name
from wcycle_neo4j.network.edge_table import EdgeTable, by_line
from wcycle_neo4j.network.weights import parse_weights, spells_number
from wcycle_neo4j.runtime.arrays import Flags, Floats, Places

_SAMPLE = 1000
# Numbers that NetworkX and Cytoscape add to tell edges apart.
_BOOKKEEPING = {"networkx key", "suid", "root index"}


class DeclaredGraph:
    def __init__(self, name: str, notes: list[str]) -> None:
        self.name, self.notes = name, notes
        self.places: dict[str, int] = {}
        self.labels: dict[str, str] = {}
        self.sources: list[str] = []
        self.targets: list[str] = []
        self.lines: list[int] = []
        self.locate = by_line(name, self.lines)
        self.directed: list[bool | None] = []  # None where the format does not say
        # For each edge attribute: its values by edge, the default that the file declares, an edge with several.
        self.values: dict[str, dict[int, str]] = defaultdict(dict)
        self.defaults: dict[str, str] = {}
        self.conflicts: dict[str, int] = {}

    def fault(self, line: int, text: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {text}")

    def add_node(self, node: str | None, line: int, label: str | None = None) -> str:
        node = (node or "").strip()
        if not node:
            raise self.fault(line, "a node has no id.")
        if node in self.places:
            raise self.fault(line, f"the node {node!r} is declared a second time.")
        self.places[node] = len(self.places)
        self.set_label(node, label)
        return node

    def set_label(self, node: str, label: str | None) -> None:
        """The first label counts. A line break in it only wraps it in a drawing."""
        if label and label.strip():
            self.labels.setdefault(node, " ".join(part.strip() for part in label.strip().split("\n")))

    def add_edge(self, source: str | None, target: str | None, line: int, directed: bool | None) -> int:
        if not source or not target:
            raise self.fault(line, f"an edge has no {'target' if source else 'source'}.")
        self.sources.append(source.strip())
        self.targets.append(target.strip())
        self.lines.append(line)
        self.directed.append(directed)
        return len(self.lines) - 1

    def set_value(self, edge: int, attribute: str, value: str) -> None:
        if (value := value.strip()) and self.values[attribute].setdefault(edge, value) != value:
            self.conflicts.setdefault(attribute, edge)

    def listed(self, settings: FileOptions, omitted_weight: float | None = None) -> EdgeTable:
        """`omitted_weight` is the format's own default for the attribute `weight`."""
        if not self.lines:
            raise InputError(f"{self.name} has no edges, and declares {counted(len(self.places), 'node')}.")
        sources, targets = self._places(self.sources), self._places(self.targets)
        ids = self._ids()
        weights, missing = self._weights(settings, omitted_weight)
        both_ways, arcs = np.array([kind is False for kind in self.directed]), self.directed.count(True)
        sign = f"the file declares {counted(arcs, 'directed edge')}" if arcs else ""
        return EdgeTable(ids, sources, targets, weights, self.locate, self.notes, missing, both_ways, sign)

    def _places(self, ends: list[str]) -> Places:
        try:
            return np.array([self.places[end] for end in ends], np.uint32)
        except KeyError as error:
            node = error.args[0]
            raise self.fault(self.lines[ends.index(node)], f"the edge's node {node!r} is not declared.") from None

    def _ids(self) -> pd.Index:
        count = len(self.places)
        lacking = count - len(set(self.labels.values()))
        if lacking:
            reason = f", since {lacking:,} of the labels are missing or repeated" if self.labels else ""
            self.notes.append(f"Ids: the file's own for {counted(count, 'node')}{reason}.")
        else:
            self.notes.append(f"Ids: the labels of {counted(count, 'node')}.")
        ids = pd.Index(list(self.places) if lacking else [self.labels[node] for node in self.places])
        note_lookalikes(ids, self.notes)
        return ids

    def _weights(self, settings: FileOptions, omitted_weight: float | None) -> tuple[Floats, Flags | None]:
        attributes = list(dict.fromkeys([*self.values, *self.defaults]))
        chosen = None if settings.unweighted else self._choose(attributes, settings.weight)
        others = [attribute for attribute in attributes if attribute != chosen]
        weighing = "1 for every edge" if chosen is None else f"the edge attribute {chosen!r}"
        self.notes.append(f"Weight: {weighing}." + (f" Not used: {listing(others)}." if others else ""))
        count = len(self.lines)
        if chosen is None:
            return np.ones(count), None
        if chosen in self.conflicts:
            raise InputError(
                f"{self.locate(self.conflicts[chosen])}: the edge has several values of {chosen!r}. "
                f"Keep one, choose another attribute with {option('weight')}, or use {option('unweighted', True)}."
            )
        values, declared = self.values[chosen], self.defaults.get(chosen, "")
        if not declared and chosen == "weight" and omitted_weight and settings.default_weight is None:
            declared = f"{omitted_weight:g}"
        if declared and len(values) < count:
            self.notes.append(f"Gave {counted(count - len(values), 'edge')} the file's default weight, {declared}.")
        cells = pa.chunked_array([[values.get(edge, declared) for edge in range(count)]], pa.string())
        return parse_weights(cells, self.locate, self.notes, settings.decimal)

    def _choose(self, attributes: list[str], wanted: object) -> str | None:
        if wanted is not None:
            found = [name for name in attributes if name == wanted]
            found = found or [name for name in attributes if name.casefold() == str(wanted).strip().casefold()]
            if len(found) != 1:
                raise InputError(
                    f"{self.name}: {option('weight')} {wanted!r} is no edge attribute. It has {listing(attributes)}."
                )
            return found[0]
        samples = {
            name: list(islice(self.values[name].values(), _SAMPLE)) or [self.defaults[name]] for name in attributes
        }
        candidates = (
            [name for name in attributes if is_weight_name(name)]
            or [name for name in attributes if plain_name(name) == "value"]
            or [
                name
                for name, cells in samples.items()
                if is_amount_name(name) or sum(bool(spells_number(cell)) for cell in cells) >= len(cells) / 2
                if plain_name(name) not in _BOOKKEEPING
            ]
        )
        try:
            # As among columns, ids are passed over and a lone year is not taken unasked.
            names, cells = ["", "", *candidates], [["a"], ["b"], *(samples[name] for name in candidates)]
            place = choose_columns(names, cells, TableOptions(source=1, target=2), self.name).weight
        except InputError:
            shown = ", ".join(f"{name!r} ({samples[name][0][:40]!r})" for name in candidates[:20])
            raise InputError(
                f"{self.name}: cannot tell which edge attribute is the weight. Candidates: {shown}. "
                f"Choose one with {option('weight')}, or use {option('unweighted', True)}."
            ) from None
        return None if place is None else names[place]
