"""From a file or a frame to its table, by what its first bytes say."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import Any, TypeVar

from fgm._logs.formats import typed, workbook
from fgm._logs.formats.json_records import JsonTable, is_json
from fgm._logs.formats.table import Table
from fgm._logs.options import ReadOptions
from fgm._logs.source import InputFile, text_pieces
from fgm._logs.wording import errors_naming

_Text = TypeVar("_Text")
TextOpener = Callable[[Iterator[bytes], ReadOptions, list[str], str | None], _Text]


@contextmanager
def opened(
    source: Any, options: ReadOptions, notes: list[str], open_text: TextOpener[_Text]
) -> Iterator[tuple[Table | _Text, InputFile | None]]:
    """Yield the table, and its file if it has one. Errors in the block get the source's name.

    Text that is not JSON goes to `open_text`, with its separator if that is fixed.
    """
    is_frame = typed.is_frame(source)
    if not is_frame and not isinstance(source, str | os.PathLike):
        raise TypeError(
            f"path must be a file's path, '-' or a DataFrame, got a {type(source).__name__}"
        )
    with errors_naming("the DataFrame" if is_frame else source), ExitStack() as stack:
        if is_frame or (source != "-" and os.path.isdir(path := os.path.expanduser(source))):
            _refuse_options(options, "sep", "header", "skiprows")
            yield (
                typed.open_frame(source, notes)
                if is_frame
                else typed.open_parquet_folder(path, notes),
                None,
            )
        else:
            file = InputFile(source, options.sheet, stack)
            yield _open_file(file, options, stack, notes, open_text), file


def _open_file(
    source: InputFile,
    options: ReadOptions,
    stack: ExitStack,
    notes: list[str],
    open_text: TextOpener[_Text],
) -> Table | _Text:
    stream = source.stream
    if source.sheet is not None and stream.format not in ("xlsx", "npz"):
        raise ValueError("sheet= is for workbooks and archives, and the file is neither")
    if stream.format == "text":
        pieces = text_pieces(stream, options.encoding, notes)
        head = next(pieces)
        pieces = chain([head], pieces)
        if options.sep is None and not options.skiprows and is_json(head):
            _refuse_options(options, "header")
            return JsonTable(pieces, notes)
        return open_text(pieces, options, notes, None)
    file = stream.seekable_file(stack)
    if stream.format == "xlsx":
        _refuse_options(options, "sep")
        pieces = workbook.sheet_text(file, source.sheet, stack, notes)
        return open_text(pieces, options, notes, workbook.SEPARATOR)
    _refuse_options(options, "sep", "header", "skiprows")
    if stream.format in ("npy", "npz"):
        return typed.open_numpy(file, source.sheet, notes)
    return typed.open_arrow(file, stream.format, notes)


def _refuse_options(options: ReadOptions, *names: str) -> None:
    for name in names:
        if getattr(options, name) is not None:
            raise ValueError(f"{name}= is for delimited text, and this format has its own columns")
