"""Lengths of time, as numbers, as timedeltas, or written like 90s, 2h or 30d."""

import datetime
import re
from typing import TypeAlias

import numpy as np

from fgm._support import checks

Duration: TypeAlias = float | str | datetime.timedelta | np.timedelta64

_SECONDS = {"ms": 1e-3, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_TERM = re.compile(rf"\s*({_NUMBER})\s*(ms|min|[smhdw])(?![a-z])\s*")


def has_unit(duration: Duration | None) -> bool:
    """A plain number has none, and counts whatever the log's times do."""
    if isinstance(duration, str):
        return _TERM.search(duration) is not None
    return isinstance(duration, datetime.timedelta | np.timedelta64)


def length_of(name: str, duration: Duration) -> float:
    """In seconds, unless it is a plain number."""
    if isinstance(duration, datetime.timedelta):
        duration = duration.total_seconds()
    elif isinstance(duration, np.timedelta64):
        duration = float(duration / np.timedelta64(1, "s"))
    elif isinstance(duration, str):
        duration = _parsed(name, duration)
    return checks.real(name, duration, at_least=0)


def _parsed(name: str, text: str) -> float:
    if text and not _TERM.sub("", text):
        return sum(float(count) * _SECONDS[unit] for count, unit in _TERM.findall(text))
    try:
        return float(text)
    except ValueError:
        raise ValueError(
            f"{name} must be a number, or written like 90s, 2h, 30d or 1h30m, got {text!r}"
        ) from None


def in_words(seconds: float) -> str:
    for unit, length in ("days", 86400), ("hours", 3600), ("minutes", 60):
        if seconds >= 2 * length:
            return f"{seconds / length:,.1f} {unit}"
    return f"{seconds:.3g} seconds"
