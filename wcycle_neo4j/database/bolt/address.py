"""Which server to use: the one that the user named, or else the local one."""

import os
import re
from dataclasses import dataclass, field

from wcycle_neo4j.errors import InputError
from wcycle_neo4j.server import LocalServer


@dataclass(frozen=True)
class Address:
    uri: str
    username: str
    password: str | None = field(repr=False)
    database: str | None
    local: LocalServer | None = None


def find_server(uri: str | None, username: str | None, password: str | None, database: str | None) -> Address:
    """Arguments come first, then the NEO4J_* variables. With no URI at all, the local server is started."""
    uri = uri or os.environ.get("NEO4J_URI", "").strip()
    if not uri:
        if username or password or database:
            raise InputError("A username, password or database needs a server: pass uri= or set NEO4J_URI.")
        server = LocalServer()
        running = server.start()
        return Address(running.uri, running.username, running.password, running.database, server)
    if "@" in uri:
        # The URI is not repeated here, since it seems to hold a password.
        raise InputError("NEO4J_URI must not hold credentials. Set NEO4J_USERNAME and NEO4J_PASSWORD instead.")
    if not re.fullmatch(r"(bolt|neo4j)(\+s|\+ssc)?://(\[[^]]+\]|[^\s/:]+)(:[0-9]{1,5})?/?(\?.*)?", uri):
        raise InputError(f"NEO4J_URI {uri!r} is not a Neo4j address. It looks like bolt://localhost:7687.")
    return Address(
        uri,
        username or os.environ.get("NEO4J_USERNAME") or "neo4j",
        password or os.environ.get("NEO4J_PASSWORD") or None,
        database or os.environ.get("NEO4J_DATABASE") or None,
    )
