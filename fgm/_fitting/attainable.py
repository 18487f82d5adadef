"""The correlations nearest to a sample's that a model can have.

A sample is not bound by its distribution's range: with many ties, the M of a sequence in which no
two long intervals meet lies just below the lowest M of any endless one.
"""

import math

import numpy as np

from fgm._copulas.base import Calibrated
from fgm._copulas.gaussian import Gaussian
from fgm._copulas.gaussian_curve import Curve
from fgm._quantiles.profile import Profile

_STANDARD_ERRORS = 3  # each about 1 / sqrt(n)

# At a bound each value settles the next, and a sequence never shows its distribution.
_WIDEST_MARGIN = 0.01
_ROUNDING = 1e-9

# Once a lag has had to move, the later ones keep the autoregression this far from degenerate.
_STRONGEST_PARTIAL_CORRELATION = 0.9
_LEAST_INNOVATION_VARIANCE = 0.01


def chance(size: int) -> float:
    """By how much a correlation that is measured on this many values may be off."""
    return _STANDARD_ERRORS / math.sqrt(size)


def differs(measured: float, taken: float, size: int) -> bool:
    return abs(measured - taken) > chance(size)


def nearest(
    profile: Profile, targets: tuple[float, ...], kind: type[Calibrated], size: int
) -> tuple[float, ...]:
    """Attainable targets stay as they are, and so do those that need a wider copula."""
    widest_bounds = Gaussian.bounds(profile)
    targets = tuple(_inside(target, widest_bounds, size) for target in targets)
    if kind is Gaussian:
        return _consistent(Curve(profile), targets) if len(targets) > 1 else targets
    low, high = kind.bounds(profile)
    taken = []
    for target in targets:
        clipped = min(max(target, low), high)
        taken.append(target if differs(target, clipped, size) else clipped)
    return tuple(taken)


def _inside(target: float, bounds: tuple[float, float], size: int) -> float:
    low, high = bounds
    if low * (1 - _ROUNDING) < target < high * (1 - _ROUNDING):
        return target
    margin = min(_WIDEST_MARGIN, 1 / math.sqrt(size))
    return (1 - margin) * (low if target < 0 else high)


def _consistent(curve: Curve, targets: tuple[float, ...]) -> tuple[float, ...]:
    """Moves each lag into the range that the earlier ones leave it, by Levinson's recursion."""
    taken = list(targets)
    rhos = np.empty(0)  # the correlations of the normal scores so far
    weights = np.empty(0)  # of the best linear prediction from those lags
    innovation = 1.0  # the variance of its error
    moved = False
    for lag, target in enumerate(targets):
        rho = curve.solve(target)
        expected = float(weights @ rhos[::-1])
        room = math.sqrt(max(1 - _LEAST_INNOVATION_VARIANCE / innovation, 0))
        room = min(room, _STRONGEST_PARTIAL_CORRELATION)
        if abs(rho - expected) >= innovation * (room if moved else 1):
            rho = expected + math.copysign(room * innovation, rho - expected)
            taken[lag] = curve.refined_for(rho)(rho)
            moved = True
        partial = (rho - expected) / innovation
        rhos = np.append(rhos, rho)
        weights = np.append(weights - partial * weights[::-1], partial)
        innovation *= (1 - partial) * (1 + partial)
    return tuple(taken)
