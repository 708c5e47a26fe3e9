"""The command that runs Cypher."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

import wcycle_neo4j as wcy
from wcycle_neo4j.cli.output import print_table
from wcycle_neo4j.cli.parameters import Format, flag, valued
from wcycle_neo4j.errors import InputError


def query(
    name: Annotated[str | None, typer.Argument(metavar="QUERY_NAME", help="A shipped query.")] = None,
    file: Annotated[Path | None, valued("PATH", "A file with your own Cypher.")] = None,
    cypher: Annotated[str | None, valued("TEXT", "Your own Cypher.")] = None,
    param: Annotated[list[str] | None, valued("KEY=VALUE", "A parameter: JSON, or else text. Repeatable.")] = None,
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
