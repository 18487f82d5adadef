"""The profile of a continuous distribution, by adaptive quadrature in the normal score."""

import math
from collections.abc import Callable, Iterable
from typing import Protocol

import numpy as np
from numpy.polynomial import legendre

from fgm._quantiles import moments
from fgm._quantiles.moments import Moments
from fgm._quantiles.profile import Increments, NoVarianceError, Profile
from fgm._quantiles.ranks import Rank, normal_tail
from fgm._support.types import Floats

PANEL = 0.5
_DEGREE = 12
_TOLERANCE = 1e-10
_MOST_PANELS = 2048
_NEGLIGIBLE_TAIL = 1e-14

# Lobatto nodes share the panels' ends, so no jump of Q can fall between two panels.
_TOP = legendre.Legendre.basis(_DEGREE)
_NODES = np.concatenate([[-1.0], np.sort(_TOP.deriv().roots().real), [1.0]])
_WEIGHTS = 2 / (_DEGREE * (_DEGREE + 1) * _TOP(_NODES) ** 2)
# By orthogonality on the nodes: LAPACK's inverse would vary with its number of threads.
_BASIS = legendre.legvander(_NODES, _DEGREE).T
_TO_LEGENDRE = _BASIS * _WEIGHTS / (_BASIS**2 * _WEIGHTS).sum(axis=1, keepdims=True)
_TO_SLOPES = legendre.legvander(_NODES, _DEGREE - 1) @ legendre.legder(_TO_LEGENDRE)
_SIDES = np.array([1.0, -1.0])[:, None, None]


class QuantileFunction(Protocol):
    def quantile(self, ranks: Floats) -> Floats: ...
    def walk_tail(self, side: float) -> Iterable[tuple[float, float]]: ...
    def var(self) -> float: ...
    def moments(self, edges: Floats) -> Iterable[Moments]: ...


class SmoothProfile(Profile):
    most_terms = 1024
    accuracy = 1e-6

    def __init__(
        self, source: QuantileFunction, l_moments: tuple[float, float] | None = None
    ) -> None:
        super().__init__(l_moments)
        self._source = source

    def _reach(self, side: float, median: float, unit: float) -> tuple[float, float]:
        """The score at which to stop, and about how much variance lies beyond, if any matters."""
        reach = 0.0
        share = math.inf
        before = math.inf
        largest = 0.0
        for reach, value in self._source.walk_tail(side):
            with np.errstate(over="ignore"):
                before = share
                share = (np.sqrt(normal_tail(reach)) * (value - median) / unit) ** 2
            largest = max(largest, share)
            if reach >= 7 and share <= _NEGLIGIBLE_TAIL * largest < math.inf:
                return reach, 0.0
        if not share < before * (1 - 1e-6):
            raise NoVarianceError("its variance is infinite")
        if share < 1e-9 * largest:
            return reach, 0.0
        step = math.log(normal_tail(reach - PANEL) / normal_tail(reach))
        return reach, float(share * step / math.log(before / share))

    def _find_increments(self) -> Increments:
        low, median, high = self._source.quantile(np.array([-0.01, 0.5, 0.01]))
        unit = high - low
        if not 0 < unit < math.inf:
            raise NoVarianceError("its spread is beyond the range or precision of float64")
        reaches, beyond = zip(*(self._reach(side, median, unit) for side in (1, -1)), strict=True)

        def standardised(scores: Floats) -> Floats:
            tails = Rank.from_score(np.minimum(scores, np.array(reaches)[:, None, None])).above
            return np.asarray((self._source.quantile(_SIDES * tails) - median) / unit)

        noise = 16 * np.spacing(abs(median)) / unit
        scores, masses, values = _adaptive_panels(standardised, max(reaches), noise)
        moments.require_whole(2 * masses.sum())
        edges = np.sort(median + unit * values, axis=None)
        mean = (values * masses).sum()
        values -= mean
        variance = integrated = float(((values * np.sqrt(masses)) ** 2).sum())
        if any(beyond):
            variance = _with_far_tail(integrated, sum(beyond), self._source.var() / unit / unit)
        found = Moments(float(median + unit * mean), variance * float(unit) * float(unit))
        moments.require_agreement(found, self._source.moments(edges))
        jumps = _SIDES * _WEIGHTS * ((values - values[..., :1]) @ _TO_SLOPES.T)
        return Increments(
            Rank.from_score((_SIDES * scores).ravel()),
            jumps.ravel() / math.sqrt(variance),
            2 * float((values[0] * masses * values[1]).sum()) / variance,
            1 - integrated / variance,
        )


def _with_far_tail(integrated: float, extrapolated: float, stated: float) -> float:
    """The stated variance counts only as far as the tail can account for it."""
    if not integrated * (1 - 1e-6) <= stated < math.inf:
        raise NoVarianceError("its variance is infinite, or lies too far out to be computed")
    return min(max(integrated, stated), integrated + 10 * extrapolated)


def _adaptive_panels(
    function: Callable[[Floats], Floats], reach: float, noise: float
) -> tuple[Floats, Floats, Floats]:
    """Scores in [0, reach], their probabilities, and the values at plus and minus each."""
    starts = np.arange(0, reach, PANEL)
    width = PANEL
    kept: list[tuple[Floats, Floats, Floats]] = []
    deviation = 0.0
    while starts.size:
        scores = starts[:, None] + width * (_NODES + 1) / 2
        masses = width / 2 * _WEIGHTS * np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi)
        values = function(scores)
        if not np.isfinite(values).all():
            raise NoVarianceError("its quantile function gives values that are not finite")
        deviation = deviation or math.sqrt(((values * np.sqrt(masses)) ** 2).sum())
        roughness = np.abs(values @ _TO_LEGENDRE[-2:].T).sum(axis=-1) - noise
        influence = masses.sum(axis=-1) * (1 + np.abs(values).max(axis=-1) / deviation)
        rough = (roughness * influence > _TOLERANCE * deviation).any(axis=0)
        if rough.sum() > _MOST_PANELS:  # Countless small steps, whose errors average out.
            rough[:] = False
        kept.append((scores[~rough], masses[~rough], values[:, ~rough]))
        width /= 2
        starts = np.concatenate([starts[rough], starts[rough] + width])
    scores, masses, values = (np.concatenate(part, axis=-2) for part in zip(*kept, strict=True))
    return scores, masses, values
