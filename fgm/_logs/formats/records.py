"""Where the rows and fields of delimited text lie.

pandas' and pyarrow's readers give no line numbers, and pad or drop rows of another width.
"""

import csv
import re
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fgm._logs.parse.shapes import CELL_BYTES

WHITESPACE = " "
ONE_COLUMN = "\x1f"  # a separator that text does not contain
STAND_IN = "\x1e"  # takes the place of a separator that is longer than a byte
OPEN_QUOTE = -1  # in place of the number of fields

COMMENT = re.compile(rb"[ \t]*(?:#(?!N/A|[A-Z/0]+[!?]|#{4,}[,;\t])|%|//|```)")
_NEWLINE, _QUOTE, _SPACE, _TAB = b'\n" \t'


Positions = NDArray[np.intp]


@dataclass(frozen=True)
class Records:
    """The rows of a text. A quoted field may take a row across several lines."""

    data: bytes
    starts: Positions
    ends: Positions  # past the line feed
    lines: Positions  # from 1
    fields: Positions  # none for what can only be a comment
    first_fields: Positions  # where each row's fields begin in the next two, and the last end
    field_starts: Positions
    field_ends: Positions

    def row(self, index: int) -> bytes:
        """Return the text of a row."""
        return self.data[self.starts[index] : self.ends[index] - 1]

    def cells(self, rows: Positions, column: int) -> NDArray[np.bytes_]:
        """Return a field of some rows, cut off where it is too long to be a value."""
        starts, ends, _ = self._spans(rows, column)
        lengths = np.minimum(ends - starts, CELL_BYTES).astype(np.uint8)
        width = int(lengths.max(initial=1))
        text = np.frombuffer(self.data + bytes(width), np.uint8)
        cells = sliding_window_view(text, width).view(f"S{width}")[:, 0][starts]
        if lengths.min(initial=width) < width:
            masks = np.tri(width + 1, width, -1, np.uint8).take(lengths, axis=0)
            cells.view(np.uint8)[:] *= masks.ravel()
        return cells

    def texts(self, rows: Positions, column: int) -> list[str]:
        """Return a field of some rows, whole."""
        starts, ends, is_quoted = self._spans(rows, column)
        data = self.data
        texts = [data[a:b].decode() for a, b in zip(starts.tolist(), ends.tolist(), strict=True)]
        for row in np.flatnonzero(is_quoted).tolist():
            texts[row] = texts[row].replace('""', '"')
        return texts

    def _spans(
        self, rows: Positions, column: int
    ) -> tuple[Positions, Positions, NDArray[np.bool_]]:
        """Return the bounds of fields without padding and quotes. One that lacks is empty."""
        text, fields = np.frombuffer(self.data, np.uint8), self.first_fields[rows] + column
        lacks = fields >= self.first_fields[rows + 1]
        fields[lacks] = 0
        starts, ends = self.field_starts[fields], self.field_ends[fields]
        ends[lacks] = starts[lacks]
        for edges, step, behind in ((starts, 1, 0), (ends, -1, 1)):
            padded = np.flatnonzero(text.take(edges - behind) == _SPACE)
            for _ in range(10 * CELL_BYTES):
                if not (padded := padded[starts[padded] < ends[padded]]).size:
                    break
                edges[padded] += step
                padded = padded[text[edges[padded] - behind] == _SPACE]
        if b'"' not in self.data:
            return starts, ends, np.zeros(len(rows), bool)
        is_quoted = (text[starts] == _QUOTE) & (text[ends - 1] == _QUOTE) & (ends - starts > 1)
        return starts + is_quoted, ends - is_quoted, is_quoted


