"""From event times to a Rate."""

from __future__ import annotations

import datetime

import numpy as np
from numpy.typing import ArrayLike

from fgm._fitting.course import fit_course
from fgm._fitting.cycles import PERIODS, Folded, fit_cycle
from fgm._measures.instants import Log, instants
from fgm._process.rate import Rate
from fgm._support import checks
from fgm._support.doubt import doubt
from fgm._support.public import public
from fgm._support.types import Floats
from fgm._support.zones import Zone

Period = float | str | datetime.timedelta | np.timedelta64

_ENOUGH_EVENTS = 1 << 19
_DAY_OFF = 0.2  # A day with under this share of the usual events is a day off.
_YEAR_5000 = 1e11  # Later Unix times are more likely in milliseconds, or finer.


@public
def fit_rate(times: ArrayLike | Log, *, period: Period | None = None, fold: bool = False) -> Rate:
    """The Rate that event times follow, with a mean level of 1. It chooses its own bins.

    Parameters
    ----------
    times : array_like or EventLog
        In any order: numbers, or datetimes, which count as seconds since 1970.
    period : float, timedelta, "day" or "week", optional
        Fit a cycle of this length. It is flat unless the periods agree with each other by more
        than chance, so bursts make no cycle. Where the times have a zone, periods of whole days
        follow its clock. Without a period, the rate is the log's own course, long lulls included.
    fold : bool
        Take the cycle as it stands in the log, even from one period. Use it for a cycle that you
        know to be there: whatever was chance in the log becomes part of it.

    Returns
    -------
    Rate

    Warns
    -----
    FgmWarning
        Where the times suggest a cycle, but are too few or too bursty to confirm it.

    See Also
    --------
    fit_log : Fits the rate and the intervals together.

    Examples
    --------
    >>> shifts = fgm.Rate([0, 12, 24], [0, 2], periodic=True)
    >>> times = fgm.Process(fgm.Exponential(0.1), 0.1).events(2400, rate=shifts, rng=1)
    >>> fgm.fit_rate(times, period=24).levels.round(1).tolist()
    [0.0, 2.0]
    """
    if checks.flag("fold", fold) and period is None:
        raise ValueError("fold=True needs a period= to fold")
    values, zone = instants(times)
    return rate_of(np.sort(checks.vector("times", values, 2)), zone, period, fold=fold)


def rate_of(
    values: Floats, zone: Zone | None, period: Period | None, *, fold: bool | None = False
) -> Rate:
    """`values` are sorted times. For `fold`, see `fit_cycle`."""
    if not 0 < float(values[-1]) - float(values[0]) < np.inf:
        raise ValueError(f"times must span a length of time, got {values[0]} to {values[-1]}")
    if period is None:
        cycles = calendar_cycles(values, zone)
        return fit_course(values, cycles.get("week") or cycles.get("day"))
    length = _period_length(period, values)
    return fit_cycle(values, length, None if length % PERIODS["day"] else zone, fold)


def best_cycle(times: Floats, zone: Zone | None) -> Rate | None:
    """The weekly cycle of sorted times in seconds, or else their daily one, if they show any."""
    cycles = {
        name: rate for name, rate in calendar_cycles(times, zone).items() if np.ptp(rate.levels)
    }
    if "day" in cycles and "week" not in cycles and _has_days_off(times, zone):
        doubt(
            "some days of the week are nearly empty, but the log is too short to confirm a weekly "
            'cycle, so every day gets the same; to keep the week, pass rate="week" and fold=True'
        )
    return cycles.get("week") or cycles.get("day")


def _has_days_off(times: Floats, zone: Zone | None) -> bool:
    week = PERIODS["week"]
    if times[-1] - times[0] < week:
        return False
    folded = Folded(times, week, zone)
    rates = folded.counts.sum(axis=0) / np.maximum(folded.exposure.sum(axis=0), 1)
    day = max(rates.size // 7, 1)
    by_day = np.convolve(np.append(rates, rates[: day - 1]), np.ones(day), "valid")
    return bool(by_day.min() < _DAY_OFF * by_day.mean())


def calendar_cycles(times: Floats, zone: Zone | None) -> dict[str, Rate]:
    """Those of "day" and "week" that sorted times in seconds show."""
    found = {}
    for name, period in PERIODS.items():
        if counts_seconds(times[-1]) and times[-1] - times[0] > period + 3600:
            folded = Folded(times, period, zone)
            if folded.has_cycle():
                found[name] = folded.rate()
    return found


def cycle_strengths(log: Log) -> tuple[dict[str, float | None], list[str]]:
    """The standard deviation of each cycle's level, 0 where there is none; and that in words.

    It is over the 24 hours, or the 7 days. None means that the log is too short to tell.
    """
    # Every k-th event follows the same rate.
    times = instants(log.times[:: len(log.times) // _ENOUGH_EVENTS + 1])[0]
    cycles, strengths, notes = calendar_cycles(times, log.tz), {}, []
    for name, adjective in ("day", "daily"), ("week", "weekly"):
        testable = counts_seconds(times[-1]) and times[-1] - times[0] > 1.5 * PERIODS[name]
        strength = 0.0 if testable else None
        if rate := cycles.get(name):
            part, parts = ("hour", 24) if name == "day" else ("day", 7)
            levels = np.repeat(rate.levels, parts).reshape(parts, -1).mean(axis=1)
            strength = float(levels.std())
            notes.append(
                f"A {adjective} cycle: from {part} to {part} the "
                f"rate runs from {levels.min():.2f} to {levels.max():.2f} times its mean; "
                "fgm fit and fit_log keep it."
            )
        strengths[f"{adjective}_cycle"] = strength
    return strengths, notes


def _period_length(period: Period, times: Floats) -> float:
    if isinstance(period, str):
        period = datetime.timedelta(seconds=PERIODS[checks.choice("period", period, PERIODS)])
    if isinstance(period, datetime.timedelta | np.timedelta64):
        require_seconds(times[-1], "a day or another timedelta")
        period = float(instants(period)[0])
    return checks.real("period", period, above=0)


def require_seconds(time: float, what: str) -> None:
    if not counts_seconds(time):
        raise ValueError(
            f"{what} needs times in seconds, but {time:.6g} looks like a finer unit; "
            "read the log with its unit="
        )


def counts_seconds(time: float) -> bool:
    return bool(time < _YEAR_5000)
