"""Settles a run's length, density and clock from its options."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fgm._process.rate import Rate, levels_at
from fgm._process.rate_algebra import product, unrolled
from fgm._support import zones
from fgm._support.doubt import doubt
from fgm._support.types import Floats
from fgm._surrogates.clock import ExactClock, RunClock
from fgm._surrogates.fitted import FittedLog
from fgm._surrogates.grid import TickGrid
from fgm._surrogates.intervals.base import Extent, Start, Timelines
from fgm._surrogates.options import SampleOptions
from fgm._surrogates.start import starting_at

_YEAR_1973 = 1e8  # Edges of a rate beyond this are dates, and not seconds since a run's start.
_PERIODS_WITHOUT_HOPE = 100  # Two cycles that have not met by then are taken never to.
_TICKS_IN_SHORT_INTERVAL = 4
_DENSITY_THAT_TIES_BEAR = 2  # A log that has ties anyway keeps its tick up to this.


@dataclass(frozen=True)
class Pace:
    """How drawn readings become the ticks of a run."""

    clock: RunClock
    density: float  # Readings are divided by this.
    on_top: Rate | None  # the user's rate, on the clock's axis
    peak: float  # the most that events come more often than in the log

    def factors(self, readings: Floats) -> Floats | float:
        """How many times as often events come, at these readings of the clock."""
        if self.on_top is None:
            return self.density
        ticks = np.minimum(self.clock.ticks(readings), self.clock.end)
        levels = levels_at(self.on_top, self.clock.times(ticks + 0.5))
        return self.density * np.where(levels > 0, levels, 1)


class Pacing:
    """First says how much to draw. Once that is drawn, it gives the pace.

    Attributes
    ----------
    extent : Extent
    expected : float
        About how many events the run will have.
    """

    def __init__(self, fitted: FittedLog, options: SampleOptions) -> None:
        self._fitted = fitted
        self._options = options
        log_clock = fitted.clock
        self._grid = starting_at(log_clock.grid, options.start)
        # A cycle follows the calendar, and the log's own course moves with the start.
        self._start = 0.0 if log_clock.rate is None else log_clock.start
        if log_clock.rate is not None and log_clock.rate.periodic:
            self._start = self._grid.start
        self._span = self._settle_span()
        if self.fills_exactly and fitted.rows.adds_events:
            raise ValueError(
                "a model of sessions cannot fit an exact n= into a given time, since the pauses "
                "keep their length; give duration= and mean_rate="
            )
        self._events_for_each_drawn = fitted.rows.events_for_each_drawn(self._span)
        self._density = self._settle_density()
        self.extent = self._settle_extent()
        groups = log_clock.dead_times.size
        self.expected = float(fitted.row_count)
        if options.n is not None:
            self.expected = options.n * (groups if options.for_surrogate else 1)
        elif self.extent.length is not None:
            self.expected = self.extent.length * fitted.intervals.events_per_reading
        if options.n is None:
            self.expected *= self._events_for_each_drawn

    def _settle_span(self) -> float | None:
        """None where the number of events settles it."""
        fitted, options = self._fitted, self._options
        log_span = fitted.clock.span
        if fitted.intervals.has_one_run:
            for name in "n", "mean_rate", "rate":
                if getattr(options, name) is not None:
                    raise ValueError(
                        f"the log's own course settles the number of events, so takes no {name}="
                    )
        if fitted.clock.has_end and (options.span or 0) > log_span:
            raise ValueError(
                f"the log's own course ends after {log_span:.12g}, before the duration does; "
                "a rate with a period, day or week, runs for any duration"
            )
        if options.span is not None:
            return options.span
        if fitted.clock.has_end:
            return log_span
        changes_rate = options.mean_rate is not None or options.rate is not None
        fills_span = fitted.varies or changes_rate or fitted.intervals.is_endless
        return log_span if options.n is None and fills_span else None

    def _settle_density(self) -> float:
        options = self._options
        if options.mean_rate is None:
            return 1.0
        level = _mean_level(self._fitted.clock.rate)
        if self._span:  # The mean is that of this run, whatever part of a cycle it covers.
            level = self._clock(self._span, on_top=None).length / self._span
        if not level:
            raise ValueError("the model's rate is 0 throughout this run; choose another start=")
        intervals = self._fitted.intervals
        drawn_rate = options.mean_rate / options.speed / self._events_for_each_drawn
        if self._span:
            return intervals.length_of(drawn_rate * self._span) / (level * self._span)
        return drawn_rate / (intervals.events_per_reading * level)

    def _settle_extent(self) -> Extent:
        options = self._options
        start = Start.AT_RANDOM if self._fitted.varies or self._span else Start.WITH_EVENT
        if options.for_surrogate:
            is_list = self._fitted.lists_intervals
            start = Start.WITH_EVENT if is_list else Start.WITH_EVENT_IF_FAIR
        extent = Extent(start=start, workers=options.workers)
        if self._span is None:
            return replace(extent, events=options.n)
        length = self._clock(self._span, self._on_top(self._span)).length
        if options.n is None:
            return replace(extent, length=length * self._density)
        if options.n and not length:
            raise ValueError("the rate is 0 throughout this run, so no event can fall in it")
        return replace(extent, events=options.n + 1)  # The one more marks the end.

    @property
    def fills_exactly(self) -> bool:
        return self._options.n is not None and self._span is not None

    def pace(self, timelines: Timelines) -> Pace:
        options = self._options
        is_plain = self._density == 1 and options.rate is None and not self.fills_exactly
        if is_plain and self._fitted.clock.rate is None and timelines.first_iets is not None:
            span = max(timelines.length, self._span or 0)
            exact = ExactClock(self._grid.holding(timelines.first_iets, span), span)
            return Pace(exact, density=1.0, on_top=None, peak=1.0)
        if self._span is None:
            span = self._span_to_reach(timelines.length / self._density)
        else:
            span = self._span
        on_top = self._on_top(span)
        self._doubt_an_unused_rate(on_top)
        clock = self._clock(span, on_top)
        density = self._density
        if self.fills_exactly:
            density = (timelines.length or 1) / (clock.length or 1)
        peak = density * (1 if on_top is None else float(on_top.levels.max()))
        if tick := self._finer_tick(peak):
            clock = RunClock(self._grid.finer(tick, span), span, clock.rate, self._start)
        clock.grid.require_reach(span)
        return Pace(clock, density, on_top, peak)

    def _span_to_reach(self, reading: float) -> float:
        """With room to spare, for the trains that start just before that reading."""
        rate = self._fitted.clock.rate
        spare = self._fitted.clock.span if rate is None else 2 * float(np.ptp(rate.edges))
        span = 1.01 * reading / _mean_level(rate) + spare
        on_top = self._options.rate
        if on_top is not None and not _mean_level(on_top):
            raise ValueError("the levels of rate= are all 0, so no event would ever come")
        hopeless = math.inf
        if on_top is not None and on_top.periodic:
            hopeless = _PERIODS_WITHOUT_HOPE * max(spare, float(np.ptp(on_top.edges)))
        while True:
            self._grid.require_reach(span)
            length = self._clock(span, self._on_top(span)).length
            if length > reading:
                return span
            if span > hopeless and not length:
                raise ValueError("rate= is 0 wherever the model's cycle is not, so no event comes")
            span *= 2

    def _finer_tick(self, peak: float) -> float | None:
        """Where events come so much faster that the log's tick would blur them."""
        log_clock = self._fitted.clock
        bearable = 1 if log_clock.dead_times.any() else _DENSITY_THAT_TIES_BEAR
        needed = log_clock.short_interval / _TICKS_IN_SHORT_INTERVAL / (peak or 1)
        return needed if peak > bearable and needed < log_clock.grid.tick else None

    def _clock(self, span: float, on_top: Rate | None) -> RunClock:
        rate = self._fitted.clock.rate
        if on_top is not None:
            own = None if rate is None else unrolled(rate, self._start, self._start + span)
            rate = on_top if own is None else product(own, on_top)
        return RunClock(self._grid, span, rate, self._start)

    def _on_top(self, span: float) -> Rate | None:
        """The user's rate over the run, moved to the clock's axis."""
        rate, speed = self._options.rate, self._options.speed
        if rate is None or not span:
            return None
        dated = _on_the_calendar(rate, self._grid)
        begins = 0.0 if dated is None else self._grid.start
        laid_out = unrolled(dated or rate, begins, begins + span / speed)
        edges = self._start + (laid_out.edges - begins) * speed
        edges[-1] = self._start + span
        wide = np.diff(edges) > 0
        return Rate(edges[np.append(wide, True)], laid_out.levels[wide])

    def _doubt_an_unused_rate(self, on_top: Rate | None) -> None:
        rate = self._options.rate
        if rate is None or on_top is None or (rate.levels == 1).all():
            return
        if (on_top.levels == 1).all():
            doubt(
                f"rate= changes nothing in this run, since it lies outside it: {rate}. Its times "
                "are dates, or count from the run's start"
            )


def _mean_level(rate: Rate | None) -> float:
    """In the long run."""
    if rate is None or not rate.periodic:
        return 1.0
    return float(np.average(rate.levels, weights=np.diff(rate.edges)))


def _on_the_calendar(rate: Rate, grid: TickGrid) -> Rate | None:
    """The rate over the log's own times; None where it counts from the run's start instead."""
    if rate.tz is not None:
        return rate
    if not (grid.style.dated or abs(grid.start) > _YEAR_1973):
        return None
    if abs(rate.edges[0]) > _YEAR_1973:
        return rate
    if rate.periodic and np.ptp(rate.edges) % zones.DAY == 0:  # Its edges are times of day.
        return Rate(rate.edges, rate.levels, periodic=True, tz=grid.style.zone)
    return None
