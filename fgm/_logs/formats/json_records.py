"""JSON: one record a line, an array of records, or an object that holds either or its columns."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from fgm._logs.formats.records import COMMENT
from fgm._logs.formats.table import (
    ColumnSelection,
    RowBatch,
    Table,
    as_objects,
)
from fgm._logs.parse.shapes import as_cells
from fgm._logs.source import MAX_LINE_BYTES, check_size, whole_lines
from fgm._logs.wording import quoted

Path = tuple[str | int, ...]
Record = tuple[int, Any]  # its line or position, and its value; bytes for a line that is no JSON

_PIECE_RECORDS = 2**10
_LONGEST_RECORD = 4 * MAX_LINE_BYTES
_NOT_BRACKETS = bytes(set(range(256)) - set(b'"[]{}'))
_BETWEEN = re.compile(r"[\s,]*")


class _Number(str):
    """Numbers stay text, so that times keep all their digits and ids their spelling."""


_DECODER = json.JSONDecoder(parse_float=_Number, parse_int=_Number, parse_constant=_Number)


class JsonTable(Table):
    """Records whose keys are the columns; nested keys are joined with dots."""

    decimal = "."

    def __init__(self, records: Iterator[Record], leaves: list[Path], sample: list[Any]) -> None:
        self._records = records
        self._paths = list(dict.fromkeys([*leaves, *(path[:1] for path in leaves)]))
        self.containers = range(len(leaves), len(self._paths))
        if any(isinstance(key, str) for path in leaves for key in path):
            self.names = tuple(map(name_of, self._paths))
        self.sample = [[as_text(value_at(value, path)) for value in sample] for path in leaves]
        self.sample += [[""] * len(sample)] * len(self.containers)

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
                column: [value_at(value, self._paths[column]) for value in values]
                for column in (*wanted.times, *wanted.ids, *wanted.carried)
            }
            yield RowBatch(
                np.array([line for line, _ in records if line not in malformed], np.intp),
                [as_cells(map(as_text, cells[column])) for column in wanted.times],
                [list(map(as_text, cells[column])) for column in wanted.ids],
                [as_objects(list(map(_plain, cells[column]))) for column in wanted.carried],
                malformed,
            )


def decoded(line: bytes) -> Any:
    """Return the object or array on a line, or else the line."""
    try:
        text = line.decode().rstrip(", \t").lstrip(" \t")
        value, end = _DECODER.raw_decode(text)
    except (ValueError, RecursionError):
        return line
    return value if end == len(text) and isinstance(value, (dict, list)) else line


def line_records(pieces: Iterable[bytes]) -> Iterator[Record]:
    above = 0
    for piece in whole_lines(pieces):
        for number, line in enumerate(() if piece.isspace() else piece.split(b"\n"), above + 1):
            value = decoded(line) if line else line
            if value is not line or (line.strip() and not COMMENT.match(line)):
                yield number, value
        above += piece.count(b"\n")


def stream_values(pieces: Iterator[bytes]) -> Iterator[Any]:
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


def name_of(path: Path) -> str:
    return ".".join(key if isinstance(key, str) else str(key + 1) for key in path)


def value_at(value: Any, path: Path) -> Any:
    for key in path:
        try:
            value = None if isinstance(value, str) else value[key]
        except (LookupError, TypeError):
            return None
    return value


def as_text(value: Any) -> str:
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
