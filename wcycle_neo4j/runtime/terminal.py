"""Shows running tasks on standard error: bars on a terminal, an occasional plain line in a log."""

import re
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.notebook import in_notebook

_QUIET_SECONDS = 0.7
_FIRST_LINE_SECONDS = 2.0
_SECONDS_BETWEEN_LINES = 10.0
_CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_showing = threading.Lock()


def printable(text: str) -> str:
    """Spell out control characters, so that users' text cannot steer the terminal."""
    return _CONTROL_CHARACTERS.sub(lambda match: match.group().encode("unicode_escape").decode(), text)


@contextmanager
def progress_shown() -> Iterator[None]:
    """Show the tasks that run inside the block. Blocks may nest; the outermost one draws."""
    if sys.stderr is None or in_notebook() or not _showing.acquire(blocking=False):
        yield
        return
    finished = threading.Event()
    watcher = threading.Thread(
        target=_draw_bars if sys.stderr.isatty() else _print_lines, args=(finished,), daemon=True
    )
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
        _showing.release()


def _older_than(seconds: float) -> list[progress.Task]:
    return [step for step in list(progress.running) if time.monotonic() - step.started > seconds]


def _print_lines(finished: threading.Event) -> None:
    announced, announced_at, printed = None, 0.0, set()
    while not finished.wait(0.2):
        for step in _older_than(_FIRST_LINE_SECONDS)[-1:]:
            percent = int(100 * min(step.done / step.total, 1)) if step.total else 0
            line = f"{printable(step.description)} ..." + f" {percent}%" * (percent > 0)
            pause = _SECONDS_BETWEEN_LINES if step is announced else _FIRST_LINE_SECONDS
            if line not in printed and time.monotonic() - announced_at > pause:
                print(line, file=sys.stderr, flush=True)
                printed.add(line)
                announced, announced_at = step, time.monotonic()


def _draw_bars(finished: threading.Event) -> None:
    while not finished.wait(0.1):
        if _older_than(_QUIET_SECONDS):
            _draw_until_idle(finished)


def _draw_until_idle(finished: threading.Event) -> None:
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    with Live(console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False) as live:
        while (steps := _older_than(_QUIET_SECONDS)) and not finished.is_set():
            bars = Table.grid(padding=(0, 1))
            for step in steps:
                bars.add_row(
                    Text(printable(step.description)),
                    ProgressBar(total=step.total, completed=step.done, width=24),
                    f"{time.monotonic() - step.started:.0f} s",
                )
            live.update(bars, refresh=True)
            finished.wait(0.1)
