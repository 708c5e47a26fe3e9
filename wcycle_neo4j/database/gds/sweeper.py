"""Drops a projection that was interrupted while the server was still building it.

GDS notices a cancelled query only every ten seconds, and catalogues whatever it has finished by then. Nobody
should wait for that after Ctrl-C, so a small process of its own does.
"""

import json
import subprocess
import sys
import time
from dataclasses import asdict, replace

from wcycle_neo4j.database.bolt.address import Address
from wcycle_neo4j.database.bolt.connection import Connection
from wcycle_neo4j.server.process import DETACHED

_PATIENCE_SECONDS = 600
_IS_BUILDING = """
SHOW TRANSACTIONS YIELD parameters WHERE parameters.graph = $name RETURN count(*)"""


def drop_later(address: Address, name: str) -> None:
    sweeper = subprocess.Popen(
        [sys.executable, "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=DETACHED,
    )
    # Through a pipe, since it holds the password.
    assert sweeper.stdin is not None
    with sweeper.stdin as pipe:
        pipe.write(json.dumps([asdict(replace(address, local=None)), name]).encode())


def _sweep(address: Address, name: str) -> None:
    connection, deadline = Connection(address), time.monotonic() + _PATIENCE_SECONDS
    while connection.value(_IS_BUILDING, name=name) and time.monotonic() < deadline:
        time.sleep(0.5)
    connection.rows("CALL gds.graph.drop($name, false) YIELD graphName", name=name)
    connection.driver.close()


if __name__ == "__main__":
    fields, graph = json.load(sys.stdin)
    _sweep(Address(**fields), graph)
