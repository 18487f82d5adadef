"""Whether a text is a table or a log of free text."""

import re
from collections.abc import Iterator
from functools import partial
from io import BytesIO
from itertools import chain, islice

import numpy as np

from fgm._logs.detect.header import Header, find_header
from fgm._logs.detect.log_lines import fill_cells, find_stamps, have_rivals, may_go_on
from fgm._logs.detect.separators import SEPARATOR_WORDS, SEPARATORS, Split, choose_split
from fgm._logs.formats.delimited import DelimitedTable, TextLayout, total_label
from fgm._logs.formats.free_text import TextLog, day_in
from fgm._logs.formats.log_lines import LogLineFormat, head_of
from fgm._logs.formats.records import COMMENT, STAND_IN, WHITESPACE, is_comment, split_record
from fgm._logs.formats.table import SAMPLE_ROWS, ColumnSelection, Table, check_width, sampled
from fgm._logs.names import names_events, part_named
from fgm._logs.options import ReadOptions
from fgm._logs.parse.kinds import VALUE_KINDS, cell_kind
from fgm._logs.source import is_filler, whole_lines
from fgm._logs.wording import quoted

_SURVEYED_LINES = 3000
_MOST_COMMENT_PIECES = 32


def open_text(
    pieces: Iterator[bytes], options: ReadOptions, notes: list[str], separator: str | None = None
) -> Table:
    """Return the table that a text holds. With a `separator`, it is a workbook's sheet."""
    is_sheet = separator is not None
    pieces = _blank_above(whole_lines(pieces), options.skiprows or 0)
    if options.sep is not None:
        separator = SEPARATOR_WORDS.get(options.sep, options.sep)
        if len(mark := separator.encode()) > 1:
            pieces = (piece.replace(mark, STAND_IN.encode()) for piece in pieces)
            separator = STAND_IN
    first = list(islice(pieces, 2))
    while 1 < len(first) < _MOST_COMMENT_PIECES and (
        COMMENT.match(first[-1]) or (is_filler(first[-1]) and is_filler(first[0]))
    ):
        first.append(next(pieces, b"\n"))
    head = b"".join(first)
    if not head or head.isspace():
        raise ValueError("the file is empty" + " below the skipped lines" * bool(options.skiprows))
    is_one_row = options.time is None and not options.by and bool(column := _as_column(head))
    if is_one_row:
        head = column
        first = list(whole_lines(iter(partial(BytesIO(column).read, 2**20), b"")))
        separator = None
        notes.append("Took the only row for a column.")
    pieces = chain(first, pieces)
    split = choose_split(head, options, separator)
    header = find_header(head, split, options) if split.data_rows else None
    if separator is None and not options.header and not _is_plainly_a_table(split, header, options):
        lines = head.split(b"\n", _SURVEYED_LINES)[:-1]
        stamps = find_stamps([line for line in lines if not COMMENT.match(line)], options)
        if stamps and not (header and _is_table_after_all(split, header, stamps, lines, options)):
            return _text_log(pieces, stamps, lines, options, notes)
    header = header or find_header(head, split, options)
    notes += header.notes
    table = _delimited_table(pieces, head, split, header, options, notes)
    if is_sheet:
        table.layout = "an Excel workbook"
        table.decimal = "."
    table.settled = {
        "sep": None if is_sheet else table.text.sep,
        "header": bool(header.names),
        "skiprows": (header.line or header.first_line) - 1,
    }
    if is_one_row:
        table.settled = {"time": None}  # Naming anything would make it a row again.
    return table


def _blank_above(pieces: Iterator[bytes], lines: int) -> Iterator[bytes]:
    """Empty the first lines, so that the others keep their numbers."""
    for piece in pieces:
        if lines:
            *skipped, rest = piece.split(b"\n", min(lines, len(piece)))
            lines -= len(skipped)
            piece = b"\n" * len(skipped) + rest
        yield piece


