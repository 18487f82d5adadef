"""Writes a file whole or not at all."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]

# These stand for a file that is open already, and perhaps being appended to.
_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/")


def is_stream(path: FilePath) -> bool:
    """Whether it is a device or a pipe, which cannot be swapped for a new file."""
    return os.fspath(path).startswith(_DESCRIPTORS) or (
        os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    )


def check_writable(path: FilePath) -> None:
    """Raises what `replacing` would, and changes nothing."""
    if not is_stream(path):
        with _errors_naming(path):
            draft = _draft_for(path)
            open(draft, "xb").close()
            os.unlink(draft)


@contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """An existing file stays as it was unless the block ends normally."""
    if is_stream(path):
        with _errors_naming(path, keep_names=True), open(path, "ab") as direct:
            yield direct
        return
    with _errors_naming(path):
        draft, target = _draft_for(path), os.path.realpath(path)
    try:
        with _errors_naming(path):
            file = open(draft, "xb")  # noqa: SIM115
        with _errors_naming(path, keep_names=True), file:
            with suppress(OSError):  # There may be no such file yet, or no modes on this disk.
                shutil.copymode(target, draft)
            yield file
        with _errors_naming(path):  # Windows refuses while another program has the file open.
            os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)


def _draft_for(path: FilePath) -> str:
    if not os.fspath(path):
        raise ValueError("the name of the output is empty")
    if os.path.basename(path) in ("", ".", "..") or os.path.isdir(path):
        raise IsADirectoryError(errno.EISDIR, "Names a folder; give the name of a file in it")
    target = os.path.realpath(path)
    if os.path.exists(target):
        open(target, "ab").close()  # Respect a write-protected file.
    return os.path.join(os.path.dirname(target), f".fgm-{os.urandom(6).hex()}.part")


@contextmanager
def _errors_naming(path: FilePath, *, keep_names: bool = False) -> Iterator[None]:
    """With `keep_names`, an error that is about another file, or about none, stays as it is."""
    try:
        yield
    except OSError as error:
        if keep_names and (error.filename or not error.errno):
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
