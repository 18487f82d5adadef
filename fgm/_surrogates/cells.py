"""Columns of Python objects as JSON, since NumPy could store them only as pickles."""

import datetime
import decimal
import json
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._support.tables.column import as_json, as_text

# The kinds of cell that JSON lacks: each one's type, how it is written, and how it is read.
_OTHER_KINDS: dict[str, tuple[type, Callable[[Any], Any], Callable[[Any], Any]]] = {
    "bytes": (bytes, bytes.hex, bytes.fromhex),
    "decimal": (decimal.Decimal, str, decimal.Decimal),
    "datetime": (datetime.datetime, as_text, datetime.datetime.fromisoformat),
    "date": (datetime.date, as_text, datetime.date.fromisoformat),
    "time": (datetime.time, as_text, datetime.time.fromisoformat),
    "timedelta": (
        datetime.timedelta,
        lambda cell: [cell.days, cell.seconds, cell.microseconds],
        lambda parts: datetime.timedelta(*parts),
    ),
}
_PLAIN = (str, int, float, list, dict, type(None))


def cells_as_json(cells: NDArray[Any]) -> bytes:
    """Any other cell, and one of those kinds inside a list, is stored as a text file spells it."""
    values = cells.tolist()
    others: dict[str, list[int]] = {}
    for row, cell in enumerate(values):
        if isinstance(cell, _PLAIN):
            continue
        for name, (kind, write, _) in _OTHER_KINDS.items():
            if isinstance(cell, kind):
                others.setdefault(name, []).append(row)
                values[row] = write(cell)
                break
    return as_json({"cells": values, "others": others}).encode(errors="surrogatepass")


def cells_from_json(text: bytes) -> NDArray[Any]:
    stored = json.loads(text)
    values = stored["cells"]
    for name, rows in stored["others"].items():
        for row in rows:
            values[row] = _OTHER_KINDS[name][2](values[row])
    return np.fromiter(values, object, len(values))
