"""A discrete SciPy distribution as a Distribution."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from fgm._distributions import lattice
from fgm._distributions.inversion import first_whole
from fgm._distributions.scipy_continuous import ScipyDistribution
from fgm._kernels.lookups import StepMap
from fgm._kernels.maps import Map
from fgm._quantiles.moments import Moments
from fgm._quantiles.profile import NoVarianceError, Profile
from fgm._quantiles.ranks import Rank
from fgm._quantiles.steps import StepProfile, Steps
from fgm._quantiles.uniform import UNIFORM
from fgm._support.quiet import quietly
from fgm._support.types import Floats

# With no value this likely, ties change M and the rank memory by less than 1e-5.
_SMALL_ATOM = 1e-4
# A tail this light is extrapolated from the listed values, for event times.
_LIGHT_TAIL = 1e-8


class ScipyDiscrete(ScipyDistribution):
    _discrete = True

    def _standard(self, tau: Floats) -> Floats:
        """Subtracting a fractional loc may land a rounding error away from a value."""
        law = self._law
        shifted = tau - law.loc
        if law.atoms is None:
            nearest = np.round(shifted)
        else:
            values = law.atoms[0]
            nearest = values[np.searchsorted(values[:-1] / 2 + values[1:] / 2, shifted)]
        rounding = 2 * np.spacing(np.maximum(np.abs(tau), abs(law.loc))) if law.loc else 0
        return np.where(np.abs(nearest - shifted) <= rounding, nearest, shifted)

    def _rank(self, tau: Floats) -> Rank:
        with quietly():
            values = self._standard(tau)
            if self._law.atoms is None:  # Some of SciPy's cdfs interpolate between the values.
                values = np.floor(values)
            return Rank(self._law.cdf(values), self._law.sf(values))

    def _solved(self, tails: Floats, upper: bool) -> Floats:
        law = self._law
        if not law.has_cdf:
            return (law.isf if upper else law.ppf)(tails)
        if upper:
            return first_whole(lambda k: -law.sf(k), -tails, law.support)
        return first_whole(law.cdf, tails, law.support)

    @cached_property
    def _sides(self) -> tuple[lattice.LatticeTail, ...]:
        law = self._law
        if law.atoms is not None:
            return ()
        with quietly():
            if not law.has_cdf:
                centre = float(np.clip(0, *law.support))
            elif law.has_ppf:
                centre = float(law.ppf(np.array(0.5)))
            else:
                centre = float(self._solved(np.array([0.5]), upper=False)[0])
            if not math.isfinite(centre):
                raise ValueError(f"SciPy cannot compute the median of {self}")
            sides = lattice.sides(law, centre)
        if not law.has_cdf and (left := sides[0].outside + sides[1].outside) > 1e-9:
            raise ValueError(
                f"{self} has probability {left:.1g} beyond {sides[1].values[-1]:.0f}, where SciPy "
                "can only find its quantile by summing term by term; use a continuous law such as "
                "PowerLaw"
            )
        return sides

    def _checked(self, values: Floats, masses: Floats, outside: tuple[float, float]) -> Steps:
        if not abs((total := masses.sum() + sum(outside)) - 1) < 1e-6:
            raise ValueError(f"SciPy's probabilities for {self} do not add up to 1, but to {total}")
        return Steps.from_weights(values[masses > 0] + self._law.loc, masses[masses > 0], outside)

    @cached_property
    def _steps(self) -> Steps:
        """The values that are listed one by one."""
        if self._law.atoms is not None:
            return self._checked(*self._law.atoms, (0.0, 0.0))
        lower, upper = self._sides
        values = np.concatenate([lower.values[::-1], upper.values])
        masses = np.concatenate([lower.masses[::-1], upper.masses])
        return self._checked(values, masses, (lower.outside, upper.outside))

    @cached_property
    def _is_wide(self) -> bool:
        return any(side.far_values.size for side in self._sides)

    def _all_steps(self) -> Steps:
        """With the far values too, each of which stands for many."""
        if not self._is_wide:
            return self._steps
        lower, upper = self._sides
        values = lower.far_values[::-1], lower.values[::-1], upper.values, upper.far_values
        masses = lower.far_masses[::-1], lower.masses[::-1], upper.masses, upper.far_masses
        outside = lower.beyond, upper.beyond
        return self._checked(np.concatenate(values), np.concatenate(masses), outside)

    @cached_property
    def _outside(self) -> float:
        return float(self._steps.borders.below[0] + self._steps.borders.above[-1])

    @cached_property
    def _nearly_continuous(self) -> bool:
        return self._outside > 1e-12 and all(s.largest_mass < _SMALL_ATOM for s in self._sides)

    def _fast_map(self) -> Map:
        return StepMap(self._steps.values, *self._steps.borders, self._exact, self._outside)

    def _trusted_quantile(self, ranks: Floats) -> Floats:
        if self._nearly_continuous:
            return super()._trusted_quantile(ranks)
        wide, (below, above) = self._outside > _LIGHT_TAIL, self._steps.borders
        own_side = np.where(ranks > 0, above[-1], below[0])
        listed = np.abs(ranks) > (own_side if wide else self._outside)
        values = np.full(ranks.shape, np.nan)
        values[listed] = self._fast(ranks[listed])
        if wide and not listed.all():
            values[~listed] = super()._trusted_quantile(ranks[~listed])
        return values

    def _moments(self, edges: Floats) -> Iterator[Moments]:
        """The formulas, and then the sum where that is the better witness."""
        law = self._law
        if law.has_moments:
            yield Moments(self.mean(), self.var())
        if not law.has_moments or (law.built_in and all(s.converged for s in self._sides)):
            yield self._all_steps().moments()

    @cached_property
    def _profile(self) -> Profile:
        if self._nearly_continuous:
            return super()._profile
        if all(side.converged for side in self._sides):
            return StepProfile(self._all_steps(), self._moments)
        if not self._law.has_moments:
            raise NoVarianceError("its variance is infinite, or lies too far out to be computed")
        if not math.isfinite(variance := self.var()):
            raise NoVarianceError("its variance is infinite")
        return StepProfile(self._all_steps(), self._moments, variance)

    @cached_property
    def _rank_profile(self) -> Profile:
        return UNIFORM if self._nearly_continuous else StepProfile(self._all_steps().mid_ranks())
