"""Runs one function over many pieces of work on all cores, in a fixed order."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numba

from wcycle_neo4j import progress

Shared = TypeVar("Shared")
Piece = TypeVar("Piece")
Result = TypeVar("Result")


def thread_count() -> int:
    """The cores that this process may use, unless NUMBA_NUM_THREADS says otherwise."""
    return int(numba.config.NUMBA_NUM_THREADS)


def map_pieces(
    function: Callable[[Shared, Piece], Result], shared: Shared, pieces: Sequence[Piece], description: str
) -> Iterator[Result]:
    """Yield `function(shared, piece)` for each piece, in order.

    Callers cut their work without regard to the number of threads and sum in this order,
    so that results are the same to the last bit on any machine.
    """
    with progress.task(description, len(pieces)) as step:
        for result in _on_threads(function, shared, pieces):
            step.advance()
            yield result


def _on_threads(
    function: Callable[[Shared, Piece], Result], shared: Shared, pieces: Sequence[Piece]
) -> Iterator[Result]:
    threads = thread_count()
    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[Result]] = deque()
    try:
        for piece in pieces:
            pending.append(pool.submit(function, shared, piece))
            # A short queue bounds the memory held by results that nobody has taken yet.
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
