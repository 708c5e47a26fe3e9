"""Notices and progress, reported without knowing who is looking.

Notices go to the logger `wcycle_neo4j`: a warning is something that a script's author should see too,
an info is running commentary for the command line.
"""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field

from wcycle_neo4j.runtime.notebook import bars_shown, in_notebook

log = logging.getLogger("wcycle_neo4j")


@dataclass(eq=False)
class Task:
    """A step under way. `total` is None where its length is unknown."""

    description: str
    total: float | None = None
    done: float = 0
    started: float = field(default_factory=time.monotonic)

    def advance(self, amount: float = 1) -> None:
        self.done += amount


# A display polls this list, so reporting costs the work next to nothing.
running: list[Task] = []


@contextmanager
def task(description: str, total: float | None = None) -> Iterator[Task]:
    """Announce a step for as long as the block runs."""
    step = Task(description, total)
    is_shown_here = not running and in_notebook()
    running.append(step)
    try:
        with bars_shown(running) if is_shown_here else nullcontext():
            yield step
    finally:
        running.remove(step)
