"""The last steps of a run: its speed, and the spelling of its times."""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import Events
from fgm._logs.sequences import elapsed, owners_of, take_rows
from fgm._measures.ticks import divide_ticks
from fgm._surrogates.grid import TickGrid

_LARGEST_WHOLE_FLOAT = 2**53


class AsIntervals:
    """Turns times into the intervals of each group, piece after piece."""

    def __init__(self) -> None:
        self._last: Events | None = None  # of each group so far

    def __call__(self, piece: Events) -> Events:
        if piece.style.holds_intervals:
            return piece
        before = take_rows(piece, np.empty(0, np.intp)) if self._last is None else self._last
        times = np.append(before.values, piece.values)
        owners = np.append(owners_of(before), owners_of(piece))
        order = np.argsort(owners, kind="stable")
        follows = np.diff(owners[order]) == 0
        lasts = order[np.append(~follows, True)[: order.size]]
        self._last = Events(times[lasts], piece.style, piece.keys, owners[lasts])
        rows = order[1:][follows] - before.values.size
        iets = np.diff(times[order])[follows]
        kept = np.argsort(rows)
        style = replace(piece.style, holds_intervals=True)
        return replace(take_rows(piece, rows[kept]), values=iets[kept], style=style)


class Faster:
    """Divides the time since the start of a grid, on a finer tick where that is needed.

    Attributes
    ----------
    grid : TickGrid
        That of the results.
    """

    def __init__(self, grid: TickGrid, speed: float, span: float) -> None:
        self._origin = grid.origin
        self._speed = speed
        finest = 10.0**-grid.style.decimals / speed
        self.grid = grid.holding(np.array([finest]), span / speed)

    def __call__(self, piece: Events) -> Events:
        style = piece.style
        if style.holds_intervals:
            values = divide_ticks(piece.values, 10**style.decimals) / self._speed
            return replace(piece, values=values, style=replace(style, decimals=0))
        since = elapsed(self._origin, piece.values, style)
        ticks = since * 10**self.grid.style.decimals / self._speed
        values = self.grid.values(np.rint(ticks) if self.grid.is_integer else ticks)
        return replace(piece, values=values, style=self.grid.style)


class AsTimestamps:
    """A first column `timestamp`: seconds as floats, or the nearest whole milliseconds.

    It counts from `origin`, or else from the first event.
    """

    def __init__(self, unit: str, origin: NDArray[Any] | None = None) -> None:
        self._unit = unit
        self._origin = np.empty(0) if origin is None else origin

    def __call__(self, piece: Events) -> Events:
        if not self._origin.size:
            self._origin = piece.values[:1]
        values: NDArray[Any] = elapsed(self._origin, piece.values, piece.style)
        if self._unit == "ms":
            if values.max(initial=0) >= _LARGEST_WHOLE_FLOAT / 1000:
                raise ValueError("the times are too large for timestamps in milliseconds")
            values = np.rint(values * 1000).astype(np.int64)
        style = replace(
            piece.style,
            decimals=0,
            dated=False,
            zoned=False,
            days_only=False,
            time_names=("timestamp",),
            ids_before_time=0,
            zone=None,
            unit=None,
            writes_unit=False,
        )
        return replace(piece, values=values, style=style)


def joined(pieces: list[Events]) -> Events:
    """One record, without the keys of groups that got no event."""
    whole = first = pieces[0]
    if len(pieces) > 1:
        whole = replace(
            first,
            values=np.concatenate([each.values for each in pieces]),
            owners=None if first.owners is None else np.concatenate(list(map(owners_of, pieces))),
            columns={
                name: np.concatenate([each.columns[name] for each in pieces])
                for name in first.columns
            },
        )
    if whole.owners is None:
        return whole
    present = np.bincount(whole.owners, minlength=len(first.keys)) > 0
    if present.all():
        return whole
    keys = tuple(itertools.compress(first.keys, present))
    return replace(whole, keys=keys, owners=(np.cumsum(present) - 1)[whole.owners])
