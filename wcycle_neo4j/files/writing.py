"""Writes a result to the one file that the user named."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from wcycle_neo4j.errors import InputError, option
from wcycle_neo4j.runtime.shared_files import move


def destination(out: str | os.PathLike[str], suffixes: tuple[str, ...]) -> Path:
    """Checked before the long part."""
    path = Path(out).expanduser()
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{option('out')} {str(out)!r} must end in {' or '.join(suffixes)}.")
    with _failure_explained(path):
        if path.exists() and not path.is_file():
            raise OSError("it is no ordinary file")
        if path.exists() and not os.access(path, os.W_OK):
            raise OSError("it is read-only")
        path.parent.mkdir(parents=True, exist_ok=True)
        if not os.access(path.resolve().parent, os.W_OK):
            raise OSError("its folder is read-only")
    return path


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """An earlier file stays as it is until the new one is whole."""
    target = path.resolve()
    draft = target.with_name(f".wcycle-{secrets.token_hex(6)}.part")
    with _failure_explained(path):
        try:
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            move(draft, target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _failure_explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = "a part of its path is a file" if isinstance(error, FileExistsError) else error.strerror or error
        raise InputError(f"Cannot write {str(path)!r}: {reason}. Any earlier file is kept.") from error
