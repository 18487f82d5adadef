"""The correlation of the values as a function of the correlation of their normal scores."""

import math

import numpy as np

from fgm._quantiles.profile import Profile
from fgm._quantiles.ranks import Rank
from fgm._support.doubt import doubt

# At exactly 1 the sequence would never move.
LARGEST_RHO = 1 - 1e-12
_FEWEST_TERMS = 64
_TOLERANCE = 1e-9


class Curve:
    """Mehler's series: the sum over k of the k-th Hermite share times rho^k."""

    def __init__(self, profile: Profile, terms: int = _FEWEST_TERMS) -> None:
        self._profile, self._shares = profile, profile.hermite_shares(terms)
        self.terms = terms
        # The values at rho = 1 and -1 are known, and so is what the later terms add up to.
        lowest = profile.increments.lowest_correlation
        self._odd_rest = (1 - lowest) / 2 - self._shares[0::2].sum()
        self._even_rest = (1 + lowest) / 2 - self._shares[1::2].sum()

    def __call__(self, rho: float) -> float:
        if rho == 0:
            return 0.0
        # The later terms decay as k^(-3/2), as those of any jump do.
        x = -self.terms * np.log(abs(rho))
        rest = np.exp(-x) - np.sqrt(np.pi * x) * math.erfc(np.sqrt(x))
        known = (self._shares * np.cumprod(np.full(self.terms, rho))).sum()
        return float(known + rest * (self._even_rest + np.sign(rho) * self._odd_rest))

    def refined_for(self, rho: float) -> "Curve":
        """This curve, or one with enough terms for correlations up to `rho` in size."""
        if self._needs_terms(rho):
            return Curve(self._profile, 4 * self.terms).refined_for(rho)
        self._warn_of_error(rho)
        return self

    def _rest(self, rho: float) -> float:
        """The most that the later terms can add."""
        return float(abs(self._odd_rest) + abs(self._even_rest)) * abs(rho) ** self.terms

    def _needs_terms(self, rho: float) -> bool:
        return self._rest(rho) >= _TOLERANCE and self.terms < self._profile.most_terms

    def _warn_of_error(self, rho: float) -> None:
        ranks, _, _, lost_share = self._profile.increments
        # Variance at the normal score z lies in the terms around z^2 / 4, give or take z / 2.
        reach = float(Rank(np.ones(()), np.asarray(ranks.above.min())).score())
        error = lost_share * max(rho, 0) ** max(reach * reach / 4 - reach, 1) if lost_share else 0
        if self._rest(rho) > self._profile.accuracy:
            error = max(error, abs(self(rho) - Curve(self._profile, self.terms // 2)(rho)))
        if error > self._profile.accuracy:
            cause = (
                "too far out in its tail for float64" if lost_share > error else "in sharp steps"
            )
            doubt(
                f"the Gaussian copula's correlation of {self(rho):.6g} may be off by up to "
                f"{error:.2g}, since some of the distribution's variance lies {cause}"
            )

    def solve(self, target: float) -> float:
        from scipy.optimize import brentq

        if target == 0:
            return 0.0
        end = LARGEST_RHO if target > 0 else -LARGEST_RHO
        if abs(target) >= abs(self(end)):
            return end
        rho = float(brentq(lambda rho: self(rho) - target, 0, end, xtol=1e-300, maxiter=2000))
        if self._needs_terms(rho):
            return Curve(self._profile, 4 * self.terms).solve(target)
        self._warn_of_error(rho)
        return rho
