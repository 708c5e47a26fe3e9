"""The commands that compute scores and look at them."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import wcycle_neo4j as wcy
from wcycle_neo4j import options
from wcycle_neo4j.cli.networks import read_to_store, store
from wcycle_neo4j.cli.output import command_line, print_table
from wcycle_neo4j.cli.parameters import (
    By,
    Format,
    NoWrite,
    OptionalTop,
    Own,
    Reading,
    Scoring,
    Storing,
    Target,
    Top,
    Writing,
    changed,
    choice,
    option,
    spelled,
)
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.progress import log

if TYPE_CHECKING:
    import pandas as pd


RankBy = Annotated[str | None, choice("--by", options.INDICATORS, "The indicator to rank by; wcycle if computed.")]


def run(
    *,
    reading: Reading,
    top: Top = options.DEFAULT_TOP,
    by: RankBy = None,
    output_format: Format = "table",
    storing: Storing,
    scoring: Scoring,
    own: Own,
    writing: Writing,
) -> None:
    """Import a file, score it, store the scores and print the group.

    \b
    Examples:  wcycle run --sample
               wcycle run flights.csv --top 10 --basis max-tree
               wcycle run --label Person --relationship KNOWS --weight calls --id name
    """
    names, by = _ranked_by(scoring, by)
    if changed(own).keys() - changed(reading).keys():
        if stray := [*(changed(reading).keys() - changed(own).keys()), *changed(storing)]:
            what = "a FILE" if "file" in stray else spelled(stray[0])
            raise InputError(f"--label, --relationship, --id and --prefix name your own graph; {what} does not fit.")
        graph = own.subgraph()
        with wcy.connect() as database:
            group = _scored_group(database, graph, names, scoring, writing, top, by)
    elif writing.write:
        network, name = read_to_store(reading, storing)
        with wcy.connect() as database:
            store(database, network, name, storing)
            group = _scored_group(database, name, names, scoring, writing, top, by)
    else:
        from wcycle_neo4j.groups import top_table

        group = top_table(wcy.scores(read_to_store(reading, storing)[0], names, **scoring.arguments), top, by)
    print_table(group, output_format)
    if by == "wcycle" and scoring.basis == "paton":
        log.info(
            "This group depends on the input's order: --basis ensemble gives a stable one, "
            "and `wcycle select` one that spreads further."
        )


def score(
    *,
    target: Target,
    scoring: Scoring,
    writing: Writing,
    top: OptionalTop = None,
    by: RankBy = None,
    output_format: Format = "table",
) -> None:
    """Compute scores and write them to the nodes.

    With --top, --by or --no-write it prints the group too.

    \b
    Examples:  wcycle score Flights --indicators wcycle,wd --basis max-tree
               wcycle score --label Person --relationship KNOWS --weight calls --no-write
    """
    wants_group = top or by or not writing.write
    names, by = _ranked_by(scoring, by)
    with wcy.connect() as database:
        if wants_group:
            group = _scored_group(database, target.graph, names, scoring, writing, top or options.DEFAULT_TOP, by)
            print_table(group, output_format)
            return
        table = database.score(target.graph, names, **scoring.arguments, **asdict(writing))
    log.info(f"Stored {', '.join(target.prefix + name for name in table)} on {len(table):,} nodes.")
    log.info(f"Next: {command_line('top', target, by=by)}")


def _ranked_by(scoring: Scoring, by: str | None) -> tuple[list[str], str]:
    """The indicators to compute, and the one to rank by."""
    by = by or ("wcycle" if "wcycle" in scoring.names else scoring.names[0])
    return options.indicator_names([*scoring.names, by]), by


def _scored_group(
    database: "wcy.Database",
    graph: "str | wcy.Subgraph",
    names: list[str],
    scoring: Scoring,
    writing: Writing,
    top: str,
    by: str,
) -> "pd.DataFrame":
    from wcycle_neo4j.groups import top_table

    table = database.score(graph, names, **scoring.arguments, **asdict(writing))
    return database.top(graph, top, by=by) if writing.write else top_table(table, top, by)


def top(
    target: Target,
    by: By = "wcycle",
    top: OptionalTop = None,
    no_write: NoWrite = False,
    output_format: Format = "table",
) -> None:
    """Print the top group from the stored scores.

    \b
    Example:  wcycle top Flights --by wd --top 10 --format csv
    """
    with wcy.connect() as database:
        print_table(ranked_group(database, target, top, by, compute_missing=no_write), output_format)


def ranked_group(
    database: "wcy.Database", target: Target, top: str | None, by: str, compute_missing: bool
) -> "pd.DataFrame":
    from wcycle_neo4j.database.ranking import NotStored
    from wcycle_neo4j.groups import top_table

    try:
        return database.top(target.graph, top, by=by)
    except NotStored:
        if not compute_missing or by == options.SELECTED:
            raise
    return top_table(wcy.scores(database.network(target.graph), by), top or options.DEFAULT_TOP, by)


def cycles(
    target: Target,
    node: Annotated[str | None, option("ID", "Only the cycles through this node.")] = None,
    basis: Annotated[
        str | None, choice("--basis", ("paton", *options.TREE_BASES), "By default that of the stored WCycle.")
    ] = None,
    top: Annotated[
        str | None,
        option("3%|10|all", "How many to list; by default 20 in a table, else all.", check=options.parse_top),
    ] = None,
    output_format: Format = "table",
) -> None:
    """List the basic cycles, heaviest first: why a node scores as it does.

    \b
    Example:  wcycle cycles LesMiserables --node Valjean
    """
    top = top or ("20" if output_format == "table" else "all")
    with wcy.connect() as database:
        print_table(database.cycles(target.graph, basis, node=node, top=top), output_format)
