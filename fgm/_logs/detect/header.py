"""Where a table's title and header end and its data begins."""

import re
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from fgm._logs.detect.order import Order, numbers_in
from fgm._logs.detect.separators import FIELDS, SampleRow, Split
from fgm._logs.detect.spelling import are_unix_times, sample_patterns
from fgm._logs.formats.records import ONE_COLUMN, WHITESPACE, split_record
from fgm._logs.names import is_unit, names_events, part_named
from fgm._logs.options import ReadOptions
from fgm._logs.parse.kinds import VALUE_KINDS, Kind, cell_kind
from fgm._logs.wording import WARNING, count_of, quoted
from fgm._support.spreadsheet import unguard


@dataclass(frozen=True)
class Header:
    """The header of a table and the line at which its data starts."""

    names: tuple[str, ...]
    line: int  # 0 if there are no names
    first_line: int
    declares_intervals: bool | None
    notes: list[str]


def find_header(data: bytes, split: Split, options: ReadOptions) -> Header:
    """Tell the title, the header and a row of units from the data, as far as the caller has not."""
    if options.header is False and split.rows:
        is_told = options.skiprows is not None or not split.data_rows
        first_line = (
            split.rows[0].line if is_told else _guess(data, split, with_names=False).first_line
        )
        return Header((), 0, first_line, _declared(_comments_above(data, first_line)), [])
    guess = _guess(data, split, with_names=True)
    if not options.header or (options.skiprows is None and guess.names):
        return guess
    if options.skiprows is None:
        line = split.rows[0].line
    else:
        line = data.count(b"\n", 0, len(data) - len(data.lstrip())) + 1
    if line == guess.line:
        return guess
    text = re.sub(r"(?i)^[#%;]+(?:fields:?)?\s*", "", data.split(b"\n", line)[line - 1].decode())
    names = split_record(text, split.separator)
    names = _lined_up(names, text, split) or names
    return Header(tuple(map(unguard, names)), line, line + 1, guess.declares_intervals, [])


def _guess(data: bytes, split: Split, with_names: bool) -> Header:
    if not split.data_rows:
        if len(split.rows) < 2:
            raise ValueError("the file has no rows of data")
        row = split.rows[1]
        raise ValueError(
            f"line {row.line}: {quoted(' '.join(row.cells))} holds no number and no date in a "
            "known spelling, and neither do the rows around it"
            + ("; format= gives another spelling" if re.search(r"\d", "".join(row.cells)) else "")
        )
    kinds = split.kinds
    notes = []
    candidates = split.rows[_labelled_preamble(split.rows, kinds) :]
    first = next((row for row in candidates if _is_data(row, kinds)), split.data_rows[0])
    above = [row for row in split.rows if row.line < first.line]
    headers = [(row, cells) for row in above if (cells := _as_header(row, split))]
    names: list[str] = []
    line = 0
    if headers and not with_names:
        first_line = max(headers, key=lambda pair: _header_rank(*pair))[0].line
        titles = []
    elif headers:
        header, names = max(headers, key=lambda pair: _header_rank(*pair))
        line = header.line
        first_line = line + 1
        below = [row for row in above if row.line > header.line]
        for row in takewhile(lambda row: _gives_units(row, kinds), below[:2]):
            first_line = row.line + 1
            notes.append(f"Took line {row.line} for units.")
        titles = [row for row in above if row.line < header.line]
    else:
        # A damaged first row is data, to be reported, and no title.
        first_line = next((row for row in above if _is_damaged(row, kinds)), first).line
        titles = [row for row in above if row.line < first_line]
    if titles:
        notes.append(f"Ignored {count_of(len(titles), 'line')} of title above the table.")
    comments = _comments_above(data, first_line)
    if comments and _declared(comments) is None and not names:
        line, names = _commented_header(comments, split)
    if split.separator == WHITESPACE and _is_out_of_line(names, kinds):
        notes.append(
            f"{WARNING}the names on line {line} have spaces in them, and do not line up with the "
            "columns. They were left out; give columns by position."
        )
        return Header((), 0, first_line, _declared(comments), notes)
    return Header(tuple(map(unguard, names)), line, first_line, _declared(comments), notes)


def _declared(comments: dict[int, str]) -> bool | None:
    """Return whether the last comment says that the numbers are intervals, or times."""
    return {"intervals": True, "times": False}.get(comments[max(comments)]) if comments else None


