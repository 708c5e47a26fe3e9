"""Launches the server's process, knows it again later, and ends it and no other."""

import json
import secrets
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import psutil

from wcycle_neo4j.errors import DatabaseError
from wcycle_neo4j.runtime import shared_files
from wcycle_neo4j.server import java
from wcycle_neo4j.server.home import Home

# Windows ignores `start_new_session`. These flags keep a child from the terminal's Ctrl-C there.
DETACHED = 0
if sys.platform == "win32":
    DETACHED = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW


@dataclass(frozen=True)
class Launch:
    """One start of the server. It is on disk before the process exists, so no process goes untracked."""

    marker: str
    bolt_port: int
    http_port: int
    version: str
    pid: int | None = None
    created: float | None = None
    ready: bool = False


def argument_file(home: Home) -> Path:
    return home.run / "server.args"


def admin_argument_file(home: Home) -> Path:
    return home.run / "admin.args"


def _launch_file(home: Home) -> Path:
    return home.run / "server.json"


def record(home: Home, launch: Launch) -> None:
    shared_files.write_private(_launch_file(home), json.dumps(asdict(launch)).encode())


def spawn(home: Home, command: list[str], bolt_port: int, http_port: int, version: str) -> Launch:
    launch = Launch(f"-Dwcycle.launch={secrets.token_hex(8)}", bolt_port, http_port, version)
    record(home, launch)
    if home.log_file.exists():
        shared_files.move(home.log_file, home.log_file.with_suffix(".previous.log"))
    # Away from the terminal, so that neither Ctrl-C nor closing it reaches the server.
    with home.log_file.open("wb") as log:
        child = subprocess.Popen(
            [command[0], launch.marker, *command[1:]],
            cwd=home.root,
            env=java.environment(home.root),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            creationflags=DETACHED,
        )
    launch = replace(launch, pid=child.pid, created=psutil.Process(child.pid).create_time())
    # A long-lived client, such as a notebook, would otherwise keep the ended server as a zombie.
    threading.Thread(target=child.wait, daemon=True).start()
    record(home, launch)
    return launch


def find(home: Home) -> Launch | None:
    """The launch whose process is alive, if there is one."""
    try:
        launch = Launch(**json.loads(_launch_file(home).read_bytes()))
    except (FileNotFoundError, NotADirectoryError, ValueError, TypeError):
        return None
    if _process(home, launch):
        return launch
    # The client died before it could note the id, or a change of the clock has shifted the creation time.
    for candidate in psutil.process_iter():
        with suppress(psutil.Error):
            if _carries_marks(candidate, home, launch):
                return replace(launch, pid=candidate.pid, created=psutil.Process(candidate.pid).create_time())
    return None


def end(home: Home, launch: Launch, patience: float) -> None:
    """Ask the process to shut down, and kill it after `patience` seconds."""
    if server := _process(home, launch):
        with suppress(OSError):  # a full disk must not keep the server from stopping
            record(home, replace(launch, ready=False))
        with suppress(psutil.NoSuchProcess):
            server.terminate()
            if not _ends_within(server, patience):
                server.kill()
                if not _ends_within(server, 30):
                    raise DatabaseError(f"The local server, process {launch.pid}, does not end.")
    _launch_file(home).unlink(missing_ok=True)


def kill_child(argument_file: Path) -> None:
    """End our child that runs this file, even if Ctrl-C came before `subprocess` had hold of it."""
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if f"@{argument_file}" in child.cmdline():
                child.kill()
                child.wait(30)


def kill_orphan(argument_file: Path) -> None:
    """End what still runs this file after its client was killed. Only for the holder of the home's lock."""
    for candidate in psutil.process_iter():
        with suppress(psutil.Error):
            if candidate.cmdline()[1:] == [f"@{argument_file}"]:
                candidate.kill()
                _ends_within(candidate, 30)
    argument_file.unlink(missing_ok=True)


def _process(home: Home, launch: Launch) -> psutil.Process | None:
    if launch.pid is not None:
        with suppress(psutil.Error):
            process = psutil.Process(launch.pid)
            if process.create_time() == launch.created and _carries_marks(process, home, launch):
                return process
    return None


def _carries_marks(process: psutil.Process, home: Home, launch: Launch) -> bool:
    # The path keeps a copy of the home from claiming the server of the original.
    return bool(process.cmdline()[1:] == [launch.marker, f"@{argument_file(home)}"])


def _ends_within(process: psutil.Process, seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    # In a container without an init process nobody collects the zombie. It holds its files and ports until
    # its last thread is gone.
    while process.is_running() and (process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True
