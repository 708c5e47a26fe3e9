"""Downloads the authors' archive into the cache, and trusts it only if its SHA-256 is the pinned one."""

import io
import os
import posixpath
import tarfile
from pathlib import Path

from wcycle_neo4j.errors import WCycleError
from wcycle_neo4j.paper.dataset import FILE_NAMES, sha256
from wcycle_neo4j.runtime import progress
from wcycle_neo4j.runtime.downloads import Downloader, DownloadFailed
from wcycle_neo4j.runtime.folders import default_cache
from wcycle_neo4j.runtime.shared_files import write_private

COMMIT = "eec1e9a4b8b9724894a3ce8e3c4b0f617bc3448f"
ARCHIVE_URL = f"https://raw.githubusercontent.com/Wenxin02/WCycle/{COMMIT}/Dataset.tar"
ARCHIVE_SHA256 = "09c7f30f542c89c6365df25a6071cef5e4172b8514fdfb8bfd49ac6c389a4c9f"
URL_VARIABLE = "WCYCLE_PAPER_URL"

# The six files come to 2 MB, so a wrong address is given up long before it fills the memory.
_LARGEST_ARCHIVE = 32 * 2**20


def fetch_networks(folder: Path | None = None, checksum: str = ARCHIVE_SHA256) -> Path:
    """Write the six CSV files into `folder`, by default in the cache, and return it.

    With an intact archive in the cache nothing is requested.
    """
    cache = default_cache() / "paper"
    cached, folder = cache / "Dataset.tar", folder or cache
    if not cached.is_file() or sha256(archive := cached.read_bytes()) != checksum:
        archive = _download(checksum)
        _keep_in_cache(cached, archive)
    contents = _members(archive)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in contents.items():
        if not (folder / name).is_file() or (folder / name).read_bytes() != content:
            (folder / name).write_bytes(content)
    return folder


def _keep_in_cache(path: Path, archive: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_private(path, archive)
    except OSError as error:
        raise WCycleError(
            f"Cannot store the download in {path.parent}: {error.strerror or error}.\n"
            "Set WCYCLE_CACHE to a writable folder."
        ) from error


def _members(archive: bytes) -> dict[str, bytes]:
    """Only the six expected files are read, and the archive's own paths never reach the disk."""
    contents = {}
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        regular = {posixpath.normpath(member.name): member for member in tar if member.isfile()}
        for name in FILE_NAMES.values():
            member = regular.get(f"Dataset/{name}")
            if member is None or (stream := tar.extractfile(member)) is None:
                raise WCycleError(f"The archive lacks Dataset/{name}. Give the six CSV files with --data DIR.")
            contents[name] = stream.read()
    return contents


def _download(checksum: str) -> bytes:
    mirror = os.environ.get(URL_VARIABLE)
    with (
        progress.task("Downloading the paper's networks") as step,
        Downloader(URL_VARIABLE if mirror else "GitHub") as source,
    ):
        try:
            return source.get(mirror or ARCHIVE_URL, "the archive", checksum, _LARGEST_ARCHIVE, step)
        except DownloadFailed as cause:
            raise WCycleError(
                f"Cannot download the paper's networks: {cause}\nUnpack Dataset.tar from "
                f"github.com/Wenxin02/WCycle and give --data DIR, or name a copy in {URL_VARIABLE}."
            ) from None
