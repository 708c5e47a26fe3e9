"""The releases of Neo4j that the local server can run, each with the GDS that matches it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from wcycle_neo4j.errors import unknown

GDS_GROUP = "org.neo4j.gds"
DEFAULT_LINE = "5.26"
_GDS_ARTIFACTS = ("proc", "opengds-extension", "proc-sysinfo", "open-model-catalog")


@dataclass(frozen=True)
class Line:
    """After changing a version here, remake the lock with scripts/lock_jars.py."""

    name: str
    neo4j_version: str
    gds_version: str
    browser_version: str
    gds_artifacts: tuple[str, ...]
    main_class: str
    settings: Mapping[str, str] = field(default_factory=dict)

    @property
    def lock_file(self) -> Path:
        return Path(__file__).with_name("locks") / f"{self.name}.txt"


LINES = {
    line.name: line
    for line in (
        Line(
            name="5.26",
            neo4j_version="5.26.30",
            gds_version="2.13.9",
            browser_version="5.24.0",
            gds_artifacts=(*_GDS_ARTIFACTS, "open-write-services"),
            main_class="org.neo4j.server.CommunityEntryPoint",
        ),
        Line(
            name="2026.01",
            neo4j_version="2026.01.4",
            gds_version="2.26.0",
            browser_version="5.24.0",
            gds_artifacts=_GDS_ARTIFACTS,
            main_class="org.neo4j.server.Neo4jCommunity",
            settings={"dbms.fleet_manager.enabled": "false"},
        ),
    )
}


def line_named(name: str) -> Line:
    if name not in LINES:
        raise unknown("server line", name, LINES)
    return LINES[name]
