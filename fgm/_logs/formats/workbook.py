"""Excel workbooks. A sheet becomes delimited text, whose titles, units and totals are known."""

import csv
import datetime as dt
import io
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import islice
from typing import IO, Any

from fgm._logs.formats.table import SAMPLE_ROWS, check_width
from fgm._logs.formats.typed import damage_reported
from fgm._logs.source import check_size
from fgm._support.extras import needs_extra

SEPARATOR = "\t"

_DAMAGED = "the Excel workbook is damaged"
# Excel's built-in formats of dates and times in East Asia and Thailand.
_LOCAL_DATE_FORMATS = {*range(27, 37), *range(50, 59), *range(71, 82)}
_PIECE_CELLS = 2**17
_MOST_ROWS = 2**20  # that Excel has


class Workbook:
    """An open workbook, with the first rows of each sheet. `stack` closes it."""

    def __init__(self, file: IO[bytes], stack: ExitStack) -> None:
        with needs_extra("io", "reading Excel workbooks"):
            import openpyxl
        with damage_reported(_DAMAGED):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            stack.callback(book.close)
            _mark_local_dates(book)
            sheets = book.worksheets
            self.heads = {sheet.title: list(islice(_rows(sheet), SAMPLE_ROWS)) for sheet in sheets}
        self.visible = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        self._book = book

    def text(self, name: str) -> Iterator[bytes]:
        """Yield the rows of a sheet."""
        width = max(map(len, self.heads[name]), default=0)
        check_width(width)
        rows = ((row + [""] * width)[:width] for row in islice(_rows(self._book[name]), _MOST_ROWS))
        size = 0
        while True:
            text = io.StringIO()
            with damage_reported(_DAMAGED):
                piece = islice(rows, _PIECE_CELLS // (width + 1))
                csv.writer(text, delimiter=SEPARATOR, lineterminator="\n").writerows(piece)
            if not text.tell():
                return
            size += text.tell()
            check_size(size=size)
            yield text.getvalue().encode(errors="replace")


def _mark_local_dates(book: Any) -> None:
    """openpyxl does not know these formats, and would give their cells as plain numbers."""
    styles = enumerate(book._cell_styles)  # noqa: SLF001
    local = {index for index, style in styles if style.numFmtId in _LOCAL_DATE_FORMATS}
    book._date_formats = {*book._date_formats, *local}  # noqa: SLF001


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    for row in sheet.iter_rows(values_only=True):
        cells = list(map(_text, row))
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _text(cell: Any) -> str:
    if isinstance(cell, dt.datetime):
        return str(cell).removesuffix(" 00:00:00")
    if isinstance(cell, dt.timedelta):
        hours, rest = divmod(cell, dt.timedelta(hours=1))
        return f"{hours}{str(rest)[1:]}"
    return "" if cell is None else str(cell).replace("\r", "").replace("\0", "\x1a")
