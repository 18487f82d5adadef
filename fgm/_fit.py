"""From observed IETs to a Process."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fgm import _calibration, _checks, _likelihood
from fgm._copulas import COPULAS
from fgm._distributions.coerce import as_distribution
from fgm._distributions.empirical import Empirical
from fgm._distributions.named import FAMILIES, scipy_family
from fgm._measures import memory_coefficient, rank_memory
from fgm._process import Process
from fgm._profiles.base import NoVarianceError
from fgm._types import AnyDistribution, Floats

MATCHES = {"memory": ("memory", memory_coefficient), "rank": ("rank_memory", rank_memory)}


def _fit_distribution(iets: Floats, choice: Any) -> AnyDistribution:
    if choice is Empirical or choice == "empirical":
        return Empirical(iets)
    if choice == "best":
        return _likelihood.best(iets).distribution
    family = FAMILIES.get(choice) or scipy_family(choice) if isinstance(choice, str) else choice
    if family is None:
        names = ", ".join(map(repr, ["empirical", "best", *FAMILIES]))
        raise ValueError(f"distribution must be {names} or a scipy.stats family, got {choice!r}")
    if family in FAMILIES.values() or hasattr(family, "freeze"):
        return _likelihood.of_family(family, iets).distribution
    return family


def fit(
    iets: ArrayLike,
    distribution: Any = "empirical",
    *,
    match: str = "memory",
    copula: str = "auto",
    lags: int = 1,
) -> Process:
    """The Process with the data's distribution and memory.

    Parameters
    ----------
    iets : array_like
        Interevent times, in order; see `interevent_times`.
    distribution : str, family or distribution
        "empirical" draws the data's own values. "exponential", "powerlaw", "cutoff", or a
        continuous `scipy.stats` family (or its name) is fitted by maximum likelihood to all the
        data; ``tau_min`` is the smallest value. "best" takes the lowest AIC among those three,
        gamma, Weibull and lognormal. A distribution with its parameters is used as it is.
    match : {"memory", "rank"}
        Match Pearson's or Spearman's correlation. Under heavy tails prefer "rank".
    copula : {"auto", "fgm", "iterated_fgm", "gaussian"}
        "auto" takes FGM where it reaches, and else the Gaussian copula.
    lags : int
        How many lags to match; more than one needs the Gaussian copula.

    Examples
    --------
    >>> iets = fgm.generate(fgm.Exponential(60), 0.5, 100_000, copula="gaussian", rng=1)
    >>> process = fgm.fit(iets, "exponential")
    >>> round(process.distribution.mu, -1), round(process.memory, 1), process.copula.name
    (60.0, 0.5, 'gaussian')
    """
    measure, estimate = MATCHES[_checks.choice("match", match, MATCHES)]
    _checks.choice("copula", copula, ["auto", *COPULAS])
    lags = _checks.whole("lags", lags, 1)
    values = _checks.series("iets", iets, lags + 2).astype(np.float64, copy=False)
    targets = tuple(estimate(values, lag) for lag in range(1, lags + 1))
    dist = _fit_distribution(values, distribution)
    try:
        profile = _calibration.profile_for(as_distribution(dist, "distribution"), measure)
    except NoVarianceError as error:
        raise ValueError(f'{error}: fit with match="rank"') from None
    if copula == "auto":
        copula = "fgm" if "fgm" in _calibration.reaching(profile, targets) else "gaussian"
    return Process(dist, **{measure: targets if lags > 1 else targets[0]}, copula=copula)
