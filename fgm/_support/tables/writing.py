"""The one way that a table gets to a file or to standard output."""

import itertools
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, BinaryIO

from fgm._support import files
from fgm._support.tables.column import Piece
from fgm._support.tables.formats import Format, format_of
from fgm._support.tables.text import Delimited, JsonLines, Lines


def write_table(
    path: files.FilePath,
    pieces: Iterable[Piece],
    *,
    separator: str = "\t",
    header: Sequence[str] | None = None,
    comment: str | None = None,
    form: Format | None = None,
) -> None:
    """Writes pieces that have the same columns; "-" is standard output.

    There must be a piece, if only an empty one. Plain text gets the `separator`. The `header` and
    the `comment` above it go into delimited text, while other formats take the columns' names.
    By default the name of the file decides the `form`.
    """
    form = form or format_of(path)
    rest = iter(pieces)
    with _opened(path, form.compression) as file:
        first = next(rest)
        if not form.is_delimited:
            check_names(first)
        if form.kind in ("npy", "parquet"):
            from fgm._support.tables import typed

            if form.kind == "parquet":
                typed.write_parquet(file, first, rest)
            else:
                rewinds = not form.compression and not files.is_stream(path)
                typed.write_npy(file, first, rest, rewinds=rewinds)
            return
        lines: Lines = JsonLines()
        if form.is_delimited:
            separator = {"csv": ",", "tsv": "\t"}.get(form.kind, separator)
            shown = not form.compression and file.isatty()
            lines = Delimited(separator, guards_formulas=form.kind != "text", on_terminal=shown)
            file.write(f"# {comment}\n".encode() if comment else b"")
            file.write(lines.header(header) if header else b"")
        for text in lines.text(itertools.chain([first], rest)):
            file.write(text)


def check_names(piece: Piece) -> None:
    seen = set()
    for column in piece:
        if column.name in seen:
            raise ValueError(f"two columns would be called {column.name!r}; rename one")
        seen.add(column.name)


@contextmanager
def _opened(path: files.FilePath, compression: str | None) -> Iterator[BinaryIO]:
    if path == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with ExitStack() as stack:
        file = stack.enter_context(files.replacing(path))
        yield stack.enter_context(_compressing(file, compression)) if compression else file


def _compressing(file: BinaryIO, compression: str) -> Any:
    if compression == "gz":
        import gzip

        # With no name or time in the header, a seed gives the same bytes again.
        return gzip.GzipFile("", "wb", 6, file, mtime=0)
    if compression == "bz2":
        import bz2

        return bz2.BZ2File(file, "wb")
    import lzma

    return lzma.LZMAFile(file, "wb", preset=1)  # Digits gain little from the slower presets.
