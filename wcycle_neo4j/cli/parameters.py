"""Options that several commands share. Each is checked before any work starts."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import wcycle_neo4j as wcy
from wcycle_neo4j import options
from wcycle_neo4j.errors import InputError


def option(metavar: str, text: str, *names: str, check: Callable[[Any], object] | None = None) -> Any:
    def checked(value: Any) -> Any:
        if check and value is not None:
            check(value)
        return value

    return typer.Option(*names, metavar=metavar, help=text, callback=checked)


def choice(name: str, choices: Sequence[str], text: str) -> Any:
    return option("|".join(choices), text, name, check=partial(options.require_choice, name, choices=choices))


def flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


Format = Annotated[str, choice("--format", ("table", "csv", "json"), "How to print the result.")]
Top = Annotated[str, option("3%|10|all", "The size of the group: a share or a count.", check=options.parse_top)]
OptionalTop = Annotated[
    str | None, option("3%|10|all", "The size of the group; by default 3%.", check=options.parse_top)
]
By = Annotated[str, choice("--by", options.RANKINGS, "The indicator to rank by, or the group of `wcycle select`.")]
Selected = Annotated[bool, flag("--selected/--no-selected", "Show the greedily selected group too (not the paper's).")]
Seed = Annotated[int, typer.Option(metavar="NUMBER", min=0, help="The same seed gives the same result.")]
Runs = Annotated[int, option("NUMBER", "How many outbreaks to simulate.", check=options.require_runs_to_compare)]
Beta = Annotated[
    str,
    option("1.5x|0.02", "The infection rate: a multiple of the threshold, or a probability.", check=options.parse_beta),
]
Mu = Annotated[float, option("NUMBER", "The chance to recover in each step.", check=options.require_mu)]
Out = Annotated[Path, option("DIR", "The folder to write the report to.")]
Length = Annotated[str, choice("--length", options.LENGTHS, "What an edge adds to the length of a path.")]
Force = Annotated[bool, flag("--force", "Delete the stored network even if you attached data of your own.")]


Exact = Annotated[bool, flag("--exact", "Never estimate, however long it takes.")]
Scheduler = Annotated[str | None, option("ADDRESS", "A Dask scheduler to spread the work over.")]
NodesEncoding = Annotated[str | None, option("NAME", "The encoding of a file of nodes, such as cp1252.")]
NoWrite = Annotated[bool, flag("--no-write", "If the indicator is not stored, compute it without storing it.")]
Unweighted = Annotated[bool, flag("--unweighted", "Give every edge the weight 1.")]
DefaultWeight = Annotated[float | None, option("NUMBER", "The weight of an edge that has none.")]
InvertWeights = Annotated[bool, flag("--invert-weights", "Turn distances into strengths: 1 / weight.")]
Duplicates = Annotated[str, choice("--duplicates", options.DUPLICATE_RULES, "How to merge repeated edges.")]
Negative = Annotated[str, choice("--negative", options.NEGATIVE_RULES, "What to do with weights below 0.")]


def changed(bundle: Any) -> dict[str, Any]:
    """The options of a bundle that the user set."""
    return {name: value for name, value in asdict(bundle).items() if value != getattr(type(bundle), name)}


def spelled(name: str) -> str:
    return "--" + name.replace("_", "-")


@dataclass(frozen=True)
class Own:
    """A user's own graph: the arguments of `Subgraph`."""

    label: Annotated[str | None, option("LABEL", "Work on your own nodes of this label.", "--label")] = None
    relationship: Annotated[str | None, option("TYPE", "With --label: the relationships between them.")] = None
    weight: Annotated[str | None, option("PROPERTY", "With --label: the relationships' weight.")] = None
    id: Annotated[str | None, option("PROPERTY", "With --label: what names a node; by default its element id.")] = None
    prefix: Annotated[str, option("TEXT", "With --label: put before the properties that are written.")] = ""
    unweighted: Unweighted = False
    default_weight: DefaultWeight = None
    invert_weights: InvertWeights = False
    duplicates: Duplicates = "sum"
    negative: Negative = "error"

    def subgraph(self) -> "wcy.Subgraph":
        if self.label is None or self.relationship is None:
            raise InputError("A graph of your own needs both --label and --relationship.")
        return wcy.Subgraph(**{name: value for name, value in changed(self).items() if name != "name"})


