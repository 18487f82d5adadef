"""The check that a calibration has integrated the whole of its distribution."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from fgm._quantiles.profile import NoVarianceError
from fgm._quantiles.ranks import Function, Rank
from fgm._support.quiet import quietly
from fgm._support.types import Floats

TOLERANCE = 1e-4
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


class MismatchError(ValueError):
    """What was integrated is not what the distribution says of itself."""


class Moments(NamedTuple):
    mean: float
    variance: float


# From values that span a distribution, to its moments by each means that does not use its quantile.
Witnesses: TypeAlias = Callable[[Floats], Iterable[Moments]]


def require_whole(mass: float) -> None:
    if not abs(mass - 1) <= TOLERANCE:
        raise MismatchError(f"its integrals cover a probability of {mass:.6g}, not 1")


def require_agreement(found: Moments, witnesses: Iterable[Moments]) -> None:
    """One that agrees is enough, since formulas too can lose their digits."""
    if not 1e-290 < found.variance < 1e306:  # The witnesses' squares would not hold it.
        return
    rounding = 8 * np.spacing(abs(found.mean))
    deviation = math.sqrt(found.variance)
    stated = None
    for stated in witnesses:
        gaps = stated.mean - found.mean, (stated.variance - found.variance) / deviation
        if all(abs(gap) <= TOLERANCE * deviation + rounding for gap in gaps):
            return
    if stated is not None:
        if stated.variance == math.inf:
            raise NoVarianceError("its variance is infinite")
        raise MismatchError(
            f"its integrals give the mean {found.mean:.6g} and variance {found.variance:.6g}, but "
            f"its own are {stated.mean:.6g} and {stated.variance:.6g}"
        )


def by_quadrature(
    density: Function, rank: Callable[[Floats], Rank], edges: Floats, support: tuple[float, float]
) -> Iterator[Moments]:
    """Of the density, then of the cdf: between `edges`, and on to the ends of the support."""
    with quietly():
        centre = edges[edges.size // 2]
        span = edges[-1] - edges[0]
        beyond = span * np.geomspace(1e-3, 1e12, 200)
        edges = np.concatenate([edges[0] - beyond, edges, edges[-1] + beyond])
        edges = np.unique(edges[np.isfinite(edges)].clip(*support))
        widths = np.diff(edges)[:, None]
        points = (edges[:-1, None] + widths * (_NODES + 1) / 2).ravel()
        weights = (widths * _WEIGHTS / 2).ravel()
        offsets = points - centre

    def from_first_moment(integrand: Floats, factor: int) -> Moments:
        with quietly():
            parts = np.nan_to_num(integrand * weights, posinf=0, neginf=0)
            shift = float(parts.sum())
            second = factor * float((parts * offsets).sum())
        return Moments(float(centre) + shift, second - shift * shift)

    # About the centre, so that mass missed at a pole there does no harm.
    with quietly():
        weighted = density(points) * offsets
    yield from_first_moment(weighted, 1)
    below, above = rank(points)
    yield from_first_moment(np.where(offsets > 0, above, -below), 2)
