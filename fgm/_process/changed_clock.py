"""The steady clock of a rate: the one on which the process is stationary."""

import bisect
import math
import reprlib

import numpy as np

from fgm._kernels.changed_clock import Cycle
from fgm._process.rate import Rate
from fgm._support import zones
from fgm._support.types import Floats


class ChangedClock:
    """Reads 0 at `start`, and `length` at `end`."""

    def __init__(self, rate: Rate, start: float, end: float) -> None:
        if not isinstance(rate, Rate):
            raise TypeError(f"rate must be a fgm.Rate or None, got {reprlib.repr(rate)}")
        period = rate.edges[-1] - rate.edges[0]
        if rate.periodic and period < 16 * np.spacing(max(abs(start), abs(end))):
            raise ValueError(f"the rate's period, {period:g}, is too short for float64 at {end:g}")
        # A cycle for each stretch in which the local clock does not jump.
        starts, ahead = zones.offsets(rate.tz, start, end)
        self._starts: list[float] = starts.tolist()
        self._cycles, self._origins = [], [0.0]
        for low, high, offset in zip(self._starts, [*self._starts[1:], end], ahead, strict=True):
            edges, levels = _turn(rate, low + offset) if rate.periodic else _cut(rate, low, high)
            with np.errstate(over="ignore", invalid="ignore"):
                sums = np.append(0, np.cumsum(np.diff(edges) * levels))
                turns, rest = divmod(high - low, edges[-1]) if high > low else (0, 0)
                top = self._origins[-1] + float(turns * sums[-1] + np.interp(rest, edges, sums))
            if not math.isfinite(top):
                raise ValueError("float64 cannot hold the integral of the rate over this duration")
            cycle = Cycle(edges, sums, low, high, self._origins[-1])
            self._cycles.append(cycle)
            self._origins.append(cycle.first_reading(high, top))
        self.length = self._origins[-1]

    def reading(self, time: float) -> float:
        """Exactly the readings below this one fall before `time`."""
        k = bisect.bisect_right(self._starts, time) - 1
        return self._cycles[k].first_reading(time, self._origins[k + 1])

    def times_of(self, readings: Floats) -> Floats:
        """As `put_back`, for readings in any order. One from `length` on has an infinite time."""
        times = np.full(readings.size, np.inf)
        if readings.size:
            least, most = float(readings.min()), float(readings.max())
            first, last = np.searchsorted(self._origins, [least, most], "right")
            for k in range(max(first - 1, 0), min(last, len(self._cycles))):
                low = max(self._origins[k], least)
                top = min(self._origins[k + 1], math.nextafter(most, math.inf))
                self._cycles[k].apply_within(readings, low, top, times)
        return times

    def put_back(self, readings: Floats) -> Floats:
        """Turns sorted readings, from 0 and below `length`, into real times, in place."""
        cuts = np.searchsorted(readings, self._origins)
        for k in np.flatnonzero(np.diff(cuts)):
            self._cycles[k].apply(readings[cuts[k] : cuts[k + 1]])
        return readings


def _turn(rate: Rate, start: float) -> tuple[Floats, Floats]:
    """The edges and levels of one period, counted from `start`."""
    edges = rate.edges - rate.edges[0]
    phase = (start - rate.edges[0]) % edges[-1]
    k = np.searchsorted(edges[1:-1], phase, "right")
    wrapped = np.minimum(edges[1 : k + 1] + (edges[-1] - phase), edges[-1])
    turned = np.concatenate([[0], edges[k + 1 :] - phase, wrapped, edges[-1:]])
    return turned, np.append(rate.levels[k:], rate.levels[: k + 1])


def _cut(rate: Rate, start: float, end: float) -> tuple[Floats, Floats]:
    """The edges and levels up to `end`, counted from `start`."""
    first, last = np.searchsorted(rate.edges, [start, end], "right")
    edges = np.concatenate([[start], rate.edges[first:last], [end]]) - start
    return edges, np.concatenate([[1], rate.levels, [1]])[first : last + 1]
