"""Runs the `wcycle` command in a process of its own, forked from one that has imported the libraries already.

That saves over a second for each of some hundred commands. Our own package is imported anew each time.
"""

import multiprocessing.forkserver
import os
import runpy
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from unittest import mock

CAN_FORK = sys.platform == "linux"


def _command(arguments, variables, folder, streams):
    os.environ.clear()
    os.environ.update(variables)
    os.chdir(folder)
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        os.dup2(os.open(Path(streams, name), os.O_RDWR | os.O_CREAT), number)
    sys.argv = ["wcycle", *arguments]
    runpy.run_module("wcycle_neo4j", run_name="__main__")


@cache
def _fork_server():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["preloaded"])
    # The server does not take over `sys.path` before it preloads.
    with mock.patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parent)):
        multiprocessing.forkserver.ensure_running()
    return context


def run_forked(arguments, variables, timeout):
    with tempfile.TemporaryDirectory() as streams:
        child = _fork_server().Process(target=_command, args=(arguments, variables, Path.cwd(), streams))
        child.start()
        child.join(timeout)
        child.kill()
        output = [Path(streams, name).read_text(encoding="utf-8") for name in ("stdout", "stderr")]
    return subprocess.CompletedProcess(arguments, child.exitcode, *output)