def _delimited_table(
    pieces: Iterator[bytes],
    head: bytes,
    split: Split,
    header: Header,
    options: ReadOptions,
    notes: list[str],
) -> DelimitedTable:
    width = len(header.names) or split.width
    check_width(width)
    body = [row for row in split.rows if row.line >= header.first_line]
    rows = [row.cells for row in body if len(row.cells) == split.width]
    if not header.names and split.separator == WHITESPACE and "text" in split.kinds:
        alike = (row for row in body if row.kinds[:2] == split.kinds[:2])
        rows = max(rows, [row.cells for row in alike], key=len)  # Free text has no usual width.
    elif len(split.rows) == SAMPLE_ROWS and len(rows) > SAMPLE_ROWS // 2:
        rows = _spread_rows(head, split, rows)
    if rows and total_label(rows[-1]):
        rows.pop()
    rows = [(cells + [""] * width)[:width] for cells in rows]
    odd = sum(row.has_values and len(row.cells) != width for row in body)
    words = {separator: word for word, separator in reversed(SEPARATOR_WORDS.items())}
    text = TextLayout(
        split.separator,
        sep=options.sep or words.get(split.separator, split.separator),
        names=header.names,
        first_line=header.first_line,
        kinds=split.kinds if width == len(split.kinds) else ["empty"] * width,
        is_ragged=odd > max(len(body) / 10, bool(header.names)),
        format=options.format,
    )
    table = DelimitedTable(pieces, text, [[row[i] for row in rows] for i in range(width)], notes)
    kind = SEPARATORS.get(split.separator, f"text separated by {quoted(text.sep)}")
    table.layout = f"{kind} {'with' if header.names else 'without'} a header"
    table.declares_intervals = header.declares_intervals
    return table


def _spread_rows(head: bytes, split: Split, first_rows: list[list[str]]) -> list[list[str]]:
    """Return the first half of some rows, and runs of rows from all over the rest of the head."""
    ends = np.flatnonzero(np.frombuffer(head, np.uint8) == ord("\n"))[split.rows[-1].line - 1 :]
    rows = []
    for index in sampled(len(first_rows) + len(ends) - 1):
        if index < len(first_rows):
            rows.append(first_rows[index])
            continue
        line = head[ends[index - len(first_rows)] + 1 : ends[index - len(first_rows) + 1]]
        cells = split_record(line.decode(), split.separator)
        if len(cells) == split.width and any(cells) and not is_comment(line, split.separator):
            rows.append(cells)
    return rows


def ends_in_text(table: DelimitedTable, wanted: ColumnSelection) -> bool:
    """Whether free text follows the wanted columns, so that a row's width says nothing."""
    kinds = table.text.kinds
    last = max([*wanted.times, *wanted.ids])
    if "text" not in kinds[max(wanted.times) :]:
        return False
    if table.separator == WHITESPACE and (wanted.dated or kinds[wanted.times[0]] == "clock"):
        return True
    if not wanted.dated:
        # Among numbers, a comma too many may be a decimal comma.
        is_clear = table.separator != "," or kinds[last + 1 : last + 2] == ["text"]
        return table.text.is_ragged and is_clear
    prose = [
        i
        for i, cells in enumerate(table.sample)
        if kinds[i] == "text" and i not in wanted.times and any(" " in cell for cell in cells)
    ]
    if last >= min(prose, default=len(kinds) - 1):
        return False
    return table.text.is_ragged or not table.names or len(kinds) - 1 in prose


