"""Runs one function over many pieces of work, on all cores or on a Dask cluster, in a fixed order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import numba

from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.cluster import Cluster, connected

if TYPE_CHECKING:
    from distributed import Client

Graph = TypeVar("Graph")
Settings = TypeVar("Settings")
Piece = TypeVar("Piece")
Result = TypeVar("Result")

_cluster: ContextVar[Cluster | None] = ContextVar("cluster", default=None)


def thread_count() -> int:
    """The cores that this process may use, unless NUMBA_NUM_THREADS says otherwise."""
    return int(numba.config.NUMBA_NUM_THREADS)


def current_cluster() -> Cluster | None:
    return _cluster.get()


@contextmanager
def running_on(scheduler: str | Client | None) -> Iterator[None]:
    """Send the block's parallel work to a Dask scheduler, given by its address or a client. None changes nothing."""
    if scheduler is None:
        yield
        return
    with connected(scheduler) as cluster:
        token = _cluster.set(cluster)
        try:
            yield
        finally:
            _cluster.reset(token)


def map_pieces(
    function: Callable[[Graph, Settings, Piece], Result],
    graph: Graph,
    settings: Settings,
    pieces: Sequence[Piece],
    description: str,
    *,
    local: bool = False,
) -> Iterator[Result]:
    """Yield `function(graph, settings, piece)` for each piece, in order. `local` keeps bulky results off a cluster.

    Callers cut their work without regard to the number of threads or workers, and sum in this order,
    so that results do not depend on either.
    """
    cluster = None if local else _cluster.get()
    lanes = cluster.lanes(function, graph, settings) if cluster else _threads(partial(function, graph, settings))
    with progress.task(description, len(pieces)) as step, lanes as (submit, count):
        pending: deque[Any] = deque()
        for index in range(len(pieces)):
            # A short queue bounds the memory held by results that nobody has taken yet.
            pending.extend(map(submit, pieces[index + len(pending) : index + 2 * count + 1]))
            yield pending.popleft().result()
            step.advance()


@contextmanager
def _threads(function: Callable[[Any], Any]) -> Iterator[tuple[Callable[[Any], Any], int]]:
    pool = ThreadPoolExecutor(thread_count())
    try:
        yield lambda piece: pool.submit(function, piece), thread_count()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
