"""The commands that simulate how far groups spread."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import wcycle_neo4j as wcy
from wcycle_neo4j import options
from wcycle_neo4j.cli.output import command_line, print_table
from wcycle_neo4j.cli.parameters import (
    Exact,
    Format,
    Length,
    NodesEncoding,
    NoWrite,
    OptionalTop,
    Out,
    Outbreaks,
    Runs,
    Selected,
    Target,
    Top,
    Writing,
    changed,
    choice,
    flag,
    option,
)
from wcycle_neo4j.cli.scores import ranked_group
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.progress import log
from wcycle_neo4j.terminal import printable


def spread(
    *,
    target: Target,
    by: Annotated[str | None, choice("--by", options.RANKINGS, "Start from this indicator's top group.")] = None,
    top: OptionalTop = None,
    nodes: Annotated[Path | None, option("FILE", "Start from the nodes in this file, one id a line.")] = None,
    encoding: NodesEncoding = None,
    outbreaks: Outbreaks,
    runs: Runs = options.DEFAULT_RUNS,
    no_write: NoWrite = False,
    per_node: Annotated[bool, flag("--per-node", "Print each node's chance of being reached.")] = False,
    output_format: Format = "table",
) -> None:
    """Simulate how far a group spreads, beside random groups of its size.

    \b
    Examples:  wcycle spread Flights --by wcycle --beta 2x
               wcycle spread Flights --nodes hubs.txt --per-node --format csv
    """
    from wcycle_neo4j.parallel import running_on
    from wcycle_neo4j.readers.node_list import read_node_list
    from wcycle_neo4j.spreading.spread import spread_beside_chance

    if nodes and (by or top):
        raise InputError("--nodes names the whole group, so it goes with neither --by nor --top.")
    title = "nodes" if nodes else by or "wcycle"
    with wcy.connect() as database:
        ranked = None if nodes else ranked_group(database, target, top, title, compute_missing=no_write)["id"].tolist()
        network = database.network(target.graph)
    group = read_node_list(nodes, network, encoding) if nodes else ranked or []
    with running_on(outbreaks.scheduler):
        table, result = spread_beside_chance(network, group, title, outbreaks.beta, outbreaks.mu, runs, outbreaks.seed)
    low, high = result.interval
    log.info(f"The group reaches {result.mean:,.1f} of {network.node_count:,} nodes (95%: {low:,.1f} to {high:,.1f}).")
    chances = result.probability.sort_values(ascending=False, kind="stable").reset_index()
    print_table(chances if per_node else table, output_format)


def evaluate(
    *,
    target: Target,
    out: Out,
    top: Top = options.DEFAULT_TOP,
    outbreaks: Outbreaks,
    runs: Runs = options.DEFAULT_RUNS,
    length: Length = "weight",
    exact: Exact = False,
    writing: Writing,
    selected: Selected = True,
    stability: Annotated[bool, flag("--stability/--no-stability", "Measure how stable WCycle's group is.")] = True,
    output_format: Format = "table",
) -> None:
    """Write a report on which indicator's group spreads furthest.

    \b
    Example:  wcycle evaluate Flights --out report
    """
    from wcycle_neo4j.report import write_report
    from wcycle_neo4j.report.html import require_writable
    from wcycle_neo4j.report.verdict import answer

    require_writable(out)
    settings: dict[str, Any] = {"top": top, "runs": runs, "length": length, **changed(writing)}
    settings |= {name: False for name, wanted in (("selected", selected), ("stability", stability)) if not wanted}
    settings |= {"exact": True} if exact else {}
    with wcy.connect() as database:
        evaluation = database.evaluate(target.graph, **settings, **outbreaks.arguments)
    command = command_line("evaluate", target, out=out, **settings, **asdict(outbreaks))
    page = write_report(evaluation, out, name=str(target.graph), command=command)
    for note in evaluation.notes:
        log.info(note)
    if output_format == "table":
        print(*map(printable, answer(evaluation)), sep="\n", end="\n\n")
    columns = ["group", "size", "spread", "low", "high", "over_random", "distance", "similarity", "cost"]
    print_table(evaluation["comparison"][columns], output_format)
    log.info(f"The report is {page}")
