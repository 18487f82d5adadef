"""What a copula provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, Self

import numpy as np

from fgm._kernels.sampler import Chain
from fgm._profiles.base import Profile
from fgm._ranks import FARTHEST_SCORE, Rank
from fgm._types import Floats, Integers

# A limit quoted from a formula or a table may differ from ours in its last digits.
_SLACK = 1e-9


class Copula(ABC):
    name: ClassVar[str]
    _most_lags: ClassVar[int] = 1

    @classmethod
    @abstractmethod
    def _bounds(cls, profile: Profile) -> tuple[float, float]:
        """The range of the correlation of consecutive values."""

    @classmethod
    @abstractmethod
    def _calibrate(cls, profile: Profile, targets: tuple[float, ...]) -> Self:
        """The copula with these correlations at lags 1, 2, ...; each is within reach."""

    @abstractmethod
    def _autocorrelation(self, profile: Profile, lags: Integers) -> Floats:
        """For lags of 1 or more."""

    @abstractmethod
    def _chain(self, fast: bool) -> Chain: ...

    @abstractmethod
    def _density(self, rank: Rank, given: Rank) -> Floats: ...

    @abstractmethod
    def _conditional(self, rank: Rank, given: Rank) -> Rank:
        """The probabilities that the next rank is below and above `rank`."""

    def _conditional_inverse(self, level: Rank, given: Rank) -> Rank:
        return invert(lambda rank: self._conditional(rank, given), level)

    @property
    def _resolution(self) -> float:
        """A distance in the given rank's normal score over which the conditional is smooth."""
        return 1.0

    @classmethod
    def _reaches(cls, profile: Profile, target: float) -> bool:
        low, high = cls._bounds(profile)
        return low * (1 + _SLACK) <= target <= high * (1 + _SLACK) and abs(target) < 1


def invert(conditional: Callable[[Rank], Rank], level: Rank) -> Rank:
    """The smallest rank at which `conditional` reaches `level`, by bisection of its score."""
    score, step = np.zeros(level.below.shape), FARTHEST_SCORE
    for _ in range(56):
        step /= 2
        below, above = conditional(Rank.from_score(score))
        reached = np.where(level.below <= 0.5, below >= level.below, above <= level.above)
        score = np.where(reached, score - step, score + step)
    return Rank.from_score(score)
