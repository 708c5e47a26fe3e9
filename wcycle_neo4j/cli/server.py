"""The commands that control the local server."""

import os
from typing import TYPE_CHECKING

import typer

from wcycle_neo4j.cli.output import print_json, print_table
from wcycle_neo4j.cli.parameters import Format
from wcycle_neo4j.cli.warm_up import compiling_meanwhile
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.runtime.terminal import printable

if TYPE_CHECKING:
    from wcycle_neo4j.server import LocalServer

app = typer.Typer(help="Start, stop and inspect the local Neo4j.", rich_markup_mode=None)


def _local() -> "LocalServer":
    from wcycle_neo4j.server import LocalServer

    if os.environ.get("NEO4J_URI"):
        log.info("This is about the local server. Other commands use the one in NEO4J_URI.")
    return LocalServer()


@app.command()
def start() -> None:
    """Start the local server, downloading it first if need be."""
    with compiling_meanwhile():
        running = _local().start()
    print(f"Running at {running.uri}. Neo4j Browser: {running.browser_url} (log in as `wcycle server env` says)")


@app.command()
def stop() -> None:
    """Stop the local server. Its networks are kept."""
    print("Stopped the local server." if _local().stop() else "The local server is not running.")


@app.command()
def status(output_format: Format = "table") -> None:
    """Say whether the local server runs, and where."""
    server = _local()
    running = server.status()
    facts: dict[str, object] = {"running": running is not None, "home": str(server.home)}
    if running:
        facts |= {key: getattr(running, key) for key in ("version", "pid", "uri", "browser_url")}
    if output_format == "json":
        print_json(facts)
    elif output_format == "csv":
        import pandas as pd

        print_table(pd.DataFrame([facts]), "csv")
    else:
        print(f"The local server is {'running' if facts.pop('running') else 'not running'}.")
        print(*(printable(f"{key:<12} {value}") for key, value in facts.items()), sep="\n")


@app.command()
def env() -> None:
    """Print the local server's NEO4J_* variables, password included. Starts it if need be."""
    for key, value in _local().start().environment().items():
        print(f"{key}={value}")
