"""Which format a file has, once it is out of its packing. Its first bytes tell."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
from collections.abc import Callable
from contextlib import ExitStack
from typing import IO, Any

from fgm._logs.detect.sheets import choose_member
from fgm._logs.options import Name
from fgm._logs.source import DAMAGE, ByteStream, check_size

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


class InputFile:
    """A local file or standard input, out of its packing. `stack` closes it."""

    def __init__(self, path: str | os.PathLike[str], sheet: Name | None, stack: ExitStack) -> None:
        self.sheet = sheet  # None once it has chosen a member of an archive
        self.settled: dict[str, Any] = {}  # the options that open it in the same way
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
            self.format = _recognized(_FORMATS, self.stream.head) or "text"
            if unpack := _recognized(_UNPACKERS, self.stream.head):
                self.stream = ByteStream(stack.enter_context(unpack(self.stream)), unpacked=True)
            elif what := _recognized(_OTHER_FORMATS, self.stream.head):
                raise ValueError(f"the file is {what}; unpack it or save its table as CSV")
            elif self.format != "zip" or not self._unzip(stack):
                return
        raise ValueError(f"the file is packed more than {_MOST_LAYERS} times over; unpack it")

    @property
    def share_read(self) -> float | None:
        """How far into the file reading has come, if its size is known."""
        return self._file.tell() / self._size if self._size else None

    def _unzip(self, stack: ExitStack) -> bool:
        """Go on with a member of the archive, and say so, unless the archive is itself a format."""
        file = self.stream.seekable_file(stack)
        try:
            archive = stack.enter_context(zipfile.ZipFile(file))
            check_size(size=sum(member.file_size for member in archive.infolist()))
            names = [n for n in archive.namelist() if not re.search(r"(^|/)(\.|__MACOSX|$)", n)]
            is_workbook = "xl/workbook.xml" in names
            if is_workbook or (names and all(name.endswith(".npy") for name in names)):
                self.format = "xlsx" if is_workbook else "npz"
                self.stream = ByteStream(file, rewinds=True)
                return False
            if {"[Content_Types].xml", "mimetype"} & set(names):
                raise ValueError("the file is an office document but not .xlsx; save it as that")
            name = choose_member(names, self.sheet)
            if len(names) > 1:
                self.settled.setdefault("sheet", name)
            if len(names) > 1 or not name.lower().endswith((".xlsx", ".npz")):
                self.sheet = None
            self.stream = ByteStream(stack.enter_context(archive.open(name)), unpacked=True)
            return True
        except (*DAMAGE, RuntimeError) as error:  # a password, or an unknown method
            raise ValueError(
                f"the zip archive, .npz file or Excel workbook cannot be opened ({error})"
            ) from None


def _recognized(signatures: dict[bytes, Any], head: bytes) -> Any:
    return next((what for mark, what in signatures.items() if re.match(mark, head, re.S)), None)
