"""From bytes in any encoding to UTF-8 with plain line ends."""

import codecs
from collections.abc import Iterator
from io import BytesIO

import numpy as np

from wcycle_neo4j.errors import InputError, option

# Python holds the GIL for the whole of a call on bytes, so long text is handled in pieces.
PIECE_BYTES = 1 << 20
# The UTF-32 marks come first, since one begins like a UTF-16 mark.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
    (codecs.BOM_UTF8, "UTF-8"),
)


def as_utf8(data: bytes, encoding: str | None, name: str) -> tuple[bytes, str]:
    """The text with every line ended by a line feed, and a note on its encoding."""
    if encoding is not None:
        try:
            "a".encode(encoding)
        except (LookupError, ValueError) as error:
            raise InputError(f"Unknown {option('encoding')} {encoding!r}. Examples: utf-8, cp1252, gb18030.") from error
    reason = ""
    for mark, marked in _MARKS:
        if data.startswith(mark):
            data, encoding, reason = data[len(mark) :], marked, ", by its byte-order mark"
            break
    encoding = encoding or _unmarked_utf16(data) or "UTF-8"
    if encoding != "UTF-8" or not is_utf8(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeDecodeError as error:
            raise _undecodable(data, error.start, encoding, name) from error
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise InputError(
            f"{name}, line {line}: a zero byte, so this is not {encoding} text. "
            f"If it is text in another encoding, name that with {option('encoding')}."
        )
    if b"\r" in data:
        data = _with_line_feeds(data)
    # Old DOS programs end a file with Ctrl-Z.
    data = data.removesuffix(b"\x1a")
    return data if data.endswith(b"\n") else data + b"\n", f"Encoding: {encoding}{reason}."


def _pieces(data: bytes) -> Iterator[bytes]:
    """Cut after line feeds, which splits neither a UTF-8 character nor a line end."""
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + PIECE_BYTES) + 1 or len(data)
        yield data[start:end]
        start = end


def is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    try:
        for piece in _pieces(data):
            piece.decode()
    except UnicodeDecodeError:
        return False
    return True


def _with_line_feeds(data: bytes) -> bytes:
    result = BytesIO()
    for piece in _pieces(data):
        codes = np.frombuffer(piece, np.uint8)
        if piece.endswith(b"\r") or ((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))).any():
            result.write(piece.replace(b"\r\n", b"\n").replace(b"\r", b"\n"))
        else:
            # Five times as fast as a search for two bytes.
            result.write(piece.replace(b"\r", b""))
    return result.getvalue()


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and delimiters in UTF-16 put a zero in every other byte, which no other text has."""
    even, odd = data[:4096:2], data[1:4096:2]
    for high, low, encoding in ((odd, even, "UTF-16-LE"), (even, odd, "UTF-16-BE")):
        if high.count(0) > len(high) / 4 and low.count(0) < high.count(0) / 4:
            return encoding
    return None


def _undecodable(data: bytes, offset: int, encoding: str, name: str) -> InputError:
    from charset_normalizer import from_bytes

    before = data[:offset].decode(encoding, "replace")
    line = before.count("\n") + before.count("\r") - before.count("\r\n") + 1
    start = max(data.rfind(b"\n", 0, offset) + 1, offset - 30)
    excerpt = data[start : offset + 30].splitlines()[0]
    guess = from_bytes(data[start : start + (1 << 16)]).best()
    # A few accented names are too little to detect a code page by, so the commonest is always offered.
    candidates = dict.fromkeys(["cp1252", *([guess.encoding] if guess else [])])
    readings = " or ".join(f"{code} ({excerpt.decode(code, 'replace')!r})" for code in candidates)
    return InputError(
        f"{name}, line {line}: the text is not {encoding}. Name its encoding with {option('encoding')}, perhaps "
        f"{readings}."
    )
