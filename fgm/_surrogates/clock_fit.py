"""Fits a log's clock: its rate, and how close its events may come."""

import numpy as np

from fgm._fitting.rates import Period, best_cycle, counts_seconds, rate_of
from fgm._logs.seconds import doubt_seconds
from fgm._process.rate import Rate
from fgm._support import zones
from fgm._support.doubt import doubt
from fgm._support.types import Floats, Integers
from fgm._surrogates.clock import LogClock
from fgm._surrogates.grouped import GroupedLog

# The shortest interval is a dead time if this many are under twice as long. Where short intervals
# are merely rare, the chance of that is about 2**-20.
_CROWD_AT_DEAD_TIME = 20
_SHORT_QUANTILE = 0.1
_SAMPLE_FOR_QUANTILE = 10_000


def fit_clock(
    log: GroupedLog,
    rate: Rate | Period | None,
    *,
    fold: bool | None,
    keeps_dead_time: bool,
    least_dead_time: float = 0,
) -> LogClock:
    """A dead time under `least_dead_time` times the median interval is passed over."""
    start = log.grid.start
    if isinstance(rate, str) and rate == "auto":
        rate = _cycle_if_any(log)
    elif rate is not None:
        if not log.ticks.any():
            raise ValueError("a rate needs events at two different times, but all are at one")
        if not isinstance(rate, Rate):
            rate, start = _fitted_rate(log, rate, fold)
    positive = log.iets[:: log.iets.size // _SAMPLE_FOR_QUANTILE + 1]
    positive = positive[positive > 0]
    short = np.quantile(positive, _SHORT_QUANTILE) if positive.size else log.span
    clock = LogClock(
        grid=log.grid,
        span=log.span,
        rate=rate,
        start=start,
        dead_times=_dead_times(log, keeps_dead_time, least_dead_time),
        short_interval=float(short),
    )
    if not clock.over_the_log().length:
        raise ValueError("the rate is 0 from the log's first event to its last")
    return clock


def _pooled_times(log: GroupedLog, start: float) -> Floats:
    return start + log.pooled_ticks() * log.grid.tick


def _cycle_if_any(log: GroupedLog) -> Rate | None:
    style = log.events.style
    doubt_seconds(style)
    if not counts_seconds(log.grid.start + log.span):
        doubt(
            "the times are too large to count seconds, so no daily or weekly cycle was looked "
            "for; read the log with its unit="
        )
        return None
    return best_cycle(_pooled_times(log, log.grid.start), style.zone)


def _fitted_rate(log: GroupedLog, rate: Period, fold: bool | None) -> tuple[Rate, float]:
    """The rate, and where the log starts on its axis."""
    start = log.grid.start
    zone = log.events.style.zone
    if not (isinstance(rate, str) and rate == "log"):
        if not isinstance(rate, int | float):
            doubt_seconds(log.events.style)
        return rate_of(_pooled_times(log, start), zone, rate, fold=fold), start
    if log.span < zones.DAY or not counts_seconds(start + log.span):
        # No calendar is needed, and small numbers keep more digits.
        return rate_of(_pooled_times(log, 0.0), None, None), 0.0
    return rate_of(_pooled_times(log, start), zone, None), start


def _dead_times(log: GroupedLog, look_for_them: bool, least: float) -> Floats:
    """In ticks. Where no group has two events at one time, it is at least 1."""
    floor = float(log.iets.all())
    if not (look_for_them and log.iets.size):
        return np.full(log.counts.size, floor)
    gaps = np.rint(log.iets / log.grid.tick)
    own = _crowded_minimum(gaps, log.counts - 1)
    pooled = _crowded_minimum(gaps, np.array([gaps.size]))
    found = np.maximum(np.where(own > 1, own, 0), pooled)
    if least:
        found[found < least * np.median(gaps)] = 0
    return np.asarray(np.maximum(found, floor))


def _crowded_minimum(gaps: Floats, counts: Integers) -> Floats:
    """The least of each run of gaps, if many lie close above it, and else 0."""
    filled = np.flatnonzero(counts)
    starts = (np.cumsum(counts) - counts)[filled]
    least = np.minimum.reduceat(gaps, starts)
    crowd = np.add.reduceat(gaps < np.repeat(2 * least, counts[filled]), starts, dtype=np.intp)
    result = np.zeros(counts.size)
    result[filled] = np.where(crowd >= _CROWD_AT_DEAD_TIME, least, 0)
    return result
