"""Time and peak memory of a piece of work."""

import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any, NamedTuple

import psutil


class Measured(NamedTuple):
    result: Any
    seconds: float
    megabytes: float


class _Peak(threading.Thread):
    """Samples a process's resident memory."""

    def __init__(self, process):
        super().__init__(daemon=True)
        self.process, self.finished = process, threading.Event()
        self.bytes = process.memory_info().rss

    def run(self):
        with suppress(psutil.Error):
            while not self.finished.wait(0.02):
                self.bytes = max(self.bytes, self.process.memory_info().rss)


def measure(work, repeat=1):
    """The best of `repeat` runs, and how far this process's memory rose. Repeated work is warmed up first."""
    if repeat > 1:
        work()
    peak = _Peak(psutil.Process())
    before, times = peak.bytes, []
    peak.start()
    for _ in range(repeat):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    peak.finished.set()
    return Measured(result, min(times), (max(peak.bytes, peak.process.memory_info().rss) - before) / 1e6)


def measure_python(*arguments, env=None):
    """A whole Python process: its standard output, its time and its peak memory."""
    started = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=env
    ) as child:
        peak = _Peak(psutil.Process(child.pid))
        peak.start()
        output, notices = child.communicate()
    peak.finished.set()
    require(child.returncode == 0, notices)
    return Measured(output, time.perf_counter() - started, peak.bytes / 1e6)


def require(agrees, what):
    """A time means nothing if the answer is wrong."""
    if not agrees:
        raise SystemExit(f"The check failed: {what}")


def side_by_side(ours, peer):
    return {
        "ours s": ours.seconds,
        "peer s": peer.seconds,
        "times faster": peer.seconds / ours.seconds,
        "ours MB": round(ours.megabytes),
        "peer MB": round(peer.megabytes),
    }
