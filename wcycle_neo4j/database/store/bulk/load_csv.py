"""Writes a network as CSV files and a LOAD CSV script.

Each batch is a file and a plain statement: CALL IN TRANSACTIONS would need `:auto` in Neo4j Browser, which
cypher-shell rejects. The record counts the batches that are in, so each is loaded once however often the script runs,
and none at all into a network that the script did not begin.
"""

import hashlib
import re
from datetime import datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.database.bolt.naming import (
    LINK_TYPE,
    NODE_LABEL,
    PAIR_WEIGHT,
    RECORD_LABEL,
    index_prefix,
    quoted,
    staged_label,
)
from wcycle_neo4j.database.graphs.record import Record
from wcycle_neo4j.database.store.bulk.csv_files import link_table, longest_lists, neo4j_type, node_tables, write_table
from wcycle_neo4j.database.store.stored_form import as_storable, saved_properties
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime import progress

BATCH = 50_000
_LONGEST_CELL = 2_000_000
# What a server's CSV settings, or a shell that splits the script, could misread travels as %XX.
# Each character, with its Cypher literal; the percent sign comes first.
_ESCAPED = {"%": "'%'", "\\": r"'\\'", '"': "'\"'", "\n": r"'\n'", "\r": r"'\r'", "\0": r"'\u0000'"}
_ESCAPED_IN_SCRIPT = _ESCAPED | {"'": '"\'"', ";": r"'\u003B'"}
_HEADER = """\
// Loads one network as `wcycle import` would. It gets its label only in the last statement.
// If the script is cut short, run it again: it goes on where it stopped.
// Cypher has no way to raise an error, so a refusal is a sentence that date() fails to read.
"""


def write_load_csv(network: Network, name: str, folder: Path, url: str) -> Path:
    """Write the files into `folder`, and return the script. The server must find the CSV files under `url`."""
    network = as_storable(network)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "wcycle-load.cypher"
    path.unlink(missing_ok=True)
    script = _Script(name, network)
    parts = [(_tagged(table), kind) for kind, table in node_tables(network).items()]
    parts.append((link_table(network, " "), "links"))
    if longest_lists(parts[-1][0]) > _LONGEST_CELL:
        raise InputError(
            "One pair has more contacts than fit in a cell of LOAD CSV. Use `wcycle import` or neo4j-admin."
        )
    batches = [(table.slice(first, BATCH), kind) for table, kind in parts for first in range(0, len(table), BATCH)]
    statements = script.opening()
    with progress.task("Writing the files for LOAD CSV", len(batches)) as step:
        for number, (table, kind) in enumerate(batches):
            # With the checksum in their names, the files of two networks are never mixed up.
            file_name = f"wcycle-{script.checksum[:12]}-{number + 1:04}-{'links' if kind == 'links' else 'nodes'}.csv"
            write_table(table, folder / file_name)
            statements.append(script.batch(number, url.removesuffix("/") + f"/{file_name}", kind, table))
            step.advance()
    statements += script.closing(len(batches))
    path.write_text(_HEADER + "".join(f"\n{statement};\n" for statement in statements), encoding="utf-8", newline="\n")
    return path


