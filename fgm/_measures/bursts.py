"""How unevenly events come."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from fgm._support import checks
from fgm._support.public import public
from fgm._support.types import Floats, Integers


def _relative(iets: ArrayLike) -> Floats:
    values = checks.durations(iets, 2)
    if not values.any():
        raise ValueError("iets is all zeros, so this measure is undefined")
    return np.asarray(values / values.max())


@public
def burstiness(iets: ArrayLike, finite_size: bool = False) -> float:
    r"""The burstiness B, which says how unequal the intervals are.

    .. math:: B = \frac{\sigma - \mu}{\sigma + \mu}

    Sigma is their standard deviation, with divisor n, and mu their mean.

    Parameters
    ----------
    iets : array_like
        Interevent times: at least two, none negative.
    finite_size : bool, default False
        Use Kim and Jo's form, which can reach 1 in a short sequence.

    Returns
    -------
    float
        -1 for equal intervals, 0 for a Poisson process, and towards 1 for strong bursts.

    See Also
    --------
    memory_coefficient : Measures the order of the intervals, which B ignores.
    local_variation : Like B, but hardly moved by a changing rate.

    Notes
    -----
    With r for the standard deviation over the mean, the finite-size form is

    .. math:: \frac{\sqrt{n + 1} \, r - \sqrt{n - 1}}{(\sqrt{n + 1} - 2) \, r + \sqrt{n - 1}}

    Here n counts the intervals, since Kim and Jo join the ends of the sequence and so have as many
    intervals as events. The ``bursty_dynamics`` package takes n to be one more.

    References
    ----------
    Kim and Jo (2016), "Measuring burstiness for finite event sequences".

    Examples
    --------
    >>> fgm.burstiness([5, 5, 5])
    -1.0
    >>> round(fgm.burstiness([0, 0, 0, 8], finite_size=True), 12)
    1.0
    """
    values = _relative(iets)
    r = float(values.std() / values.mean())
    if not checks.flag("finite_size", finite_size):
        return (r - 1) / (r + 1)
    more = math.sqrt(values.size + 1)
    fewer = math.sqrt(values.size - 1)
    return (more * r - fewer) / ((more - 2) * r + fewer)


@public
def local_variation(iets: ArrayLike) -> float:
    r"""The local variation, which says how much each interval differs from the next.

    .. math:: L_V = \frac{3}{n - 1} \sum_i \frac{(\tau_i - \tau_{i+1})^2}{(\tau_i + \tau_{i+1})^2}

    A slowly changing rate hardly moves it. Two zeros in a row are equal neighbours, and add 0.

    Parameters
    ----------
    iets : array_like
        Interevent times, in order. At least two, none negative.

    Returns
    -------
    float
        0 for equal intervals, 1 for a Poisson process, and at most 3.

    See Also
    --------
    burstiness

    References
    ----------
    Shinomoto, Shima and Tanji (2003), "Differences in spiking patterns among cortical neurons".

    Examples
    --------
    >>> round(fgm.local_variation([1, 3, 1]), 12)
    0.75
    """
    values = _relative(iets)
    sums = values[1:] + values[:-1]
    contrasts = np.divide(np.diff(values), sums, out=sums, where=sums > 0)
    return 3 * float(np.square(contrasts, out=contrasts).mean())


@public
def burst_train_sizes(iets: ArrayLike, dt: float) -> Integers:
    """The number of events in each train, a run of events whose gaps are at most `dt`.

    Parameters
    ----------
    iets : array_like
        Interevent times, in order. None may be negative.
    dt : float
        The longest gap within a train, in the unit of `iets`.

    Returns
    -------
    ndarray of int
        The sizes, in order of time. A lone event is a train of one, and the last train counts, so
        they add up to ``len(iets) + 1``.

    See Also
    --------
    fgm.plot.burst_trains : Draws their distribution.

    References
    ----------
    Karsai, Kaski, Barabási and Kertész (2012), "Universal features of correlated bursty behaviour".

    Examples
    --------
    >>> fgm.burst_train_sizes([1, 1, 9, 9, 2], dt=2).tolist()
    [3, 1, 2]
    """
    values = checks.durations(iets, 1)
    dt = checks.real("dt", dt, at_least=0)
    return np.diff(np.flatnonzero(values > dt), prepend=-1, append=values.size)