def find_records(data: bytes, separator: str, *, goes_on: bool = False) -> Records:
    """Find the rows of text that ends in a line feed.

    If the text `goes_on`, a last row whose quotes are still open is left out.
    """
    text = np.frombuffer(data, np.uint8)
    is_edge = text == _NEWLINE
    newlines = np.flatnonzero(is_edge)
    if separator == WHITESPACE:
        is_edge |= (text == _SPACE) | (text == _TAB)
        bounds = np.flatnonzero(np.diff(is_edge, prepend=True))
        opens, cuts = bounds[::2], bounds[1::2]
    else:
        cuts = np.flatnonzero(is_edge | (text == ord(separator)))
    last_lines, unclosed = np.arange(len(newlines)), list[int]()
    if b'"' in data:
        quotes = np.flatnonzero(text == _QUOTE)
        if (len(quotes) % 2 and not goes_on) or not _take_turns(text, quotes, newlines, separator):
            quotes, unclosed = _field_quotes(data, separator, goes_on)
        cuts = cuts[np.searchsorted(quotes, cuts) % 2 == 0]
        last_lines = np.flatnonzero(np.searchsorted(quotes, newlines) % 2 == 0)
        if separator == WHITESPACE:
            opens = opens[np.searchsorted(quotes, opens) % 2 == 0]
    if separator != WHITESPACE:
        opens = np.zeros(max(len(cuts), 1), np.intp)
        np.add(cuts[:-1], 1, out=opens[1:])
    ends = newlines[last_lines] + 1
    starts, lines = np.append(0, ends)[:-1], np.append(1, last_lines + 2)[:-1]
    if separator == WHITESPACE:
        past_fields = np.searchsorted(cuts, ends)
    else:
        past_fields = np.flatnonzero(text.take(cuts) == _NEWLINE) + 1
    first_fields = np.append(0, past_fields)
    fields = np.diff(first_fields)
    broken = np.searchsorted(ends, unclosed, "right")
    fields[broken[broken < len(ends)]] = OPEN_QUOTE
    fields[_starts_remark(text, starts)] = 0
    return Records(data, starts, ends, lines, fields, first_fields, opens, cuts)


def is_comment(row: bytes, separator: str) -> bool:
    """Whether a row starts like a comment."""
    return bool(COMMENT.match(row)) or (separator != ";" and row.startswith(b";"))


def split_record(record: str, separator: str) -> list[str]:
    """Return the fields of one row, trimmed."""
    if separator == WHITESPACE:
        record = record.replace("\t", " ").strip()
    if record and '"' not in record:
        fields = record.split(separator)
        return [field.strip() for field in fields if field or separator != WHITESPACE]
    try:
        fields = next(csv.reader([record], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # a field beyond the module's size limit
        fields = record.split(separator)
    return [field.strip() for field in fields]


def _starts_remark(text: NDArray[np.uint8], starts: Positions) -> NDArray[np.bool_]:
    """Find "# like this". Without the space, it may be a row that starts with a hashtag."""
    first = text[starts]
    marked = (first == ord("#")) | (first == ord("%"))
    marked[marked] = text[starts[marked] + 1] == _SPACE
    return np.asarray(marked)


def _edges(separator: str) -> str:
    return " \t\n" if separator == WHITESPACE else separator + "\n"


def _take_turns(
    text: NDArray[np.uint8], quotes: Positions, newlines: Positions, separator: str
) -> bool:
    """Whether quotes open and close fields in turn, as in any file that a program wrote."""
    is_edge = np.zeros(256, bool)
    is_edge[[_QUOTE, *_edges(separator).encode()]] = True
    line_starts = np.insert(newlines[:-1] + 1, 0, 0)
    remarks = _starts_remark(text, line_starts)
    before_remarks, after_remarks = np.searchsorted(
        quotes, [line_starts[remarks], newlines[remarks]]
    )
    return bool(
        is_edge[text[quotes[::2] - 1]].all()
        and is_edge[text[quotes[1::2] + 1]].all()
        and (before_remarks == after_remarks).all()
    )


def _field_quotes(data: bytes, separator: str, goes_on: bool) -> tuple[Positions, list[int]]:
    """Return the quotes that enclose fields, and those that open a field but never close it."""
    edges = re.escape(_edges(separator))
    indent = "" if separator == WHITESPACE else " *+"
    pattern = (
        rf'(?m)^[#%] .*|(?<![^{edges}]){indent}(?P<open>")'
        rf'(?P<rest>(?:[^"\n]++|"")*+"|(?:[^"]++|"")*+(?:"(?= *[{edges}])|(?P<end>\Z)))?'
    )
    quotes, unclosed = list[int](), list[int]()
    for match in re.finditer(pattern.encode(), data):
        if match["end"] is not None:
            (quotes if goes_on else unclosed).append(match.start("open"))
        elif match["rest"]:
            quotes += [match.start("open"), match.end() - 1]
        elif match["open"]:
            unclosed.append(match.start("open"))
    return np.array(quotes, np.intp), unclosed
