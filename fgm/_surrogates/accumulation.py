"""Event times from synthetic intervals, added up in integer ticks where those can hold them."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fgm._logs.events import DATE_UNITS, Style
from fgm._measures.ticks import divide_ticks
from fgm._support.types import Floats

_TICK_LIMIT = 2.0**63 * (1 - 1e-9)  # with room for the rounding of a sum in floats
_YEAR_10000 = 253402300800
_DAY = 86400


class Accumulator:
    """Adds up the intervals of several sequences, a piece at a time.

    The tick is the source's, or the coarsest finer one that holds the intervals exactly.

    Parameters
    ----------
    starts : array
        Each sequence's first time, in the ticks of `style`.
    style : Style
        That of the source.
    spans : float, or one for each sequence
        How far the sequences will run, in the unit of the intervals.
    steps : array or None
        The values that the intervals will take, or None if they may take any.

    Attributes
    ----------
    style : Style
        That of the results.
    starts : array
        The first times, in the ticks of the results.
    """

    def __init__(
        self, starts: NDArray[Any], style: Style, spans: ArrayLike, steps: Floats | None
    ) -> None:
        self._origins = divide_ticks(starts, 10**style.decimals)
        self._elapsed = np.zeros(starts.size)
        self._dated = style.dated
        with np.errstate(over="ignore"):
            ends = self._origins + np.asarray(spans, float)
        reach = float(max(np.abs(self._origins).max(), np.abs(ends).max()))
        self._check_reach(ends, style.decimals if style.dated else None)
        self._decimals = _decimals(style, reach, steps) if starts.dtype.kind == "i" else None
        if self._decimals is None:
            self.starts = self._origins
        else:
            self.starts = starts * 10 ** (self._decimals - style.decimals)
        self._now = self.starts.copy()
        in_days = style.days_only and steps is not None and not (steps % _DAY).any()
        self.style = replace(
            style, decimals=self._decimals or 0, days_only=in_days, holds_intervals=False
        )

    def add(
        self, intervals: Floats, counts: ArrayLike | None = None, sequences: ArrayLike | None = None
    ) -> NDArray[Any]:
        """The time at the end of each interval.

        The intervals are ``counts[0]`` more of ``sequences[0]``, then those of the next, and so on.
        By default every sequence has a count, and a single sequence needs none.
        """
        sizes = np.atleast_1d(np.asarray(intervals.size if counts is None else counts, np.intp))
        which = np.arange(self._now.size) if sequences is None else np.atleast_1d(sequences)
        which, sizes = which[sizes > 0], sizes[sizes > 0]
        if not intervals.size:
            return self._now[:0].copy()
        check_intervals(intervals)
        firsts = np.cumsum(sizes) - sizes
        before = self._elapsed[which]
        with np.errstate(over="ignore"):
            self._elapsed[which] += np.add.reduceat(intervals, firsts)
            self._check_reach(self._origins[which] + self._elapsed[which], self._decimals)
        if self._decimals is None:
            times = intervals.copy()
            times[firsts] += before
            for sequence, part in zip(which, np.split(times, firsts[1:]), strict=True):
                self._elapsed[sequence] = np.cumsum(part, out=part)[-1]
            return np.add(times, np.repeat(self._origins[which], sizes), out=times)
        ticks = _nearest_ticks(intervals, 10**self._decimals)
        # The sum over all sequences may wrap around; differences of it are still right.
        total = np.cumsum(ticks)
        total += np.repeat(self._now[which] - (total[firsts] - ticks[firsts]), sizes)
        self._now[which] = total[firsts + sizes - 1]
        return total

    def _check_reach(self, ends: Floats, decimals: int | None) -> None:
        last = float(ends.max())
        overflows = decimals is not None and last * 10**decimals >= _TICK_LIMIT
        if self._dated and (overflows or last >= _YEAR_10000):
            raise ValueError(
                f"the synthetic log would pass the year {2262 if decimals == 9 else 9999}, "
                "the last that its timestamps can hold; ask for fewer events"
            )
        if overflows or np.isinf(last):
            raise ValueError("the synthetic times would overflow; ask for fewer events")


def check_intervals(intervals: Floats) -> None:
    bad = ~((intervals >= 0) & (intervals < np.inf))
    if bad.any():
        raise ValueError(f"intervals must be finite and not negative, got {intervals[bad][0]}")


def _decimals(style: Style, reach: float, steps: Floats | None) -> int | None:
    """None where floats serve better than ticks."""
    choices = [
        decimals
        for decimals in (DATE_UNITS if style.dated else range(10))
        if decimals >= style.decimals and reach * 10**decimals < _TICK_LIMIT
    ]
    for decimals in choices:
        if steps is not None and all(
            _are_whole(part, 10**decimals) for part in (steps[:99], steps)
        ):
            return decimals
    if choices and (style.dated or 10.0 ** -choices[-1] < np.spacing(reach)):
        return choices[-1]
    return None


def _are_whole(steps: Floats, per_unit: int) -> bool:
    return np.array_equal(divide_ticks(_nearest_ticks(steps, per_unit), per_unit), steps)


def _nearest_ticks(intervals: Floats, per_unit: int) -> NDArray[np.int64]:
    # Scaling the whole part as an integer keeps the last digits of a long interval.
    fraction, whole = np.modf(intervals)
    ticks = whole.astype(np.uint64) * np.uint64(per_unit)
    ticks += np.rint(fraction * per_unit).astype(np.uint64)
    return np.asarray(ticks).view(np.int64)
