"""A command's options by topic, the common ones first."""

from typing import Any

from typer.core import TyperCommand

from wcycle_neo4j.cli.parameters import OwnGraphOptions, Storing
from wcycle_neo4j.files import FileOptions
from wcycle_neo4j.indicators import ScoreOptions
from wcycle_neo4j.network import EdgeRules
from wcycle_neo4j.options import RunOptions, WriteOptions, settings_of
from wcycle_neo4j.spreading.models import SpreadOptions

_COMMON, _OTHER = "Options", "Storing and running"
_FEW = 10
_IN_FILES = {"weight", "name", "directed", "time"}


def _topic(option: str, is_for_files: bool) -> str:
    """The first class that declares it decides."""
    if option in _IN_FILES and is_for_files:
        return _COMMON
    if option == "weight":
        return "A graph of your own in Neo4j"
    topics = [
        (_OTHER, [*settings_of(RunOptions), *settings_of(WriteOptions), *settings_of(Storing), "force"]),
        ("Edges and weights" + " of your own graph" * (not is_for_files), settings_of(EdgeRules)),
        ("Reading the file", settings_of(FileOptions) if is_for_files else ()),
        ("A graph of your own in Neo4j", settings_of(OwnGraphOptions)),
        ("How things spread", settings_of(SpreadOptions)),
        ("Computing the scores", settings_of(ScoreOptions)),
    ]
    return next((topic for topic, options in topics if option in options), _COMMON)


class ByTopic(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        parameters = self.get_params(ctx)
        is_for_files = any(parameter.name == "file" for parameter in parameters)
        first = ["Arguments", _COMMON, "How things spread", "Computing the scores", "Reading the file"]
        sections: dict[str, list[tuple[str, str]]] = {topic: [] for topic in [*first, "A graph of your own in Neo4j"]}
        for parameter in parameters:
            if record := parameter.get_help_record(ctx):
                topic = _topic(parameter.name or "", is_for_files) if len(parameters) > _FEW else _COMMON
                sections.setdefault("Arguments" if parameter.param_type_name == "argument" else topic, []).append(
                    record
                )
        for topic in sorted(sections, key=lambda topic: topic == _OTHER):
            if sections[topic]:
                with formatter.section(topic):
                    formatter.write_dl(sections[topic])
