"""The first stage of reading: a file's bytes, unpacked, and its text as UTF-8, in pieces."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import IO, Any

import numpy as np

from fgm._logs.options import Name
from fgm._logs.wording import listing, quoted

MAX_BYTES = 16 * 2**30
MAX_LINES = 50_000_000
MAX_LINE_BYTES = 16 * 2**20
PIECE_BYTES = 2**20

_MOST_LAYERS = 3  # of packing: an archive can be made to contain itself
_UNPACKERS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](?:1AY|\x17rE)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_FORMATS = {
    rb"\x93NUMPY": "npy",
    rb"PAR1[\0-\x1f]": "parquet",
    rb"ARROW1\0": "feather",
    rb"\xff{4}..\0\0": "arrow stream",
    rb"PK(?:\x03\x04|\x05\x06)": "zip",
}
_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook, or another Office file",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    rb"\x04\x22\x4d\x18": "compressed with LZ4",
    rb"7z\xbc\xaf": "a 7-Zip archive",
    rb"Rar!\x1a": "a RAR archive",
    rb".{257}ustar[\0 ][0 ]": "a tar archive",
    rb"SQLite format 3\0": "an SQLite database",
    rb".{8}DUCK.\0": "a DuckDB database",
    rb"MATLAB \d\.\d MAT": "a MATLAB file",
    rb"\x89HDF": "an HDF5 file",
    rb"CDF[\x01\x02\x05]": "a NetCDF file",
    rb"FEA1.{0,12}\0": "a Feather file of version 1",
    rb"ORC[\0-\x08\n\x11]": "an ORC file",
    rb"Obj\x01": "an Avro file",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"RD[AX][23]\n|X\n\0\0\0": "an R data file",
    rb"<stata_dta>": "a Stata file",
    rb"\$FL[23]@": "an SPSS file",
    rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\x4d\x3c\xb2\xa1|\n\r\r\n.\0": "a packet capture",
    rb"LPKSHHRH": "a binary systemd journal",
    rb"ElfFile\0": "a Windows event log",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG": "a PNG image",
    rb"\xff\xd8\xff": "a JPEG image",
    rb"GIF8[79]a": "a GIF image",
    rb"RIFF....(?:WAVE|AVI |WEBP)": "a sound, film or image",
    rb"\x7fELF|MZ.[\0\x01]": "a program",
    rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:\?xml|!doctype|html)": "an XML or HTML document",
}
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: None,
}
_WINDOWS_1252 = {
    chr(0xDC00 + byte): bytes([byte]).decode("cp1252", "ignore") or chr(byte)
    for byte in range(128, 256)
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


class ByteStream:
    """Bytes that are read once, within the size limit, and whose start can be looked at."""

    def __init__(self, file: IO[bytes], *, unpacked: bool = False, rewinds: bool = False) -> None:
        self._file, self._unpacked, self._rewinds = file, unpacked, rewinds
        self._size, self._unread = 0, b""
        self.head = self._unread = self.read(4096)
        self.format = _recognized(_FORMATS, self.head) or "text"

    def read(self, size: int) -> bytes:
        """Return the next bytes: `size` of them, unless the end comes first."""
        data, self._unread = self._unread[:size], self._unread[size:]
        try:
            data += self._file.read(size - len(data))
        except _DAMAGE as error:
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


class InputFile:
    """A local file or standard input, out of its packing. `stack` closes it."""

    def __init__(self, path: str | os.PathLike[str], sheet: Name | None, stack: ExitStack) -> None:
        self.sheet = sheet  # None once it has chosen a member of an archive
        self._size = 0
        self._file: IO[bytes]
        if path != "-":
            self._file = stack.enter_context(open(os.path.expanduser(path), "rb"))  # noqa: SIM115
            self._size = os.fstat(self._file.fileno()).st_size if self._file.seekable() else 0
            check_size(size=self._size)
        elif sys.stdin is None:
            raise OSError("standard input is closed")
        else:
            buffer: Any = getattr(sys.stdin, "buffer", None)
            self._file = buffer or io.BytesIO(sys.stdin.read().encode())
        self.stream = ByteStream(self._file, rewinds=self._size > 0)
        for _ in range(_MOST_LAYERS + 1):
            if unpack := _recognized(_UNPACKERS, self.stream.head):
                self.stream = ByteStream(stack.enter_context(unpack(self.stream)), unpacked=True)
            elif self.stream.format == "zip":
                self.stream = self._unzip(self.stream.seekable_file(stack), stack)
            elif what := _recognized(_OTHER_FORMATS, self.stream.head):
                raise ValueError(f"the file is {what}; unpack it or save its table as CSV")
            else:
                return
        raise ValueError(f"the file is packed more than {_MOST_LAYERS} times over; unpack it")

    @property
    def share_read(self) -> float | None:
        """How far into the file reading has come, if its size is known."""
        return self._file.tell() / self._size if self._size else None

    def _unzip(self, file: IO[bytes], stack: ExitStack) -> ByteStream:
        try:
            archive = stack.enter_context(zipfile.ZipFile(file))
            check_size(size=sum(member.file_size for member in archive.infolist()))
            names = [n for n in archive.namelist() if not re.search(r"(^|/)(\.|__MACOSX|$)", n)]
            is_workbook = "xl/workbook.xml" in names
            if is_workbook or (names and all(name.endswith(".npy") for name in names)):
                file.seek(0)
                whole = ByteStream(file, rewinds=True)
                whole.format = "xlsx" if is_workbook else "npz"
                return whole
            if {"[Content_Types].xml", "mimetype"} & set(names):
                raise ValueError("the file is an office document but not .xlsx; save it as that")
            tables = [name for name in names if not re.search("(?i)readme|licen[cs]e", name)]
            name = choose_sheet(names, tables or names, self.sheet, "file")
            if not name.lower().endswith((".xlsx", ".npz")) or len(names) > 1:
                self.sheet = None
            return ByteStream(stack.enter_context(archive.open(name)), unpacked=True)
        except (*_DAMAGE, RuntimeError) as error:  # a password, or an unknown method
            raise ValueError(
                f"the zip archive, .npz file or Excel workbook cannot be opened ({error})"
            ) from None


def choose_sheet(names: list[str], likely: list[str], wanted: Name | None, noun: str) -> str:
    """Return the sheet or member that is wanted, by name or from 1, or else the only likely one."""
    if wanted is None and len(likely) == 1:
        return likely[0]
    if not names:
        raise ValueError("the file is empty")
    if wanted is None:
        choices = listing(list(map(quoted, likely or names)))
        raise ValueError(f"the {noun}s {choices} could each hold the events; choose with sheet=")
    if isinstance(wanted, str):
        alike = [name for name in names if name.casefold().strip() == wanted.casefold().strip()]
        if alike:
            return wanted if wanted in alike else alike[0]
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise ValueError(
        f"sheet= names no {noun}: got {wanted!r}, but they are "
        f"{listing(list(map(quoted, names)), 25)}; positions run from 1 to {len(names)}"
    )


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


def _recognized(signatures: dict[bytes, Any], head: bytes) -> Any:
    return next((what for mark, what in signatures.items() if re.match(mark, head, re.S)), None)


def text_pieces(stream: ByteStream, encoding: str | None, notes: list[str]) -> Iterator[bytes]:
    """Yield text as UTF-8 without NUL, with line feeds for line ends."""
    marked = (name for mark, name in _MARKS.items() if stream.head.startswith(mark))
    encoding = next(marked, encoding or _unmarked_utf16(stream.head[:1024]))
    if encoding is not None:
        notes.append(f"Decoded the text as {encoding}.")
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")(
        "strict" if encoding else "surrogateescape"
    )
    lines, is_first, follows_return = 0, True, False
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
        if is_first and _is_binary(data[:1024]):
            raise ValueError("the file is not text, nor of a binary format that can be read")
        data, follows_return = data.removeprefix(b"\n" * follows_return), data.endswith(b"\r")
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        lines, is_first = lines + int(np.count_nonzero(np.frombuffer(data, "u1") == 10)), False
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


def _is_binary(head: bytes) -> bool:
    """A text log may use a few control characters, even often. Binary data has all kinds."""
    controls = re.findall(rb"[\0-\x06\x0e-\x19]", head)
    lines = head.count(b"\n")
    are_many = len(controls) > max(len(head) / 20, lines)
    return head.count(0) > lines or (are_many and (len(set(controls)) > 3 or not lines))


def _unmarked_utf16(head: bytes) -> str | None:
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) / 4 > 10 * head[low::2].count(0):
            return encoding
    return None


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
