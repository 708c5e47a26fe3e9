"""Unpacks gzip, bzip2, xz, zip and tar in memory."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from io import BufferedIOBase, BytesIO
from pathlib import PurePosixPath
from typing import IO

from wcycle_neo4j.errors import InputError, counted, listing
from wcycle_neo4j.files.cell_table import File
from wcycle_neo4j.files.limits import MOST_PACKING_LAYERS, require_at_most, require_unpackable, unpacked_limit

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\x00",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "tar": rb"(?s).{257}ustar(\x00|  \x00)",
}
_STREAMS: dict[str, Callable[[BytesIO], BufferedIOBase]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
# zipfile raises RuntimeError for a password or an unknown method.
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)
# What travels with a network: documents, code, node tables, and KONECT's meta.*, ent.* and rel.* files.
_NODE_TABLE = re.compile(r"(?i)(.*[\W_])?(nodes?|vertices|node_?(list|labels|names))\]?(\.(csv|tsv|txt))?")
_COMPANION = re.compile(
    r"(?i)(read_?me|licen[cs]e|copying|citation|changelog|notes?|info|description|metadata)(\.\w+)?"
    r"|(readme|meta|ent|rel)\..*"
    r"|.*\.(md|rst|html?|pdf|docx?|rtf|bib|png|jpe?g|gif|svg|py|ipynb|r|m|clu|vec)|thumbs\.db"
)
_CHUNK_BYTES = 1 << 22


def unpacked(file: File) -> tuple[File, File | None, list[str]]:
    """The innermost file, a node table that came with it, and notes on the way there."""
    (data, name), node_table = file, None
    limit, layers = unpacked_limit(len(data)), 0
    notes: list[str] = []
    while (kind := _packing(data)) and not is_workbook(data):
        layers += 1
        require_at_most(layers, MOST_PACKING_LAYERS, "archives inside one another", name)
        try:
            if kind in _STREAMS:
                data = read_within(_STREAMS[kind](BytesIO(data)), limit, name)
                notes.append(f"Unpacked {kind}: {counted(len(data), 'byte')}.")
            else:
                (data, name), *tables = (_from_zip if kind == "zip" else _from_tar)(data, limit, name, notes)
                node_table = tables[0] if tables else node_table
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(f"{name}: this {kind} file is damaged, cut short or locked ({error}).") from error
    return File(data, name), node_table, notes


def is_workbook(data: bytes) -> bool:
    if _packing(data) != "zip":
        return False
    try:
        return "xl/workbook.xml" in zipfile.ZipFile(BytesIO(data)).namelist()
    except _DAMAGE:
        return False


def read_within(stream: BufferedIOBase | IO[bytes], limit: int, name: str) -> bytes:
    """Counts what comes out, since a stated size may be false."""
    result = BytesIO()
    with stream:
        while chunk := stream.read(_CHUNK_BYTES):
            require_unpackable(result.tell() + len(chunk), limit, name)
            result.write(chunk)
    return result.getvalue()


def _packing(data: bytes) -> str | None:
    return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, data[:300])), None)


def _from_zip(data: bytes, limit: int, name: str, notes: list[str]) -> list[File]:
    with zipfile.ZipFile(BytesIO(data)) as archive:
        if {"mimetype", "[Content_Types].xml"} & set(archive.namelist()):
            raise InputError(f"{name} is an office document, but no xlsx workbook. Save it as xlsx or CSV.")
        files = [file for file in archive.infolist() if file.file_size]
        wanted = [files[place] for place in _wanted([file.filename for file in files], name, notes)]
        require_unpackable(sum(file.file_size for file in wanted), limit, name)
        return [File(read_within(archive.open(file), limit, name), _inside(name, file.filename)) for file in wanted]


def _from_tar(data: bytes, limit: int, name: str, notes: list[str]) -> list[File]:
    with tarfile.open(fileobj=BytesIO(data), mode="r:") as archive:
        files = [file for file in archive if file.isfile() and file.size]
        wanted = [files[place] for place in _wanted([file.name for file in files], name, notes)]
        require_unpackable(sum(file.size for file in wanted), limit, name)
        return [
            File(read_within(archive.extractfile(file) or BytesIO(), limit, name), _inside(name, file.name))
            for file in wanted
        ]


def _inside(name: str, member: str) -> str:
    return f"{name}/{member if member.isprintable() else ascii(member)}"


def _wanted(members: list[str], name: str, notes: list[str]) -> list[int]:
    """The network, and its node table if there is just one.

    Goes by names. Trying each file would pick the wrong one whenever the right one has a fault.
    """
    paths = dict(enumerate(map(PurePosixPath, members)))
    shown = [place for place, path in paths.items() if not path.name.startswith(".") and "__MACOSX" not in path.parts]
    tables = [place for place in shown if _NODE_TABLE.fullmatch(paths[place].name) and len(shown) > 1]
    likely = (
        shown
        if len(shown) == 1
        else [place for place in shown if not _COMPANION.fullmatch(paths[place].name) and place not in tables]
    )
    if len(likely) != 1:
        found = listing(members[place] for place in likely or shown)
        held = "several files that could be the network" if likely else "no network. Its files"
        raise InputError(f"{name} holds {held}: {found}. Unpack it, and give the one you mean.")
    wanted = likely + (tables if len(tables) == 1 else [])
    others = [members[place] for place in shown if place not in wanted]
    skipped = f" Skipped {counted(len(others), 'other file')}: {listing(others, 5)}." if others else ""
    notes.append(f"Unpacked {members[likely[0]]!r} from the archive.{skipped}")
    return wanted
