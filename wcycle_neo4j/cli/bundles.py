"""Lets commands share a set of options: a dataclass parameter stands for all of its fields."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any


def with_bundles(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer must see it, with each dataclass parameter spread out."""
    parameters: dict[str, inspect.Parameter] = {}
    bundles: dict[str, Any] = {}
    own = inspect.signature(command).parameters
    for name, parameter in own.items():
        if is_dataclass(parameter.annotation):
            bundles[name] = parameter.annotation
        # Bundles may share an option, and then each gets its value.
        for field in inspect.signature(bundles[name]).parameters.values() if name in bundles else [parameter]:
            parameters.setdefault(field.name, field)

    @functools.wraps(command)
    def spread_out(**values: Any) -> None:
        bundled = {
            name: bundle(**{field: values[field] for field in inspect.signature(bundle).parameters})
            for name, bundle in bundles.items()
        }
        command(**{name: values[name] for name in own if name not in bundles}, **bundled)

    keywords = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in parameters.values()]
    spread_out.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    spread_out.__annotations__ = {parameter.name: parameter.annotation for parameter in keywords}
    return spread_out
