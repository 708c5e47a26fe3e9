"""Expected failures. Each message names the cause, the place and what to do, in the user's own terms."""

import difflib
import os
import shlex
import subprocess
from collections.abc import Iterable, Mapping

# Set by the `wcycle` command, so that messages name its options and not Python's parameters.
on_command_line = False


class WCycleError(Exception):
    """Base of every failure that this package reports on purpose."""


class InputError(WCycleError, ValueError):
    """A file, a graph, a name or an option cannot be used as given."""


class DatabaseError(WCycleError):
    """Neo4j cannot be started or reached, or refused the work."""


def listing(names: Iterable[object], limit: int = 20) -> str:
    """Names for a message, quoted so that spaces and control characters show."""
    quoted = [repr(name) for name in names]
    rest = f" and {len(quoted) - limit:,} more" if len(quoted) > limit else ""
    return (", ".join(quoted[:limit]) + rest) or "none"


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among those known, with the nearest one suggested."""
    choices = list(known)
    folded = {str(choice).casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(str(name).casefold(), folded, n=1)
    hint = f" Did you mean {folded[nearest[0]]!r}?" if nearest else ""
    return InputError(f"Unknown {kind} {name!r}.{hint} Available: {listing(choices)}.")


def counted(count: int, noun: str) -> str:
    """'1 edge', '2,000 edges'."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def amount(nodes: float) -> str:
    """A mean number of nodes: '2.35', '51.4', '1,208'."""
    return f"{nodes:,.{2 if nodes < 10 else 1 if nodes < 1000 else 0}f}"


def flag_of(parameter: str) -> str:
    return "--" + {"rng": "seed", "no_directed": "undirected"}.get(parameter, parameter).replace("_", "-")


def flags_of(parameters: Mapping[str, object]) -> list[str]:
    """Keyword arguments as the words of a command line."""
    words = []
    for name, value in parameters.items():
        if isinstance(value, bool):
            words.append(flag_of(name if value else f"no_{name}"))
        elif value is not None:
            for item in value if isinstance(value, list | tuple) else [value]:
                words += [flag_of(name), str(item)]
    return words


def shell_line(words: list[str]) -> str:
    """Quoted, so that users' text stays text in their shell."""
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def option(name: str, value: object = None) -> str:
    """A parameter for a message, as the user would type it: --negative drop, or `negative='drop'`."""
    if on_command_line:
        return flag_of(name) if value is None else shell_line(flags_of({name: value}))
    return f"`{name}`" if value is None else f"`{name}={value!r}`"


def spelled(options: Mapping[str, object]) -> str:
    return " ".join(option(name, value) for name, value in options.items())
