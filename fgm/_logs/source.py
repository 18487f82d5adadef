"""A file's bytes, and its text as UTF-8, in pieces and within the limits."""

import codecs
import lzma
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import IO

import numpy as np

MAX_BYTES = 16 * 2**30
MAX_LINES = 50_000_000
MAX_LINE_BYTES = 16 * 2**20
PIECE_BYTES = 2**20

_WINDOWS_1252 = {
    chr(0xDC00 + byte): bytes([byte]).decode("cp1252", "ignore") or chr(byte)
    for byte in range(128, 256)
}
DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


class ByteStream:
    """Bytes that are read once, within the size limit, and whose start can be looked at."""

    def __init__(self, file: IO[bytes], *, unpacked: bool = False, rewinds: bool = False) -> None:
        self._file, self._unpacked, self._rewinds = file, unpacked, rewinds
        self._size, self._unread = 0, b""
        self.head = self._unread = self.read(4096)

    def read(self, size: int) -> bytes:
        """Return the next bytes: `size` of them, unless the end comes first."""
        data, self._unread = self._unread[:size], self._unread[size:]
        try:
            data += self._file.read(size - len(data))
        except DAMAGE as error:
            if not self._unpacked:
                raise
            check_memory(error)
            raise ValueError(f"the compressed file is damaged or cut short ({error})") from None
        self._size += len(data)
        check_size(size=self._size)
        return data

    def seekable_file(self, stack: ExitStack) -> IO[bytes]:
        """Return the bytes as a file that can be read in any order."""
        file = self._file
        if not self._rewinds:
            file = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            file.writelines(iter(lambda: self.read(PIECE_BYTES), b""))
        file.seek(0)
        return file


def check_size(*, size: int = 0, lines: int = 0) -> None:
    """Refuse a file that has more bytes or lines than the limit."""
    if size > MAX_BYTES or lines > MAX_LINES:
        raise ValueError(
            f"the file passes the size limit of {MAX_BYTES / 2**30:g} GiB or {MAX_LINES:,} lines "
            "(unpacked); keep only the time and id columns, or split it"
        )


def check_memory(error: Exception) -> None:
    """Some libraries report a lack of memory as an error of another type."""
    if re.search(
        r"(?i)(?:out of|insufficient|allocate) memory|alloc of size|bad_alloc", str(error)
    ):
        raise MemoryError from None


def text_pieces(stream: ByteStream, encoding: str | None, notes: list[str]) -> Iterator[bytes]:
    """Yield text as UTF-8 without NUL, with line feeds for line ends.

    Without an `encoding` the text is UTF-8, and bytes that are not are read as cp1252.
    """
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")(
        "strict" if encoding else "surrogateescape"
    )
    lines = 0
    follows_return = False
    while True:
        data = raw = stream.read(PIECE_BYTES)
        if encoding or not raw.isascii() or decoder.getstate()[0]:
            try:
                data = _as_utf8(decoder.decode(raw, final=len(raw) < PIECE_BYTES), notes)
            except UnicodeError as error:
                sound = getattr(error, "object", b"")[: getattr(error, "start", 0)]
                lines += sound.decode(str(encoding), "replace").count("\n")
                raise ValueError(
                    f"line {lines + 1} is not valid {encoding}: the file is damaged or needs "
                    f"another encoding="
                ) from None
        ends_in_return = data.endswith(b"\r")
        if follows_return:
            data = data.removeprefix(b"\n")
        follows_return = ends_in_return
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        lines += int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
        check_size(lines=lines)
        # NUL would end a cell early, and so turn a damaged value into a valid one.
        if len(raw) < PIECE_BYTES:
            yield data.removesuffix(b"\x1a").replace(b"\0", b"\x1a")
            return
        yield data.replace(b"\0", b"\x1a")


def whole_lines(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Cut text anew, so that every piece ends in a line feed."""
    rest = b""
    for piece in pieces:
        end = piece.rfind(b"\n") + 1
        if end:
            yield rest + piece[:end]
        rest = piece[end:] if end else rest + piece
        if len(rest) > MAX_LINE_BYTES:
            raise ValueError(f"a line passes the size limit of {MAX_LINE_BYTES // 2**20} MiB")
    if rest:
        yield rest + b"\n"


def is_filler(piece: bytes) -> bool:
    """Whether some lines hold nothing but white space and separators."""
    return not piece.lstrip(b" \t\n,;|")


def _as_utf8(text: str, notes: list[str]) -> bytes:
    """Times are ASCII in every code page, so a wrong guess can only misspell names and ids."""
    try:
        return text.replace("\ufeff", "").encode()
    except UnicodeEncodeError:
        note = "Read the bytes that are not UTF-8 as cp1252; if names or ids look wrong, pass "
        if (note := f"{note}encoding=.") not in notes:
            notes.append(note)
        repaired = re.sub("[\ud800-\udfff]", lambda bad: _WINDOWS_1252.get(bad[0], "?"), text)
        return _as_utf8(repaired, notes)
