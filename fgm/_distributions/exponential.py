"""The exponential distribution."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fgm._distributions.base import Marginal, Parametric
from fgm._kernels.closed_forms import ExponentialMap
from fgm._kernels.maps import Map
from fgm._quantiles.profile import Profile
from fgm._quantiles.ranks import Rank
from fgm._quantiles.smooth import SmoothProfile
from fgm._support.public import public
from fgm._support.types import Floats


@public
@dataclass(frozen=True)
class Exponential(Parametric):
    r"""Exponential interevent times: without memory, those of a Poisson process.

    .. math:: P(\tau) = e^{-\tau / \mu} / \mu

    Parameters
    ----------
    mu : float
        The mean, greater than 0.

    See Also
    --------
    Process : Draws intervals with memory from a distribution.

    Examples
    --------
    >>> print(f"{fgm.Exponential(100).ppf(0.5):.4f}")
    69.3147
    """

    mu: float

    def __post_init__(self) -> None:
        self._set("mu", above=0)

    def mean(self) -> float:
        return self.mu

    def var(self) -> float:
        return self.mu * self.mu

    def _density(self, tau: Floats) -> Floats:
        return np.where(tau >= 0, np.exp(-np.abs(tau) / self.mu) / self.mu, 0.0)

    def _rank(self, tau: Floats) -> Rank:
        log_survival = -np.abs(np.maximum(tau, 0)) / self.mu
        return Rank(-np.expm1(log_survival), np.exp(log_survival))

    def _exact_map(self) -> Map:
        return ExponentialMap(self.mu, vectorised=False)

    def _fast_map(self) -> Map:
        return ExponentialMap(self.mu, vectorised=True)

    @cached_property
    def _profile(self) -> Profile:
        return _PROFILE


_PROFILE = SmoothProfile(Marginal(Exponential(1.0)), l_moments=(1 / 2, 1 / 6))
