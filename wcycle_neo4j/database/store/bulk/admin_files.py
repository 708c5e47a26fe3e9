"""Writes a network as the input of `neo4j-admin database import`."""

from datetime import datetime
from itertools import count
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from wcycle_neo4j.database.bolt.naming import CONTACT_WEIGHTS, LINK_TYPE, NODE_LABEL, PAIR_WEIGHT, RECORD_LABEL, TIMES
from wcycle_neo4j.database.store.bulk.csv_files import link_table, longest_lists, neo4j_type, node_tables, write_table
from wcycle_neo4j.database.store.stored_form import as_storable, saved_properties
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.network.model import Network
from wcycle_neo4j.runtime import progress

_LINK_COLUMNS = {
    "source": ":START_ID",
    "target": ":END_ID",
    "position": "position:long",
    **{name: f"{name}:double" for name in ("weight", PAIR_WEIGHT)},
    **{name: f"{name}:double[]" for name in (TIMES, CONTACT_WEIGHTS)},
}
_USUAL_BUFFER = 4_000_000
_TYPES = {str: "string", int: "long", bool: "boolean", datetime: "datetime"}
_PRIVATE_USE = 0xE000


def write_admin_files(network: Network, name: str, folder: Path, seen_as: Path) -> list[str]:
    """Write the files into `folder`, and return the arguments of a neo4j-admin that finds it at `seen_as`."""
    if "," in str(seen_as) or "=" in str(seen_as):
        raise InputError(f"neo4j-admin cannot read from a path with ',' or '=', as {seen_as} is. Choose another --out.")
    network = as_storable(network)
    folder.mkdir(parents=True, exist_ok=True)
    # The record goes first and comes last, so the files of a run that was cut short cannot be imported.
    record_file = "wcycle-record.csv"
    (folder / record_file).unlink(missing_ok=True)
    arguments = ["database", "import", "full", "neo4j", "--id-type=integer", "--input-encoding=UTF-8"]
    arguments += ["--legacy-style-quoting=false", "--bad-tolerance=0"]

    def add(option: str, file_name: str, table: pa.Table) -> None:
        write_table(table, folder / file_name)
        arguments.append(f"{option}={seen_as / file_name}")

    separator = ";"
    if separator in name:
        separator = next(chr(code) for code in count(_PRIVATE_USE) if chr(code) not in name)
        arguments.append(f"--array-delimiter=U+{ord(separator):04X}")
    nodes = node_tables(network)
    # Only where it is needed, since it has each file parsed by a single thread.
    texts = [
        pa.array([name]),
        *(column for table in nodes.values() for column in table.columns if neo4j_type(column) == "string"),
    ]
    if any(pc.any(pc.match_substring_regex(text, r"[\r\n]")).as_py() for text in texts):
        arguments.append("--multiline-fields=true")
    with progress.task("Writing the files for neo4j-admin"):
        for kind, table in nodes.items():
            labels = pa.repeat(f"{name}{separator}{NODE_LABEL}", len(table))
            typed_names = [f"{title}:{neo4j_type(table[title])}" for title in table.column_names[1:]]
            labelled = table.rename_columns(["position:ID", *typed_names]).append_column(":LABEL", labels)
            add("--nodes", f"wcycle-{kind}-nodes.csv", labelled)
        links = link_table(network, separator)
        if (room := 2 * longest_lists(links)) > _USUAL_BUFFER:
            arguments.append(f"--read-buffer-size={room}")
        links = links.rename_columns([_LINK_COLUMNS[title] for title in links.column_names])
        add(f"--relationships={LINK_TYPE}", "wcycle-links.csv", links)
        add(f"--nodes={RECORD_LABEL}", record_file, _record_table(name, network))
    return arguments


def _record_table(name: str, network: Network) -> pa.Table:
    return pa.table(
        {
            f"{key}:{_TYPES[type(value)]}": [value.isoformat() if isinstance(value, datetime) else value]
            for key, value in saved_properties(name, network).items()
        }
    )
