"""Lets commands share a set of options: a dataclass parameter stands for all of its fields."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any


def with_bundles(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer must see it, with each dataclass parameter spread out."""
    parameters: list[inspect.Parameter] = []
    bundles: dict[str, Any] = {}
    for name, parameter in inspect.signature(command).parameters.items():
        if is_dataclass(parameter.annotation):
            bundles[name] = parameter.annotation
            parameters += inspect.signature(bundles[name]).parameters.values()
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def spread_out(**values: Any) -> None:
        bundled = {
            name: bundle(**{field: values.pop(field) for field in inspect.signature(bundle).parameters})
            for name, bundle in bundles.items()
        }
        command(**values, **bundled)

    keywords = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in parameters]
    spread_out.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    spread_out.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return spread_out
