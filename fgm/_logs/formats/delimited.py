"""Tables in delimited text."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fgm._logs.formats.records import (
    OPEN_QUOTE,
    STAND_IN,
    WHITESPACE,
    Positions,
    Records,
    find_records,
    is_comment,
    split_record,
)
from fgm._logs.formats.table import ColumnSelection, RowBatch, Table, as_objects
from fgm._logs.parse.kinds import VALUE_KINDS, Kind, cell_kind
from fgm._logs.source import is_filler
from fgm._logs.wording import count_of, quoted

CONTINUED = "Took {} without a timestamp to continue the event before."

_LONGEST_QUOTE = 2**22  # bytes; a quote that stays open for longer is a stray one
_TOTAL = re.compile(r"(?:grand )?totals?:?|sum|summe|gesamt", re.IGNORECASE)
_BLANK = re.compile(rb'(?:[\s,;|"]|\xc2\xa0)*+')
_TIME_LIKE = re.compile(rb"\d:\d\d|\d[-/.]\d\d?[-/.]\d|^\W{0,3}\d")
_STARTS_COMMENT = np.isin(np.arange(256), list(b"#%/`;"))
_NOTES = {
    "spanning": ("Found a line break inside quotes in {}.", "row"),
    "comments": ("Ignored {} among the rows.", "comment line"),
    "ragged": ("Kept {} with a whole time and more or less text after it.", "row"),
    "continued": (CONTINUED, "line"),
}


@dataclass(frozen=True)
class TextLayout:
    """How delimited text is laid out."""

    separator: str  # one byte
    sep: str  # as the option of that name gives it
    names: tuple[str, ...]
    first_line: int  # of the data
    kinds: list[Kind]  # of the columns
    is_ragged: bool  # many rows have another width
    format: str | None


class DelimitedTable(Table):
    """CSV, TSV and their kin."""

    separator: str

    def __init__(
        self, pieces: Iterator[bytes], text: TextLayout, sample: list[list[str]], notes: list[str]
    ) -> None:
        self.text = text
        self.separator = text.separator
        self.names = text.names
        self.sample = sample
        self._pieces = pieces
        self._notes = notes
        self._width = len(sample)
        self._counts: Counter[str] = Counter()

    def read(self, wanted: ColumnSelection) -> Iterator[RowBatch]:
        rest = b""  # a row whose quotes are still open
        above = 0  # the lines before it
        piece = next(self._pieces, None)
        while piece is not None:
            data = rest + piece
            piece = next(self._pieces, None)
            if is_filler(data):
                above += data.count(b"\n")
                continue
            is_within = above >= self.text.first_line and piece is not None
            if is_within and (floats := self._plain_floats(data, wanted)) is not None:
                yield RowBatch(np.arange(above + 1, above + 1 + len(floats)), [floats], [], [])
                rest = b""
                above += len(floats)
                continue
            goes_on = piece is not None and len(rest) < _LONGEST_QUOTE
            records = find_records(data, self.separator, goes_on=goes_on)
            end = int(records.ends[-1]) if records.ends.size else 0
            if end:
                yield self._rows(records, above, wanted, is_last=piece is None)
                above += int(records.lines[-1]) + records.row(-1).count(b"\n")
            rest = data[end:]
        for key, (note, noun) in _NOTES.items():
            if self._counts[key]:
                self._notes.append(note.format(count_of(self._counts[key], noun)))

    def _plain_floats(self, data: bytes, wanted: ColumnSelection) -> NDArray[np.float64] | None:
        """Let pyarrow read a piece whose every line is a plain row with a finite time."""
        if not wanted.floats or wanted.ids or wanted.carried or len(wanted.times) > 1:
            return None
        if self.separator == WHITESPACE or any(mark in data for mark in (b'"', b"#", b"%")):
            return None
        names = list(map(str, range(self._width)))
        name = names[wanted.times[0]]
        try:
            from pyarrow import BufferReader, csv

            table = csv.read_csv(
                BufferReader(data),
                csv.ReadOptions(use_threads=False, block_size=len(data) + 1, column_names=names),
                csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                csv.ConvertOptions(
                    column_types={name: "f8"}, include_columns=[name], null_values=[]
                ),
            )
        except (ImportError, ValueError):
            return None
        floats: NDArray[np.float64] = table[name].to_numpy()
        return floats if np.isfinite(floats).all() else None

    def _rows(
        self, records: Records, above: int, wanted: ColumnSelection, is_last: bool
    ) -> RowBatch:
        lines = records.lines + above
        in_body = (lines >= self.text.first_line) & (records.ends - records.starts > 1)
        if is_last:
            self._leave_out_total(records, in_body, above)
        self._counts["spanning"] += int((np.diff(lines) > 1).sum())
        sound = in_body & (records.fields == self._width)
        # A whole row that starts with #tag is data, unless the # stands on the time.
        first_bytes = np.frombuffer(records.data, np.uint8)[records.starts]
        may_be_filler = _STARTS_COMMENT.take(first_bytes) & (0 in wanted.times)
        whole = np.flatnonzero(sound)
        times = [records.cells(whole, column) for column in wanted.times]
        openers = times[0].view(np.uint8)[:: times[0].itemsize]
        may_be_filler[whole] |= (openers < ord("+")) | (openers > 127)
        malformed = {}
        for index in np.flatnonzero(in_body & (~sound | may_be_filler)).tolist():
            row = records.row(index)
            if _BLANK.fullmatch(row):
                sound[index] = False
            elif is_comment(row, self.separator) and (0 in wanted.times or not sound[index]):
                sound[index] = False
                self._counts["comments"] += 1
            elif sound[index]:
                continue
            elif self._has_whole_time(row, wanted):
                sound[index] = True
                self._counts["ragged"] += 1
            elif wanted.ends_in_text and (row[:1].isspace() or not _TIME_LIKE.search(row)):
                self._counts["continued"] += 1
            else:
                malformed[int(lines[index])] = self._complaint(row, int(records.fields[index]))
        rows = np.flatnonzero(sound)
        if not np.array_equal(rows, whole):
            times = [records.cells(rows, column) for column in wanted.times]
        return RowBatch(
            lines[rows],
            times,
            [self._texts(records, rows, column) for column in wanted.ids],
            [
                as_objects(self._carried(records, rows, column, wanted.ends_in_text))
                for column in wanted.carried
            ],
            malformed,
        )

    def _has_whole_time(self, row: bytes, wanted: ColumnSelection) -> bool:
        """Whether a row of another width ends in free text, or has a remark beside it."""
        if not (wanted.ends_in_text or wanted.dated):
            return False
        cells = split_record(row[:2000].decode(errors="ignore"), self.separator)
        if len(cells) <= max([max(wanted.times) + 1, *wanted.ids]):
            return False  # The time is whole only if another field follows it.
        checked = list(wanted.times)
        if not wanted.ends_in_text:
            checked = list(range(self._width))
            remark = " ".join(cells[self._width :])
            is_remark = cell_kind(remark) == "text" and not _TIME_LIKE.search(remark.encode())
            if not is_remark or self.text.kinds[-1] != "number":
                return False
        kinds = self.text.kinds
        typed = (i for i in checked if kinds[i] in VALUE_KINDS)
        return all(cell_kind(cells[i], self.text.format) == kinds[i] for i in typed)

    def _texts(self, records: Records, rows: Positions, column: int) -> list[str]:
        texts = records.texts(rows, column)
        if self.separator == STAND_IN:  # Within quotes, it was no separator.
            return [text.replace(STAND_IN, self.text.sep) for text in texts]
        return texts

    def _carried(
        self, records: Records, rows: Positions, column: int, takes_rest: bool
    ) -> list[str]:
        texts = self._texts(records, rows, column)
        # A last column of text takes what a longer row has to spare.
        if column == self._width - 1 and (takes_rest or self.text.kinds[-1] != "number"):
            for i in np.flatnonzero(records.fields[rows] > self._width).tolist():
                start = records.field_starts[records.first_fields[rows[i]] + column]
                texts[i] = records.data[start : records.ends[rows[i]]].decode().strip()
        return texts

    def _complaint(self, row: bytes, fields: int) -> str:
        if fields == OPEN_QUOTE:
            return f"{quoted(row)} opens a quote and does not close it"
        return f"{quoted(row)} has {count_of(fields, 'field')} where the table has {self._width}"

    def _leave_out_total(self, records: Records, in_body: NDArray[np.bool_], above: int) -> None:
        """Pass over a spreadsheet's last row of sums, which could pass for an event."""
        last = int(np.flatnonzero(in_body).max(initial=0))
        while last > 0 and _BLANK.fullmatch(records.row(last)):
            last -= 1
        label = total_label(split_record(records.row(last).decode(), self.separator))
        if label and records.data.count(label.encode(), records.starts[in_body.argmax()]) == 1:
            in_body[last] = False
            self._notes.append(f"Ignored the totals on line {records.lines[last] + above}.")


def total_label(cells: list[str]) -> str:
    """Return the word that marks a row of sums, or ""."""
    label = next(filter(None, cells), "")
    return label if _TOTAL.fullmatch(label) else ""
