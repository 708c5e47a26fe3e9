"""The commands that choose a group: to start from, or to protect."""

from functools import partial
from typing import Any

import wcycle_neo4j as wcy
from wcycle_neo4j.cli.node_arguments import named_nodes
from wcycle_neo4j.cli.output import print_json, print_table
from wcycle_neo4j.cli.parameters import Format, NodesEncoding, Target
from wcycle_neo4j.errors import flag_of
from wcycle_neo4j.options import WriteOptions, given, suggested
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.selection import SELECTED, ProtectOptions, SelectOptions
from wcycle_neo4j.spreading import PROTECTED


def select(
    *,
    target: Target,
    options: SelectOptions,
    encoding: NodesEncoding = None,
    writing: WriteOptions,
    output_format: Format = "table",
) -> None:
    """Choose the group that spreads furthest (not the paper's method).

    It is the group to start from, and no list of whom to vaccinate or block. For that, use `wcycle protect`.

    \b
    Examples:  wcycle select Flights --top 10 --exclude JFK
               wcycle select Flights --budget 5000 --cost fee
               wcycle select Follows --top 50 --model weighted-cascade --within 3

    --include and --exclude can be repeated.
    """
    _choose_and_print(SELECTED, target, given(options) | given(writing), encoding, output_format)


def protect(
    *,
    target: Target,
    options: ProtectOptions,
    encoding: NodesEncoding = None,
    writing: WriteOptions,
    output_format: Format = "table",
) -> None:
    """Choose whom to vaccinate, isolate or block, for the smallest outbreak.

    \b
    Examples:  wcycle protect Contacts --top 3%
               wcycle protect Mails --top 20 --sources infected.txt --model weighted-cascade

    --sources, --include and --exclude can be repeated.
    """
    _choose_and_print(PROTECTED, target, given(options) | given(writing), encoding, output_format)


def _choose_and_print(
    name: str, target: Target, arguments: dict[str, Any], encoding: str | None, output_format: str
) -> None:
    from wcycle_neo4j.network.model import NodeFinder
    from wcycle_neo4j.selection.search import precision_note

    for key in arguments.keys() & {"include", "exclude", "sources"}:
        arguments[key] = NodeFinder(partial(named_nodes, flag_of(key), arguments[key], encoding))
    with wcy.connect() as database:
        chosen = (database.select_group if name == SELECTED else database.protect_group)(target.graph, **arguments)
        prefix = getattr(database.describe(target.graph)["graph"], "prefix", "")
    if output_format == "json":
        tables = {"members": chosen.members, "comparison": chosen.comparison}
        print_json({key: table.to_dict("records") for key, table in tables.items()} | {"settings": chosen.settings})
    else:
        print_table(chosen.members, output_format)
    if output_format == "table":
        print()
        print_table(chosen.comparison, output_format)
    if arguments.get("write", True):
        log.info(f"Stored as {prefix}{name}_rank. To see it again: {suggested('top', target.graph, by=name)}")
    log.info(chosen.verdict)
    log.info(precision_note(chosen.settings))
