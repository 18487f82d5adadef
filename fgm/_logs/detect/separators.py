"""Which character separates the columns, judged from the first rows."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fgm._logs.formats.records import ONE_COLUMN, WHITESPACE, find_records, is_comment, split_record
from fgm._logs.formats.table import MAX_COLUMNS, SAMPLE_ROWS
from fgm._logs.names import names_events
from fgm._logs.options import ReadOptions
from fgm._logs.parse.kinds import VALUE_KINDS, Kind, cell_kind, column_kind
from fgm._logs.parse.shapes import TO_SHAPE
from fgm._logs.wording import quoted

HEAD_BYTES = 2**17
FIELDS = re.compile(rb"(?im)^#fields:?[ \t](.*)")  # the header of IIS's and Zeek's logs

SEPARATORS = {
    "\t": "tab-separated text",
    ";": "semicolon-separated text",
    "|": "bar-separated text",
    ",": "comma-separated text",
    ONE_COLUMN: "text with one value a line",
    WHITESPACE: "whitespace-separated text",
}
# The values of sep= that are not the separator itself.
SEPARATOR_WORDS = {
    "tab": "\t",
    "\\t": "\t",
    "space": WHITESPACE,
    r"\s+": WHITESPACE,
    "none": ONE_COLUMN,
}


class SampleRow(NamedTuple):
    """One of the first rows, split into cells."""

    line: int
    text: str
    cells: list[str]
    kinds: list[Kind]

    @property
    def has_values(self) -> bool:
        """Whether any cell is a number, date or time of day."""
        return not VALUE_KINDS.isdisjoint(self.kinds)


@dataclass(frozen=True)
class Split:
    """The first rows under one separator."""

    separator: str
    rows: list[SampleRow]
    width: int  # of most rows that hold values
    format: str | None

    @cached_property
    def data_rows(self) -> list[SampleRow]:
        """The rows of the usual width that hold values."""
        return [row for row in self.rows if len(row.cells) == self.width and row.has_values]

    @cached_property
    def kinds(self) -> list[Kind]:
        """The kind of each column."""
        columns = zip(*(row.cells for row in self.data_rows), strict=True)
        return [column_kind(column, self.format) for column in columns]

    @property
    def length(self) -> int:
        return sum(len(row.text) for row in self.rows)

    @cached_property
    def score(self) -> float:
        """How much of the text it makes into values. A header counts for much."""
        if self.width == 1 and self.separator != ONE_COLUMN:
            return 0
        rows = (zip(row.cells, row.kinds, strict=True) for row in self.data_rows)
        length = sum(len(cell) for row in rows for cell, kind in row if kind in VALUE_KINDS)
        if self.separator == WHITESPACE:
            return 0.6 * length  # Free text in any other table has spaces too.
        return length * (3 if self.separator != ONE_COLUMN and self.headings else 1)

    @property
    def headings(self) -> list[SampleRow]:
        """The rows of the usual width above the data."""
        first = min((row.line for row in self.data_rows), default=0)
        return [row for row in self.rows if row.line < first and len(row.cells) == self.width]


def choose_split(data: bytes, options: ReadOptions, separator: str | None = None) -> Split:
    """Return the split of the first rows that makes the most of their text into values."""
    comment = rb"#.*\n" if FIELDS.search(data, 0, HEAD_BYTES) else rb"(?:[#%] |;+ [^;\n]*$).*\n"
    preamble = re.match(rb"(?m)(?:%s|\s*\n)*+" % comment, data)
    start = preamble.end() if preamble else 0
    head = data[start : data.find(b"\n", min(start + HEAD_BYTES, len(data) - 1)) + 1] or b"\n"
    above = data.count(b"\n", 0, start)
    if not separator and (declared := re.match(rb'"?sep=([\t;|,])"?\n', head)):
        separator = declared[1].decode()
    if separator:
        return _split(head, separator, above, options.format)
    splits: dict[str, Split] = {}
    for mark in SEPARATORS:
        is_last_resort = mark in (ONE_COLUMN, WHITESPACE)
        if is_last_resort and any(split.score > split.length for split in splits.values()):
            break  # It could at best make all of the text into values.
        if mark == ONE_COLUMN or mark.encode() in head.replace(b"\t", b"\t "):
            splits[mark] = _split(head, mark, above, options.format)
    best = max(splits.values(), key=lambda split: split.score)
    if not best.score:
        # Nothing reads as a value, but a table still gives the more helpful error.
        best = max(splits.values(), key=lambda split: split.width > 1)
    if best.separator == WHITESPACE and not best.headings and best.kinds[:1] == ["text"]:
        # The words of a spelling that is not known are no columns.
        best = next(filter(_has_telling_header, splits.values()), best)
    if best.separator == ONE_COLUMN and "," in splits and splits[","].width > 1:
        return _settle_comma(best, splits[","], options)
    return best


def _has_telling_header(split: Split) -> bool:
    is_even = all(len(row.cells) == len(split.rows[0].cells) for row in split.rows)
    names = split.rows[0].cells if split.rows and is_even else []
    return any(names_events(name) and " " not in name for name in names)


def _split(head: bytes, separator: str, lines_above: int, format: str | None) -> Split:
    records = find_records(head, separator)
    rows: list[SampleRow] = []
    kinds_by_shape: dict[bytes, list[Kind]] = {}  # Most rows differ only in their digits.
    spans = (records.starts, records.ends, records.lines, records.fields)
    for start, end, line, fields in zip(*(span.tolist() for span in spans), strict=True):
        text = head[start : end - 1].decode()
        if not text:
            continue
        cells = split_record(text, separator) if fields else []
        cells = cells[: MAX_COLUMNS + 1]
        shape = "\0".join(cells).encode().translate(TO_SHAPE)
        if shape not in kinds_by_shape:
            kinds_by_shape[shape] = [_kind(cell, separator, format) for cell in cells]
        row = SampleRow(line + lines_above, text, cells, kinds_by_shape[shape])
        if any(cells) and (
            not is_comment(head[start:end], separator) or _is_tagged(row, rows, separator)
        ):
            rows.append(row)
        if len(rows) == SAMPLE_ROWS:
            break
    # From the bottom, so that a tie goes to the data and not to a title.
    widths = Counter(len(row.cells) for row in reversed(rows) if row.has_values)
    widths = widths or Counter(len(row.cells) for row in reversed(rows))
    return Split(separator, rows, widths.most_common(1)[0][0] if widths else 0, format)


def _is_tagged(row: SampleRow, above: list[SampleRow], separator: str) -> bool:
    """Whether a row that starts like a comment is rather data with an id such as #tag or #12."""
    if not row.has_values or not re.match(r"#\w", row.cells[0]):
        return False
    under_header = bool(above) and not above[0].has_values
    return under_header or (separator != WHITESPACE and cell_kind(row.cells[0][1:]) == "text")


def _kind(cell: str, separator: str, format: str | None) -> Kind:
    kind = cell_kind(cell, format)
    if separator == ONE_COLUMN and kind == "number" and " " in cell:
        return "text"  # "10 200" is two columns, not thousands
    return kind


def _settle_comma(whole: Split, parts: Split, options: ReadOptions) -> Split:
    """Decide whether lines such as 12,5 are one value or two."""
    with_comma = [row.cells[0] for row in whole.data_rows if "," in row.cells[0]]
    if not with_comma or any(re.search(r"\D,|,\D", cell) for cell in with_comma):
        return whole
    if parts.headings or options.by or options.decimal == ".":
        return parts
    if options.decimal == "," or any(names_events(row.cells[0]) for row in whole.headings):
        return whole
    if len(parts.data_rows) > len(with_comma) or (options.time is not None and not whole.headings):
        return parts
    raise ValueError(
        f"{quoted(with_comma[0])} may be one value or two columns; "
        f'pass decimal="," for one, or decimal="." for two'
    )
