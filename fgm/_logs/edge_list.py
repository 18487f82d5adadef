"""Reads an edge list: two labels on each line."""

import re
from collections.abc import Iterator

import numpy as np

from fgm._logs.detect.opening import opened
from fgm._logs.formats.records import OPEN_QUOTE, WHITESPACE, find_records
from fgm._logs.formats.table import ColumnSelection, Table, check_width
from fgm._logs.groups import as_id
from fgm._logs.options import ReadOptions
from fgm._logs.source import whole_lines
from fgm._logs.wording import count_of, quoted
from fgm._support.printable import printable

EdgeRow = tuple[int, list[str]]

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


def read_edge_list(
    path: str, header: bool | None, columns: str | None, encoding: str | None
) -> tuple[list[tuple[str, str]], list[str]]:
    """The edges, with their labels as text, and notes on how the file was read."""
    notes: list[str] = []
    with opened(path, ReadOptions(encoding=encoding), notes, _text_rows) as (found, _):
        if isinstance(found, Table):
            header, found = bool(found.names), _table_rows(found)
        return _edges(found, header, columns, notes), list(map(printable, notes))


def _edges(
    rows: list[EdgeRow], header: bool | None, columns: str | None, notes: list[str]
) -> list[tuple[str, str]]:
    top, named = (0, None) if header is False else _find_header(rows)
    if rows and (named or header):
        if rows[top][0]:
            notes.append(f"Took line {rows[top][0]} as the header, and the edges from below it.")
        rows = rows[top + 1 :]
    chosen = _positions(columns) if columns else named
    edges = [_edge(row, chosen) for row in rows]
    if not edges:
        raise ValueError("the file holds no edges")
    if header is None:
        notes += _doubts_about_first(edges, rows[0][0], bool(named))
    return edges


def _find_header(rows: list[EdgeRow]) -> tuple[int, tuple[int, int] | None]:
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


def _edge(row: EdgeRow, chosen: tuple[int, int] | None) -> tuple[str, str]:
    (number, cells), (first, second) = row, chosen or (0, 1)
    if len(cells) <= max(first, second) or (chosen is None and len(cells) > 2):
        way_out = "; --columns I,J says which are the edge's ends" if len(cells) > 2 else ""
        shown = " | ".join(cells)[:80]
        raise ValueError(f"line {number} is not a pair of labels: {shown}{way_out}")
    pair = cells[first], cells[second]
    if not all(pair):
        raise ValueError(f"line {number} has a label that is empty: {pair}")
    return pair


def _doubts_about_first(edges: list[tuple[str, str]], number: int, under_header: bool) -> list[str]:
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


def _positions(columns: str) -> tuple[int, int]:
    match = re.fullmatch(r"([1-9]\d*),([1-9]\d*)", columns)
    if not match:
        raise ValueError(f"--columns must be two positions from 1, such as 1,2; got {columns!r}")
    return int(match[1]) - 1, int(match[2]) - 1


def _table_rows(table: Table) -> list[EdgeRow]:
    """Return the rows of a table with types, after its names as a line 0."""
    columns = table.whole_columns()
    rows = [(0, list(map(table.name, columns)))] if table.names else []
    for piece in table.read(ColumnSelection([], columns)):
        for line, complaint in piece.malformed.items():
            raise ValueError(f"line {line}: {complaint}")
        for line, *cells in zip(piece.lines.tolist(), *piece.ids, strict=True):
            rows.append((line, [as_id(cell, is_guarded=False) for cell in cells]))
    return rows


def _text_rows(
    pieces: Iterator[bytes], _: ReadOptions, notes: list[str], separator: str | None
) -> list[EdgeRow]:
    lines, comments = {}, []
    for number, line in enumerate(b"".join(whole_lines(pieces)).decode().split("\n"), 1):
        if _COMMENT.match(line):
            comments.append(number)
        elif not _BLANK.fullmatch(line):
            lines[number] = _NETWORKX_DATA.sub("", line) if "{" in line else line
    if comments:  # It may be a hashtag or a spreadsheet's #N/A, so say so.
        notes.append(
            f"Passed over {count_of(len(comments), 'comment')}, the last on line {comments[-1]}."
        )
    last = _REMARK.sub("", next(reversed(lines.values()), ""))
    separator = separator or next((mark for mark in "\t;,|" if mark in last), WHITESPACE)
    by_separator: dict[str, dict[int, str]] = {}
    for number, line in lines.items():
        if (mark := separator) in "\t ":
            # An empty cell counts between tabs, but not between spaces.
            line = _REMARK.sub(lambda match: match[1] or "", line).strip(" ")
            mark = "\t" if "\t" in line.rstrip() else WHITESPACE
        by_separator.setdefault(mark, {})[number] = line
    return sorted(row for mark, part in by_separator.items() for row in _split(part, mark))


def _split(lines: dict[int, str], separator: str) -> Iterator[EdgeRow]:
    records, numbers = (
        find_records("\n".join([*lines.values(), ""]).encode(), separator),
        list(lines),
    )
    for index in np.flatnonzero(records.fields == OPEN_QUOTE)[:1]:
        number = numbers[records.lines[index] - 1]
        raise ValueError(
            f"line {number} opens a quote and does not close it: {quoted(lines[number])}"
        )
    width = int(records.fields.max())
    check_width(width)
    rows: list[EdgeRow] = [(numbers[line - 1], []) for line in records.lines.tolist()]
    for column in range(width):
        indices = np.flatnonzero(records.fields > column)
        for index, cell in zip(indices.tolist(), records.texts(indices, column), strict=True):
            rows[index][1].append(as_id(cell, is_guarded=True))
    for _, cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    return iter(rows)
