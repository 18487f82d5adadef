"""The power law with an exponential cutoff. Its kernels load SciPy, so they are imported on use."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from fgm._distributions.base import Parametric
from fgm._kernels.maps import Map
from fgm._quantiles.ranks import Rank
from fgm._support.public import public
from fgm._support.types import Floats

# Outside this range of tau_c / tau_min the stated accuracy is not assured.
SMALLEST_RATIO = 1e-3
LARGEST_RATIO = 1e18


@public
@dataclass(frozen=True)
class PowerLawCutoff(Parametric):
    r"""Power-law interevent times with an exponential cutoff.

    .. math:: P(\tau) \propto \tau^{-\alpha} e^{-\tau / \tau_c}, \quad \tau \ge \tau_{min}

    Parameters
    ----------
    alpha : float
        The exponent, at least 0. Every moment is finite.
    tau_c : float
        The cutoff, from 1e-3 to 1e18 times `tau_min`.
    tau_min : float, default 1
        The smallest value. It may be 0 where ``alpha < 1``.

    See Also
    --------
    PowerLaw : Without the cutoff.

    Examples
    --------
    >>> print(f"{fgm.PowerLawCutoff(2.1, 1000).isf(1e-3):.6f}")
    286.759731
    """

    alpha: float
    tau_c: float
    tau_min: float = 1.0

    def __post_init__(self) -> None:
        self._set("alpha", at_least=0)
        self._set("tau_c", above=0)
        self._set("tau_min", at_least=0)
        if self.tau_min == 0:
            if self.alpha >= 1:
                raise ValueError(
                    f"tau_min = 0 needs alpha < 1, or the density diverges; got {self.alpha}"
                )
        elif not SMALLEST_RATIO <= self.tau_c / self.tau_min <= LARGEST_RATIO:
            raise ValueError(
                f"tau_c / tau_min must be from {SMALLEST_RATIO:g} to {LARGEST_RATIO:g}, "
                f"got {self.tau_c / self.tau_min:g}"
            )

    def _scaled_integral(self, power: int) -> float:
        """The integral of t^(power - alpha) exp(-(t - 1) tau_min / tau_c) over t > 1."""
        from fgm._kernels.gamma import scaled_gamma_inc

        return scaled_gamma_inc(1 - self.alpha + power, self.tau_min / self.tau_c)

    def mean(self) -> float:
        if self.tau_min == 0:
            return (1 - self.alpha) * self.tau_c
        return self.tau_min * (self._scaled_integral(1) / self._scaled_integral(0))

    def var(self) -> float:
        if self.tau_min == 0:
            return self.mean() * self.tau_c
        norm, first, second = map(self._scaled_integral, range(3))
        return self.tau_min * self.tau_min * (second / norm - (first / norm) ** 2)

    def _log_density(self, tau: Floats) -> Floats:
        """For finite values in the support."""
        from scipy.special import xlogy

        unit = self.tau_min or self.tau_c
        norm = self._scaled_integral(0) if self.tau_min else math.gamma(1 - self.alpha)
        decay = xlogy(self.alpha, tau / unit) + (tau - self.tau_min) / self.tau_c
        return np.asarray(-decay - math.log(norm) - math.log(unit))

    def _density(self, tau: Floats) -> Floats:
        inside = (tau >= self.tau_min) & (tau < math.inf)
        return np.where(inside, np.exp(self._log_density(np.where(inside, tau, self.tau_min))), 0.0)

    def _rank(self, tau: Floats) -> Rank:
        from fgm._kernels.cutoff import CutoffCumulative, CutoffSurvival

        law = self.alpha, self.tau_c, self.tau_min
        return Rank(CutoffCumulative(*law)(tau), CutoffSurvival(*law)(tau))

    def _exact_map(self) -> Map:
        from fgm._kernels.cutoff import CutoffQuantile

        return CutoffQuantile(self.alpha, self.tau_c, self.tau_min)
