"""The contract of a process: what it offers the rest of the package, through `model_of`."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fgm._copulas.base import Copula, NoFormulaError, PairLaw
from fgm._distributions.base import Marginal
from fgm._kernels.clocks import IntervalSource
from fgm._kernels.sampler import Sampler
from fgm._process import calibration
from fgm._process.conditional import Conditional, conditional
from fgm._process.strata import Strata
from fgm._support import checks
from fgm._support.types import Floats

METHODS = ("fast", "xoshiro", "inverse")


class _Samplers(dict[str, Sampler]):
    """By method, each built on first use."""

    def __init__(self, marginal: Marginal, copula: Copula) -> None:
        self._marginal = marginal
        self._copula = copula

    def __missing__(self, method: str) -> Sampler:
        fast = checks.choice("method", method, METHODS) != "inverse"
        chain = self._copula.xoshiro_chain() if method == "xoshiro" else self._copula.chain(fast)
        sampler = self._copula.sampler(chain, self._marginal.quantile_map(fast))
        return self.setdefault(method, sampler)


class ProcessModel:
    """A marginal joined to a copula.

    Attributes
    ----------
    marginal : Marginal
    copula : Copula
    samplers : mapping
        The kernel that draws IETs, for each of `METHODS`.
    """

    def __init__(self, marginal: Marginal, copula: Copula) -> None:
        self.marginal = marginal
        self.copula = copula
        self.samplers = _Samplers(marginal, copula)

    @cached_property
    def strata(self) -> Strata:
        """The marginal in slices, to foresee event counts."""
        return Strata(self.marginal)

    def source(self, stationary: bool) -> IntervalSource:
        """The kernel that event times are drawn from."""
        return self.strata.source(self.samplers["fast"], stationary)

    def correlations(self, measure: str, lags: ArrayLike) -> Floats:
        """The exact "memory" or "rank_memory" by lag. Raises NoFormulaError or NoVarianceError."""
        given = np.abs(checks.points("lags", lags))
        checks.require("lags", given, (given == given.round()) & (given < 2**62), "whole numbers")
        profile = calibration.profile_for(self.marginal, measure)
        result = np.ones(given.shape)
        result[given > 0] = self.copula.autocorrelation(profile, given[given > 0].astype(np.intp))
        return result[()]

    def after(self, given: ArrayLike) -> Conditional:
        """The law of an IET, knowing the one before it and no other. Raises NoFormulaError."""
        if not isinstance(self.copula, PairLaw):
            raise NoFormulaError(
                f"the {self.copula.name} copula has no formula for the law of the next IET, "
                "which depends on many before it; estimate it from a sample"
            )
        return conditional(self.marginal, self.copula, given)
