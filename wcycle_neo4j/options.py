"""How an option is declared: once, as a field. Python's signatures, docstrings and the command line follow from it.

Modules that declare options are light to import, since `--help` needs them.
"""

import functools
import inspect
import math
import pkgutil
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, fields, make_dataclass
from fractions import Fraction
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

from wcycle_neo4j import errors
from wcycle_neo4j.errors import InputError, flags_of, option, shell_line, unknown

if TYPE_CHECKING:
    from distributed import Client
    from numpy.random import Generator

DEFAULT_TOP = "3%"
Function = TypeVar("Function", bound=Callable[..., Any])


class Setting(NamedTuple):
    """`text` is the help, and `more` goes on from it in docstrings. `check` takes the option's name and its value."""

    text: str
    metavar: str = ""
    choices: Sequence[str] = ()
    check: Callable[[str, Any], object] | None = None
    more: str = ""
    typed_as: Any = None  # on the command line, where that differs from the field's type


class Default(str):
    """A default that can be told from the same word given on purpose, which must win over a recorded option."""


def setting(default: Any, text: str, metavar: str = "", **details: Any) -> Any:
    return field(default=default, metadata={"setting": Setting(text, metavar, **details)})


def settings_of(options: Any) -> dict[str, Setting]:
    return {entry.name: entry.metadata["setting"] for entry in fields(options) if entry.metadata}


@dataclass(frozen=True, kw_only=True)
class Options:
    """Options that go together. They are checked when they are given, before any work starts."""

    def __post_init__(self) -> None:
        for name, declared in settings_of(self).items():
            value = getattr(self, name)
            if value is not None or getattr(type(self), name) is not None:
                if declared.choices:
                    require_choice(option(name), value, declared.choices)
                if declared.check:
                    declared.check(name, value)


def given(options: Options) -> dict[str, Any]:
    """Those that differ from their defaults, or were given in place of a `Default`."""
    values = {name: getattr(options, name) for name in inspect.signature(type(options)).parameters}
    defaults = {name: getattr(type(options), name, None) for name in values}
    return {
        name: value
        for name, value in values.items()
        if value != defaults[name] or (isinstance(defaults[name], Default) and not isinstance(value, Default))
    }


def joined(*kinds: type[Options]) -> Any:
    """A class with the options of all these."""
    leaves = [kind for kind in dict.fromkeys(kinds) if not any(kind in other.__mro__[1:] for other in kinds)]
    return make_dataclass("Options", [], bases=tuple(leaves), frozen=True, kw_only=True)


def loaded(package: str, reference: str) -> Any:
    """What a registry names as "module:name". It is imported only now, since it brings numba."""
    return pkgutil.resolve_name(f"{package}.{reference}")


def accepts(options: type[Options]) -> Callable[[Function], Function]:
    """Spell out a function's `**options`, in its signature and in place of its docstring's line `**options`."""

    def spelled_out(function: Any) -> Any:
        if not inspect.isclass(function):
            function = _refusing_others(function, options)
        signature, described = inspect.signature(function), settings_of(options)
        inherited = described if inspect.isclass(function) else ()
        own = {name: p for name, p in signature.parameters.items() if p.kind != p.VAR_KEYWORD and name not in inherited}
        added = [
            p for name, p in inspect.signature(options).parameters.items() if name in described and name not in own
        ]
        function.__signature__ = signature.replace(parameters=[*own.values(), *added])
        entries = "\n".join(_docstring_entry(parameter, described[parameter.name]) for parameter in added)
        function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("**options", entries)
        return function

    return spelled_out


def _refusing_others(function: Callable[..., Any], options: type[Options]) -> Callable[..., Any]:
    """So that Python's usual error names the function that was called."""
    known = {*inspect.signature(function).parameters, *inspect.signature(options).parameters}

    @functools.wraps(function)
    def checked(*arguments: Any, **named: Any) -> Any:
        for name in named.keys() - known:
            raise TypeError(f"{function.__qualname__}() got an unexpected keyword argument {name!r}")
        return function(*arguments, **named)

    return checked


def _docstring_entry(parameter: inspect.Parameter, declared: Setting) -> str:
    kind = re.sub(r"\w+\.|<class '|'>| \| None", "", str(parameter.annotation)).replace(" | ", " or ")
    kind = "{" + ", ".join(map(repr, declared.choices)) + "}" if declared.choices else kind
    default = "optional" if parameter.default is None else f"default {parameter.default!r}"
    text = textwrap.fill(f"{declared.text} {declared.more}", 100, initial_indent="    ", subsequent_indent="    ")
    return f"{parameter.name} : {kind}, {default}\n{text}"


