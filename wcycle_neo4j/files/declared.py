"""Collects nodes and edges as a file declares them, and settles the ids and the weight."""

from collections import defaultdict
from functools import partial
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.errors import InputError, counted, listing, option
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.files.numbering import note_lookalikes
from wcycle_neo4j.network import TableOptions
from wcycle_neo4j.network.candidates import Candidates
from wcycle_neo4j.network.column_names import distance_hint, is_amount_name, is_weight_name, plain_name, unused_times
from wcycle_neo4j.network.column_values import sampled_rows
from wcycle_neo4j.network.columns import choose_columns
from wcycle_neo4j.network.edge_table import EdgeTable, by_line
from wcycle_neo4j.network.filters import among, as_cells, kept_rows
from wcycle_neo4j.network.node_properties import as_properties, typed
from wcycle_neo4j.network.times import parse_times
from wcycle_neo4j.network.weights import parse_weights, spells_number
from wcycle_neo4j.runtime.arrays import Flags, Floats, Places

_SAMPLE = 1000
# Numbers that NetworkX and Cytoscape add to tell edges apart.
_BOOKKEEPING = {"networkx key", "suid", "root index"}


class DeclaredGraph:
    def __init__(self, name: str, notes: list[str], unit: str = "line") -> None:
        self.name, self.notes, self.unit = name, notes, unit
        self.places: dict[str, int] = {}
        self.labels: dict[str, str] = {}
        self.sources: list[str] = []
        self.targets: list[str] = []
        self.lines: list[int] = []
        self.locate = by_line(name, self.lines, unit)
        self.directed: list[bool | None] = []  # None where the format does not say
        # For each edge attribute: its values by edge, the default that the file declares, an edge with several.
        self.values: dict[str, dict[int, str]] = defaultdict(dict)
        self.defaults: dict[str, str] = {}
        self.conflicts: dict[str, int] = {}
        self.node_values: dict[str, dict[str, str]] = defaultdict(dict)
        self.node_defaults: dict[str, str] = {}

    def fault(self, line: int, text: str) -> InputError:
        return InputError(f"{self.name}, {self.unit} {line}: {text}")

    def add_node(self, node: str | None, line: int, label: str | None = None) -> str:
        node = (node or "").strip()
        if not node:
            raise self.fault(line, "a node has no id.")
        if node in self.places:
            raise self.fault(line, f"the node {node!r} is declared a second time.")
        self.places[node] = len(self.places)
        self.set_label(node, label)
        return node

    def mention(self, node: str) -> str:
        """For formats that declare no nodes."""
        self.places.setdefault(node, len(self.places))
        return node

    def set_property(self, node: str, attribute: str, value: str) -> None:
        if value := value.strip():
            self.node_values[attribute].setdefault(node, value)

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
        kept = np.ones(len(sources), bool)
        if settings.where:
            omitted = {"weight": f"{omitted_weight:g}"} if omitted_weight and settings.default_weight is None else {}
            columns = {
                name: partial(self._cells, name, omitted.get(name, "")) for name in (*self.values, *self.defaults)
            }
            kept = kept_rows(settings, among(columns), self.locate, self.notes)
        attributes, times = list(dict.fromkeys([*self.values, *self.defaults])), None
        if settings.time is not None:
            attributes.remove(name := self._named(attributes, "time", settings.time))
            times = parse_times(as_cells(self._cells(name, "")), kept, self.locate, self.notes, settings)
        weights, missing = self._weights(attributes, settings, omitted_weight, kept)
        both_ways, arcs = np.array([kind is False for kind in self.directed]), self.directed.count(True)
        sign = f"the file declares {counted(arcs, 'directed edge')}" if arcs else ""
        properties = self._properties(ids)
        edges = EdgeTable(ids, sources, targets, weights, self.locate, self.notes, missing, both_ways, sign, properties)
        return (edges if kept.all() else edges.only(kept)).at(times)

    def _cells(self, attribute: str, omitted: str) -> list[str]:
        values, default = self.values.get(attribute, {}), self.defaults.get(attribute) or omitted
        return [values.get(edge, default) for edge in range(len(self.lines))]

    def _properties(self, ids: pd.Index) -> pd.DataFrame:
        """One that merely repeats the ids is left out."""
        attributes: dict[str, dict[str, str]] = {name: {} for name in self.node_defaults} | self.node_values
        if self.labels and not any(name.lower() in ("label", "name") for name in attributes):
            attributes = {"label": self.labels} | attributes
        columns = {
            name: [values.get(node, self.node_defaults.get(name, "")) for node in self.places]
            for name, values in attributes.items()
        }
        typed_columns = [
            (name, typed(pa.chunked_array([cells], pa.string()), "."))
            for name, cells in columns.items()
            if cells != ids.tolist()
        ]
        return as_properties(typed_columns, len(ids), self.notes)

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

    def _weights(
        self, attributes: list[str], settings: FileOptions, omitted_weight: float | None, kept: Flags
    ) -> tuple[Floats, Flags | None]:
        chosen = None if settings.unweighted else self._choose(attributes, settings.weight)
        others = [attribute for attribute in attributes if attribute != chosen]
        weighing = "1 for every edge" if chosen is None else f"the edge attribute {chosen!r}"
        self.notes.append(f"Weight: {weighing}." + (f" Not used: {listing(others)}." if others else ""))
        self.notes += unused_times(others, settings)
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
        self.notes += distance_hint(chosen, settings)
        cells = pc.if_else(kept, pa.chunked_array([self._cells(chosen, declared)], pa.string()), "1")
        return parse_weights(cells, self.locate, self.notes, settings.decimal)

    def _named(self, attributes: list[str], role: str, wanted: object) -> str:
        found = [name for name in attributes if name == wanted]
        found = found or [name for name in attributes if name.casefold() == str(wanted).strip().casefold()]
        if len(found) != 1:
            raise InputError(
                f"{self.name}: {option(role)} {wanted!r} is no edge attribute. It has {listing(attributes)}."
            )
        return found[0]

    def _choose(self, attributes: list[str], wanted: object) -> str | None:
        if wanted is not None:
            return self._named(attributes, "weight", wanted)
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
            rows = sampled_rows(len(self.lines)).tolist()
            columns = [self.sources, self.targets, *(self._cells(name, "") for name in candidates)]
            table = Candidates(names, cells, lambda place: [columns[place][row] for row in rows], self.name)
            place = choose_columns(table, TableOptions(source=1, target=2)).weight
        except InputError:
            shown = ", ".join(f"{name!r} ({samples[name][0][:40]!r})" for name in candidates[:20])
            raise InputError(
                f"{self.name}: cannot tell which edge attribute is the weight. Candidates: {shown}. "
                f"Choose one with {option('weight')}, or use {option('unweighted', True)}."
            ) from None
        self.notes += table.notes
        return None if place is None else names[place]
