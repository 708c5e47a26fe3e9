"""Options that only the command line has, and that several commands share. Each is checked before any work starts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any, cast

import typer

import wcycle_neo4j as wcy
from wcycle_neo4j.errors import InputError, flag_of
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.indicators import INDICATORS
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.options import Options, given, parse_top, require_choice, setting, settings_of
from wcycle_neo4j.selection import CHOSEN_BY


def valued(metavar: str, text: str, *names: str, check: Callable[[Any], object] | None = None) -> Any:
    def checked(value: Any) -> Any:
        if check and value is not None:
            check(value)
        return value

    return typer.Option(*names, metavar=metavar, help=text, callback=checked)


def choice(name: str, choices: Sequence[str], text: str) -> Any:
    return valued("|".join(choices), text, name, check=partial(require_choice, name, choices=choices))


def flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


Format = Annotated[str, choice("--format", ("table", "csv", "json"), "How to print the result.")]
Top = Annotated[str | None, valued("3%|10|all", "The size of the group; by default 3%.", check=parse_top)]
By = Annotated[
    str | None,
    choice("--by", (*INDICATORS, *CHOSEN_BY), "An indicator, by default wcycle; or a stored group."),
]
Out = Annotated[Path, valued("DIR", "The folder to write the report to.")]
Force = Annotated[bool, flag("--force", "Delete the stored network even if you attached data of your own.")]
NodesEncoding = Annotated[str | None, valued("NAME", "The encoding of a file of nodes, such as cp1252.")]
NoWrite = Annotated[bool, flag("--no-write", "If the indicator is not stored, compute it without storing it.")]


@dataclass(frozen=True)
class OwnGraphOptions(EdgeRules):
    """The arguments of `Subgraph`."""

    label: list[str] | None = setting(None, "Work on your own nodes of this label. Repeatable.", "LABEL")
    relationship: list[str] | None = setting(None, "With --label: the relationships between them. Repeatable.", "TYPE")
    edges: str | None = setting(None, "With --label: a query that returns source, target and perhaps weight.", "CYPHER")
    projection: str | None = setting(None, "With --label: a GDS projection of yours.", "NAME")
    weight: str | None = setting(None, "With --label: the weight's property or column.", "PROPERTY")
    id: str | None = setting(None, "With --label: what names a node; by default its element id.", "PROPERTY")
    prefix: str = setting("", "With --label: put before the properties that are written.", "TEXT")

    def graph_to_score(self, database: "wcy.Database") -> "wcy.Subgraph":
        """As given, if that says what the edges are; and else as recorded."""
        if self.relationship or self.edges or self.projection:
            return self.subgraph()
        return cast("wcy.Subgraph", database.describe(self.subgraph())["graph"])

    def subgraph(self) -> "wcy.Subgraph":
        if self.label is None:
            raise InputError("A graph of your own needs --label, and at first --relationship, --edges or --projection.")
        return wcy.Subgraph(**given(self))


@dataclass(frozen=True)
class Target(OwnGraphOptions):
    """The stored graph that a command works on."""

    name: Annotated[str | None, typer.Argument(metavar="NAME", help="A network shown by `wcycle list`.")] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        own = [flag_of(name) for name in given(self) if name != "name"]
        if self.name is not None and own:
            is_rule = given(self).keys() & settings_of(EdgeRules)
            reading = " A stored network is as it was read: import its file again with that option." * bool(is_rule)
            raise InputError(f"{own[0]} is for a graph of your own, which takes the place of NAME.{reading}")
        if self.name is None and not own:
            raise InputError("Give a NAME from `wcycle list`, or --label for a graph of your own.")
        _ = self.graph

    @property
    def graph(self) -> "str | wcy.Subgraph":
        return self.subgraph() if self.name is None else self.name


@dataclass(frozen=True)
class Reading(FileOptions):
    file: Annotated[str | None, typer.Argument(metavar="FILE", help="The network's file, or - for standard input.")] = (
        None
    )
    sample: bool = setting(False, "Use Les Misérables in place of a file.")


@dataclass(frozen=True)
class Storing(Options):
    name: str | None = setting(None, "The network's name and label; by default the file's stem.", "NAME")
    replace: bool = setting(False, "Replace a different network of that name.")
    force: Force = False
