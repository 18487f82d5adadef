"""The profile of a discrete distribution, by finite sums."""

import math
from typing import NamedTuple

import numpy as np

from fgm._quantiles import moments
from fgm._quantiles.moments import Moments, Witnesses
from fgm._quantiles.profile import Increments, NoVarianceError, Profile
from fgm._quantiles.ranks import Rank
from fgm._support.types import Floats


class Steps(NamedTuple):
    """Increasing values, and the ranks before, between and after them."""

    values: Floats
    borders: Rank

    @classmethod
    def from_weights(cls, values: Floats, weights: Floats, outside: tuple[float, float]) -> "Steps":
        """`outside` is the weight below the first value and above the last."""
        below = np.cumsum(np.concatenate([outside[:1], weights]))
        above = np.cumsum(np.concatenate([outside[1:], weights[::-1]]))[::-1]
        total = below[-1] + outside[1]
        return cls(values, Rank(below / total, above / total))

    def masses(self) -> Floats:
        below, above = self.borders
        return np.where(below[1:] <= above[:-1], np.diff(below), -np.diff(above))

    def moments(self) -> Moments:
        masses = self.masses()
        centre = self.values[masses.argmax()]
        shift = float((masses * (self.values - centre)).sum())
        with np.errstate(over="ignore"):
            second = float(((np.sqrt(masses) * (self.values - centre - shift)) ** 2).sum())
        return Moments(centre + shift, second)

    def mid_ranks(self) -> "Steps":
        """Whatever lies outside joins the first or last value."""
        below, above = (np.array(side) for side in self.borders)
        moments.require_whole(1 - (below[0] + above[-1]) ** 2)  # It counts as its square.
        below[[0, -1]], above[[0, -1]] = (0, 1), (1, 0)
        return Steps((below[:-1] + below[1:]) / 2, Rank(below, above))


class StepProfile(Profile):
    """`variance` is for steps that leave out a heavy tail."""

    most_terms = 1 << 14
    accuracy = 1e-4

    def __init__(
        self, steps: Steps, witnesses: Witnesses | None = None, variance: float = 0.0
    ) -> None:
        super().__init__()
        if steps.values[0] == steps.values[-1]:
            raise NoVarianceError("it is constant")
        self._steps = steps
        self._witnesses = witnesses
        self._variance = variance

    def _find_increments(self) -> Increments:
        values, (below, above) = self._steps
        masses = self._steps.masses()
        unit = values[-1] - values[0]
        moments.require_whole(masses.sum())
        centred = (values - values[0]) / unit
        centred -= (centred * masses).sum()
        listed = (centred**2 * masses).sum()
        variance = max(listed, self._variance / unit / unit)
        if self._witnesses is not None:
            found = self._steps.moments()
            found = found._replace(variance=max(found.variance, self._variance))
            moments.require_agreement(found, self._witnesses(values))
        centred /= math.sqrt(variance)
        jumps = np.diff(centred)
        # Past a jump at u, the mirrored value runs over the ranks below 1 - u.
        partial_means = np.concatenate([[0], np.cumsum(centred * masses)])
        lowest = (jumps * np.interp(above[1:-1], below, partial_means)).sum()
        return Increments(
            Rank(below[1:-1], above[1:-1]), jumps, float(lowest), 1 - listed / variance
        )
