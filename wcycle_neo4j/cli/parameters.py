"""Options that several commands share. Each is checked before any work starts."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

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


@dataclass(frozen=True)
class Target:
    """The stored network that a command works on."""

    name: Annotated[str, typer.Argument(metavar="NAME", help="A network shown by `wcycle list`.")]

    @property
    def graph(self) -> str:
        return self.name


@dataclass(frozen=True)
class Reading:
    """A file, and the arguments of `read_network`."""

    file: Annotated[str | None, typer.Argument(metavar="FILE", help="The network's file.")] = None
    sample: Annotated[bool, flag("--sample", "Use Les Misérables in place of a file.")] = False
    source: Annotated[str | None, option("COLUMN", "The column of one end, by name or number from 1.")] = None
    target: Annotated[str | None, option("COLUMN", "The column of the other end.")] = None
    weight: Annotated[str | None, option("COLUMN", "The column or attribute of the weights.")] = None
    unweighted: Annotated[bool, flag("--unweighted", "Give every edge the weight 1.")] = False
    default_weight: Annotated[float | None, option("NUMBER", "The weight of an edge that has none.")] = None
    header: Annotated[bool | None, flag("--header/--no-header", "Whether the first row names the columns.")] = None
    delimiter: Annotated[str | None, option("CHARACTER", "What separates the columns.")] = None
    decimal: Annotated[str | None, option(".|,", "The decimal mark, where a weight such as 1,234 needs it.")] = None
    encoding: Annotated[str | None, option("NAME", "The file's encoding, such as cp1252.")] = None
    invert_weights: Annotated[bool, flag("--invert-weights", "Turn distances into strengths: 1 / weight.")] = False
    duplicates: Annotated[str, choice("--duplicates", options.DUPLICATE_RULES, "How to merge repeats.")] = "sum"
    negative: Annotated[str, choice("--negative", options.NEGATIVE_RULES, "What to do below 0.")] = "error"

    def __post_init__(self) -> None:
        if self.sample == (self.file is not None):
            raise InputError("Give either a FILE or --sample.")
        if self.sample and self.arguments:
            raise InputError(f"--{next(iter(self.arguments)).replace('_', '-')} is for a FILE, not for --sample.")

    @property
    def arguments(self) -> dict[str, Any]:
        """The reading options that the user set."""
        given = {name: value for name, value in asdict(self).items() if value != getattr(Reading, name)}
        return {name: value for name, value in given.items() if name not in ("file", "sample")}


@dataclass(frozen=True)
class Outbreaks:
    beta: Beta = options.DEFAULT_BETA
    mu: Mu = options.DEFAULT_MU
    seed: Seed = options.DEFAULT_SEED

    @property
    def arguments(self) -> dict[str, Any]:
        return {"beta": self.beta, "mu": self.mu, "rng": self.seed}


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

    def __post_init__(self) -> None:
        options.ScoreOptions(**{name: value for name, value in asdict(self).items() if name != "indicators"})
        _ = self.names

    @property
    def names(self) -> list[str]:
        return options.indicator_names(",".join(self.indicators) if self.indicators else None)

    @property
    def arguments(self) -> dict[str, Any]:
        given = asdict(self)
        del given["indicators"]
        return {"rng": given.pop("seed"), **given}