class _Script:
    def __init__(self, name: str, network: Network) -> None:
        self.network = network
        self.properties = saved_properties(name, network)
        self.name = _literal(name)
        self.label = _name(name)
        self.staged = staged_label(name)
        # Under this prefix, `wcycle import` and `wcycle drop` clear the index of a script that was cut short.
        self.index = f"{index_prefix(name)}loading"
        self.record = f"(record:{RECORD_LABEL} {{name: {self.name}}})"
        described = self.properties.get("node_properties")
        self.checksum = (
            hashlib.sha256(f"{network.checksum}{described}".encode()).hexdigest() if described else network.checksum
        )
        self.is_ours = f"record.loading = '{self.checksum}'"

    def opening(self) -> list[str]:
        return [
            "CREATE CONSTRAINT wcycle_network_name IF NOT EXISTS\n"
            f"FOR (record:{RECORD_LABEL}) REQUIRE record.name IS UNIQUE",
            f"WITH EXISTS {{ (:{self.label}) }} AS is_label\n"
            f"MERGE {self.record}\n"
            f"ON CREATE SET record.state = 'importing', record.format_version = {self.properties['format_version']},\n"
            f"  record.revision = randomUUID(), record.loading = '{self.checksum}', record.batches = 0\n"
            f"WITH record, is_label WHERE is_label OR NOT coalesce({self.is_ours}, false)\n"
            + _refusal("record.name + ' is already in use. Drop it, or write the script with another --name.'"),
            f"CREATE INDEX {self.index} IF NOT EXISTS FOR (n:{self.staged}) ON (n.position)",
            f"CALL db.awaitIndex('{self.index}', 3600)",
        ]

    def batch(self, number: int, url: str, kind: str, table: pa.Table) -> str:
        rows, position = len(table), "position: toInteger(row.position)"
        if kind == "links":
            pair = f", {PAIR_WEIGHT}: toFloat(row.{PAIR_WEIGHT})" if self.properties.get("pair_weights") else ""
            pair += "".join(
                f",\n    {name}: [number IN split(row.{name}, ' ') | toFloat(number)]"
                for name in Record("", self.properties).contact_lists
            )
            lines = [
                *(f"MATCH ({end}:{self.staged} {{position: toInteger(row.{end})}})" for end in ("source", "target")),
                f"CREATE (source)-[:{LINK_TYPE} {{weight: toFloat(row.weight), {position}{pair}}}]->(target)",
            ]
        else:
            names = zip(["id", *self.network.node_properties], table.column_names[1:], strict=True)
            values = [f"  {_name(name)}: {_converted(f'row.{title}', table[title])}" for name, title in names]
            lines = [f"CREATE (:{self.staged} {{{position},", ",\n  ".join(values) + "})"]
        body = "\n  ".join([f"LOAD CSV WITH HEADERS FROM {_literal(url)} AS row", *lines, "RETURN count(*) AS loaded"])
        return (
            # The first SET locks the record, so that two runs at once take turns.
            f"MATCH {self.record} WHERE {self.is_ours}\n"
            "SET record.revision = randomUUID()\n"
            f"WITH record WHERE {self.is_ours} AND record.batches = {number}\n"
            f"SET record.batches = {number + 1}\n"
            "WITH record\n"
            f"CALL () {{\n  {body}\n}}\n"
            f"WITH loaded WHERE loaded <> {rows}\n"
            + _refusal(f"'File {number + 1} gave ' + loaded + ' of {rows} rows. Copy it again.'")
        )

    def closing(self, batches: int) -> list[str]:
        properties = ",\n  ".join(f"{key}: {_literal(value)}" for key, value in self.properties.items())
        return [
            f"DROP INDEX {self.index} IF EXISTS",
            f"OPTIONAL MATCH {self.record} WHERE {self.is_ours}\n"
            "SET record.revision = randomUUID()\n"
            f"WITH record, {self.is_ours} AND record.batches = {batches} AND NOT EXISTS {{ (:{self.label}) }}\n"
            f"  AND COUNT {{ (:{self.staged}) }} = {self.network.node_count}\n"
            f"  AND COUNT {{ (:{self.staged})-[:{LINK_TYPE}]->() }} = {len(self.network.links.weights)} AS is_whole\n"
            "CALL (record, is_whole) {\n"
            "  WITH record WHERE is_whole\n"
            f"  SET record = {{{properties}}}\n"
            f"  WITH record MATCH (n:{self.staged})\n"
            f"  REMOVE n:{self.staged} SET n:{self.label}:{NODE_LABEL}\n"
            "}\n"
            "WITH record, is_whole WHERE NOT coalesce(is_whole, false)\n"
            + _refusal(f"coalesce(record.name, {self.name}) + ' was not loaded. Mend the first error, and run again.'"),
        ]


def _refusal(sentence: str) -> str:
    # The sentence must hold a variable, or the planner would evaluate it whether or not a row gets here.
    return f"RETURN date({sentence}) AS refusal"


def _name(name: str) -> str:
    return re.sub(r"[\x00-\x1f;]", lambda match: f"\\u{ord(match[0]):04X}", quoted(name))


def _converted(cell: str, column: pa.ChunkedArray) -> str:
    function = {"long": "toInteger", "double": "toFloat", "boolean": "toBoolean"}.get(neo4j_type(column))
    return f"{function}({cell})" if function else _unescaping(f"substring({cell}, 1)", _ESCAPED)


def _tagged(nodes: pa.Table) -> pa.Table:
    """A leading apostrophe keeps empty text from becoming null, and a spreadsheet from running any as a formula."""
    columns = []
    for column in nodes.columns:
        if neo4j_type(column) == "string":
            for character in _ESCAPED:
                column = pc.replace_substring(column, character, _code(character))
            column = pc.binary_replace_slice(column, 0, 0, "'")
        columns.append(column)
    return pa.table(columns, ["position", "id", *(f"property{number}" for number in range(1, len(columns) - 1))])


def _code(character: str) -> str:
    return f"%{ord(character):02X}"


def _unescaping(expression: str, literals: dict[str, str]) -> str:
    for character, literal in reversed(literals.items()):
        expression = f"replace({expression}, '{_code(character)}', {literal})"
    return expression


def _literal(value: str | int | datetime) -> str:
    if isinstance(value, datetime):
        return "datetime.truncate('second', datetime({timezone: 'Z'}))"  # when the script runs
    if isinstance(value, int):
        return str(value).lower()
    used = {key: literal for key, literal in _ESCAPED_IN_SCRIPT.items() if key in value}
    return _unescaping("'" + "".join(_code(key) if key in used else key for key in value) + "'", used)
