"""The folder of one local server: where its files lie, and what it remembers between starts."""

import json
import os
import shutil
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from wcycle_neo4j.errors import DatabaseError
from wcycle_neo4j.runtime import shared_files
from wcycle_neo4j.server.jars import Jar
from wcycle_neo4j.server.lines import DEFAULT_LINE, GDS_GROUP, LINES, Line, line_named

FORMAT_VERSION = 1
_OVERRIDES_HEADER = """\
# Your own Neo4j settings, one key=value a line. They apply from the next start, and this file is never
# rewritten. For example:
# server.memory.heap.max_size=8g
"""


@dataclass(frozen=True)
class Manifest:
    line: str
    neo4j_version: str
    # Not Neo4j's usual ports, which belong to a server that the user may start later.
    bolt_port: int = 7787
    http_port: int = 7574
    format_version: int = FORMAT_VERSION


class Home:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.manifest_file = root / "home.json"
        self.lock_file = root / "home.lock"
        self.password_file = root / "password"
        self.overrides_file = root / "overrides.conf"
        self.config_file = root / "conf" / "neo4j.conf"
        self.log_file = root / "logs" / "server.log"
        self.plugins = root / "plugins"
        self.data = root / "data"
        self.draft = self.data / "wcycle-draft"
        self.accepted = self.data / "wcycle-accepted"
        self.imports = root / "import"
        self.run = root / "run"

    def manifest(self) -> Manifest | None:
        try:
            stored = json.loads(self.manifest_file.read_bytes())
            if stored["format_version"] > FORMAT_VERSION or stored["line"] not in LINES:
                raise self._too_new()
            manifest = Manifest(**stored)
            if _numbers(manifest.neo4j_version) > _numbers(LINES[manifest.line].neo4j_version):
                raise self._too_new()
        except FileNotFoundError:
            return None
        except (ValueError, KeyError, TypeError) as error:
            raise DatabaseError(
                f"{self.manifest_file} is damaged. Restore it, or set WCYCLE_HOME to a new folder."
            ) from error
        return manifest

    def remember(self, manifest: Manifest) -> None:
        shared_files.write_private(self.manifest_file, json.dumps(asdict(manifest), indent=2).encode())

    def line(self, wanted: str | None) -> Line:
        """The home's own line. Another one would migrate its store for good, so that is refused."""
        manifest = self.manifest()
        line = line_named(wanted or (manifest.line if manifest else DEFAULT_LINE))
        if manifest and manifest.line != line.name:
            raise DatabaseError(
                f"The data in {self.root} belongs to Neo4j {manifest.line}, not {line.name}.\n"
                "Unset WCYCLE_SERVER_LINE, or set WCYCLE_HOME to another folder."
            )
        return line

    def create(self, line: Line) -> Manifest:
        """Make whatever is missing of the home."""
        manifest = self.manifest()
        if manifest is None:
            folders = (self.config_file.parent, self.data, self.plugins)
            if taken := [path.name for path in (*folders, self.password_file) if path.exists()]:
                raise DatabaseError(
                    f"{self.root} holds {taken[0]!r}, but is not the home of a local server.\n"
                    "Set WCYCLE_HOME to a new or empty folder."
                )
            manifest = Manifest(line.name, line.neo4j_version)
            self.remember(manifest)
        for folder in (self.config_file.parent, self.log_file.parent, self.plugins, self.data, self.imports, self.run):
            folder.mkdir(mode=0o700, exist_ok=True)
        if not self.overrides_file.exists():
            self.overrides_file.write_text(_OVERRIDES_HEADER, encoding="utf-8")
        return manifest

    def password(self) -> str:
        try:
            return self.password_file.read_text(encoding="utf-8").strip()
        except FileNotFoundError:
            raise DatabaseError(
                f"The local server's password is missing from {self.password_file}.\n"
                "Restore that file, or set WCYCLE_HOME to a new folder."
            ) from None

    def install_gds(self, jars: Sequence[Jar], cache: Path) -> None:
        """Neo4j looks for procedures only in plugins/. Jars that the user put there stay."""
        for stale in self.plugins.glob(f"{GDS_GROUP}--*.jar"):
            stale.unlink()
        for jar in jars:
            plugin = self.plugins / f"{GDS_GROUP}--{jar.name}"
            try:
                os.link(jar.path(cache), plugin)
            except OSError:
                shutil.copyfile(jar.path(cache), plugin)

    def _too_new(self) -> DatabaseError:
        return DatabaseError(
            f"{self.root} was last used by a newer wcycle-neo4j.\n"
            "Upgrade the package, or set WCYCLE_HOME to another folder."
        )


def _numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".")]
