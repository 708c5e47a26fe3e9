"""Compiles the usual kernels in a second process while the local server is downloaded and started.

That process takes only the time that others leave. It scores a small network, goes on with `select`, and ends by
itself. Nobody waits for it: a command compiles whatever it still lacks. All this happens once for an installation.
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
from wcycle_neo4j.runtime.folders import default_cache

_LOWEST_PRIORITY = 19


@contextmanager
def compiling_meanwhile() -> Iterator[None]:
    """For a block that may start the local server."""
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
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=DETACHED,
    )
    try:
        yield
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


def _give_way() -> None:
    import psutil

    with suppress(OSError, psutil.Error):
        psutil.Process().nice(getattr(psutil, "IDLE_PRIORITY_CLASS", _LOWEST_PRIORITY))
        # Linux shares the cores out between sessions first, and this process has one of its own.
        if sys.platform == "linux" and os.getsid(0) == os.getpid():
            Path("/proc/self/autogroup").write_text(str(_LOWEST_PRIORITY))


def _compile() -> None:
    import networkx as nx

    network = wcy.Network.from_networkx(nx.les_miserables_graph())
    wcy.scores(network)
    wcy.select_group(network)


if __name__ == "__main__":
    _give_way()
    _compile()
