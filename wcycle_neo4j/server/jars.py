"""Downloads the locked jars into a cache, and trusts none whose SHA-256 differs from the lock."""

import hashlib
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from wcycle_neo4j import progress, terminal
from wcycle_neo4j.errors import DatabaseError
from wcycle_neo4j.server import files
from wcycle_neo4j.server.lines import Line

_THREADS = 8
_ATTEMPTS = 3
_TIMEOUT_SECONDS = 30


@dataclass(frozen=True)
class Jar:
    group: str
    artifact: str
    version: str
    classifier: str
    sha256: str
    size: int

    @property
    def name(self) -> str:
        return "-".join(filter(None, (self.artifact, self.version, self.classifier))) + ".jar"

    def path(self, cache: Path) -> Path:
        """Maven's layout, which keeps apart the equal names of different groups."""
        return cache.joinpath("jars", *self.group.split("."), self.artifact, self.version, self.name)

    def is_intact(self, cache: Path) -> bool:
        path = self.path(cache)
        if not path.is_file() or path.stat().st_size != self.size:
            return False
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == self.sha256


def locked_jars(line: Line) -> list[Jar]:
    """The jars of a line, in class-path order."""
    jars = []
    for row in line.lock_file.read_text(encoding="utf-8").splitlines():
        if not row.startswith("#"):
            coordinates, sha256, size = row.split()
            group, artifact, version, *classifier = coordinates.split(":")
            jars.append(Jar(group, artifact, version, "".join(classifier), sha256, int(size)))
    return jars


def fetch(jars: Sequence[Jar], cache: Path) -> None:
    """Make every jar intact in the cache. With a complete cache nothing is written or requested."""
    wanted = [jar for jar in jars if not jar.is_intact(cache)]
    if not wanted:
        return
    try:
        cache.mkdir(parents=True, exist_ok=True)
        with files.locked(cache / "download.lock", "another download of Neo4j"):
            # Whoever held the lock may have fetched them meanwhile.
            _download_all([jar for jar in wanted if not jar.is_intact(cache)], cache)
    except OSError as error:
        raise DatabaseError(
            f"Cannot store the downloads in {cache}: {error.strerror or error}.\n"
            "Set WCYCLE_CACHE to a writable folder with 200 MB free."
        ) from error


def _download_all(jars: Sequence[Jar], cache: Path) -> None:
    total = sum(jar.size for jar in jars)
    abandoned = threading.Event()
    with (
        terminal.progress_shown(),
        progress.task(f"Downloading Neo4j ({total / 1e6:.0f} MB, only once)", total) as step,
    ):
        pool = ThreadPoolExecutor(_THREADS)
        try:
            for done in as_completed([pool.submit(_download, jar, cache, step, abandoned) for jar in jars]):
                done.result()
        finally:
            abandoned.set()
            pool.shutdown(cancel_futures=True)


def _download(jar: Jar, cache: Path, step: progress.Task, abandoned: threading.Event) -> None:
    from jgo.maven import MavenContext, PythonResolver

    received = 0

    def count(size: int) -> None:
        nonlocal received
        if abandoned.is_set():
            raise CancelledError
        received += size
        step.advance(size)

    @contextmanager
    def counting(_name: str, _size: int) -> Iterator[Callable[[int], None]]:
        yield count

    mirror = os.environ.get("WCYCLE_MAVEN_REPOSITORY")
    maven = MavenContext(
        resolver=PythonResolver(progress_callback=counting),
        repo_cache=cache / "jars",
        remote_repos={"mirror": mirror.rstrip("/")} if mirror else None,
        timeout=_TIMEOUT_SECONDS,
    )
    artifact = maven.project(jar.group, jar.artifact).at_version(jar.version).artifact(jar.classifier)
    for attempt in range(_ATTEMPTS):
        if abandoned.wait(0.5 * attempt):
            return
        # jgo writes straight to the final path, and takes any file there for a finished one.
        jar.path(cache).unlink(missing_ok=True)
        failure = None
        try:
            artifact.resolve()
        # jgo trips over an empty .sha1 file (IndexError) and over a date in Retry-After (ValueError).
        except (OSError, RuntimeError, IndexError, ValueError) as error:
            failure = error
        if jar.is_intact(cache):
            step.advance(jar.size - received)
            return
        count(-received)
    jar.path(cache).unlink(missing_ok=True)
    raise _explained(jar, failure, "WCYCLE_MAVEN_REPOSITORY" if mirror else "Maven Central") from None


def _explained(jar: Jar, failure: Exception | None, source: str) -> Exception:
    """The library's own text is left out: it quotes the address, and a mirror's may hold a password."""
    import requests

    if failure is None or isinstance(failure, IndexError):
        cause = f"{jar.name} from {source} does not have the expected SHA-256, so it was discarded."
    elif isinstance(failure, requests.exceptions.SSLError):
        cause = f"the certificate of {source} is not trusted (REQUESTS_CA_BUNDLE names your own authority)."
    elif isinstance(failure, requests.ConnectionError | requests.Timeout):
        cause = f"{source} cannot be reached. Are you offline? Only the first start needs the network."
    elif isinstance(failure, requests.RequestException) and isinstance(failure, ValueError):
        cause = f"the address of {source}, or of the proxy, is not a valid http or https URL."
    elif isinstance(failure, requests.RequestException):
        cause = f"the transfer of {jar.name} from {source} keeps breaking off."
    elif isinstance(failure, RuntimeError | ValueError):
        cause = f"{source} does not serve {jar.name}."
    else:
        return failure  # of the disk, which the caller explains
    return DatabaseError(
        f"Cannot download Neo4j: {cause}\n"
        "Run again to resume, name a mirror in WCYCLE_MAVEN_REPOSITORY, or your own server in NEO4J_URI."
    )
