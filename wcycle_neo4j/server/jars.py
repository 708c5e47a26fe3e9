"""Downloads the locked jars into a cache, and trusts none whose SHA-256 differs from the lock."""

import hashlib
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

from wcycle_neo4j.errors import DatabaseError
from wcycle_neo4j.runtime import progress, shared_files, terminal
from wcycle_neo4j.server.lines import Line

_THREADS = 8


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

    @property
    def route(self) -> tuple[str, ...]:
        """Maven's layout, which keeps apart the equal names of different groups."""
        return *self.group.split("."), self.artifact, self.version, self.name

    def path(self, cache: Path) -> Path:
        return cache.joinpath("jars", *self.route)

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
    from jgo.constants import MAVEN_CENTRAL_URL

    from wcycle_neo4j.runtime.downloads import Downloader, DownloadFailed

    mirror, total = os.environ.get("WCYCLE_MAVEN_REPOSITORY"), sum(jar.size for jar in jars)

    def download(jar: Jar) -> None:
        url = "/".join([(mirror or MAVEN_CENTRAL_URL).rstrip("/"), *jar.route])
        content, path = source.get(url, jar.name, jar.sha256, jar.size, step), jar.path(cache)
        path.parent.mkdir(parents=True, exist_ok=True)
        # A running server may have the old file open.
        path.unlink(missing_ok=True)
        path.write_bytes(content)

    pool = ThreadPoolExecutor(_THREADS)
    try:
        with (
            terminal.progress_shown(),
            progress.task(f"Downloading Neo4j ({total / 1e6:.0f} MB, only once)", total) as step,
            Downloader("WCYCLE_MAVEN_REPOSITORY" if mirror else "Maven Central") as source,
        ):
            # The largest first, so that none is left to run alone at the end.
            for done in as_completed([pool.submit(download, jar) for jar in sorted(jars, key=lambda jar: -jar.size)]):
                done.result()
    except DownloadFailed as cause:
        raise DatabaseError(
            f"Cannot download Neo4j, which only the first start needs: {cause}\n"
            "Run again to resume, name a mirror in WCYCLE_MAVEN_REPOSITORY, or your own server in NEO4J_URI."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)