def require_choice(kind: str, value: object, choices: Iterable[str]) -> None:
    if value not in list(choices):
        raise unknown(kind, value, choices)


def is_number(value: object) -> bool:
    """A finite real number; True and False are not."""
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def number_that_is(meaning: str, is_allowed: Callable[[float], bool]) -> Callable[[str, Any], None]:
    def check(name: str, value: Any) -> None:
        if not is_number(value) or not is_allowed(value):
            raise InputError(f"{option(name)} must be {meaning}, not {value!r}.")

    return check


def count_from(least: int) -> Callable[[str, Any], None]:
    return number_that_is(
        f"a whole number of at least {least}", lambda value: isinstance(value, Integral) and value >= least
    )


def is_flag(name: str, value: Any) -> None:
    """Text such as 'no' would count as true."""
    if isinstance(value, str) or value not in (True, False):
        raise InputError(f"{option(name)} must be True or False, not {value!r}.")


not_negative = number_that_is("a number of 0 or more", lambda value: value >= 0)


def parse_top(top: int | str) -> int | Fraction:
    """A count as an int, or a share of the nodes as an exact Fraction."""
    text = str(top).strip().lower()
    if text == "all":
        return Fraction(1)
    if re.fullmatch(r"[0-9]{1,18}", text) and int(text) > 0:
        return int(text)
    percent = re.fullmatch(r"([0-9]{1,18}(?:\.[0-9]{0,30})?|\.[0-9]{1,30}) ?%", text)
    if percent and 0 < Fraction(percent[1]) <= 100:
        return Fraction(percent[1]) / 100
    raise InputError(
        f"{option('top')} {top!r} is no group size. Give a count from 1 (10), a share above 0% and up to 100% (3%), "
        "or all."
    )


def group_size(top: int | str, node_count: int) -> int:
    """How many nodes `top` stands for: a share is rounded up, and a count is capped at all nodes."""
    size = parse_top(top)
    return min(size, node_count) if isinstance(size, int) else math.ceil(size * node_count)


def suggested(command: str, graph: "str | Options", **options: object) -> str:
    """A whole command on a stored graph, or the call of a `Database`, that the user can copy."""
    if not errors.on_command_line:
        arguments = "".join(f", {name}={value!r}" for name, value in options.items())
        return f"db.{command + '_group' * (command in ('select', 'protect'))}({graph!r}{arguments})"
    if isinstance(graph, Options):
        return shell_line(["wcycle", command, *flags_of(given(graph) | options)])
    words = [*flags_of(options), "--", graph] if graph.startswith("-") else [graph, *flags_of(options)]
    return shell_line(["wcycle", command, *words])


def top_setting(default: str | None, text: str = "The size of the group: a share or a count; by default 3%.") -> Any:
    return setting(default, text, "3%|10|all", check=lambda _, top: parse_top(top), typed_as=str | None)


@dataclass(frozen=True, kw_only=True)
class RunOptions(Options):
    rng: "int | Generator | None" = setting(
        1,
        "The same seed gives the same result.",
        "NUMBER",
        more="None takes fresh entropy, and a Generator is advanced.",
        typed_as=int,
    )
    scheduler: "str | Client | None" = setting(
        None, "A Dask scheduler to spread the work over.", "ADDRESS", typed_as=str | None
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if type(self.rng) is not int or self.rng < 0:
            from wcycle_neo4j.runtime.randomness import seed_from

            object.__setattr__(self, "rng", seed_from(self.rng))

    @property
    def seed(self) -> int:
        return cast(int, self.rng)


@dataclass(frozen=True, kw_only=True)
class WriteOptions(Options):
    write: bool = setting(True, "Whether to store the result; a read-only account cannot.")
    overwrite: bool = setting(False, "Replace properties that wcycle did not write.")


@dataclass(frozen=True, kw_only=True)
class ShowOptions(Options):
    show: Sequence[str] = setting(
        (),
        "Node properties to put beside the ids, such as name,role.",
        "PROPERTY,...",
        more="Several can be given as a list, or as text with commas.",
        typed_as=list[str] | None,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "show", property_names(self.show))


def property_names(names: str | Iterable[str] | None) -> tuple[str, ...]:
    """Each once, from a list or from text such as 'name,role'."""
    parts = ",".join([names] if isinstance(names, str) else map(str, names or ())).split(",")
    return tuple(dict.fromkeys(filter(None, map(str.strip, parts))))
