"""Expected failures. Each message names the cause, the place and what to do."""

import difflib
from collections.abc import Iterable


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
    nearest = difflib.get_close_matches(str(name), choices, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return InputError(f"Unknown {kind} {name!r}.{hint} Available: {listing(choices)}.")


def counted(count: int, noun: str) -> str:
    """'1 edge', '2,000 edges'."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
