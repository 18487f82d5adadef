"""Measures that look past the next interval: counts by window, ranks by lag, and a queue."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fgm._kernels.moments import centred_sums
from fgm._measures.instants import instants
from fgm._quantiles.order import sorted_with_positions
from fgm._support import checks
from fgm._support.public import public
from fgm._support.types import Floats, Integers


@public
def fano_factor(times: ArrayLike, windows: ArrayLike) -> Floats:
    """The Fano factor: the variance of the number of events in a window, over its mean.

    It is 1 for a Poisson process, and grows with the window where events cluster. Windows follow
    one another from the first event; the unfinished last one is left out. The variance is the
    population's.

    Parameters
    ----------
    times : array_like or EventLog
        Event times in any order, not intervals.
    windows : float or array_like
        Their lengths: in the unit of `times`, or in seconds or timedeltas for datetimes.
        Each must fit at least twice into the span of the events.

    Returns
    -------
    ndarray
        In the shape of `windows`.

    See Also
    --------
    fgm.plot.fano_factor : Draws it over all windows.

    Examples
    --------
    >>> fgm.fano_factor([0, 1, 2, 3, 20], [5, 10]).tolist()
    [3.0, 2.0]
    """
    since = np.sort(checks.vector("times", instants(_from_first(times))[0], 2))
    since -= since[0]
    lengths = instants(windows, "windows")[0]
    fitting = (lengths > since[-1] * 2.0**-52) & (2 * lengths <= since[-1])
    checks.require("windows", lengths, fitting, f"above 0, and at most half of {since[-1]:g}")
    return np.reshape([fano_of_sorted(since, length) for length in lengths.flat], lengths.shape)[()]


def _from_first(times: Any) -> Any:
    """Subtracts before converting: as floats, dates and large integers lose digits."""
    values = np.asarray(times) if hasattr(times, "__array__") else times
    exact = isinstance(values, np.ndarray) and values.dtype.kind in "iuM" and values.size > 0
    return values - values.min() if exact and not np.ma.is_masked(times) else times


def fano_of_sorted(times: Floats, window: float) -> float:
    """For times from 0; NaN for under two windows. Empty windows take no memory."""
    numbers = np.floor(times / window)
    whole = numbers[-1]
    if not 2 <= whole < np.inf or numbers[0] == whole:
        return np.nan
    counts = np.diff(np.flatnonzero(numbers[1:] != numbers[:-1]), prepend=-1)
    mean = counts.sum() / whole
    return float((((counts - mean) ** 2).sum() + (whole - counts.size) * mean**2) / counts.sum())


def mid_ranks(values: Floats) -> Floats:
    ordered, positions = sorted_with_positions(values)
    borders = np.r_[0, np.flatnonzero(ordered[1:] != ordered[:-1]) + 1, values.size]
    ranks = np.empty(values.size)
    ranks[positions] = np.repeat((borders[:-1] + borders[1:]) / 2, np.diff(borders))
    return ranks


def correlations(values: Floats, lags: Integers) -> Floats:
    """Pearson's at each lag, for values of moderate size; NaN where it is undefined."""
    sums = [
        centred_sums(values[:-k], values[k:]) if k < values.size - 1 else (0,) * 3 for k in lags
    ]
    return np.array([xy / xx**0.5 / yy**0.5 if xx and yy else np.nan for xx, yy, xy in sums])


def time_in_queue(iets: Floats, service: float, quantile: float) -> float:
    """Waiting and service, at one server that takes `service` for each event in turn."""
    backlog = np.cumsum(service - iets)
    backlog -= np.minimum.accumulate(np.minimum(backlog, 0))
    return service + float(np.quantile(backlog, quantile, overwrite_input=True))
