"""A Dask cluster as a place to run pieces of work."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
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


class Held:
    """The result of a piece, on its worker. If it dies there, or what it is made from does, it is made anew."""

    def __init__(self, submit: Callable[[Any], Any], piece: Any) -> None:
        self._submit, self._piece = submit, piece
        self.future = submit(piece)

    def renew(self) -> None:
        if self.future.status != "finished":
            self.future = self._submit(self._piece)

    def result(self) -> Any:
        return _despite_losses(lambda: self.future.result(), [self])


def _despite_losses(work: Callable[[], Any], needed: Sequence[Held]) -> Any:
    for _ in range(_REMAKES):
        try:
            return work()
        except CancelledError:
            for part in needed:
                part.renew()
    return work()


class _Shared:
    """A value on every worker. Dask drops idle copies, all but one, so a worker's death may take the last."""

    def __init__(self, value: Any) -> None:
        self._value = value
        self._future: Any = None

    def on_the_workers(self, send: Callable[[Any], Any]) -> Any:
        if self._future is None or self._future.status != "finished":
            self._future = send(self._value)
        return self._future


class Cluster:
    """Each graph is sent once, and again only if it is lost. The pieces of a worker that dies run on another."""

    def __init__(self, client: Any) -> None:
        self._client = client
        # Holding a graph keeps its id from being reused.
        self._graphs: dict[int, _Shared] = {}

    def _broadcast(self, value: Any) -> Any:
        self._client.wait_for_workers(1, timeout=_WAIT_SECONDS)
        return self._client.scatter(_Parcel(value), broadcast=True, hash=False)

    def _send_graph(self, graph: Any) -> Any:
        with progress.task("Sending the graph to the workers"):
            return self._broadcast(graph)

    @contextmanager
    def lanes(self, function: Any, graph: Any, settings: Any) -> Iterator[tuple[Callable[[Any], Held], int]]:
        """A function that submits a piece, and how many pieces can run at once."""
        shared_graph, shared_settings = self._graphs.setdefault(id(graph), _Shared(graph)), _Shared(settings)

        def submit(piece: Any) -> Any:
            inputs = shared_graph.on_the_workers(self._send_graph), shared_settings.on_the_workers(self._broadcast)
            return self._client.submit(_run, _Parcel(function), *inputs, _Parcel(piece), pure=False)

        with _failures_explained():
            self._client.wait_for_workers(1, timeout=_WAIT_SECONDS)
            yield partial(Held, submit), sum(self._client.nthreads().values())

    @property
    def worker_count(self) -> int:
        return max(1, len(self._client.nthreads()))

    def hold(self, function: Any, graph: Any, settings: Any, pieces: Sequence[Any]) -> list[Held]:
        with self.lanes(function, graph, settings) as (submit, _):
            return [submit(piece) for piece in pieces]

    def ask(self, function: Callable[[Any, Any], Any], held: Sequence[Held], question: Any) -> list[Any]:
        """`function(result, question)` for each of these results."""

        def answers() -> list[Any]:
            asked = [self._client.submit(_ask, part.future, *parcels, pure=False) for part in held]
            return list(self._client.gather(asked))

        parcels = _Parcel(function), _Parcel(question)
        with _failures_explained():
            return list(_despite_losses(answers, held))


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
