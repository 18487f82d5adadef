"""Whether a text is JSON, where its records are, and which keys they have."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from fgm._logs.formats.json_records import (
    JsonTable,
    Path,
    as_text,
    decoded,
    line_records,
    name_of,
    stream_values,
    value_at,
)
from fgm._logs.formats.table import SAMPLE_ROWS, check_width, sampled
from fgm._logs.wording import listing, quoted

_SAMPLE_CELLS = 100_000
_SMALL_RECORD = 2000  # characters; of such records, more are held for the sample
_DEEPEST = 20  # objects further down stay whole
_REMARKS = rb"(?:\s++|(?:#|//|```).*+)*+"
_START = re.compile(
    _REMARKS + rb'(?:\{\s*["}]|\[\s*[\[{"]|\[[-+.\deE,\s]*+(?:"|null|NaN|\]\s*?(?:\n|\Z)|\Z))'
)


def is_json(head: bytes) -> bool:
    """Whether text starts as JSON does, and not as "[2024-01-01]" or a title in brackets."""
    match = _START.match(head)
    return match is not None and not re.search(rb"\[\d+-\d[-\d]*\]\s*$", match[0])


def open_json(pieces: Iterator[bytes], notes: list[str]) -> JsonTable:
    """Return the table of one record a line, of an array, or of an object that holds one."""
    head = b"".join(islice(pieces, 2))
    body = re.sub(_REMARKS, b"", head, count=1)
    are_lines = _are_lines(body)
    if are_lines:
        records = line_records(chain([head], pieces))
    else:
        values = stream_values(chain([body], pieces))
        if not body.startswith(b"["):
            objects = list(islice(values, 2))
            values = chain(_unwrapped(objects[0], notes) if len(objects) == 1 else objects, values)
        records = enumerate(values, 1)
    held = list(islice(records, SAMPLE_ROWS))
    keys = _keys_of([value for _, value in held])
    if len(repr(held[0])) < _SMALL_RECORD:
        held += islice(records, 9 * SAMPLE_ROWS)
    sample = [held[i][1] for i in sampled(len(held)) if not isinstance(held[i][1], bytes)]
    del sample[max(_SAMPLE_CELLS // max(len(keys), 1), 10) :]
    table = JsonTable(chain(held, records), keys, sample)
    table.layout = "JSON Lines" if are_lines else "JSON"
    table.place = "line" if are_lines else "record"
    return table


def _are_lines(text: bytes) -> bool:
    """Whether each line is a record, though the first may be cut off."""
    lines = [line for line in text.split(b"\n", 50)[:50] if line.strip(b"` \t")][:2]
    whole = [not isinstance(decoded(line), bytes) for line in lines]
    return len(lines) > 1 and (
        whole[0] or (whole[1] and not re.match(rb"\[|.*[\[{:]\s*$", lines[0]))
    )


def _keys_of(values: list[Any]) -> list[Path]:
    records = [value for value in values if not isinstance(value, bytes)]
    if not records or 2 * len(records) < len(values):
        raise ValueError("the file starts like JSON, but most of it is no records")
    keys: dict[Path, None] = {}
    for record in records:
        keys.update(dict.fromkeys(_leaves(record, ())))
        check_width(len(keys), "keys")
    return list(keys)


def _unwrapped(document: Any, notes: list[str]) -> Iterable[Any]:
    """Return the records of a file that is one object."""
    check_width(len(document), "keys")
    lists = {
        p: value for p in _leaves(document, ()) if isinstance(value := value_at(document, p), list)
    }
    tables = {p: rows for p, rows in lists.items() if rows and isinstance(rows[0], dict | list)}
    if len(tables) > 1:
        names = listing([quoted(name_of(path)) for path in tables])
        raise ValueError(f"the lists {names} could each hold the events; save one of them alone")
    for path, rows in tables.items():
        notes.append(f"Took the records from {quoted(name_of(path))}.")
        header = document.get("columns")
        if isinstance(header, list) and all(isinstance(row, list) for row in rows):
            return (dict(zip(map(as_text, header), row, strict=False)) for row in rows)
        return rows
    longest = max(map(len, lists.values()), default=0)
    columns = {name_of(path): cells for path, cells in lists.items() if len(cells) == longest}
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
