"""The queries of the folder `cypher/`, and any Cypher of the user's, with tables as results."""

import json
import re
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path
from typing import Any

import neo4j
import pandas as pd

from wcycle_neo4j import errors
from wcycle_neo4j.database.bolt.connection import Connection
from wcycle_neo4j.database.bolt.failures import explained
from wcycle_neo4j.database.bolt.naming import any_of, quoted
from wcycle_neo4j.database.bolt.values import column
from wcycle_neo4j.database.freshness import warn_if_outdated
from wcycle_neo4j.database.graphs.own_graph import OwnGraph
from wcycle_neo4j.database.graphs.record import Record
from wcycle_neo4j.database.graphs.stored_graph import StoredGraph
from wcycle_neo4j.database.ranking import require_stored
from wcycle_neo4j.errors import InputError, option, unknown
from wcycle_neo4j.indicators import INDICATORS, warn_of_lengths
from wcycle_neo4j.options import is_number, require_choice
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import CHOSEN_BY, columns_of

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the folder inside the package; a checkout has it beside.
_FOLDER = _PACKAGE / "cypher" if (_PACKAGE / "cypher").is_dir() else _PACKAGE.parent / "cypher"
_WITHOUT_DEFAULT = ("label", "node")
_DYNAMIC_NAME = re.compile(r"\$\(\$(\w+)\)|(\w+)\[\$(\w+)\]")


@dataclass(frozen=True)
class ShippedQuery:
    """A file of `cypher/`. Its first line says what it does; its `:param` line holds the defaults."""

    name: str
    text: str

    @property
    def summary(self) -> str:
        return self.text.splitlines()[0].removeprefix("// ")

    @property
    def examples(self) -> dict[str, Any]:
        (line,) = re.findall(r"^// :param (\{.*\})$", self.text, re.MULTILINE)
        return dict(json.loads(re.sub(r"(\w+):", r'"\1":', line)))

    def parameters(self, given: dict[str, Any]) -> dict[str, Any]:
        """The given parameters, checked, and the defaults for the rest."""
        examples = self.examples
        for name in given.keys() - examples.keys() - {"prefix"}:
            raise unknown(f"parameter of {self.name}:", name, examples)
        for name in _WITHOUT_DEFAULT:
            if name in examples and name not in given:
                raise InputError(f"{self.name} needs the parameter {name}, as in {_parameter(name, examples[name])}.")
        parameters = examples | given
        k, percent = parameters.get("k", 1), parameters.get("percent", 1)
        if not is_number(k) or not isinstance(k, Integral) or k < 1:
            raise InputError(f"The parameter k must be a whole number of at least 1, not {k!r}.")
        if not is_number(percent) or not 0 < percent <= 100:
            raise InputError(f"The parameter percent must be a number above 0 and up to 100, not {percent!r}.")
        return parameters

    def indicators(self, parameters: dict[str, Any]) -> list[str]:
        """The results that the query cannot do without."""
        named = [parameters[name] for name in ("by", "other") if name in parameters]
        for name in named:
            require_choice("indicator", name, INDICATORS)
        return [*named, *(group for group in CHOSEN_BY if columns_of(group)[0] in self.text)]

    def with_literal_names(self, parameters: dict[str, Any]) -> str:
        """Neo4j uses an index only for a label and a property that are written out."""

        def literal(match: re.Match[str]) -> str:
            name = parameters[match[1] or match[3]]
            return (
                any_of([name] if isinstance(name, str) else name)
                if match[1]
                else f"{match[2]}.{quoted(name)}"
                if name
                else "null"
            )

        return _DYNAMIC_NAME.sub(literal, self.text)

    def run(self, graph: StoredGraph, record: Record, given: dict[str, Any]) -> pd.DataFrame:
        """On a user's graph, its record supplies the names of ids, relationships and score properties."""
        query, parameters = self, self.parameters(given)
        for name in self.indicators(parameters):
            require_stored(graph, record, name)
            warn_of_lengths(name, record.details(name))
        warn_if_outdated(graph, record)
        if "time" in parameters and not (graph.subgraph.time if isinstance(graph, OwnGraph) else record.contact_lists):
            raise InputError(f"{graph.name!r} has no contacts. Read it with {option('time')} to keep them.")
        if "indicators" in parameters:
            # Others are stale, or a property of the user's.
            parameters["indicators"] = [
                name for name in record.indicators if name in given.get("indicators", INDICATORS)
            ]
        if isinstance(graph, OwnGraph):
            own = graph.subgraph
            parameters |= {key: own.prefix + parameters[key] for key in ("by", "other") if key in parameters}
            parameters |= {"id": given.get("id", own.id or ""), "relationship": list(own.relationships)}
            parameters |= {"label": own.label, "prefix": own.prefix, "time": own.time}
            parameters["weight"] = own.weight or "weight" * (not own.unweighted)
            if self.name == "contacts" and not own.relationships:
                raise InputError(
                    f"The contacts of {graph.name!r} come from a query or a projection, and are not stored. Ask that "
                    "source for them, or in Python take network(...).to_pandas()."
                )
            # A `position` there is the user's own, and says nothing of order.
            query = replace(
                self, text=re.sub(r"\w\.position", "null", self.text).replace("= $relationship", "IN $relationship")
            )
            if "$relationship" in self.text and (own.where or not own.relationships):
                kept = f"all of their type, whatever {option('where')} kept" if own.relationships else "no link"
                log.warning(
                    f"This query knows only the relationships that Neo4j stores, so it counts and shows {kept}."
                )
        table = run_cypher(graph.connection, query.with_literal_names(parameters), parameters, write=False)
        if "node" in parameters and table.empty and "time" in parameters:
            for node in filter(None, (parameters["node"], parameters["partner"])):
                if graph.properties_of([], f"WHERE toString({graph.id}) = toString($node)", node=node).index.empty:
                    raise InputError(f"{graph.name!r} has no node {node!r}.")
        elif "node" in parameters and table.empty:
            raise InputError(f"{graph.name!r} has no scored node {parameters['node']!r}.")
        return table


def _parameter(name: str, value: object) -> str:
    return option("param", f"{name}={value}") if errors.on_command_line else option(name, value)


def shipped_queries() -> dict[str, ShippedQuery]:
    paths = sorted(_FOLDER.glob("*.cypher"))
    return {path.stem: ShippedQuery(path.stem, path.read_text(encoding="utf-8")) for path in paths}


def shipped_query(name: str) -> ShippedQuery:
    queries = shipped_queries()
    if name not in queries:
        raise unknown("query", name, queries)
    return queries[name]


def describe_queries() -> pd.DataFrame:
    rows = [(query.name, list(query.examples), query.summary) for query in shipped_queries().values()]
    return pd.DataFrame(rows, columns=["name", "parameters", "summary"])


def run_cypher(connection: Connection, text: str, parameters: dict[str, Any], write: bool) -> pd.DataFrame:
    """The server itself refuses writes in read mode. No retry: the user's query may not be repeatable."""
    if not text.strip():
        raise InputError("The query is empty.")
    mode = neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS
    with explained(connection.address), connection.session(default_access_mode=mode) as session:
        result = session.run(text, parameters)
        names, rows = result.keys(), result.values()
    return pd.DataFrame({name: column([row[index] for row in rows]) for index, name in enumerate(names)})
