"""Results and progress in a notebook. IPython is never imported for it."""

import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

_QUIET_SECONDS = 0.7
_MOST_ROWS = 12
# Else MathJax would typeset an id with dollar signs.
_OPENING = '<div class="tex2jax_ignore mathjax_ignore">'


def in_notebook() -> bool:
    get_ipython = getattr(sys.modules.get("IPython"), "get_ipython", None)
    return bool(get_ipython and hasattr(get_ipython(), "kernel"))


def summary_html(verdict: str, table: Any, notes: Iterable[str] = ()) -> str:
    """A verdict above the first rows of a DataFrame."""
    parts = [f"<p>{escape(line)}</p>" for line in verdict.split("\n")]
    parts.append(table.head(_MOST_ROWS).to_html(index=False, border=0, float_format="{:,.2f}".format, escape=True))
    if len(table) > _MOST_ROWS:
        parts.append(f"<p>And {len(table) - _MOST_ROWS:,} more.</p>")
    if items := "".join(f"<li>{escape(note)}</li>" for note in notes):
        parts.append(f"<details><summary>Notes</summary><ul>{items}</ul></details>")
    return f"{_OPENING}{''.join(parts)}</div>"


@contextmanager
def bars_shown(running: Sequence[Any]) -> Iterator[None]:
    """Show the tasks that last, and leave nothing behind."""
    finished = threading.Event()
    watcher = threading.Thread(target=_draw_bars, args=(running, finished), daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


def _draw_bars(running: Sequence[Any], finished: threading.Event) -> None:
    if finished.wait(_QUIET_SECONDS):
        return
    handle = sys.modules["IPython.display"].display(_bars(running), raw=True, display_id=True)
    while not finished.wait(0.3):
        handle.update(_bars(running), raw=True)
    handle.update({"text/plain": "", "text/html": ""}, raw=True)


def _bars(running: Sequence[Any]) -> dict[str, str]:
    steps, rows = list(running), []
    for step in steps:
        share = f' value="{min(step.done / step.total, 1):.3f}"' if step.total else ""
        seconds = time.monotonic() - step.started
        rows.append(f"<div><progress{share}></progress> {escape(step.description)}, {seconds:.0f} s</div>")
    return {
        "text/plain": " / ".join(step.description for step in steps),
        "text/html": f"{_OPENING}{''.join(rows)}</div>",
    }
