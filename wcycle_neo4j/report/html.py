"""Tables and templates into one self-contained page."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.report.style import styles_for


def number(value: Any, digits: int = 4) -> str:
    """A cell's text: about `digits` significant digits, but a whole part is never rounded.

    >>> number(12345.6), number(0.0123456), number(-2.0), number(float("nan")), number("007")
    ('12,346', '0.01235', '−2', 'n/a', '007')
    """
    if not isinstance(value, Real) or isinstance(value, bool):
        return str(value)
    if math.isnan(value):
        return "n/a"
    whole = isinstance(value, Integral) or 10 ** (digits - 1) <= abs(float(value)) < 1e12
    text = f"{value:,.0f}" if whole else f"{value:z,.{digits}g}"
    return text.replace("-", "−")


def render(template: str, groups: Iterable[str] = (), /, **values: Any) -> str:
    """Fill a template of the `templates` folder. Every value is escaped."""
    environment = Environment(
        loader=PackageLoader("wcycle_neo4j.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = number
    environment.globals["styles"] = styles_for(groups)
    return environment.get_template(template).render(values)


def require_writable(folder: Path) -> None:
    """To fail before the long part, not after it."""
    with writing_into(folder):
        (folder / "tables").mkdir(exist_ok=True)


@contextmanager
def writing_into(folder: Path) -> Iterator[None]:
    """Make the folder, and explain any failure to write there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        reason = "it is a file, not a folder" if isinstance(error, FileExistsError) else error.strerror or error
        place = str(error.filename or folder)
        raise InputError(
            f"Cannot write the report to {place!r}: {reason}. Name another folder with {option('out')}."
        ) from error
