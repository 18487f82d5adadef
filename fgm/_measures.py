"""Measures of a sequence of IETs."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fgm import _checks
from fgm._kernels.moments import centred_sums
from fgm._types import Floats, Integers


def unit_range(values: NDArray[Any]) -> Floats:
    """Finite values moved and scaled into [0, 1), so that their squares are safe."""
    if values.dtype.kind in "iu":  # Subtract before converting: large integers lose digits.
        shifted = (values.astype(np.uint64) - values.min().astype(np.uint64)).astype(np.float64)
    else:
        shifted = np.multiply(values, 0.5, dtype=np.float64)
        shifted -= shifted.min()
    return np.asarray(np.ldexp(shifted, -math.frexp(shifted.max())[1], out=shifted))


def _lagged(iets: ArrayLike, lag: int) -> tuple[NDArray[Any], int]:
    lag = _checks.whole("lag", lag, 1)
    return _checks.vector("iets", iets, lag + 2), lag


def _correlation(earlier: NDArray[Any], later: NDArray[Any], lag: int) -> float:
    """Takes any finite values."""
    xx, yy, xy = centred_sums(unit_range(earlier), unit_range(later))
    if xx == 0 or yy == 0:
        side = "" if xx == yy else f" but for the {'last' if xx == 0 else 'first'} {lag}"
        raise ValueError(f"iets is constant{side}, so its correlation is undefined")
    return _normalised(xx, yy, xy)


def _normalised(xx: float, yy: float, xy: float) -> float:
    return min(max(xy / math.sqrt(xx) / math.sqrt(yy), -1.0), 1.0)


def memory_coefficient(iets: ArrayLike, lag: int = 1) -> float:
    """The memory coefficient M: the Pearson correlation of IETs `lag` apart.

    The first and the last ``n - lag`` values each have their own mean and deviation.

    Parameters
    ----------
    iets : array_like
        At least ``lag + 2`` finite values, in order.
    lag : int

    References
    ----------
    Goh and Barabási, "Burstiness and memory in complex systems".

    Examples
    --------
    >>> round(fgm.memory_coefficient([1, 2, 4, 3, 9, 8]), 4)
    0.5722
    """
    values, lag = _lagged(iets, lag)
    if values.dtype == np.float64:
        # Ordinary data need one pass; anything odd shows in the sums and takes the careful way.
        values = np.require(values, requirements=["C", "A"])
        xx, yy, xy = centred_sums(values[:-lag], values[lag:])
        if 1e-250 < xx < 1e250 and 1e-250 < yy < 1e250 and 2 * lag <= values.size:
            return _normalised(xx, yy, xy)
    _checks.series("iets", values, 0)
    return _correlation(values[:-lag], values[lag:], lag)


def rank_memory(iets: ArrayLike, lag: int = 1) -> float:
    """Spearman's correlation of IETs `lag` apart; tied values share their mean rank.

    Unlike M it exists and converges quickly under any tail.

    Examples
    --------
    >>> round(fgm.rank_memory([1, 2, 4, 3, 9, 8]), 4)
    0.5
    """
    values, lag = _lagged(iets, lag)
    _, levels, counts = np.unique(
        _checks.series("iets", values, 0), return_inverse=True, return_counts=True
    )

    def mid_ranks(kept: Integers, dropped: Integers) -> Floats:
        own = counts - np.bincount(dropped, minlength=counts.size)
        return np.asarray((np.cumsum(own) - own / 2)[kept])

    earlier, later = mid_ranks(levels[:-lag], levels[-lag:]), mid_ranks(levels[lag:], levels[:lag])
    return _correlation(earlier, later, lag)


def durations(iets: ArrayLike, at_least: int) -> Floats:
    values = _checks.series("iets", iets, at_least).astype(np.float64, copy=False)
    _checks.require("iets", values, values >= 0, "at least 0")
    return values


def _relative(iets: ArrayLike) -> Floats:
    values = durations(iets, 2)
    if not values.any():
        raise ValueError("iets is all zeros, so this measure is undefined")
    return np.asarray(values / values.max())


def burstiness(iets: ArrayLike, finite_size: bool = False) -> float:
    """The burstiness B = (r - 1) / (r + 1), where r is the population deviation over the mean.

    Parameters
    ----------
    iets : array_like
        At least two values, none negative.
    finite_size : bool
        Use Kim and Jo's form, which can reach 1 in a short sequence:
        ``(sqrt(n + 1) r - sqrt(n - 1)) / ((sqrt(n + 1) - 2) r + sqrt(n - 1))``.
        Here n counts the IETs. Kim and Jo join the ends of the sequence, so they have as many
        events as IETs, and r is at most ``sqrt(n - 1)``. The ``bursty_dynamics`` package takes
        n to be one more.

    References
    ----------
    Kim and Jo, "Measuring burstiness for finite event sequences".

    Examples
    --------
    >>> fgm.burstiness([5, 5, 5])
    -1.0
    >>> round(fgm.burstiness([0, 0, 0, 8], finite_size=True), 12)
    1.0
    """
    values = _relative(iets)
    r = float(values.std() / values.mean())
    if not _checks.flag("finite_size", finite_size):
        return (r - 1) / (r + 1)
    more, fewer = math.sqrt(values.size + 1), math.sqrt(values.size - 1)
    return (more * r - fewer) / ((more - 2) * r + fewer)


def local_variation(iets: ArrayLike) -> float:
    """The local variation: 3 / (n - 1) times the sum of ((a - b) / (a + b))² over neighbours.

    It is 1 for a Poisson process, and a slowly changing rate hardly moves it. Two zeros in a row
    are equal neighbours, and add 0.

    References
    ----------
    Shinomoto, Shima and Tanji, "Differences in spiking patterns among cortical neurons".

    Examples
    --------
    >>> round(fgm.local_variation([1, 3, 1]), 12)
    0.75
    """
    values = _relative(iets)
    sums = values[1:] + values[:-1]
    contrasts = np.divide(np.diff(values), sums, out=sums, where=sums > 0)
    return 3 * float(np.square(contrasts, out=contrasts).mean())


def burst_train_sizes(iets: ArrayLike, dt: float) -> Integers:
    """The number of events in each train, a run of events whose gaps are at most `dt`.

    A lone event is a train of one, and the last train counts, so the sizes add up to
    ``len(iets) + 1``.

    References
    ----------
    Karsai, Kaski, Barabási and Kertész, "Universal features of correlated bursty behaviour".

    Examples
    --------
    >>> fgm.burst_train_sizes([1, 1, 9, 9, 2], dt=2).tolist()
    [3, 1, 2]
    """
    values, dt = durations(iets, 1), _checks.real("dt", dt, at_least=0)
    return np.diff(np.flatnonzero(values > dt), prepend=-1, append=values.size)
