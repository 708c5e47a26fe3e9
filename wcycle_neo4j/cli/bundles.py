"""Lets commands take whole classes of options: a dataclass parameter stands for all of its fields."""

import functools
import inspect
from collections.abc import Callable, Iterator
from dataclasses import is_dataclass
from typing import Annotated, Any, get_origin

import typer

from wcycle_neo4j.errors import flag_of
from wcycle_neo4j.options import Default, settings_of


def _typed_parameters(bundle: Any) -> Iterator[inspect.Parameter]:
    """The fields of a dataclass as Typer must see them."""
    settings = settings_of(bundle)
    for name, parameter in inspect.signature(bundle).parameters.items():
        if declared := settings.get(name):
            kind, default, names = declared.typed_as or parameter.annotation, parameter.default, flag_of(name)
            if kind in (bool, bool | None) and default is not False:
                names += "/" + flag_of(f"no_{name}")
            described = typer.Option(names, metavar="|".join(declared.choices) or declared.metavar, help=declared.text)
            yield parameter.replace(
                annotation=Annotated[kind, described],
                default=None if default == () or isinstance(default, Default) else default,
            )
        elif get_origin(parameter.annotation) is Annotated:
            yield parameter


def with_bundles(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer must see it, with each dataclass parameter spread out."""
    parameters: dict[str, inspect.Parameter] = {}
    bundles: dict[str, tuple[Any, list[inspect.Parameter]]] = {}
    own = inspect.signature(command).parameters
    for name, parameter in own.items():
        if is_dataclass(parameter.annotation):
            bundles[name] = parameter.annotation, list(_typed_parameters(parameter.annotation))
        # Bundles may share an option, and then each gets its value.
        for typed in bundles[name][1] if name in bundles else [parameter]:
            parameters.setdefault(typed.name, typed)

    @functools.wraps(command)
    def spread_out(**values: Any) -> None:
        bundled = {
            name: bundle(**{p.name: values[p.name] for p in typed if values[p.name] is not None})
            for name, (bundle, typed) in bundles.items()
        }
        command(**{name: values[name] for name in own if name not in bundles}, **bundled)

    keywords = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in parameters.values()]
    spread_out.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    spread_out.__annotations__ = {parameter.name: parameter.annotation for parameter in keywords}
    return spread_out
