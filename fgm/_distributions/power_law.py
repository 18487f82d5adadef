"""The power law."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fgm._distributions.base import Marginal, Parametric
from fgm._kernels.closed_forms import PowerLawMap
from fgm._kernels.maps import Map
from fgm._quantiles.profile import NoVarianceError, Profile
from fgm._quantiles.ranks import Rank
from fgm._quantiles.smooth import SmoothProfile
from fgm._support.public import public
from fgm._support.types import Floats


@public
@dataclass(frozen=True)
class PowerLaw(Parametric):
    r"""Power-law interevent times.

    .. math:: P(\tau) \propto \tau^{-\alpha}, \quad \tau \ge \tau_{min}

    Parameters
    ----------
    alpha : float
        The exponent of the density, greater than 1. The mean is finite above 2; the variance,
        and with it the memory coefficient, above 3.
    tau_min : float, default 1
        The smallest value, greater than 0.

    See Also
    --------
    PowerLawCutoff : Has a finite variance for any exponent.

    Examples
    --------
    >>> print(f"{fgm.PowerLaw(3.5).mean():.4f}")
    1.6667
    """

    alpha: float
    tau_min: float = 1.0

    def __post_init__(self) -> None:
        self._set("alpha", above=1)
        self._set("tau_min", above=0)

    def mean(self) -> float:
        return self.tau_min * (self.alpha - 1) / (self.alpha - 2) if self.alpha > 2 else math.inf

    def var(self) -> float:
        if self.alpha <= 3:
            return math.inf
        excess = self.tau_min / (self.alpha - 2)
        return excess * excess * (self.alpha - 1) / (self.alpha - 3)

    def _density(self, tau: Floats) -> Floats:
        hazard = (self.alpha - 1) / np.maximum(tau, self.tau_min)
        return np.where(tau >= self.tau_min, hazard * self._rank(tau).above, 0.0)

    def _rank(self, tau: Floats) -> Rank:
        log_survival = (1 - self.alpha) * np.log1p(np.maximum(tau - self.tau_min, 0) / self.tau_min)
        return Rank(-np.expm1(log_survival), np.exp(log_survival))

    def _exact_map(self) -> Map:
        return PowerLawMap(self.alpha, self.tau_min, vectorised=False)

    def _fast_map(self) -> Map:
        return PowerLawMap(self.alpha, self.tau_min, vectorised=True)

    @cached_property
    def _profile(self) -> Profile:
        alpha = self.alpha
        if alpha <= 3:
            raise NoVarianceError("its variance is infinite for alpha <= 3")
        second = math.sqrt((alpha - 1) * (alpha - 3)) / (2 * alpha - 3)
        l_moments = second, second * alpha / (3 * alpha - 4)
        return SmoothProfile(Marginal(PowerLaw(alpha)), l_moments)
