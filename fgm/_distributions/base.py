"""The contract of a distribution.

Users see the plain members of `Distribution`. A subclass gives the abstract ones, and may replace
any other that has an underscore. The rest of the package sees a distribution only as a `Marginal`.
"""

from __future__ import annotations

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fgm._kernels.fgm_chains import SignChain
from fgm._kernels.keys import draw_key
from fgm._kernels.maps import FiniteMap, Map
from fgm._kernels.sampler import Sampler
from fgm._quantiles import moments, uniform
from fgm._quantiles.moments import Moments
from fgm._quantiles.profile import Profile
from fgm._quantiles.ranks import FARTHEST_SCORE, Rank, normal_tail
from fgm._quantiles.smooth import PANEL, SmoothProfile
from fgm._quantiles.tables import quantile_table
from fgm._support import allocation, checks
from fgm._support.public import public
from fgm._support.types import Floats, Seed, Size


@public
class Distribution(ABC):
    """A distribution of interevent times (IETs): the base class of fgm's own.

    Use it in annotations, and make one of its subclasses. All are immutable and have the methods
    below, which are named as in `scipy.stats`.

    See Also
    --------
    Exponential, PowerLaw, PowerLawCutoff, Empirical

    Examples
    --------
    >>> isinstance(fgm.Exponential(100), fgm.Distribution)
    True
    """

    _discrete: ClassVar[bool] = False

    @abstractmethod
    def mean(self) -> float:
        """The mean of the distribution.

        Returns
        -------
        float
            ``inf`` where it diverges.

        Examples
        --------
        >>> fgm.PowerLaw(3).mean()
        2.0
        """

    @abstractmethod
    def var(self) -> float:
        """The variance of the distribution.

        Returns
        -------
        float
            ``inf`` where it diverges.

        Examples
        --------
        >>> fgm.Exponential(100).var()
        10000.0
        """

    @abstractmethod
    def _density(self, tau: Floats) -> Floats: ...

    @abstractmethod
    def _rank(self, tau: Floats) -> Rank:
        """P(X <= tau) and P(X > tau)."""

    @abstractmethod
    def _exact_map(self) -> Map:
        """From signed ranks to values, at full precision."""

    def _fast_map(self) -> Map:
        return quantile_table(self._quantile, self._exact, self._support)

    def pdf(self, tau: ArrayLike) -> Floats:
        """The probability density at `tau`, or the probability itself for a discrete law.

        Parameters
        ----------
        tau : float or array_like
            Lengths of intervals.

        Returns
        -------
        float or ndarray
            In the shape of `tau`.

        Examples
        --------
        >>> fgm.Exponential(100).pdf([0, 100]).round(4).tolist()
        [0.01, 0.0037]
        """
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(self._density(checks.points("tau", tau)))[()]

    def cdf(self, tau: ArrayLike) -> Floats:
        """The probability of a value of at most `tau`: the cumulative distribution function.

        Parameters
        ----------
        tau : float or array_like
            Lengths of intervals.

        Returns
        -------
        float or ndarray
            In the shape of `tau`.

        Examples
        --------
        >>> fgm.Exponential(100).cdf([100, 300]).round(3).tolist()
        [0.632, 0.95]
        """
        return np.asarray(self._rank(checks.points("tau", tau)).below)[()]

    def sf(self, tau: ArrayLike) -> Floats:
        """The probability of a value above `tau`: the survival function.

        Far in the tail it keeps the digits that ``1 - cdf(tau)`` loses.

        Parameters
        ----------
        tau : float or array_like
            Lengths of intervals.

        Returns
        -------
        float or ndarray
            In the shape of `tau`.

        Examples
        --------
        >>> fgm.Exponential(100).sf([100, 300]).round(3).tolist()
        [0.368, 0.05]
        """
        return np.asarray(self._rank(checks.points("tau", tau)).above)[()]

    def ppf(self, q: ArrayLike) -> Floats:
        """The value that a share `q` of the draws do not exceed: the inverse of `cdf`.

        Parameters
        ----------
        q : float or array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        float or ndarray
            In the shape of `q`.

        Examples
        --------
        >>> fgm.Exponential(100).ppf([0.5, 0.99]).round(1).tolist()
        [69.3, 460.5]
        """
        return self._quantile(Rank.from_cdf(checks.probabilities("q", q)).signed())[()]

    def isf(self, q: ArrayLike) -> Floats:
        """The value that a share `q` of the draws exceed: the inverse of `sf`.

        Parameters
        ----------
        q : float or array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        float or ndarray
            In the shape of `q`.

        Examples
        --------
        >>> fgm.Exponential(100).isf([0.01, 1e-20]).round(1).tolist()
        [460.5, 4605.2]
        """
        return self._quantile(Rank.from_cdf(checks.probabilities("q", q)).mirrored().signed())[()]

    def rvs(self, size: Size | None = None, *, rng: Seed = None) -> Floats:
        """Independent draws, without memory.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result. By default it is one number.
        rng : int or numpy.random.Generator, optional
            The seed: whatever `numpy.random.default_rng` takes.

        Returns
        -------
        float or ndarray
            The values drawn.

        Examples
        --------
        >>> fgm.Exponential(100).rvs(3, rng=1).round(1).tolist()
        [84.1, 158.2, 20.4]
        """
        lengths = () if size is None else size if isinstance(size, tuple | list) else (size,)
        out = allocation.empty(tuple(checks.whole("size", length) for length in lengths))
        Sampler(SignChain(0.0), Marginal(self).quantile_map(fast=True)).fill(
            draw_key(rng), 0, np.atleast_1d(out)
        )
        return out if lengths else out[()]

    def _shared(self) -> Distribution:
        """An equal distribution whose tables may be built already."""
        return self

    def _quantile(self, ranks: Floats) -> Floats:
        return self._exact_map()(ranks)

    @cached_property
    def _support(self) -> tuple[float, float]:
        low, high = self._quantile(np.array([-0.0, 0.0]))
        return float(low), float(high)

    @cached_property
    def _exact(self) -> Map:
        return self._guarded(self._exact_map())

    @cached_property
    def _fast(self) -> Map:
        return self._guarded(self._fast_map())

    def _guarded(self, quantile: Map) -> Map:
        if math.isfinite(self._quantile(np.array([1e-100]))[0]):
            return quantile
        return FiniteMap(quantile, f"a draw from {self} is too large for float64")

    @cached_property
    def _profile(self) -> Profile:
        return SmoothProfile(Marginal(self))

    @cached_property
    def _rank_profile(self) -> Profile:
        return uniform.of_ranks(self._quantile, lambda ranks: self._fast(ranks))

    def _moments(self, edges: Floats) -> Iterator[Moments]:
        """Witnesses for a calibration to check itself against; `edges` span the distribution."""
        yield Moments(self.mean(), self.var())
        yield from self._integrated_moments(edges)

    def _integrated_moments(self, edges: Floats) -> Iterator[Moments]:
        return moments.by_quadrature(self._density, self._rank, edges, self._support)

    def _trusted_quantile(self, ranks: Floats) -> Floats:
        """NaN in place of a doubtful value."""
        return self._quantile(ranks)


