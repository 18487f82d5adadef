"""Moves a log's grid to the first time that a user asks for."""

import datetime
from dataclasses import replace
from typing import Any

import numpy as np

from fgm._logs.events import DATE_UNITS, Style
from fgm._support import checks, zones
from fgm._surrogates.grid import TickGrid

_EPOCH = datetime.datetime(1970, 1, 1)
_LARGEST_INTEGER = 2**63 - 1


def starting_at(grid: TickGrid, start: Any) -> TickGrid:
    """A date without a zone is on the log's own clock. A number counts as the log's times do."""
    if start is None:
        return grid
    style = grid.style
    if isinstance(start, str) and not style.dated:
        start = _number_if_any(start)
    if isinstance(start, str | datetime.date | np.datetime64):
        # In a log of plain numbers, a date stands for its Unix time.
        microseconds = _microseconds(_as_datetime(start), style)
        value: int | float = microseconds * 10**style.decimals // 10**6
        if not grid.is_integer:
            value = microseconds / 10**6
    elif style.dated:
        raise TypeError(
            f'the log has dates, so start must be one, such as "2025-01-06"; got {start}'
        )
    else:
        value = checks.real("start", start) * 10**style.decimals
        value = round(value) if grid.is_integer else value
    if grid.is_integer and abs(value) > _LARGEST_INTEGER:
        unit = DATE_UNITS.get(style.decimals, "its ticks")
        raise ValueError(f"start is beyond the times that a log in {unit} can hold, got {start}")
    return replace(grid, origin=np.array([value], grid.origin.dtype))


def _number_if_any(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text


def _as_datetime(start: str | datetime.date | np.datetime64) -> datetime.datetime:
    if isinstance(start, datetime.datetime) and start == start:
        return start
    text = str(start.astype("datetime64[us]") if isinstance(start, np.datetime64) else start)
    try:
        return datetime.datetime.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(
            f'start must be a date such as "2025-01-06" or "2025-01-06 09:00", got {text!r}'
        ) from None


def _microseconds(moment: datetime.datetime, style: Style) -> int:
    """Since 1970, on the axis of the log's values."""
    shown = (moment.replace(tzinfo=None) - _EPOCH) // datetime.timedelta(microseconds=1)
    ahead = moment.utcoffset()
    if ahead is not None:
        if style.dated and not style.zoned:
            raise ValueError(
                f"the log's dates have no time zone, so start takes none, got {moment}"
            )
        return int(shown - ahead // datetime.timedelta(microseconds=1))
    seconds = np.array([shown / 10**6])
    guess = seconds - (zones.local(seconds, style.zone) - seconds)
    return int(shown - round((zones.local(guess, style.zone) - guess)[0]) * 10**6)
