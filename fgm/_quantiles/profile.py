"""Integrals against dQ, where Q is a quantile function scaled to unit variance."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from fgm._quantiles.ranks import Rank
from fgm._support.types import Floats

# Jumps closer than this in normal score act as one, to far better than 1e-6 in M.
_MERGED_WITHIN = 5e-4
_MERGED_ABOVE = 1 << 14


class NoVarianceError(ValueError):
    """The variance is infinite, zero or unknown, so a Pearson correlation has no meaning."""


class Increments(NamedTuple):
    """dQ as point masses: exact for a step function, a quadrature rule for a smooth one."""

    ranks: Rank
    jumps: Floats
    lowest_correlation: float  # of Q(u) with Q(1 - u)
    lost_share: float = 0.0  # of the variance, which lies beyond the ranks


class Profile(ABC):
    most_terms: ClassVar[int]  # Hermite coefficients that the increments resolve
    accuracy: ClassVar[float]  # promised of a correlation

    def __init__(self, l_moments: tuple[float, float] | None = None) -> None:
        self._known_l_moments = l_moments
        self._hermite_shares: dict[int, Floats] = {}

    @abstractmethod
    def _find_increments(self) -> Increments: ...

    @cached_property
    def increments(self) -> Increments:
        return self._find_increments()

    @cached_property
    def l_moments(self) -> tuple[float, float]:
        """The second and third L-moments over the standard deviation."""
        if self._known_l_moments is not None:
            return self._known_l_moments
        (below, above), jumps = self.increments[:2]
        weighted = below * above * jumps
        return float(weighted.sum()), float((weighted * (below - above)).sum())

    @cached_property
    def _scored_jumps(self) -> tuple[Floats, Floats]:
        scores = self.increments.ranks.score()
        jumps = self.increments.jumps
        if scores.size <= _MERGED_ABOVE or (jumps < 0).any():
            return scores, jumps
        cells = ((scores - scores.min()) / _MERGED_WITHIN).astype(np.intp)
        merged = np.bincount(cells, jumps)
        moments = np.bincount(cells, jumps * scores)
        return moments[merged > 0] / merged[merged > 0], np.asarray(merged[merged > 0], float)

    def hermite_shares(self, terms: int) -> Floats:
        """The shares of the variance of Q(Φ(z)) in Hermite polynomials 1 to `terms`."""
        if terms not in self._hermite_shares:
            scores, jumps = self._scored_jumps
            current = jumps * np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi)
            previous = np.zeros_like(current)
            shares = np.empty(terms)
            for k in range(1, terms + 1):
                shares[k - 1] = current.sum() ** 2 / k
                previous, current = current, (scores * current - (k - 1) ** 0.5 * previous) / k**0.5
            self._hermite_shares[terms] = shares
        return self._hermite_shares[terms]