class Marginal:
    """What a distribution offers the rest of the package. Ranks are signed: see `Rank.signed`."""

    __slots__ = ("distribution",)

    def __init__(self, distribution: Distribution) -> None:
        self.distribution = distribution._shared()

    def __repr__(self) -> str:
        return repr(self.distribution)

    @property
    def discrete(self) -> bool:
        return self.distribution._discrete

    @property
    def support(self) -> tuple[float, float]:
        return self.distribution._support

    def var(self) -> float:
        return self.distribution.var()

    def moments(self, edges: Floats) -> Iterator[Moments]:
        """The mean and variance, by each means that does not rest on the quantile."""
        return self.distribution._moments(edges)

    def pdf(self, tau: Floats) -> Floats:
        return self.distribution.pdf(tau)

    def rank(self, tau: Floats) -> Rank:
        return self.distribution._rank(tau)

    def quantile(self, ranks: Floats) -> Floats:
        """At full precision."""
        return self.distribution._quantile(ranks)

    def quantile_map(self, fast: bool) -> Map:
        """The quantile for the kernels: within 1e-10 if `fast`, and else at full precision."""
        return self.distribution._fast if fast else self.distribution._exact

    def profile(self, of_ranks: bool) -> Profile:
        """Raises NoVarianceError, here or on first use, where the correlation does not exist."""
        return self.distribution._rank_profile if of_ranks else self.distribution._profile

    def walk_tail(self, side: float) -> Iterator[tuple[float, float]]:
        """Normal scores and their quantiles, outward for as long as those can be trusted."""
        for scores in np.array_split(np.arange(PANEL, FARTHEST_SCORE, PANEL), 5):
            tails = np.array([normal_tail(score) for score in scores])
            values = self.distribution._trusted_quantile(side * tails)
            for score, value in zip(scores, values, strict=True):
                if not math.isfinite(value):
                    return
                yield score, value


@lru_cache(maxsize=128)
def first_equal(distribution: Distribution) -> Distribution:
    return distribution


@dataclasses.dataclass(frozen=True)
class Parametric(Distribution):
    """A distribution that its fields define, compare and store."""

    def _set(self, name: str, **bounds: float) -> None:
        object.__setattr__(self, name, checks.real(name, getattr(self, name), **bounds))

    def _shared(self) -> Distribution:
        return first_equal(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), dataclasses.astuple(self)
