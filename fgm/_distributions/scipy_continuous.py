"""A SciPy distribution as a Distribution."""

import dataclasses
import math
import time
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from fgm._distributions.base import Distribution, Marginal, first_equal
from fgm._distributions.inversion import invert
from fgm._distributions.scipy_laws import ScipyLaw
from fgm._kernels.maps import CallbackMap, FiniteMap, Map
from fgm._quantiles import steep
from fgm._quantiles.moments import Moments
from fgm._quantiles.profile import Profile
from fgm._quantiles.ranks import Rank
from fgm._quantiles.smooth import SmoothProfile
from fgm._quantiles.tables import quantile_table
from fgm._support.doubt import doubt
from fgm._support.quiet import quietly
from fgm._support.types import Floats

_TIMED_POINTS = 256


class ScipyDistribution(Distribution):
    def __init__(self, law: ScipyLaw) -> None:
        if not law.has_cdf and not law.discrete:
            raise ValueError(
                f"{law.name} has no formula for its cdf, and SciPy's integral of the density "
                "is too slow and too rough to invert; give it a _cdf, or use Empirical on a sample"
            )
        self._law = law

    def __repr__(self) -> str:
        return self._law.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ScipyDistribution) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> object:
        return self._law.key or id(self)

    def _shared(self) -> Distribution:
        return first_equal(self) if self._law.key else self

    def mean(self) -> float:
        return self._law.loc + self._law.scale * _moment(self._law.mean)

    def var(self) -> float:
        return self._law.scale * self._law.scale * _moment(self._law.var)

    def _standard(self, tau: Floats) -> Floats:
        return (tau - self._law.loc) / self._law.scale

    def _density(self, tau: Floats) -> Floats:
        with quietly():
            density = self._law.density(self._standard(tau)) / self._law.scale
        return np.where(np.isinf(tau), 0.0, density)

    def _rank(self, tau: Floats) -> Rank:
        with quietly():
            return Rank(self._law.cdf(self._standard(tau)), self._law.sf(self._standard(tau)))

    @cached_property
    def _support(self) -> tuple[float, float]:
        low, high = (self._law.loc + self._law.scale * end for end in self._law.support)
        return low, high

    def _quantile(self, ranks: Floats) -> Floats:
        law = self._law
        tails = np.abs(ranks)
        values = np.where(np.signbit(ranks), *law.support)
        with quietly():
            for upper, side, inverse in (False, ranks < 0, law.ppf), (True, ranks > 0, law.isf):
                if side.any():
                    own = tails[side]
                    values[side] = inverse(own) if law.has_ppf else self._solved(own, upper)
            return np.asarray(law.loc + law.scale * np.clip(values, *law.support))

    def _solved(self, tails: Floats, upper: bool) -> Floats:
        return invert(self._law.sf if upper else self._law.cdf, tails, self._law.support)

    def _trusted_quantile(self, ranks: Floats) -> Floats:
        """Far out, many of SciPy's quantiles warn, raise, or no longer invert the cdf."""
        try:
            values = self._quantile(ranks)
            if math.isfinite(self._support[int(ranks[0] > 0)]):
                return values
            reached = self._rank(values)[int(ranks[0] > 0)]
        except (ArithmeticError, RuntimeError, ValueError):
            if ranks.size == 1:
                return np.array([np.nan])
            return np.concatenate([self._trusted_quantile(rank) for rank in ranks[:, None]])
        underflowed = values == self._support[int(ranks[0] < 0)]
        return np.where((np.abs(reached / np.abs(ranks) - 1) < 0.01) | underflowed, values, np.nan)

    def _exact_map(self) -> Map:
        message = f"SciPy's quantile of {self} is not finite at a rank that was drawn"
        return FiniteMap(CallbackMap(self._quantile), message)

    def _fast_map(self) -> Map:
        if steep.is_steep(self._quantile, self._support):
            return steep.logarithmic_table(self._quantile_with_notice, self._exact)
        return quantile_table(self._quantile_with_notice, self._exact, self._support)

    def _quantile_with_notice(self, ranks: Floats) -> Floats:
        """A few of SciPy's quantiles take milliseconds each, which would look like a hang."""
        head, rest = np.split(ranks.ravel(), [_TIMED_POINTS])
        began = time.perf_counter()
        first = self._quantile(head)
        seconds = time.perf_counter() - began
        if seconds > 1:
            doubt(
                f"SciPy's quantile of {self} is slow: its table needs about "
                f"{seconds * rest.size / head.size:.0f} s more. Empirical on a sample is quicker."
            )
        return np.concatenate([first, self._quantile(rest)]).reshape(ranks.shape)

    def _guarded(self, quantile: Map) -> Map:
        return quantile  # Only the exact map can misbehave, and it is guarded already.

    def _moments(self, edges: Floats) -> Iterator[Moments]:
        """A user's formulas are binding. SciPy's own can cancel, or turn to slow integrals."""
        if self._law.built_in or not self._law.has_moments:
            yield from self._integrated_moments(edges)
        if self._law.has_moments:
            yield Moments(self.mean(), self.var())

    @cached_property
    def _profile(self) -> Profile:
        key = self._law.key and (self._law.key, "standard")
        standard = dataclasses.replace(self._law, key=key, loc=0.0, scale=1.0)
        return SmoothProfile(Marginal(type(self)(standard)))


def _moment(function: Callable[[], float]) -> float:
    with quietly():
        return float(function())
