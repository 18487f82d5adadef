"""The distribution of a data set."""

from __future__ import annotations

from functools import cached_property
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from fgm._distributions.base import Distribution
from fgm._kernels.lookups import SortedMap
from fgm._kernels.maps import Map
from fgm._quantiles.profile import Profile
from fgm._quantiles.ranks import Rank
from fgm._quantiles.steps import StepProfile, Steps
from fgm._support import checks
from fgm._support.public import public
from fgm._support.types import Floats


@public
class Empirical(Distribution):
    """The distribution that draws each of the given values with equal probability.

    Draws are the data's own values, ties and zeros included. The law is discrete, so `pdf`
    gives the share of the data that equals its argument.

    Parameters
    ----------
    iets : array_like
        One or more finite values, in any order. They are copied.

    See Also
    --------
    fit : Gives a process with this distribution, and with the memory of the data.

    Examples
    --------
    >>> print(fgm.Empirical([0, 20, 20, 60]).cdf(20))
    0.75
    """

    _discrete = True
    _values: Floats

    def __init__(self, iets: ArrayLike) -> None:
        values = np.add(checks.series("iets", iets, 1), 0.0, dtype=np.float64)  # No -0.0.
        values.sort()
        values.flags.writeable = False
        object.__setattr__(self, "_values", values)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("Empirical is immutable")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Empirical) and np.array_equal(self._values, other._values)

    def __hash__(self) -> int:
        return hash(self._values.tobytes())

    def __getstate__(self) -> bytes:
        # As bytes: an array pickled by NumPy 2 does not open under every NumPy 1.
        return self._values.astype("<f8").tobytes()

    def __setstate__(self, values: bytes) -> None:
        Empirical.__init__(self, np.frombuffer(values, "<f8"))

    def __repr__(self) -> str:
        values = self._values
        return f"Empirical({values.size} values from {values[0]:g} to {values[-1]:g})"

    def mean(self) -> float:
        return float(self._values.mean())

    def var(self) -> float:
        return float(self._values.var())

    def ppf(self, q: ArrayLike) -> Floats:
        # Comparing with the very numbers that cdf returns makes the two invert each other.
        levels = self._steps.borders.below[1:]
        return self._steps.values[np.searchsorted(levels, checks.probabilities("q", q))]

    def isf(self, q: ArrayLike) -> Floats:
        levels = self._steps.borders.above[1:]
        return self._steps.values[np.searchsorted(-levels, -checks.probabilities("q", q))]

    def _density(self, tau: Floats) -> Floats:
        count = np.searchsorted(self._values, tau, "right") - np.searchsorted(self._values, tau)
        return count / self._values.size

    def _rank(self, tau: Floats) -> Rank:
        count = np.searchsorted(self._values, tau, "right")
        size = self._values.size
        return Rank(count / size, (size - count) / size)

    def _exact_map(self) -> Map:
        return SortedMap(self._values)

    def _fast_map(self) -> Map:
        return self._exact

    @cached_property
    def _steps(self) -> Steps:
        values, counts = np.unique(self._values, return_counts=True)
        return Steps.from_weights(values, counts.astype(np.float64), (0, 0))

    @cached_property
    def _profile(self) -> Profile:
        return StepProfile(self._steps)

    @cached_property
    def _rank_profile(self) -> Profile:
        return StepProfile(self._steps.mid_ranks())


def restore_empirical(values: bytes) -> Empirical:
    """Pickles of format 1 name this."""
    return Empirical(np.frombuffer(values, "<f8"))
