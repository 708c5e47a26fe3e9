"""Compiles the usual kernels in a second process while the local server is downloaded and started.

That process scores a small network, which the command may wait for. It goes on with `select` once a core is
free, and ends by itself. All this happens once for an installation.
"""

import hashlib
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path

import wcycle_neo4j as wcy
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.folders import default_cache

_MOST_SECONDS_FOR_A_CORE = 30


@contextmanager
def compiling_meanwhile(*, wait: bool = False) -> Iterator[None]:
    """For a block that may start the local server. With `wait`, it ends only once scoring is compiled."""
    from wcycle_neo4j.server import LocalServer
    from wcycle_neo4j.server.process import DETACHED

    if os.environ.get("NEO4J_URI", "").strip() or LocalServer().status() or not _is_first():
        yield
        return
    child = subprocess.Popen(
        [sys.executable, "-m", __name__],
        cwd=Path(wcy.__file__).parents[1],
        env=os.environ | {"WCYCLE_CACHE": str(default_cache())},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=DETACHED,
    )
    assert child.stdout
    try:
        with child.stdout:
            yield
            if wait:
                with progress.task("Compiling for this machine, only once"):
                    child.stdout.readline()
    except BaseException:
        child.kill()
        raise


def _is_first() -> bool:
    """Of the commands with this code and compiler. Without a writable cache, compiling ahead would be of no use."""
    package = Path(wcy.__file__).parent
    newest = max(path.stat().st_mtime for path in package.rglob("*.py"))
    name = hashlib.sha256(ascii((package, newest, sys.version, version("numba"))).encode()).hexdigest()[:16]
    try:
        (default_cache() / "kernels").mkdir(parents=True, exist_ok=True)
        (default_cache() / "kernels" / f"{name}.warmed").touch(exist_ok=False)
    except OSError:
        return False
    return True


def _compile() -> None:
    import networkx as nx
    import psutil

    network = wcy.Network.from_networkx(nx.les_miserables_graph())
    wcy.scores(network)
    with suppress(OSError):  # nobody may be waiting
        os.write(1, b"\n")
    # A low priority would not do: Linux shares the cores out between sessions first.
    for _ in range(_MOST_SECONDS_FOR_A_CORE):
        if sum(100 - busy for busy in psutil.cpu_percent(1, percpu=True)) > 120:
            break
    wcy.select_group(network)


if __name__ == "__main__":
    _compile()
