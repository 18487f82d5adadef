"""Correlations of IETs at a lag."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fgm._kernels.moments import centred_sums
from fgm._support import checks
from fgm._support.public import public
from fgm._support.types import Floats, Integers


def unit_range(values: NDArray[Any]) -> Floats:
    """Finite values moved and scaled into [0, 1), so that their squares are safe."""
    if values.dtype.kind in "iu":  # Subtract before converting: large integers lose digits.
        shifted = (values.astype(np.uint64) - values.min().astype(np.uint64)).astype(np.float64)
    else:
        shifted = np.multiply(values, 0.5, dtype=np.float64)
        shifted -= shifted.min()
    return np.asarray(np.ldexp(shifted, -math.frexp(shifted.max())[1], out=shifted))


def _lagged(iets: ArrayLike, lag: int) -> tuple[NDArray[Any], int]:
    lag = checks.whole("lag", lag, 1)
    return checks.vector("iets", iets, lag + 2), lag


def _correlation(earlier: NDArray[Any], later: NDArray[Any], lag: int) -> float:
    """Takes any finite values."""
    xx, yy, xy = centred_sums(unit_range(earlier), unit_range(later))
    if xx == 0 or yy == 0:
        side = "" if xx == yy else f" but for the {'last' if xx == 0 else 'first'} {lag}"
        raise ValueError(f"iets is constant{side}, so its correlation is undefined")
    return _normalised(xx, yy, xy)


def _normalised(xx: float, yy: float, xy: float) -> float:
    return min(max(xy / math.sqrt(xx) / math.sqrt(yy), -1.0), 1.0)


@public
def memory_coefficient(iets: ArrayLike, lag: int = 1) -> float:
    """The memory coefficient M: Pearson's correlation of each interval with the next.

    The first and the last ``n - lag`` values each have their own mean and deviation.

    Parameters
    ----------
    iets : array_like
        Interevent times, in order. At least ``lag + 2`` finite values.
    lag : int, default 1
        How many places apart the two intervals of a pair are.

    Returns
    -------
    float
        From -1 to 1. It is positive where long intervals tend to follow long ones.

    See Also
    --------
    rank_memory : Steadier where a few intervals are very long.
    memory_bounds : The range of M for a distribution.

    References
    ----------
    Goh and Barabási (2008), "Burstiness and memory in complex systems".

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
    checks.series("iets", values, 0)
    return _correlation(values[:-lag], values[lag:], lag)


@public
def rank_memory(iets: ArrayLike, lag: int = 1) -> float:
    """Spearman's rank correlation of each interval with the next.

    Unlike M, it exists and converges quickly however heavy the tail is. Tied values share their
    mean rank.

    Parameters
    ----------
    iets : array_like
        Interevent times, in order. At least ``lag + 2`` finite values.
    lag : int, default 1
        How many places apart the two intervals of a pair are.

    Returns
    -------
    float
        From -1 to 1. It is positive where long intervals tend to follow long ones.

    See Also
    --------
    memory_coefficient

    Examples
    --------
    >>> round(fgm.rank_memory([1, 2, 4, 3, 9, 8]), 4)
    0.5
    """
    values, lag = _lagged(iets, lag)
    _, levels, counts = np.unique(
        checks.series("iets", values, 0), return_inverse=True, return_counts=True
    )

    def mid_ranks(kept: Integers, dropped: Integers) -> Floats:
        own = counts - np.bincount(dropped, minlength=counts.size)
        return np.asarray((np.cumsum(own) - own / 2)[kept])

    earlier = mid_ranks(levels[:-lag], dropped=levels[-lag:])
    later = mid_ranks(levels[lag:], dropped=levels[:lag])
    return _correlation(earlier, later, lag)