@dataclass(frozen=True)
class Target(Own):
    """The stored graph that a command works on."""

    name: Annotated[str | None, typer.Argument(metavar="NAME", help="A network shown by `wcycle list`.")] = None

    def __post_init__(self) -> None:
        given = [spelled(name) for name in changed(self) if name != "name"]
        if self.name is not None and given:
            raise InputError(f"{given[0]} is for a graph of your own, which takes the place of NAME.")
        if self.name is None and not given:
            raise InputError("Give a NAME from `wcycle list`, or --label and --relationship for a graph of your own.")
        _ = self.graph

    @property
    def graph(self) -> "str | wcy.Subgraph":
        return self.subgraph() if self.name is None else self.name


@dataclass(frozen=True)
class Writing:
    write: Annotated[bool, flag("--write/--no-write", "With --no-write nothing is stored: for read-only accounts.")] = (
        True
    )
    overwrite: Annotated[bool, flag("--overwrite", "Replace properties that wcycle did not write.")] = False


@dataclass(frozen=True)
class Reading:
    """A file, and the arguments of `read_network`."""

    file: Annotated[str | None, typer.Argument(metavar="FILE", help="The network's file, or - for standard input.")] = (
        None
    )
    sample: Annotated[bool, flag("--sample", "Use Les Misérables in place of a file.")] = False
    input_format: Annotated[
        str | None, option("FORMAT", f"One of {', '.join(options.INPUT_FORMATS)}; by default found from the content.")
    ] = None
    sheet: Annotated[str | None, option("SHEET", "The workbook's sheet, by name or number from 1.")] = None
    source: Annotated[str | None, option("COLUMN", "The column of one end, by name or number from 1.")] = None
    target: Annotated[str | None, option("COLUMN", "The column of the other end.")] = None
    weight: Annotated[str | None, option("COLUMN", "The column or attribute of the weights.")] = None
    unweighted: Unweighted = False
    default_weight: DefaultWeight = None
    header: Annotated[bool | None, flag("--header/--no-header", "Whether the first row names the columns.")] = None
    delimiter: Annotated[str | None, option("CHARACTER", "What separates the columns.")] = None
    decimal: Annotated[str | None, option(".|,", "The decimal mark, where a weight such as 1,234 needs it.")] = None
    encoding: Annotated[str | None, option("NAME", "The file's encoding, such as cp1252.")] = None
    invert_weights: InvertWeights = False
    duplicates: Duplicates = "sum"
    negative: Negative = "error"

    @property
    def arguments(self) -> dict[str, Any]:
        """The reading options that the user set."""
        return {name: value for name, value in changed(self).items() if name not in ("file", "sample")}


@dataclass(frozen=True)
class Outbreaks:
    beta: Beta = options.DEFAULT_BETA
    mu: Mu = options.DEFAULT_MU
    seed: Seed = options.DEFAULT_SEED
    scheduler: Scheduler = None

    @property
    def arguments(self) -> dict[str, Any]:
        return {"beta": self.beta, "mu": self.mu, "rng": self.seed, "scheduler": self.scheduler}


@dataclass(frozen=True)
class Storing:
    name: Annotated[
        str | None, option("NAME", "The network's name and label; by default the file's stem.", "--name")
    ] = None
    replace: Annotated[bool, flag("--replace", "Replace a different network of that name.")] = False
    force: Force = False


@dataclass(frozen=True)
class Scoring:
    """The arguments of `Database.score`."""

    indicators: Annotated[
        list[str] | None, option("LIST", "Which to compute, such as wcycle,wd. By default all but wks.")
    ] = None
    basis: Annotated[str, choice("--basis", options.BASES, "The cycle basis of WCycle.")] = "paton"
    length: Length = "weight"
    wks_alpha: Annotated[float, option("NUMBER", "The exponent of the degree in wks.")] = 1.0
    wks_beta: Annotated[float, option("NUMBER", "The exponent of the strength in wks.")] = 1.0
    walks: Annotated[int | None, option("NUMBER", "Walks in the ensemble; by default until it settles.")] = None
    seed: Seed = options.DEFAULT_SEED
    exact: Exact = False
    scheduler: Scheduler = None

    def __post_init__(self) -> None:
        options.ScoreOptions(
            **{name: value for name, value in asdict(self).items() if name not in ("indicators", "scheduler")}
        )
        _ = self.names

    @property
    def names(self) -> list[str]:
        return options.indicator_names(",".join(self.indicators) if self.indicators else None)

    @property
    def arguments(self) -> dict[str, Any]:
        given = asdict(self)
        del given["indicators"]
        return {"rng": given.pop("seed"), **given}
