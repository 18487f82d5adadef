"""Turns whatever a user gives as a distribution into a Distribution."""

import reprlib

from fgm._distributions.base import Distribution
from fgm._distributions.scipy_continuous import ScipyDistribution
from fgm._distributions.scipy_discrete import ScipyDiscrete
from fgm._distributions.scipy_laws import describe
from fgm._types import AnyDistribution


def as_distribution(dist: AnyDistribution, name: str = "dist") -> Distribution:
    if isinstance(dist, Distribution):
        return dist._shared()
    law = describe(dist)
    if law is None:
        raise TypeError(
            f"{name} must be an fgm distribution, such as Exponential(1) or Empirical(data), or a "
            f"univariate one of scipy.stats, got {reprlib.repr(dist)}"
        )
    return (ScipyDiscrete(law) if law.discrete else ScipyDistribution(law))._shared()
