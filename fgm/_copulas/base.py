"""The contract of a copula.

Every copula is a `Copula`: a frozen dataclass that can draw a stationary sequence of ranks. It may
be more. A `Calibrated` one finds its parameters from a wanted correlation, and a `PairLaw` has
formulas for two consecutive ranks. The rest of the package uses what is written here, and users
see only `CopulaParameters`.
"""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Protocol, Self

import numpy as np

from fgm._kernels.maps import Map
from fgm._kernels.sampler import Chain, Sampler
from fgm._quantiles.profile import Profile
from fgm._quantiles.ranks import FARTHEST_SCORE, Rank
from fgm._support.public import public
from fgm._support.types import Floats, Integers

# A limit quoted from a formula or a table may differ from ours in its last digits.
_SLACK = 1e-9
_KINDS: dict[str, type["Copula"]] = {}


class CopulaParameters(Protocol):
    """`Process.copula`, for type checkers. A copula has only the parameters of its own kind."""

    @property
    def name(self) -> str: ...
    @property
    def r(self) -> float: ...
    @property
    def gamma(self) -> float: ...
    @property
    def omega(self) -> float: ...
    @property
    def rho(self) -> float | tuple[float, ...]: ...
    @property
    def hurst(self) -> float: ...


class NoFormulaError(ValueError):
    """The copula can only be drawn from, so this has to be measured on a sample."""


@dataclasses.dataclass(frozen=True)
class Copula(ABC):
    name: ClassVar[str]

    def __init_subclass__(cls) -> None:
        _KINDS[cls.__name__] = cls  # Pickles hold this name.

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore_copula, (type(self).__name__, *dataclasses.astuple(self))

    @abstractmethod
    def chain(self, fast: bool) -> Chain:
        """The kernel that draws the ranks. `fast` may change the values, but not their law."""

    def xoshiro_chain(self) -> Chain:
        """The chain for method="xoshiro". One that spends little on its words keeps Philox."""
        return self.chain(fast=True)

    def sampler(self, chain: Chain, quantile: Map) -> Sampler:
        """Joins one of this copula's chains to a quantile. A copula may know a shortcut."""
        return Sampler(chain, quantile)

    def autocorrelation(self, profile: Profile, lags: Integers) -> Floats:
        """The exact correlation of the profile's values, for lags of 1 or more."""
        raise NoFormulaError(
            f"the {self.name} copula has no formula for its correlations; measure them on a "
            "sample, with memory_coefficient or rank_memory"
        )


@public
def _restore_copula(name: str, *fields: Any) -> Copula:
    return _KINDS[name](*fields)


class Calibrated(Copula):
    most_lags: ClassVar[int] = 1

    def xoshiro_chain(self) -> Chain:
        chain = self.chain(fast=True)  # A new one, which no other sampler shares.
        chain.use_xoshiro()
        return chain

    @classmethod
    @abstractmethod
    def bounds(cls, profile: Profile) -> tuple[float, float]:
        """The range of the correlation of consecutive values."""

    @classmethod
    @abstractmethod
    def calibrate(cls, profile: Profile, targets: tuple[float, ...]) -> Self:
        """The copula with these correlations at lags 1, 2, ...; each is within reach."""

    @classmethod
    def reaches(cls, profile: Profile, target: float) -> bool:
        low, high = cls.bounds(profile)
        return low * (1 + _SLACK) <= target <= high * (1 + _SLACK) and abs(target) < 1


class PairLaw(Copula):
    @property
    def markov(self) -> bool:
        """Whether the ranks before the last one tell nothing more about the next."""
        return True

    @abstractmethod
    def density(self, rank: Rank, given: Rank) -> Floats: ...

    @abstractmethod
    def conditional(self, rank: Rank, given: Rank) -> Rank:
        """The probabilities that the next rank is below and above `rank`."""

    def conditional_inverse(self, level: Rank, given: Rank) -> Rank:
        return invert(lambda rank: self.conditional(rank, given), level)

    @property
    def resolution(self) -> float:
        """A distance in the given rank's normal score over which the conditional is smooth."""
        return 1.0


def invert(conditional: Callable[[Rank], Rank], level: Rank) -> Rank:
    """The smallest rank at which `conditional` reaches `level`, by bisection of its score."""
    score, step = np.zeros(level.below.shape), FARTHEST_SCORE
    for _ in range(56):
        step /= 2
        below, above = conditional(Rank.from_score(score))
        reached = np.where(level.below <= 0.5, below >= level.below, above <= level.above)
        score = np.where(reached, score - step, score + step)
    return Rank.from_score(score)
