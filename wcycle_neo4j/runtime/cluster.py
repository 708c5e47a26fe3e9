"""A Dask cluster as a place to run pieces of work."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from wcycle_neo4j.errors import InputError, WCycleError, option
from wcycle_neo4j.runtime import progress

_WAIT_SECONDS = 10
_REMAKES = 3


class _Parcel:
    """Hides a value from Dask, which would take tuples apart and look for tasks in them."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _run(function: _Parcel, graph: _Parcel, settings: _Parcel, piece: _Parcel) -> Any:
    return function.content(graph.content, settings.content, piece.content)


def _ask(held: Any, function: _Parcel, question: _Parcel) -> Any:
    return function.content(held, question.content)


@dataclass
class Held:
    """A result that stays on its worker, and what it was made from."""

    recipe: tuple[Any, Any, Any]
    piece: Any
    future: Any = None


class Cluster:
    """Each graph is sent once. If a worker dies, the scheduler runs its pieces on another that can get the graph.

    By default Dask drops the copies that no piece waits for, all but one. If that one's worker dies, the work fails.
    """

    def __init__(self, client: Any) -> None:
        self._client = client
        self._graphs: dict[int, tuple[Any, Any]] = {}

    def _broadcast(self, value: Any) -> Any:
        return self._client.scatter(_Parcel(value), broadcast=True, hash=False)

    @contextmanager
    def lanes(self, function: Any, graph: Any, settings: Any) -> Iterator[tuple[Callable[[Any], Any], int]]:
        """A function that submits a piece, and how many pieces can run at once."""
        with _failures_explained():
            self._client.wait_for_workers(1, timeout=_WAIT_SECONDS)
            if id(graph) not in self._graphs or self._graphs[id(graph)][1].status in ("lost", "cancelled"):
                with progress.task("Sending the graph to the workers"):
                    # Holding the graph keeps its id from being reused.
                    self._graphs[id(graph)] = graph, self._broadcast(graph)
            shared = (_Parcel(function), self._graphs[id(graph)][1], self._broadcast(settings))
            threads = sum(self._client.nthreads().values())
            yield lambda piece: self._client.submit(_run, *shared, _Parcel(piece), pure=False), threads

    @property
    def worker_count(self) -> int:
        return max(1, len(self._client.nthreads()))

    def hold(self, function: Any, graph: Any, settings: Any, pieces: Sequence[Any]) -> list[Held]:
        held = [Held((function, graph, settings), piece) for piece in pieces]
        self._make(held)
        return held

    def _make(self, held: Sequence[Held]) -> None:
        for part in held:
            with self.lanes(*part.recipe) as (submit, _):
                part.future = submit(part.piece)

    def ask(self, function: Callable[[Any, Any], Any], held: Sequence[Held], question: Any) -> list[Any]:
        """`function(result, question)` for each of these results. Those that died with a worker are made anew."""

        def answers() -> list[Any]:
            asked = [self._client.submit(_ask, part.future, *parcels, pure=False) for part in held]
            return list(self._client.gather(asked))

        parcels = _Parcel(function), _Parcel(question)
        with _failures_explained():
            for _ in range(_REMAKES):
                try:
                    return answers()
                except CancelledError:
                    self._make([part for part in held if part.future.status != "finished"])
            return answers()


@contextmanager
def _failures_explained() -> Iterator[None]:
    from distributed import KilledWorker

    try:
        yield
    except (CancelledError, KilledWorker, OSError, TimeoutError, ImportError) as error:
        cause = str(error).partition("\n")[0] or type(error).__name__
        raise WCycleError(
            f"The Dask cluster could not finish the work: {cause}\n"
            "It needs running workers, with this release of wcycle-neo4j and enough memory for the graph."
        ) from error


@contextmanager
def connected(scheduler: Any) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            f'{option("scheduler")} needs Dask. In the project\'s folder: pip install ".[dask]"'
        ) from error
    if isinstance(scheduler, Client):
        yield Cluster(scheduler)
        return
    # Given anything but an address, Dask would start a cluster of its own.
    if not isinstance(scheduler, str) or ":" not in scheduler:
        raise InputError(
            f"{option('scheduler')} must be an address such as tcp://10.0.0.5:8786, or a Client, not {scheduler!r}."
        )
    try:
        client = Client(scheduler, timeout=_WAIT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WCycleError(f"Cannot reach a Dask scheduler at {scheduler}. Is it running?") from error
    with client:
        yield Cluster(client)