def _is_out_of_line(names: list[str], kinds: list[Kind]) -> bool:
    """Whether the words of a header are as many as the columns only by chance."""
    words = [name.lower() for name in names]
    if "date" not in words or "time" not in words or not {"date", "clock"} <= set(kinds):
        return False
    return (kinds[words.index("date")] != "date" and kinds[words.index("time")] != "clock") or (
        kinds[words.index("time")] != "clock" and len(set(words)) < len(words)
    )


def _labelled_preamble(rows: list[SampleRow], kinds: list[Kind]) -> int:
    """Count the rows such as "Exported,2024-01-01" above an unmistakable header."""
    for index, row in enumerate(rows[: min(20, len(rows) // 2)]):
        if _names_values(row, kinds) and not row.has_values and len(row.cells) == len(kinds):
            return index
        if row.kinds[0] != "text":
            break
    return 0


def _names_values(row: SampleRow, kinds: list[Kind]) -> bool:
    return any(
        kind in VALUE_KINDS and seen == "text" and names_events(cell)
        for cell, seen, kind in zip(row.cells, row.kinds, kinds, strict=False)
    )


def _is_data(row: SampleRow, kinds: list[Kind]) -> bool:
    stamped = next((i + 1 for i, kind in enumerate(kinds) if kind in ("date", "clock")), 0)
    starts_alike = 0 < stamped < len(row.cells) and row.kinds[:stamped] == kinds[:stamped]
    if starts_alike and len(row.cells) != len(kinds) and "text" in kinds[stamped:]:
        return True  # with more or less text after its time
    if len(row.cells) != len(kinds) or _is_unnamed_frame_header(row) or _names_values(row, kinds):
        return False
    typed = [i for i, kind in enumerate(kinds) if kind in VALUE_KINDS]
    return 2 * sum(row.kinds[i] == kinds[i] for i in typed) > len(typed)


def _is_unnamed_frame_header(row: SampleRow) -> bool:
    """Whether this is the ",0,1" that pandas writes above columns without names."""
    return len(row.cells) > 1 and row.cells == ["", *map(str, range(len(row.cells) - 1))]


def _is_damaged(row: SampleRow, kinds: list[Kind]) -> bool:
    """Whether a row has something like a value where the data has values."""
    return any(
        kind in VALUE_KINDS
        and (re.match(r"[-+.]?\d(?![a-z ]{3})", cell.lower()) or (cell and seen == "empty"))
        for cell, seen, kind in zip(row.cells, row.kinds, kinds, strict=False)
    )


def _as_header(row: SampleRow, split: Split) -> list[str]:
    """Return a name for each column if the row can be the header, else nothing."""
    is_named = any(map(names_events, row.cells)) and not {"date", "clock"} & set(row.kinds)
    if _is_damaged(row, split.kinds) and not is_named and not _is_unnamed_frame_header(row):
        return []
    names = _lined_up(row.cells, row.text, split)
    if row.has_values and split.separator == WHITESPACE and len(row.cells) != split.width:
        return []  # It is a line of free text.
    # Kept at its own width, such a header has the rows reported instead of misnamed.
    is_kept = is_named and len(row.cells) > 1 and split.separator != WHITESPACE
    return names or (list(row.cells) if is_kept else [])


def _lined_up(cells: list[str], text: str, split: Split) -> list[str]:
    """Return a header's names with one for each column, or nothing if they do not fit."""
    names = list(cells)
    width = split.width
    if split.separator == WHITESPACE and len(names) != width:
        aligned = re.split(r"\s{2,}|\t", text.strip())  # "Event time   Depth"
        if len(names) > width and len(aligned) in (width, width - ("clock" in split.kinds)):
            names = aligned
        elif '"' not in text:
            names = re.split(r" (?![(\[])", " ".join(names))  # "time (s)" is one name
        if len(names) == width - 1 and "clock" in split.kinds and "date" in split.kinds:
            names.insert(split.kinds.index("clock"), "")
        if any(len(row.cells) == len(names) > width and row.has_values for row in split.rows):
            del names[width:]  # Most rows leave the last columns empty.
    while len(names) > width and not names[-1]:
        names.pop()
    if len(names) == width - 1:
        if split.kinds[-1] == "empty":
            names.append("")
        elif (fraction := _comma_fraction(split)) is not None:
            names.insert(fraction, "")
        elif _has_row_names(names, split):
            names.insert(0, "")
    if 1 < len(names) < width and _names_first_columns(names, split):
        names += [""] * (width - len(names))
    return names if len(names) == width else []


def _has_row_names(names: list[str], split: Split) -> bool:
    """R and pandas put no name above them."""
    labels = [row.cells[0] for row in split.data_rows]
    counts = any(labels == list(map(str, range(first, first + len(labels)))) for first in (0, 1))
    times = [i for i, name in enumerate(names) if names_events(name)][:1]
    if len(set(labels)) < len(labels) or _may_be_one_number(split, 0):
        return False
    if counts or not times:
        return counts or all(row.text.startswith('"') for row in split.data_rows)
    is_index = split.kinds[0] == "text" or all(map(str.isdecimal, labels))
    as_it_stands = _likeness_to_times(split, times[0])
    return is_index and _likeness_to_times(split, times[0] + 1) >= max(as_it_stands, 1)


def _names_first_columns(names: list[str], split: Split) -> bool:
    """Whether a short header has the times under their name, so that only the end has none."""
    times = [i for i, name in enumerate(names) if names_events(name)][:1]
    if not times or any(_may_be_one_number(split, i) for i in range(times[0] + 1)):
        return False
    return _likeness_to_times(split, times[0]) > (
        split.separator == WHITESPACE and len(names) < split.width - 1
    )


def _likeness_to_times(split: Split, column: int) -> int:
    """Return 2 for dates and the like, 1 for numbers in order, and else 0."""
    cells = [row.cells[column] for row in split.data_rows]
    if split.kinds[column] != "number":
        return 2 * (split.kinds[column] in VALUE_KINDS)
    if sample_patterns(cells, False) or are_unix_times(cells):
        return 2
    order = Order(np.diff(numbers_in(cells)))
    return int(order.changes > 0 and order.is_sorted)


def _may_be_one_number(split: Split, column: int) -> bool:
    """Whether a column and the next may be the halves of numbers with a decimal comma."""
    if split.separator != "," or any(re.search(r"\d\.\d", row.text) for row in split.data_rows):
        return False
    pairs = (",".join(row.cells[column : column + 2]) for row in split.data_rows)
    return all(re.fullmatch(r"-?\d+,\d{1,7}", pair) for pair in pairs)


def _comma_fraction(split: Split) -> int | None:
    """Find the milliseconds of 10:00:00,250, where the comma is also the separator."""
    for i in range(1, split.width if split.separator == "," else 0):
        pairs = (f"{row.cells[i - 1]},{row.cells[i]}" for row in split.data_rows)
        if all(re.search(r":\d\d:\d\d,\d{3}$", pair) for pair in pairs):
            return i
    return None


def _header_rank(row: SampleRow, names: list[str]) -> tuple[bool, int, bool, int, int]:
    return (
        not _mostly_units(row) and not row.has_values,
        sum(map(bool, names)),
        any(map(names_events, names)),
        -sum(map(is_unit, names)),
        row.line,
    )


def _mostly_units(row: SampleRow) -> bool:
    return 2 * sum(map(is_unit, row.cells)) >= sum(map(bool, row.cells))


def _gives_units(row: SampleRow, kinds: list[Kind]) -> bool:
    pairs = zip(row.cells, kinds, strict=False)
    labels_text = any(cell not in ("", "-") and kind == "text" for cell, kind in pairs)
    return (
        row.cells != ["-"]
        and not row.has_values
        and not labels_text
        and (any(map(is_unit, row.cells)) or row.kinds.count("text") > 1)
    )


def _comments_above(data: bytes, line: int) -> dict[int, str]:
    """Return the text of the last comments above a line, by their lines."""
    above = data.split(b"\n", line - 1)[: line - 1]
    numbers = [i for i, text in enumerate(above, 1) if text[:1] in (b"#", b"%", b";")]
    return {i: above[i - 1].decode().lstrip("#%;").strip() for i in numbers}


def _commented_header(comments: dict[int, str], split: Split) -> tuple[int, list[str]]:
    """Return the line and the names of a header such as numpy.savetxt writes: "# time id"."""
    declared = [line for line, comment in comments.items() if FIELDS.match(f"#{comment}".encode())]
    # A row of units or a rule may stand between the names and the data.
    for line in declared[-1:] or sorted(comments)[:-3:-1]:
        comment = comments[line].split(None, 1)[-1] if declared else comments[line]
        names = split_record(comment, split.separator)
        if len(names) != split.width or any(cell_kind(name) in VALUE_KINDS for name in names):
            continue
        is_prose = ":" in comment or (split.separator == ONE_COLUMN and comment.count(" ") > 2)
        is_telling = any(map(names_events, names)) or sum(bool(part_named(n)) for n in names) > 2
        # Prose has a space after each comma.
        is_row = (
            split.separator not in (WHITESPACE, ONE_COLUMN) and ", " not in comment and all(names)
        )
        if declared or ((is_telling or is_row) and not is_prose):
            return line, names
    return 0, []
