"""The command that chooses the group that spreads furthest."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import wcycle_neo4j as wcy
from wcycle_neo4j import options
from wcycle_neo4j.cli.output import command_line, print_json, print_table
from wcycle_neo4j.cli.parameters import Format, NodesEncoding, OptionalTop, Outbreaks, Target, Writing, option
from wcycle_neo4j.errors import InputError, counted
from wcycle_neo4j.progress import log


def select(
    *,
    target: Target,
    top: OptionalTop = None,
    budget: Annotated[float | None, option("NUMBER", "In place of a size: the most that the group may cost.")] = None,
    cost: Annotated[str | None, option("PROPERTY", "The nodes' costs; by default the paper's s / p(s).")] = None,
    include: Annotated[list[str] | None, option("ID|FILE", "A node that is already in. Repeatable.")] = None,
    exclude: Annotated[list[str] | None, option("ID|FILE", "A node that cannot be had. Repeatable.")] = None,
    encoding: NodesEncoding = None,
    outbreaks: Outbreaks,
    precision: Annotated[
        float, option("SHARE", "Sample outbreaks until doubling them gains less than this.")
    ] = options.DEFAULT_PRECISION,
    memory: Annotated[float, option("GB", "The most memory for sampled outbreaks.")] = options.DEFAULT_MEMORY,
    writing: Writing,
    output_format: Format = "table",
) -> None:
    """Choose the group that spreads furthest (not the paper's method).

    \b
    Examples:  wcycle select Flights --top 10 --exclude JFK
               wcycle select Flights --budget 5000 --cost fee
    """
    with wcy.connect() as database:
        network = database.network(target.graph) if include or exclude else None
        selection = database.select_group(
            target.graph,
            top,
            budget=budget,
            cost=cost,
            include=_nodes(network, "--include", include, encoding),
            exclude=_nodes(network, "--exclude", exclude, encoding),
            precision=precision,
            memory=memory,
            **outbreaks.arguments,
            **asdict(writing),
        )
    settings = selection.settings
    if output_format == "json":
        tables = {"members": selection.members, "comparison": selection.comparison}
        print_json({name: table.to_dict("records") for name, table in tables.items()} | {"settings": settings})
    else:
        print_table(selection.members, output_format)
    if output_format == "table":
        print()
        print_table(selection.comparison, output_format)
    selected, wcycle, random = selection.comparison["spread"]
    price = f" for {settings['spent']:,.6g}" if budget is not None else ""
    log.info(
        f"Chose {counted(settings['size'], 'node')}{price} on {settings['outbreaks']:,} outbreaks. In "
        f"{settings['runs']:,} fresh ones they reach {selected:,.1f}; WCycle's group {wcycle:,.1f}, "
        f"a random one {random:,.1f}."
    )
    if writing.write:
        again = command_line("top", target, by=options.SELECTED)
        log.info(f"Stored as {target.prefix}selected_rank. To see it again: {again}")


def _nodes(network: "wcy.Network | None", flag: str, values: list[str] | None, encoding: str | None) -> list[Any]:
    """Each value is a node's id; or else a file of ids; or else several ids with commas between them."""
    from wcycle_neo4j.readers.node_list import read_node_list

    if network is None or not values:
        return []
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
