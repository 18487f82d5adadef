"""Checks where results will go, and shows progress on a terminal."""

import os
import shutil
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from fgm._support import files
from fgm._support.extras import needs_extra
from fgm._support.progress import progress_line
from fgm._support.tables.formats import format_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VALUES_IN_PIECE = 1 << 17
_LEAST_BYTES_IN_ROW = 2

_Piece = TypeVar("_Piece")


def check_destination(path: str, source: str | None = None) -> None:
    """Refuses, before the work, a table that could not be written or would erase an input."""
    if path != "-":
        format_of(path)
        check_file(path, source)


def check_room(path: str, least_bytes: float) -> None:
    if path == "-" or files.is_stream(path):
        return
    free = shutil.disk_usage(os.path.dirname(os.path.realpath(path))).free
    if least_bytes > free:
        raise ValueError(
            f"{path} would take at least {least_bytes / 2**30:.3g} GiB, but the disk has "
            f"{free / 2**30:.3g} GiB free"
        )


def rows_check(path: str, files: int = 1) -> Callable[[float], None]:
    """Refuses a number of rows, in each of so many files, that the disk could never hold."""
    return lambda rows: check_room(path, _LEAST_BYTES_IN_ROW * rows * files)


def check_picture(path: str, *sources: str) -> None:
    for source in sources:
        check_file(path, source)
    with needs_extra("plot", "--plot"):
        from matplotlib.backend_bases import FigureCanvasBase
    offered = FigureCanvasBase.get_supported_filetypes()
    if _picture_format(path) not in offered:
        raise ValueError(f"{path}: that format is not supported; use .{', .'.join(offered)}")


def save_picture(figure: "Figure", path: str) -> None:
    with files.replacing(path) as file:
        figure.savefig(file, format=_picture_format(path))


def _picture_format(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower() or "png"


def check_file(path: str, source: str | None) -> None:
    if source is not None and _is_same_file(path, source):
        raise ValueError(f"the output {path} is the input file; choose another name")
    files.check_writable(path)


def _is_same_file(path: str, source: str) -> bool:
    try:
        written = os.stat(path)
        read = os.stat(sys.stdin.fileno() if source == "-" else os.path.expanduser(source))
    except (OSError, ValueError, AttributeError):  # One is missing, or standard input is closed.
        return False
    return stat.S_ISREG(written.st_mode) and os.path.samestat(written, read)


@contextmanager
def progress(pieces: Iterable[tuple[_Piece, float]], path: str) -> Iterator[Iterator[_Piece]]:
    """Each piece comes with the share of the work that it completes."""
    # On the terminal that shows the output itself, a progress line would garble it.
    is_garbling = path == "-" and sys.stdout.isatty()
    with progress_line(after=0, wanted=not is_garbling) as show:

        def reporting() -> Iterator[_Piece]:
            for piece, share in pieces:
                yield piece
                show(share)

        yield reporting()