def _text_log(
    pieces: Iterator[bytes],
    stamps: LogLineFormat,
    lines: list[bytes],
    options: ReadOptions,
    notes: list[str],
) -> TextLog:
    head, match = stamps.found[0]
    precedes_id = str(stamps.words[-1] + 2) in map(str, options.by)
    if (may_go_on(stamps) and not precedes_id) or (
        stamps.family == "clock" and have_rivals(stamps)
    ):
        raise ValueError(
            f"the timestamp of {quoted(head)} may have more parts than "
            f"{quoted(head[match.start() : match.end()])}; give its spelling with format="
        )
    above = lines[: list(map(head_of, lines)).index(head)]
    if isinstance(options.time, str) and not options.time.isdecimal():
        names = b" ".join(above).decode().lower().split()
        if options.time.lower() not in (stamps.label.lower(), *names):
            raise ValueError(
                f"time= names no column: got {options.time!r}, but the file is a log of free "
                "text, whose timestamps are found without it"
            )
    days = map(day_in, reversed(above)) if stamps.family == "clock" else ()
    if day := next(filter(None, days), b""):
        notes.append("Took the dates from the lines between the events.")
    log = TextLog(pieces, stamps, day, notes)
    log.settled = {"time": options.time}
    return log


def _as_column(text: bytes) -> bytes:
    """Return the values of a text that is one row of numbers, or of dates, one to a line."""
    if b"\n" in (text := text.strip()):
        return b""
    for separator in (rb"\t", rb";", rb"\|", rb" +", rb","):
        cells = re.split(separator, text.rstrip(b",;"), maxsplit=SAMPLE_ROWS)[:SAMPLE_ROWS]
        kinds = {cell_kind(cell.decode()) for cell in cells if not cell.endswith(b",")}
        if len(cells) > 2 and kinds in ({"number"}, {"date"}) and not cells[0].endswith(b","):
            return re.sub(separator, b"\n", text) + b"\n"
    return b""


def _is_regular(split: Split, header: Header) -> bool:
    body = [row for row in split.rows if row.line >= header.first_line]
    return sum(len(row.cells) == split.width and row.has_values for row in body) >= 0.9 * len(body)


def _is_plainly_a_table(split: Split, header: Header | None, options: ReadOptions) -> bool:
    if header is None:
        return False
    named = (
        kind in VALUE_KINDS or split.separator != WHITESPACE
        for name, kind in zip(header.names, split.kinds, strict=False)
        if names_events(name) or part_named(name)
    )
    if isinstance(options.time, tuple) or "," in str(options.time):
        return True
    # A line of a short log can pass for a header.
    if any(named) and not re.match(r"\W?\d\S*\d:?\d\d:?\d\d", header.names[0]):
        return True
    if re.search(r"\d:\d\d:\d\d", " ".join(header.names)):
        return False
    may_be_spread = options.format and split.separator == WHITESPACE
    has_text = "text" in split.kinds or may_be_spread
    return _is_regular(split, header) and (not has_text or len(header.names) > 1)


def _is_table_after_all(
    split: Split, header: Header, stamps: LogLineFormat, lines: list[bytes], options: ReadOptions
) -> bool:
    """Whether lines with timestamps are better read by their cells."""
    if str(options.time).isdecimal() and int(str(options.time)) - 1 not in stamps.words:
        return True
    if 2 * len(split.data_rows) > len(split.rows) and len(split.data_rows) > 2 * len(stamps.found):
        body = set(map(head_of, lines[header.first_line - 1 :]))
        if not stamps.start_lines or sum(head in body for head, _ in stamps.found) < 2:
            return True  # They stand in its title, or in a few remarks.
    if re.match(r"\s*(?:0{10,}|0+\.0+)[\s,;|]", stamps.lead):
        return True  # The row's own time comes first.
    if not fill_cells(stamps, split.separator):
        is_partial = stamps.family in ("clock", "date") and not stamps.start_lines
        return is_partial and not (stamps.label or may_go_on(stamps)) and _is_regular(split, header)
    if split.separator != WHITESPACE or (stamps.family == "clock" and have_rivals(stamps)):
        return True
    if may_go_on(stamps):
        # In a table, the order of the rows can tell.
        return _is_regular(split, header) and (stamps.start_lines or stamps.family == "timestamp")
    return stamps.family == "date" or (have_rivals(stamps) and _is_regular(split, header))
