"""Clocks: they take a rate out of real times, and put it back into drawn ones.

Intervals are drawn on the steady clock, which runs fast where the rate is high and stands still
where it is 0. What it shows is a reading. Without a rate, a reading is the time since the start.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._kernels.changed_clock import take_periods
from fgm._kernels.many_groups import follow_gaps
from fgm._process.changed_clock import ChangedClock
from fgm._process.rate import Rate, levels_at
from fgm._support.types import Floats
from fgm._surrogates.grid import TickGrid
from fgm._surrogates.storable import require, require_array, storable

_TICK_ROUNDING = 1e-6  # A span of whole ticks must not gain one by rounding.


class RunClock:
    """The steady clock over `span`. Tick 0 of the grid is at `start` on the axis of the rate.

    Attributes
    ----------
    length : float
        The reading at the end of the span.
    end : float
        The first tick beyond the span.
    """

    def __init__(
        self, grid: TickGrid, span: float, rate: Rate | None = None, start: float = 0.0
    ) -> None:
        self.grid = grid
        self.span = span
        self.rate = rate
        self._start = start
        self._changed = None if rate is None else ChangedClock(rate, start, start + span)
        self.length = span if self._changed is None else self._changed.length
        self.end = float(np.ceil(span / grid.tick - _TICK_ROUNDING))

    def steps(self, iets: Floats) -> NDArray[Any]:
        """What these intervals add to a reading."""
        return iets

    def times(self, ticks: Floats) -> Floats:
        """On the axis of the rate."""
        return self._start + ticks * self.grid.tick

    def readings(self, ticks: Floats) -> Floats:
        if self.rate is None:
            return ticks * self.grid.tick
        return self.rate.rescale(self.times(ticks)) - self.rate.rescale(self._start)

    def ticks(self, readings: NDArray[Any]) -> NDArray[Any]:
        """The tick that each reading falls in; infinity from `length` on."""
        if self._changed is None:
            ticks = np.floor(readings / self.grid.tick)
        else:
            times = self._changed.times_of(np.ascontiguousarray(readings, np.float64))
            times -= self._start
            ticks = take_periods(times, self.grid.tick)
        np.minimum(ticks, self.end - 1, out=ticks)
        ticks[readings >= self.length] = np.inf
        return np.asarray(ticks)

    def levels(self, ticks: Floats) -> Floats:
        """The rate in the middle of each tick; 0 beyond the end."""
        times = self.times(np.minimum(ticks, self.end) + 0.5)
        levels = 1.0 if self.rate is None else levels_at(self.rate, times)
        return np.where(ticks < self.end, levels, 0)

    def place(self, readings: NDArray[Any], gaps: Floats | None) -> NDArray[Any]:
        """The ticks of events. One whose gap is not NaN follows the one before it by that many.

        The others, and those that would run into a time when the rate is 0, go by their readings.
        """
        alone = self.ticks(readings)
        if gaps is None:
            return alone
        ticks = follow_gaps(alone, gaps)
        # Looking levels up is slow, and most rates stop only at the end.
        has_pauses = self.rate is not None and not self.rate.levels.all()
        may_be_stopped = ticks != alone if has_pauses else ticks >= self.end
        doubtful = np.flatnonzero(may_be_stopped & np.isfinite(ticks))
        stopped = doubtful[self.levels(ticks[doubtful]) <= 0]
        ticks[stopped] = alone[stopped]
        return ticks


class ExactClock(RunClock):
    """The identity, whose readings are the ticks themselves, so that no interval is rounded."""

    def __init__(self, grid: TickGrid, span: float) -> None:
        super().__init__(grid, span)
        self.end = math.inf

    def steps(self, iets: Floats) -> NDArray[Any]:
        return self.grid.in_ticks(iets)


@storable("log clock")
@dataclass(frozen=True, eq=False)
class LogClock:
    """What a model knows of its log's time."""

    grid: TickGrid
    span: float  # from the first event to the end of the last one's tick
    rate: Rate | None
    start: float  # the first event's time on the axis of the rate
    dead_times: Floats  # of each group: the fewest ticks between two of its events
    short_interval: float  # one that the ticks must still resolve when events come faster

    def __post_init__(self) -> None:
        require(0 < self.span < math.inf and math.isfinite(self.start), "the log has a span")
        require(0 < self.short_interval < math.inf, "intervals have a length")
        require(isinstance(self.rate, Rate | None), "the rate is one")
        require_array(self.dead_times, "the dead times", "f", least=0)

    @property
    def has_end(self) -> bool:
        """Whether the rate is the log's own course, which says nothing of other times."""
        return self.rate is not None and not self.rate.periodic

    def over_the_log(self) -> RunClock:
        return RunClock(self.grid, self.span, self.rate, self.start)
