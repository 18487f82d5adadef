"""Other spellings of a log's times: as intervals, faster, or as timestamps from 0."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import Events, Style
from fgm._logs.sequences import elapsed, owners_of, take_rows
from fgm._measures.ticks import divide_ticks
from fgm._surrogates.accumulation import Accumulator


class AsIntervals:
    """Undoes `as_times`, piece after piece."""

    def __init__(self) -> None:
        self._last: Events | None = None  # Of each group so far.

    def __call__(self, piece: Events) -> Events:
        before = take_rows(piece, np.empty(0, np.intp)) if self._last is None else self._last
        times = np.append(before.values, piece.values)
        owners = np.append(owners_of(before), owners_of(piece))
        order = np.argsort(owners, kind="stable")
        follows = np.diff(owners[order]) == 0
        lasts = order[np.append(~follows, True)[: order.size]]
        self._last = Events(times[lasts], piece.style, piece.keys, owners[lasts])
        rows, iets = order[1:][follows] - before.values.size, np.diff(times[order])[follows]
        kept, style = np.argsort(rows), replace(piece.style, holds_intervals=True)
        return replace(take_rows(piece, rows[kept]), values=iets[kept], style=style)


class Faster:
    """Divides the time since the first event of `real`, on a finer tick where that is needed."""

    def __init__(self, real: Events, speed: float, span: float) -> None:
        self._real, self._speed, self._span = real, speed, span

    def __call__(self, piece: Events) -> Events:
        real, style = self._real, piece.style
        if style.holds_intervals:
            values = divide_ticks(piece.values, 10**style.decimals) / self._speed
            return replace(piece, values=values, style=replace(style, decimals=0))
        start = real.values[:1]
        if piece.values.dtype.kind == "i":
            start = start * 10 ** (style.decimals - real.style.decimals)
        else:
            start = divide_ticks(start, 10**real.style.decimals)
        tick = np.array([10.0**-style.decimals / self._speed])
        target = Accumulator(start, style, self._span / self._speed, tick)
        since: NDArray[Any] = (
            elapsed(start, piece.values, style) * 10**target.style.decimals / self._speed
        )
        if target.starts.dtype.kind == "i":
            since = np.rint(since).astype(np.uint64).view(np.int64)
        return replace(piece, values=target.starts + since, style=target.style)


class AsTimestamps:
    """A first column `timestamp` from 0: seconds as floats, or the nearest whole milliseconds."""

    def __init__(self, unit: str) -> None:
        self._unit, self._origin = unit, np.empty(0)

    def __call__(self, piece: Events) -> Events:
        self._origin = self._origin if self._origin.size else piece.values[:1]
        values: NDArray[Any] = elapsed(self._origin, piece.values, piece.style)
        if self._unit == "ms":
            if values.max(initial=0) >= 2**53 / 1000:
                raise ValueError("the times are too large for timestamps in milliseconds")
            values = np.rint(values * 1000).astype(np.int64)
        style = Style(0, False, False, False, False, ("timestamp",), piece.style.id_names, 0)
        return replace(piece, values=values, style=style)
