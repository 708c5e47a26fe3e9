"""The command that chooses the group that spreads furthest."""

from functools import partial

import wcycle_neo4j as wcy
from wcycle_neo4j.cli.node_arguments import named_nodes
from wcycle_neo4j.cli.output import print_json, print_table
from wcycle_neo4j.cli.parameters import Format, NodesEncoding, Target
from wcycle_neo4j.errors import counted, flag_of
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
        arguments[name] = NodeFinder(partial(named_nodes, flag_of(name), arguments[name], encoding))
    with wcy.connect() as database:
        selection = database.select_group(target.graph, **arguments)
        prefix = getattr(database.describe(target.graph)["graph"], "prefix", "")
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
        log.info(f"Stored as {prefix}selected_rank. To see it again: {again}")
