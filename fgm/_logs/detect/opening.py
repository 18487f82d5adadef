"""From a file or a frame to its table."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import Any, TypeVar

from fgm._logs.detect.encoding import find_encoding
from fgm._logs.detect.json_layout import is_json, open_json
from fgm._logs.detect.packing import InputFile
from fgm._logs.detect.sheets import choose_sheet, table_of_arrays
from fgm._logs.formats import typed, workbook
from fgm._logs.formats.table import Table
from fgm._logs.options import ReadOptions
from fgm._logs.source import text_pieces
from fgm._logs.wording import errors_naming, quoted

_Text = TypeVar("_Text")
# Takes a text in pieces, the options, the notes, and the separator if the text is a sheet's.
TextOpener = Callable[[Iterator[bytes], ReadOptions, list[str], str | None], _Text]


@contextmanager
def opened(
    source: Any, options: ReadOptions, notes: list[str], open_text: TextOpener[_Text]
) -> Iterator[tuple[Table | _Text, InputFile | None]]:
    """Yield the table, and its file if it has one. Errors in the block get the source's name."""
    is_frame = typed.is_frame(source)
    if not is_frame and not isinstance(source, str | os.PathLike):
        raise TypeError(
            f"path must be a file's path, '-' or a DataFrame, got a {type(source).__name__}"
        )
    with errors_naming("the DataFrame" if is_frame else source), ExitStack() as stack:
        if is_frame:
            _refuse_options(options, "sep", "header", "skiprows")
            yield typed.open_frame(source, notes), None
        elif source != "-" and os.path.isdir(path := os.path.expanduser(source)):
            _refuse_options(options, "sep", "header", "skiprows")
            yield typed.open_parquet_folder(path, notes), None
        else:
            file = InputFile(source, options.sheet, stack)
            yield _open_file(file, options, stack, notes, open_text), file


def _open_file(
    file: InputFile,
    options: ReadOptions,
    stack: ExitStack,
    notes: list[str],
    open_text: TextOpener[_Text],
) -> Table | _Text:
    if file.sheet is not None and file.format not in ("xlsx", "npz"):
        raise ValueError("sheet= is for workbooks and archives, and the file is neither")
    if file.format == "text":
        if encoding := find_encoding(file.stream.head, options.encoding):
            notes.append(f"Decoded the text as {encoding}.")
            file.settled["encoding"] = encoding
        pieces = text_pieces(file.stream, encoding, notes)
        head = next(pieces)
        pieces = chain([head], pieces)
        if options.sep is None and not options.skiprows and is_json(head):
            _refuse_options(options, "header")
            return open_json(pieces, notes)
        return open_text(pieces, options, notes, None)
    data = file.stream.seekable_file(stack)
    if file.format == "xlsx":
        _refuse_options(options, "sep")
        book = workbook.Workbook(data, stack)
        sheet = choose_sheet(book, file.sheet)
        notes.append(f"Took the sheet {quoted(sheet)}.")
        file.settled.setdefault("sheet", sheet)
        return open_text(book.text(sheet), options, notes, workbook.SEPARATOR)
    _refuse_options(options, "sep", "header", "skiprows")
    if file.format in ("npy", "npz"):
        return table_of_arrays(typed.load_arrays(data), file.sheet, notes)
    return typed.open_arrow(data, file.format, notes)


def _refuse_options(options: ReadOptions, *names: str) -> None:
    for name in names:
        if getattr(options, name) is not None:
            raise ValueError(f"{name}= is for delimited text, and this format has its own columns")
