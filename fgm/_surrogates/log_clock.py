"""A log's ticks and its rate: takes the rate out of times, and puts it back."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._fitting.resolution import find_resolution
from fgm._logs.events import Events
from fgm._measures.ticks import differences, divide_ticks
from fgm._process.changed_clock import ChangedClock
from fgm._process.rate import Rate, levels_at
from fgm._support.types import Floats
from fgm._surrogates.accumulation import Accumulator


class Grid:
    """Counts whole ticks from a log's first event. Floats hold them, as they do the readings.

    Attributes
    ----------
    ticks : array
        Those of the log's rows.
    tick, start : float
        The length of one, and the first event's time, in the unit of the intervals.
    """

    def __init__(self, events: Events) -> None:
        self._first, self._style = events.values[:1], events.style
        values, per_unit = events.values, 10**events.style.decimals
        if values[0] == values[-1]:
            raise ValueError("a rate needs events at two different times, but all are at one")
        self._step: Any
        if values.dtype.kind == "i":
            elapsed = (values - values[0]).view(np.uint64)
            self._step = np.gcd.reduce(elapsed)
            self.ticks: Floats = (elapsed // self._step).astype(np.float64)
        else:
            finest = float(np.spacing(np.abs(values[[0, -1]]).max()))
            self._step = find_resolution(differences(values)) or finest
            self.ticks = np.rint((values - values[0]) / self._step)
        self.tick = float(self._step) / per_unit
        self.start = float(divide_ticks(self._first, per_unit)[0])

    def require_reach(self, span: float) -> None:
        reached = Accumulator(self._first, self._style, span, np.zeros(1)).starts
        if reached.dtype != self._first.dtype:
            raise ValueError("the synthetic times would overflow; ask for fewer events")

    def values(self, ticks: Floats) -> NDArray[Any]:
        if self._first.dtype.kind == "i":
            return np.asarray(self._first + (ticks.astype(np.uint64) * self._step).view(np.int64))
        return np.asarray(self._first + ticks * self._step)


class LogClock:
    """The steady clock of `rate` over `span`, for ticks that count from `start`."""

    def __init__(self, rate: Rate, start: float, tick: float, span: float) -> None:
        self.rate, self._start, self._tick, self.span = rate, start, tick, span
        self._changed = ChangedClock(rate, start, start + span)
        self.length = self._changed.length
        # A span of whole ticks must not gain one by rounding.
        self.end = float(np.ceil(span / tick - 1e-6))

    def over(self, span: float) -> "LogClock":
        return LogClock(self.rate, self._start, self._tick, span)

    def readings(self, ticks: Floats) -> Floats:
        return self.rate.rescale(self._start + ticks * self._tick) - self.rate.rescale(self._start)

    def ticks(self, readings: Floats) -> Floats:
        """The tick that each reading falls in; beyond `length`, infinity."""
        order = np.argsort(readings, kind="stable")
        inside = order[: np.searchsorted(readings[order], self.length)]
        ticks = np.full(readings.size, np.inf)
        times = self._changed.put_back(readings[inside])
        ticks[inside] = np.minimum((times - self._start) // self._tick, self.end - 1)
        return ticks

    def levels(self, ticks: Floats) -> Floats:
        """In the middle of each tick; 0 beyond the end."""
        times = self._start + (np.minimum(ticks, self.end) + 0.5) * self._tick
        return np.where(ticks < self.end, levels_at(self.rate, times), 0)

    def place(self, readings: Floats, gaps: Floats) -> Floats:
        """The ticks of events. One whose gap is not NaN follows the one before it by that many.

        The others, and those that would run into a time when the rate is 0, go by their readings.
        """
        alone, follows = self.ticks(readings), ~np.isnan(gaps)
        follows[:1] = False
        heads = np.maximum.accumulate(np.where(follows, 0, np.arange(gaps.size)))
        run = np.cumsum(np.where(follows, gaps, 0))
        ticks = alone[heads] + (run - run[heads])
        return np.where((ticks == alone[heads]) | (self.levels(ticks) > 0), ticks, alone)
