"""Where an edge list has its edges. Its labels may all be words, so values show nothing."""

import re
from collections.abc import Iterator

from fgm._logs.formats.records import OPEN_QUOTE, WHITESPACE, find_records, split_record
from fgm._logs.formats.table import check_width
from fgm._logs.groups import as_id
from fgm._logs.options import ReadOptions
from fgm._logs.source import whole_lines
from fgm._logs.wording import count_of, quoted

EdgeRow = tuple[int, list[str]]  # a line's number and its cells

_HEADER_WITHIN = 10  # rows, for a title above it
_COLUMN_PAIRS = [
    ("source", "target"),
    ("src", "dst"),
    ("src", "dest"),
    ("source", "destination"),
    ("from", "to"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("i", "j"),
    ("u", "v"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("id1", "id2"),
]
_BLANK = re.compile(r'[\s,;"]*|"?sep=."?\s*')
_COMMENT = re.compile(r'\s*"?[#%]')
_REMARK = re.compile(r'("[^"]*")|\s#.*')
_NETWORKX_DATA = re.compile(r"\s\{.*\}\s*$")


def edge_rows(
    pieces: Iterator[bytes], _: ReadOptions, notes: list[str], separator: str | None
) -> list[EdgeRow]:
    """Return the rows of a text, without its comments and the data that NetworkX adds."""
    lines = b"".join(whole_lines(pieces)).decode().split("\n")
    comments = [number for number, line in enumerate(lines, 1) if _COMMENT.match(line)]
    if comments:  # It may be a hashtag or a spreadsheet's #N/A, so say so.
        notes.append(
            f"Passed over {count_of(len(comments), 'comment')}, the last on line {comments[-1]}."
        )
    kept = {
        number: _NETWORKX_DATA.sub("", line) if "{" in line else line
        for number, line in enumerate(lines, 1)
        if not _COMMENT.match(line) and not _BLANK.fullmatch(line)
    }
    last = _REMARK.sub("", next(reversed(kept.values()), ""))
    separator = separator or next((mark for mark in "\t;,|" if mark in last), WHITESPACE)
    if not kept:
        return []
    is_spaced = separator in ("\t", WHITESPACE)
    if is_spaced:
        kept = {n: _without_remark(line) if "#" in line else line for n, line in kept.items()}
        separator = "\t" if all("\t" in line for line in kept.values()) else WHITESPACE
    records = find_records("".join(f"{line}\n" for line in kept.values()).encode(), separator)
    numbers = list(kept)
    for line in records.lines[records.fields == OPEN_QUOTE][:1]:
        number = numbers[line - 1]
        raise ValueError(
            f"line {number} opens a quote and does not close it: {quoted(kept[number])}"
        )
    check_width(int(records.fields.max()))
    rows = []
    spans = zip(records.lines.tolist(), records.starts.tolist(), records.ends.tolist(), strict=True)
    for line, start, end in spans:
        row = records.data[start : end - 1].decode().strip(" ")
        if is_spaced:  # An empty cell counts between tabs, but not between spaces.
            separator = "\t" if "\t" in row.rstrip() else WHITESPACE
        cells = [as_id(cell, is_guarded=True) for cell in split_record(row, separator)]
        while cells and not cells[-1]:
            cells.pop()
        rows.append((numbers[line - 1], cells))
    return rows


def _without_remark(line: str) -> str:
    return _REMARK.sub(lambda match: match[1] or "", line)


def find_header(rows: list[EdgeRow]) -> tuple[int, tuple[int, int] | None]:
    """The first row that names an edge's two ends, and their positions."""
    for index, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        words = [re.sub(r"[\W_]|(?<=[a-z])_?(node_?)?id$", "", cell.lower()) for cell in cells]
        for source, target in _COLUMN_PAIRS:
            if source in words and target in words:
                first, second = words.index(source), words.index(target)
                # Nodes may be called i and j too, but a column's name comes only once.
                names = {cells[first], cells[second]}
                if sum(not names.isdisjoint(other) for _, other in rows) == 1 and (
                    index == 0 or len(source) > 1
                ):
                    return index, (first, second)
    return 0, None


def doubts_about_first(edges: list[tuple[str, str]], number: int, under_header: bool) -> list[str]:
    """Two words that stand nowhere else may be names or units rather than nodes."""
    top, *rest = edges
    labels = {label for pair in rest for label in pair}
    if not labels or labels.intersection(top) or any(map(str.isdigit, top)):
        return []
    row = f"line {number}, {' '.join(top)},"
    if all(map(str.isdigit, labels)):
        way_out = "delete it, or pass --header to keep it"
        raise ValueError(
            f"{row} may be an edge or part of the header: "
            + (way_out if under_header else "pass --header or --no-header")
        )
    return [] if under_header else [f"Took {row} as an edge; pass --header if it is not."]
