"""The command that chooses the group that spreads furthest."""

import os
from functools import partial
from pathlib import Path
from typing import Any

import wcycle_neo4j as wcy
from wcycle_neo4j.cli.output import print_json, print_table
from wcycle_neo4j.cli.parameters import Format, NodesEncoding, Target
from wcycle_neo4j.errors import InputError, counted, flag_of
from wcycle_neo4j.options import WriteOptions, given, suggested
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import SELECTED, SelectOptions


def select(
    *,
    target: Target,
    options: SelectOptions,
    encoding: NodesEncoding = None,
    writing: WriteOptions,
    output_format: Format = "table",
) -> None:
    """Choose the group that spreads furthest (not the paper's method).

    \b
    Examples:  wcycle select Flights --top 10 --exclude JFK
               wcycle select Flights --budget 5000 --cost fee
               wcycle select Follows --top 50 --model weighted-cascade --within 3

    --include and --exclude can be repeated.
    """
    from wcycle_neo4j.network.model import NodeFinder
    from wcycle_neo4j.selection.search import precision_note

    arguments = given(options) | given(writing)
    for name in arguments.keys() & {"include", "exclude"}:
        arguments[name] = NodeFinder(partial(_nodes, flag_of(name), arguments[name], encoding))
    with wcy.connect() as database:
        selection = database.select_group(target.graph, **arguments)
    settings = selection.settings
    if output_format == "json":
        tables = {"members": selection.members, "comparison": selection.comparison}
        print_json({name: table.to_dict("records") for name, table in tables.items()} | {"settings": settings})
    else:
        print_table(selection.members, output_format)
    if output_format == "table":
        print()
        print_table(selection.comparison, output_format)
    selected, wcycle, random, *strongest = selection.comparison["spread"]
    directed = "".join(f", the nodes with most outgoing weight {reach:,.1f}" for reach in strongest)
    price = f" for {settings['spent']:,.6g}" if options.budget is not None else ""
    log.info(
        f"Chose {counted(settings['size'], 'node')}{price}. In {settings['runs']:,} fresh outbreaks the group "
        f"reaches {selected:,.1f}; WCycle's {wcycle:,.1f}, a random one {random:,.1f}{directed}.\n"
        + precision_note(settings)
    )
    if writing.write:
        again = suggested("top", target.graph, by=SELECTED)
        log.info(f"Stored as {target.prefix}selected_rank. To see it again: {again}")


def _nodes(flag: str, values: list[str], encoding: str | None, network: "wcy.Network") -> list[Any]:
    """Each value is a node's id; or else a file of ids; or else several ids with commas between them."""
    from wcycle_neo4j.files.node_list import read_node_list

    known = set(map(str, network.ids))
    nodes: list[Any] = []
    for value in values:
        if value in known:
            nodes.append(value)
        elif os.path.isfile(value):  # noqa: PTH113 (Path raises on a long list of ids)
            nodes += read_node_list(Path(value), network, encoding)
        elif known.issuperset(parts := [part.strip() for part in value.split(",")]):
            nodes += parts
        else:
            missing = next(part for part in parts if part not in known)
            raise InputError(f"{flag}: {missing!r} is neither a node of the network nor a file.")
    return nodes
