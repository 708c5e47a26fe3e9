"""The commands that simulate how far groups spread."""

from functools import partial
from typing import Annotated, Any, cast

import wcycle_neo4j as wcy
from wcycle_neo4j.cli.node_arguments import named_nodes
from wcycle_neo4j.cli.output import print_table
from wcycle_neo4j.cli.parameters import By, Format, NodesEncoding, NoWrite, Out, Target, Top, flag, valued
from wcycle_neo4j.cli.scores import computed_group, namer
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.evaluation import EvaluateOptions
from wcycle_neo4j.options import ShowOptions, WriteOptions, count_from, given, suggested
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.runtime.terminal import printable
from wcycle_neo4j.selection import CHOSEN_BY
from wcycle_neo4j.spreading.models import MeasureOptions


def spread(
    *,
    target: Target,
    by: By = None,
    top: Top = None,
    nodes: Annotated[
        list[str] | None, valued("FILE|IDS", "Start from the nodes in this file, one id a line, or from these.")
    ] = None,
    from_random: Annotated[bool, flag("--from-random", "Start each outbreak from one node at random.")] = False,
    protected: Annotated[list[str] | None, valued("FILE|IDS", "Judge what protecting these nodes leaves.")] = None,
    encoding: NodesEncoding = None,
    options: MeasureOptions,
    shown: ShowOptions,
    no_write: NoWrite = False,
    per_node: Annotated[bool, flag("--per-node", "Print each node's chance of being reached.")] = False,
    per_step: Annotated[bool, flag("--per-step", "Print the mean reach after each step, or over time.")] = False,
    output_format: Format = "table",
) -> None:
    """Simulate how far a group spreads, beside random groups of its size.

    \b
    Examples:  wcycle spread Flights --by wcycle --beta 2x
               wcycle spread Flights --nodes hubs.txt --per-node --format csv
               wcycle spread Contacts --from-random --protected staff.txt --runs 5000
    """
    from wcycle_neo4j.database.ranking import NotStored
    from wcycle_neo4j.network.model import NodeFinder
    from wcycle_neo4j.spreading.starters import NOBODY

    count_from(2)("runs", options.runs)
    if per_node and per_step:
        raise InputError("Give either --per-node or --per-step.")
    if shown.show and not per_node:
        raise InputError("--show names the nodes that --per-node prints. Give that too.")
    group, guard = (
        cast(Any, value and NodeFinder(partial(named_nodes, name, value, encoding, files_first=True)))
        for name, value in (("--nodes", nodes), ("--protected", protected))
    )
    with wcy.connect() as database:
        with_names = namer(database, target.graph, shown.show)
        try:
            result = database.spread(
                target.graph, group, by=by, top=top, from_random=from_random, protected=guard, **given(options)
            )
        except NotStored:
            if not no_write or by in CHOSEN_BY:
                raise
            group = cast(Any, NodeFinder(lambda network: computed_group(network, top, by)["id"].tolist()))
            result = database.spread(target.graph, group, protected=guard, **given(options))
            result.comparison["group"] = result.comparison["group"].replace("nodes", by or "wcycle")
    chances = result.probability.sort_values(ascending=False, kind="stable")
    log.info(result.verdict)
    if per_node or per_step:
        print_table(with_names(chances.reset_index()) if per_node else result.by_step.reset_index(), output_format)
        return
    groups = result.comparison.rename(columns={"spread": "mean"})
    table = groups.iloc[:, :4].assign(beta=result.beta, mu=result.mu, runs=result.runs).join(groups.iloc[:, 4:])
    sizes = result.size if result.protected is None else (table["group"] != NOBODY) * result.protected
    table.insert(1, "size", sizes)
    table = table.assign(model=result.model, within=result.within, duration=result.duration)
    print_table(table.dropna(axis="columns") if output_format == "table" else table, output_format)


def evaluate(
    *, target: Target, out: Out, options: EvaluateOptions, writing: WriteOptions, output_format: Format = "table"
) -> None:
    """Write a report on which indicator's group spreads furthest.

    \b
    Example:  wcycle evaluate Flights --out report
    """
    from wcycle_neo4j.report.html import require_writable

    require_writable(out)
    arguments = given(options) | given(writing)
    with wcy.connect() as database:
        evaluation = database.evaluate(target.graph, **arguments)
    command = suggested("evaluate", target.graph, out=out, **arguments)
    page = wcy.write_report(evaluation, out, name=str(target.graph), command=command)
    for note in evaluation.notes:
        log.info(note)
    if output_format == "table":
        print(*map(printable, evaluation.verdict.split("\n")), sep="\n", end="\n\n")
    columns = ["group", "size", "spread", "low", "high", "over_random", "distance", "similarity", "cost"]
    print_table(evaluation["comparison"][columns], output_format)
    log.info(f"The report is {page}")
