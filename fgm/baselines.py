"""Two other generators of correlated IETs, for comparison."""

from __future__ import annotations

import math

import numpy as np

from fgm._distributions.coerce import as_marginal
from fgm._distributions.exponential import Exponential
from fgm._kernels.keys import as_generator
from fgm._kernels.recurrences import artime_in_place, hold_in_place
from fgm._support import checks
from fgm._support.types import AnyDistribution, Floats, Seed, Size

__all__ = ["artime", "laplace_gillespie"]


def artime(alpha: float, size: Size, *, rng: Seed = None) -> Floats:
    r"""Intervals of at least 1 from the conditional law of Artime, Ramasco and San Miguel.

    .. math:: P(\tau | \tau') = \alpha (1 + \tau')^\alpha / (\tau + \tau')^{\alpha + 1}

    The sequence starts in its stationary law, whose survival function is
    ``(2 / (1 + tau))**(alpha - 1)``. One parameter thus sets both the tail and the memory:
    ``M = 1 / (alpha - 1)`` for ``alpha > 3``.

    Parameters
    ----------
    alpha : float
        Greater than 1. At or below 1 there is no stationary law: the values grow without bound.
    size : int or (int, int)
        ``n``, or ``(sequences, n)`` for independent rows.
    rng : int or numpy.random.Generator, optional
        The seed: whatever `numpy.random.default_rng` takes.

    Returns
    -------
    ndarray
        The intervals, in the shape of `size`.

    References
    ----------
    Artime, Ramasco and San Miguel, "Dynamics on networks: competition of temporal and topological
    correlations".

    Examples
    --------
    >>> round(fgm.memory_coefficient(fgm.baselines.artime(11, 1_000_000, rng=1)), 2)
    0.1
    """
    alpha = checks.real("alpha", alpha, above=1)
    iets = Exponential(1).rvs(checks.shape(size), rng=rng)
    artime_in_place(np.atleast_2d(iets), alpha)
    return _finite(iets, f"alpha = {alpha} is too close to 1")


def laplace_gillespie(
    rates: AnyDistribution, keep: float, size: Size, *, rng: Seed = None
) -> Floats:
    """Intervals from the Laplace Gillespie algorithm of Masuda and Rocha.

    Each interval is exponential at the current rate. After it the rate is kept with probability
    `keep`, or else drawn afresh. Gamma rates of shape ``a > 2`` give Lomax intervals with
    ``M = keep / a``.

    Parameters
    ----------
    rates : distribution
        One of fgm's or of `scipy.stats`, with positive values.
    keep : float
        The probability of keeping the rate, from 0 to 1.
    size : int or (int, int)
        ``n``, or ``(sequences, n)`` for independent rows.
    rng : int or numpy.random.Generator, optional
        The seed: whatever `numpy.random.default_rng` takes.

    Returns
    -------
    ndarray
        The intervals, in the shape of `size`.

    References
    ----------
    Masuda and Rocha (2018), "A Gillespie algorithm for non-Markovian stochastic processes".

    Examples
    --------
    >>> from scipy import stats
    >>> iets = fgm.baselines.laplace_gillespie(stats.gamma(8), 0.8, 1_000_000, rng=1)
    >>> round(fgm.memory_coefficient(iets), 2)
    0.1
    """
    law = as_marginal(rates, "rates")
    keep = checks.real("keep", keep, at_least=0)
    if keep > 1:
        raise ValueError(f"keep must be a probability from 0 to 1, got {keep}")
    if law.support[0] < 0 or law.distribution.cdf(0) > 0:
        raise ValueError(f"rates must be positive, but {law} can be zero or negative")
    shape = checks.shape(size)
    generator = as_generator(rng)
    current = law.distribution.rvs(shape, rng=generator)
    threshold = -math.log1p(-keep) if keep < 1 else math.inf
    coins = Exponential(1).rvs(shape, rng=generator)
    hold_in_place(np.atleast_2d(current), np.atleast_2d(coins), threshold)
    del coins
    with np.errstate(divide="ignore", over="ignore"):
        np.divide(Exponential(1).rvs(shape, rng=generator), current, out=current)
    return _finite(current, f"{law} gives rates too close to 0")


def _finite(iets: Floats, cause: str) -> Floats:
    if not np.isfinite(iets.max(initial=0)):
        raise ValueError(f"an IET is too large for float64: {cause}")
    return iets
