"""The server's settings: ours, then the user's on top, written out as neo4j.conf."""

import socket
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from wcycle_neo4j.errors import DatabaseError
from wcycle_neo4j.runtime import shared_files
from wcycle_neo4j.runtime.memory import total_memory
from wcycle_neo4j.server import sizes
from wcycle_neo4j.server.lines import Line

LOOPBACK = "127.0.0.1"
DATABASE = "neo4j"
_JVM_OPTION = "server.jvm.additional"
_DEFAULTS = {
    "server.default_listen_address": LOOPBACK,
    "server.default_advertised_address": LOOPBACK,
    "dbms.security.auth_enabled": "true",
    "dbms.security.procedures.unrestricted": "gds.*",
    # As in Neo4j's own packages: LOAD CSV reads file:/// from this folder, and from no other.
    "server.directories.import": "import",
    # No usage reports, from the server or from its clients.
    "dbms.usage_report.enabled": "false",
    "server.bolt.telemetry.enabled": "false",
    "client.allow_telemetry": "false",
    # Neo4j's defaults reserve 256 MB for each database and keep 2 GB of old transactions.
    "db.tx_log.preallocate": "false",
    "db.store.files.preallocate": "false",
    "db.tx_log.rotation.size": "32m",
    "db.tx_log.rotation.retention_policy": "keep_none",
    # By default every stop idles for 10 s in case a client has more to say.
    "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",
}


@dataclass(frozen=True)
class Config:
    settings: Mapping[str, str]
    extra_jvm_options: tuple[str, ...]

    def port(self, connector: str) -> int:
        return _port(self.settings, connector)

    def jvm_options(self) -> list[str]:
        """Neo4j leaves the heap and `server.jvm.additional` to whatever launches it."""
        heap = sizes.parse_size(self.settings[sizes.HEAP], sizes.HEAP)
        initial = sizes.parse_size(self.settings.get(sizes.INITIAL_HEAP, "256m"), sizes.INITIAL_HEAP)
        return [f"-Xms{min(initial, heap) // 1024}k", f"-Xmx{heap // 1024}k", *self.extra_jvm_options]

    def write(self, path: Path) -> None:
        rows = [f"{key}={value}" for key, value in self.settings.items()]
        header = "# Rewritten at every start. Your own settings belong in ../overrides.conf."
        shared_files.write_private(path, "\n".join([header, *rows, ""]).encode())


def configure(line: Line, ports: Iterable[int], overrides_file: Path, settings: Mapping[str, str]) -> Config:
    """Later sources win: our defaults, the overrides file, the environment, the caller's settings.

    `ports` are the preferred ones for Bolt and HTTP.
    """
    bolt, http = free_ports(ports)
    merged = {
        **_DEFAULTS,
        **line.settings,
        **sizes.default_sizes(total_memory()),
        "server.bolt.listen_address": f"{LOOPBACK}:{bolt}",
        "server.http.listen_address": f"{LOOPBACK}:{http}",
    }
    jvm_options = []
    for key, value in [*_read(overrides_file), *sizes.sizes_from_environment().items(), *settings.items()]:
        if key == _JVM_OPTION:  # the one setting that may repeat
            jvm_options.append(value)
        else:
            merged[key] = value
    for connector in ("bolt", "http"):
        merged.setdefault(f"server.{connector}.advertised_address", f":{_port(merged, connector)}")
    return Config(merged, tuple(jvm_options))


def free_ports(preferred: Iterable[int]) -> list[int]:
    """Each preferred port if it is free, else one that the system picks, as it does for 0."""
    ports = []
    with ExitStack() as held:
        for port in preferred:
            try:
                listener = socket.create_server((LOOPBACK, port))
            except OSError:
                listener = socket.create_server((LOOPBACK, 0))
            ports.append(held.enter_context(listener).getsockname()[1])
    return ports


def _port(settings: Mapping[str, str], connector: str) -> int:
    key = f"server.{connector}.listen_address"
    port = settings[key].rpartition(":")[2]
    if not (port.isdecimal() and 0 < int(port) < 2**16):
        raise DatabaseError(f"{key} is {settings[key]!r}, but must end in a port, as in {LOOPBACK}:7800.")
    return int(port)


def _read(path: Path) -> list[tuple[str, str]]:
    entries = []
    for number, row in enumerate(path.read_text(encoding="utf-8-sig", errors="replace").splitlines(), 1):
        if row.strip() and not row.lstrip().startswith("#"):
            key, equals, value = row.partition("=")
            if not (equals and key.strip()):
                raise DatabaseError(f"Line {number} of {path} is not of the form key=value.")
            entries.append((key.strip(), value.strip()))
    return entries
