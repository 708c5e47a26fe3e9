"""Downloads the locked jars into a cache, and trusts none whose SHA-256 differs from the lock."""

import hashlib
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from wcycle_neo4j.errors import DatabaseError
from wcycle_neo4j.runtime import progress, shared_files, terminal
from wcycle_neo4j.server.lines import Line

_THREADS = 8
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
        with shared_files.locked(cache / "download.lock", "another download of Neo4j"):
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

    from wcycle_neo4j.runtime.downloads import failure_of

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

    def download() -> bool:
        count(-received)
        # jgo writes straight to the final path, and takes any file there for a finished one.
        jar.path(cache).unlink(missing_ok=True)
        try:
            artifact.resolve()
        except Exception:
            # jgo goes on to ask for a checksum file, of which we have no need.
            if not jar.is_intact(cache):
                raise
        return jar.is_intact(cache)

    if cause := failure_of(download, jar.name, "WCYCLE_MAVEN_REPOSITORY" if mirror else "Maven Central"):
        jar.path(cache).unlink(missing_ok=True)
        raise DatabaseError(
            f"Cannot download Neo4j, which only the first start needs: {cause}\n"
            "Run again to resume, name a mirror in WCYCLE_MAVEN_REPOSITORY, or your own server in NEO4J_URI."
        )
