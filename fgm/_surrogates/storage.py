"""A model's file: a zip archive of `model.json` and the arrays that it names. No pickle.

docs/models.md describes the format. To change what is stored, raise FORMAT_VERSION, and keep
reading the old one.
"""

import hashlib
import io
import json
import math
import os
import zipfile
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from fgm._support import allocation, files
from fgm._support.files import FilePath
from fgm._surrogates import encoding
from fgm._surrogates.cells import cells_as_json, cells_from_json
from fgm._surrogates.fitted import FittedLog

FORMAT_VERSION = 1
_FORMAT_NAME = "fgm log model"
_INDEX = "model.json"
_ZIP_MARK = b"PK\x03\x04"
# We store members unpacked. A file that was packed again may unpack to this many times its size,
_MOST_UNPACKING = 100
_ALWAYS_UNPACKS = 1 << 24  # or to this many bytes.
_MEMORY_FOR_A_BYTE = 10  # of the file, while the model is rebuilt


def save(fitted: FittedLog, path: FilePath) -> None:
    with files.replacing(os.path.expanduser(path)) as file:
        write_model(fitted, file)


def write_model(fitted: FittedLog, file: IO[bytes]) -> None:
    arrays = _ArraysToWrite()
    index = {
        "format": _FORMAT_NAME,
        "version": FORMAT_VERSION,
        "real data": fitted.real_data,
        "model": encoding.encode(fitted, arrays),
    }
    members = {_INDEX: json.dumps(index, allow_nan=False).encode(), **arrays.members}
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)  # Undated, so equal models are equal.


class _ArraysToWrite:
    def __init__(self) -> None:
        self.members: dict[str, bytes] = {}

    def put(self, array: NDArray[Any]) -> str:
        if array.dtype == object:
            content = cells_as_json(array)
        else:
            buffer = io.BytesIO()
            np.save(buffer, np.ascontiguousarray(array), allow_pickle=False)
            content = buffer.getvalue()
        # Named by its content, so that an array which several parts hold is stored once.
        digest = hashlib.sha256(content).hexdigest()[:16]
        name = f"{digest}.json" if array.dtype == object else f"{digest}.npy"
        self.members[name] = content
        return name


def is_model_file(path: FilePath) -> bool:
    """Whether it is meant for one, even if it is damaged. The index comes first in the archive."""
    if not os.path.isfile(path := os.path.expanduser(path)):
        return False
    with open(path, "rb") as file:
        head = file.read(64)
    return head.startswith(_ZIP_MARK) and _INDEX.encode() in head


def load(path: FilePath) -> FittedLog:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file's path, got a {type(path).__name__}")
    with open(os.path.expanduser(path), "rb") as file:
        try:
            return read_model(file if file.seekable() else io.BytesIO(file.read()))
        except ValueError as error:
            raise ValueError(f"{os.fsdecode(path)}: {error}") from None


def read_model(file: IO[bytes]) -> FittedLog:
    if file.read(len(_ZIP_MARK)) != _ZIP_MARK:
        raise _foreign()
    size = file.seek(0, os.SEEK_END)
    try:
        archive = zipfile.ZipFile(file)
    except (zipfile.BadZipFile, NotImplementedError, OSError):
        raise ValueError("the file is cut off or damaged: its table of contents is lost") from None
    with archive:
        if _INDEX not in archive.namelist():
            raise _foreign()
        _check_size(sum(member.file_size for member in archive.infolist()), size)
        arrays = _ArraysToRead(archive)
        index = _unless_damaged(lambda: json.loads(arrays.content(_INDEX)))
        _check_version(index)
        fitted = _unless_damaged(lambda: encoding.decode(index["model"], arrays))
    if not isinstance(fitted, FittedLog):
        raise ValueError("the file is damaged: it holds no model")
    return fitted


def _foreign() -> ValueError:
    return ValueError("this is not a model saved by fgm; fit_log and the command fgm fit make one")


def _check_size(unpacked: int, size: int) -> None:
    if unpacked > max(_MOST_UNPACKING * size, _ALWAYS_UNPACKS):
        raise ValueError(
            f"the file is too large for a model: its {size:,} bytes would unpack to {unpacked:,}"
        )
    allocation.require_room(unpacked, _MEMORY_FOR_A_BYTE, "bytes of model", "fit a shorter log")


def _check_version(index: Any) -> None:
    if not isinstance(index, dict) or index.get("format") != _FORMAT_NAME:
        raise _foreign()
    version = index.get("version")
    if not isinstance(version, int) or version < 1:
        raise ValueError("the file is damaged: it does not give the version of its format")
    if version > FORMAT_VERSION:
        raise ValueError(
            f"this model is stored in format version {version}, but this fgm reads versions up "
            f"to {FORMAT_VERSION}; open it with a newer fgm"
        )


def _unless_damaged(step: Any) -> Any:
    """Any value can stand anywhere in a damaged file, so nearly any error can come of it."""
    try:
        return step()
    except MemoryError:
        raise
    except Exception as error:
        raise ValueError(f"the file is damaged: {error or type(error).__name__}") from error


class _ArraysToRead:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._read: dict[str, NDArray[Any]] = {}

    def content(self, name: str) -> bytes:
        with self._archive.open(name) as member:  # No more than the size that was checked.
            return member.read(self._archive.getinfo(name).file_size + 1)

    def get(self, name: str) -> NDArray[Any]:
        if name not in self._read:
            content = self.content(name)
            is_json = name.endswith(".json")
            self._read[name] = cells_from_json(content) if is_json else _array_in(content)
        return self._read[name]


def _array_in(content: bytes) -> NDArray[Any]:
    """NumPy would set aside the room that a header asks for before it looked at the data."""
    buffer = io.BytesIO(content)
    is_first_version = np.lib.format.read_magic(buffer) == (1, 0)
    read = np.lib.format.read_array_header_1_0
    shape, _, dtype = (read if is_first_version else np.lib.format.read_array_header_2_0)(buffer)
    if dtype.hasobject or math.prod(shape) * dtype.itemsize != len(content) - buffer.tell():
        raise ValueError("an array is not of the size or type that it claims")
    array: NDArray[Any] = np.load(io.BytesIO(content), allow_pickle=False)
    return array.astype(dtype.newbyteorder("="), copy=False)
