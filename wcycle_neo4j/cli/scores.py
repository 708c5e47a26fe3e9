"""The commands that compute scores and look at them."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

import wcycle_neo4j as wcy
from wcycle_neo4j import options
from wcycle_neo4j.cli.networks import read_to_store, store
from wcycle_neo4j.cli.output import command_line, print_table
from wcycle_neo4j.cli.parameters import (
    By,
    Format,
    OptionalTop,
    Reading,
    Scoring,
    Storing,
    Target,
    Top,
    choice,
    flag,
    option,
)
from wcycle_neo4j.errors import InputError
from wcycle_neo4j.progress import log


def run(
    *,
    reading: Reading,
    top: Top = options.DEFAULT_TOP,
    by: Annotated[
        str | None, choice("--by", options.INDICATORS, "The indicator to rank by; wcycle if computed.")
    ] = None,
    output_format: Format = "table",
    storing: Storing,
    scoring: Scoring,
) -> None:
    """Import a file, score it, store the scores and print the group.

    \b
    Examples:  wcycle run --sample
               wcycle run flights.csv --top 10 --basis max-tree
    """
    names = options.indicator_names([*scoring.names, by] if by else scoring.names)
    network, name = read_to_store(reading, storing)
    with wcy.connect() as database:
        store(database, network, name, storing)
        computed = database.score(name, names, **scoring.arguments).columns
        by = by or ("wcycle" if "wcycle" in computed else computed[0])
        print_table(database.top(name, top, by=by), output_format)
    if by == "wcycle" and scoring.basis == "paton":
        log.info(
            "This group depends on the input's order: --basis ensemble gives a stable one, "
            "and `wcycle select` one that spreads further."
        )


def score(target: Target, scoring: Scoring) -> None:
    """Compute scores and write them to the nodes.

    \b
    Example:  wcycle score Flights --indicators wcycle,wd --basis max-tree
    """
    with wcy.connect() as database:
        table = database.score(target.graph, scoring.names, **scoring.arguments)
    log.info(f"Stored {', '.join(table.columns)} on {len(table):,} nodes.")
    log.info(f"Next: {command_line('top', target, by=table.columns[0])}")


def top(target: Target, by: By = "wcycle", top: OptionalTop = None, output_format: Format = "table") -> None:
    """Print the top group from the stored scores.

    \b
    Example:  wcycle top Flights --by wd --top 10 --format csv
    """
    with wcy.connect() as database:
        print_table(database.top(target.graph, top, by=by), output_format)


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


def query(
    name: Annotated[str | None, typer.Argument(metavar="QUERY_NAME", help="A shipped query.")] = None,
    file: Annotated[Path | None, option("PATH", "A file with your own Cypher.")] = None,
    cypher: Annotated[str | None, option("TEXT", "Your own Cypher.")] = None,
    param: Annotated[list[str] | None, option("KEY=VALUE", "A parameter: JSON, or else text. Repeatable.")] = None,
    write: Annotated[bool, flag("--write", "Let your own Cypher change the database.")] = False,
    output_format: Format = "table",
) -> None:
    """Run a shipped query or your own Cypher. With none, list the shipped ones.

    \b
    Examples:  wcycle query top_k --param label=Flights --param k=5
               wcycle query --cypher "MATCH (n:Flights) RETURN max(n.wd)"
    """
    from wcycle_neo4j.database.queries import describe_queries, shipped_query

    sources = [source for source in (name, file, cypher) if source is not None]
    if len(sources) > 1 or (param and not sources):
        raise InputError("Give exactly one of QUERY_NAME, --file and --cypher.")
    if not sources:
        print_table(describe_queries(), output_format)
    elif name is not None:
        parameters = _parameters(param or [], shipped_query(name).examples)
        with wcy.connect() as database:
            print_table(database.query(name, **parameters), output_format)
    else:
        text, parameters = _read_query(file) if file else cypher or "", _parameters(param or [], {})
        with wcy.connect() as database:
            print_table(database.cypher(text, parameters, write=write), output_format)


def _read_query(file: Path) -> str:
    content = file.read_bytes()
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{file}, line {line}: this is not UTF-8. Save the query as UTF-8.") from error


def _parameters(pairs: list[str], examples: dict[str, Any]) -> dict[str, Any]:
    """A parameter whose example is text stays text, so that the node 007 or the network 2024 is found."""
    parameters = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not key or not equals:
            raise InputError(f"--param {pair!r} must look like key=value.")
        try:
            parameters[key] = text if isinstance(examples.get(key), str) else json.loads(text, parse_constant=str)
        except ValueError:
            parameters[key] = text
    return parameters
