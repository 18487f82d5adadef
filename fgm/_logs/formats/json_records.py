"""JSON: one record a line, an array of records, or an object that holds either or its columns."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from fgm._logs.formats.records import COMMENT
from fgm._logs.formats.table import (
    SAMPLE_ROWS,
    ColumnSelection,
    RowBatch,
    Table,
    as_objects,
    check_width,
    sampled,
)
from fgm._logs.parse.shapes import as_cells
from fgm._logs.source import MAX_LINE_BYTES, check_size, whole_lines
from fgm._logs.wording import listing, quoted

Path = tuple[str | int, ...]
Record = tuple[int, Any]  # its line or position, and its value; bytes for a line that is no JSON

_PIECE_RECORDS = 2**10
_SAMPLE_CELLS = 100_000
_SMALL_RECORD = 2000  # characters; of such records, more are held for the sample
_LONGEST_RECORD = 4 * MAX_LINE_BYTES
_DEEPEST = 20  # objects further down stay whole
_REMARKS = rb"(?:\s++|(?:#|//|```).*+)*+"
_START = re.compile(
    _REMARKS + rb'(?:\{\s*["}]|\[\s*[\[{"]|\[[-+.\deE,\s]*+(?:"|null|NaN|\]\s*?(?:\n|\Z)|\Z))'
)
_NOT_BRACKETS = bytes(set(range(256)) - set(b'"[]{}'))
_BETWEEN = re.compile(r"[\s,]*")


class _Number(str):
    """Numbers stay text, so that times keep all their digits and ids their spelling."""


_DECODER = json.JSONDecoder(parse_float=_Number, parse_int=_Number, parse_constant=_Number)


def is_json(head: bytes) -> bool:
    """Whether text starts as JSON does, and not as "[2024-01-01]" or a title in brackets."""
    match = _START.match(head)
    return match is not None and not re.search(rb"\[\d+-\d[-\d]*\]\s*$", match[0])


class JsonTable(Table):
    """Records whose keys are the columns; nested keys are joined with dots."""

    decimal = "."

    def __init__(self, pieces: Iterator[bytes], notes: list[str]) -> None:
        records = self._open(pieces, notes)
        head = list(islice(records, SAMPLE_ROWS))
        if len(repr(head[:1])) < _SMALL_RECORD:
            head += islice(records, 9 * SAMPLE_ROWS)
        self._records = chain(head, records)
        first = head[:SAMPLE_ROWS]
        values = [value for _, value in first if not isinstance(value, bytes)]
        if not values or 2 * len(values) < len(first):
            raise ValueError("the file starts like JSON, but most of it is no records")
        found: dict[Path, None] = {}
        for value in values:
            found.update(dict.fromkeys(_leaves(value, ())))
            check_width(len(found), "keys")
        self._paths = [*found, *dict.fromkeys(p[:1] for p in found if p[:1] not in found)]
        values = [head[i][1] for i in sampled(len(head)) if not isinstance(head[i][1], bytes)]
        del values[max(_SAMPLE_CELLS // max(len(found), 1), 10) :]
        self.containers = range(len(found), len(self._paths))
        if any(isinstance(key, str) for path in found for key in path):
            self.names = tuple(map(_name, self._paths))
        self.sample = [[_text(_at(value, path)) for value in values] for path in found]
        self.sample += [[""] * len(values)] * len(self.containers)

    def whole_columns(self) -> list[int]:
        return [i for i, path in enumerate(self._paths) if len(path) < 2]

    def read(self, wanted: ColumnSelection) -> Iterator[RowBatch]:
        while records := list(islice(self._records, _PIECE_RECORDS)):
            malformed = {
                line: f"{quoted(text)} is not a JSON object or array"
                for line, text in records
                if isinstance(text, bytes)
            }
            values = [value for line, value in records if line not in malformed]
            cells = {
                column: [_at(value, self._paths[column]) for value in values]
                for column in (*wanted.times, *wanted.ids, *wanted.carried)
            }
            yield RowBatch(
                np.array([line for line, _ in records if line not in malformed], np.intp),
                [as_cells(map(_text, cells[column])) for column in wanted.times],
                [list(map(_text, cells[column])) for column in wanted.ids],
                [as_objects(list(map(_plain, cells[column]))) for column in wanted.carried],
                malformed,
            )

    def _open(self, pieces: Iterator[bytes], notes: list[str]) -> Iterator[Record]:
        head = b"".join(islice(pieces, 2))
        start = re.match(_REMARKS, head).end()  # type: ignore[union-attr]
        lines = [line for line in head[start:].split(b"\n", 50)[:50] if line.strip()]
        whole = [not isinstance(_decoded(line), bytes) for line in lines]
        if len(lines) > 1 and (
            whole[0] or (whole[1] and not re.match(rb"\[|.*[\[{:]\s*$", lines[0]))
        ):
            self.layout = "JSON Lines"
            return _lines(chain([head], pieces))
        self.place = "record"
        self.layout = "JSON"
        values = _values(chain([head[start:]], pieces))
        if head[start : start + 1] != b"[":
            first = list(islice(values, 2))
            values = chain(_unwrapped(first[0], notes) if len(first) == 1 else first, values)
        return enumerate(values, 1)


def _decoded(line: bytes) -> Any:
    try:
        text = line.decode().rstrip(", \t").lstrip(" \t")
        value, end = _DECODER.raw_decode(text)
    except (ValueError, RecursionError):
        return line
    return value if end == len(text) and isinstance(value, (dict, list)) else line


def _lines(pieces: Iterable[bytes]) -> Iterator[Record]:
    above = 0
    for piece in whole_lines(pieces):
        for number, line in enumerate(() if piece.isspace() else piece.split(b"\n"), above + 1):
            value = _decoded(line) if line else line
            if value is not line or (line.strip() and not COMMENT.match(line)):
                yield number, value
        above += piece.count(b"\n")


def _values(pieces: Iterator[bytes]) -> Iterator[Any]:
    """Yield the objects of a text, or the items of its arrays, holding little more than one."""
    text, position, count, in_array, has_ended = "", 0, 0, False, False
    while True:
        position = _BETWEEN.match(text, position).end()  # type: ignore[union-attr]
        if text[position : position + 1] == ("]" if in_array else "["):
            in_array, position = not in_array, position + 1
            continue
        try:
            value, end = _DECODER.raw_decode(text, position)
        except (ValueError, RecursionError):
            value, end = None, -1
        # A number near the end may go on in the next piece.
        if end >= 0 and (has_ended or end + 2 < len(text) or isinstance(value, dict | list)):
            position, count = end, count + 1
            check_size(lines=count)
            yield value
        elif not has_ended and (more := _rest_of_value(text[position:], pieces)) is not None:
            text = text[position:] + more.decode()
            position = 0
            has_ended = not more
        elif not in_array and text[position:].strip("` \n") == "":
            return
        else:
            raise ValueError(
                f"record {count + 1}: the JSON is damaged, cut short, nested too deeply or past "
                f"the size limit of {_LONGEST_RECORD // 2**20} MiB a record, at "
                f"{quoted(text[position : position + 60])}"
            )


def _rest_of_value(start: str, pieces: Iterator[bytes]) -> bytes | None:
    """Read on until a value's brackets close, which is far quicker to see than to decode.

    Returns None if the value passes the limit, or has ended and so is damaged.
    """
    if not start.startswith(("{", "[")):
        return next(pieces, b"") if len(start) < _LONGEST_RECORD // 8 else None
    read: list[bytes] = []
    size = depth = quotes = 0
    escape = b""  # a backslash at the end of the piece before
    for piece in chain([start.encode()], pieces):
        if size > _LONGEST_RECORD:
            return None
        read.append(piece)
        size += len(piece)
        plain = (escape + piece).replace(b"\\\\", b"").replace(b'\\"', b"")
        escape = b"\\" if plain.endswith(b"\\") else b""
        marks = np.frombuffer(plain.translate(None, _NOT_BRACKETS), np.uint8)
        in_string = (quotes + np.cumsum(marks == ord('"'))) % 2 == 1
        steps = np.isin(marks, list(b"[{")).astype(np.int8) - np.isin(marks, list(b"]}"))
        depths = depth + np.cumsum(steps[~in_string], dtype=np.int64)
        if (depths <= 0).any():
            return b"".join(read[1:]) if len(read) > 1 else None
        depth = depths[-1] if depths.size else depth
        quotes += plain.count(b'"')
    return b"".join(read[1:])


def _unwrapped(document: Any, notes: list[str]) -> Iterable[Any]:
    """Return the records of a file that is one object."""
    check_width(len(document), "keys")
    lists = {p: value for p in _leaves(document, ()) if isinstance(value := _at(document, p), list)}
    tables = {p: rows for p, rows in lists.items() if rows and isinstance(rows[0], dict | list)}
    if len(tables) > 1:
        names = listing([quoted(_name(path)) for path in tables])
        raise ValueError(f"the lists {names} could each hold the events; save one of them alone")
    for path, rows in tables.items():
        notes.append(f"Took the records from {quoted(_name(path))}.")
        header = document.get("columns")
        if isinstance(header, list) and all(isinstance(row, list) for row in rows):
            return (dict(zip(map(_text, header), row, strict=False)) for row in rows)
        return rows
    longest = max(map(len, lists.values()), default=0)
    columns = {_name(path): cells for path, cells in lists.items() if len(cells) == longest}
    # pandas writes {"time": {"0": 5, "1": 9}}.
    indices = {tuple(cells) if isinstance(cells, dict) else () for cells in document.values()}
    if not columns and len(indices) == 1 and "".join(indices.pop()).isdecimal():
        columns = {name: list(cells.values()) for name, cells in document.items()}
    records = zip(*columns.values(), strict=True)
    return (dict(zip(columns, row, strict=True)) for row in records) if columns else [document]


def _leaves(value: Any, path: Path) -> Iterator[Path]:
    if isinstance(value, dict) and len(path) < _DEEPEST:
        for key, item in value.items():
            yield from _leaves(item, (*path, key))
    elif isinstance(value, list) and not path:
        yield from ((i,) for i in range(len(value)))
    else:
        yield path


def _name(path: Path) -> str:
    return ".".join(key if isinstance(key, str) else str(key + 1) for key in path)


def _at(value: Any, path: Path) -> Any:
    for key in path:
        try:
            value = None if isinstance(value, str) else value[key]
        except (LookupError, TypeError):
            return None
    return value


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.replace("\0", "\x1a")
    return "" if value is None else json.dumps(value)


def _plain(value: Any) -> Any:
    """Return a value as the json module would have."""
    if isinstance(value, _Number):
        return json.loads(value)
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return list(map(_plain, value)) if isinstance(value, list) else value
