"""Puts the commands together, and turns failures into a line and an exit status."""

import atexit
import gc
import io
import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from wcycle_neo4j import errors
from wcycle_neo4j.cli import handing_over, networks, querying, reproduce, scores, selecting, server, spreading
from wcycle_neo4j.cli.bundles import with_bundles
from wcycle_neo4j.cli.interrupts import INTERRUPTED, exit_interrupted, exit_promptly_on_ctrl_c
from wcycle_neo4j.cli.topics import ByTopic
from wcycle_neo4j.errors import InputError, WCycleError
from wcycle_neo4j.runtime.progress import log
from wcycle_neo4j.runtime.terminal import printable, progress_shown

# Click's class, or that of Typer's own copy of Click. No name for it holds in all releases.
_UsageError: Any = typer.BadParameter.__base__

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
_COMMANDS: dict[str, Callable[..., None]] = {
    "run": scores.run,
    "inspect": networks.inspect,
    "import": networks.import_,
    "score": scores.score,
    "top": scores.top,
    "cycles": scores.cycles,
    "query": querying.query,
    "spread": spreading.spread,
    "select": selecting.select,
    "protect": selecting.protect,
    "evaluate": spreading.evaluate,
    "draw": handing_over.draw,
    "export": handing_over.export,
    "reproduce": reproduce.reproduce,
    "list": networks.list_,
    "drop": networks.drop,
}
for name, command in _COMMANDS.items():
    app.command(name, cls=ByTopic)(with_bundles(command))
app.add_typer(server.app, name="server")


@app.callback(invoke_without_command=True)
def _overview(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Find the group of nodes that spreads furthest in a weighted network.

    \b
    Start with:  wcycle run --sample
                 wcycle run edges.csv --top 3%

    A local Neo4j is started on demand. To use your own, set NEO4J_URI, NEO4J_USERNAME and NEO4J_PASSWORD.
    """
    if version:
        from importlib.metadata import version as version_of

        print(f"wcycle-neo4j {version_of('wcycle-neo4j')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


class _Notices(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._said:
            self._said.add(message)
            _say("Warning: " * (record.levelno >= logging.WARNING) + message)


def _say(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


def _fail(message: str, status: int) -> NoReturn:
    _say(f"Error: {message}")
    sys.exit(status)


def _prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        # Files and pipes get UTF-8 on every platform; a console that lacks a letter shows an escape.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    log.addHandler(_Notices())
    log.setLevel(logging.INFO)
    log.propagate = False
    # Libraries log their retries; we report the outcome.
    logging.getLogger().addHandler(logging.NullHandler())


def main() -> NoReturn:
    _run(app, "wcycle")


def run_script(command: Callable[..., None]) -> NoReturn:
    """Run one function as a program of its own, with the options, notices and failures of a `wcycle` command."""
    script = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    script.command(context_settings=app.info.context_settings)(with_bundles(command))
    _run(script, Path(sys.argv[0]).name)


def _run(program: typer.Typer, name: str) -> NoReturn:
    errors.on_command_line = True
    # Imports make many objects and no garbage. Looking for it, there and at exit, is a fifth of a short command.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    _prepare_streams()
    exit_promptly_on_ctrl_c()
    try:
        with progress_shown():
            status = program(prog_name=name, standalone_mode=False)
        sys.stdout.flush()
    except WCycleError as error:
        _fail(str(error), 2 if isinstance(error, InputError) else 1)
    except _UsageError as error:
        context = getattr(error, "ctx", None)
        _fail(f"{error.format_message()}\nSee `{context.command_path if context else name} --help`.", 2)
    except (KeyboardInterrupt, typer.Abort):
        status = INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error), 1)
    if status == INTERRUPTED:
        exit_interrupted()
    sys.exit(status or 0)
