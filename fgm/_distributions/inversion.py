"""Quantiles where SciPy has no formula. All points are solved for at once."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from fgm._quantiles.ranks import FARTHEST_SCORE, Function, Rank
from fgm._support.quiet import quietly
from fgm._support.types import Floats


def _gap(tail: Function) -> Any:
    return lambda x, probability: tail(x) - probability


def _solve(tail: Function, probabilities: Floats, bracket: tuple[Floats, Floats]) -> Floats:
    from scipy.optimize import elementwise

    args = (probabilities,)
    root = elementwise.find_root(_gap(tail), bracket, args=args, tolerances={"xrtol": 1e-14})
    return np.where(root.success, root.x, np.nan)


def invert(tail: Function, probabilities: Floats, support: tuple[float, float]) -> Floats:
    """Where a continuous cdf or survival function takes these values."""
    from scipy.optimize import elementwise

    low, high = support
    start = (low + high) / 2 if math.isfinite(high - low) else min(max(0, low + 1), high - 1)
    step = min(1, (high - low) / 2) / 2
    found = elementwise.bracket_root(
        _gap(tail), start - step, start + step, xmin=low, xmax=high, args=(probabilities,)
    )
    left, right = map(np.asarray, found.bracket)
    return _solve(tail, probabilities, (left, right))


def first_whole(rising: Function, levels: Floats, support: tuple[float, float]) -> Floats:
    """The smallest whole number at which a rising function reaches each level."""
    start = float(np.clip(0, *support))
    low = np.full(levels.shape, start - 1)
    high = np.full(levels.shape, start)
    for ends, others, side in ((low, high, -1), (high, low, 1)):
        # Doubling at first, for laws whose cdf is a sum; faster later, for heavy tails.
        distance = 1.0
        pending = np.arange(levels.size)
        while pending.size and distance < math.inf:
            pending = pending[(rising(ends[pending]) >= levels[pending]) == (side < 0)]
            distance *= max(2, distance**0.125)
            others[pending], ends[pending] = ends[pending], start + side * distance
    while True:
        middle = np.floor(low / 2 + high / 2)
        pending = np.flatnonzero((low < middle) & (middle < high))
        if not pending.size:
            return high
        reached = rising(middle[pending]) >= levels[pending]
        high[pending[reached]] = middle[pending[reached]]
        low[pending[~reached]] = middle[pending[~reached]]


class MixtureQuantiles:
    """SciPy searches afresh for each bracket, but the components' quantiles give close ones."""

    def __init__(self, mixture: Any) -> None:
        self._mixture = mixture

    @cached_property
    def _grid(self) -> tuple[Floats, Rank]:
        scores = np.append(np.arange(0, 8, 1 / 64), np.arange(8, FARTHEST_SCORE + 0.5, 0.25))
        tails = Rank.from_score(scores).above
        with quietly():
            parts = [
                values
                for part in self._mixture.components
                for values in (part.icdf(tails), part.iccdf(tails), part.support())
            ]
            points = np.unique(np.concatenate(parts))
            points = points[np.isfinite(points)]
            return points, Rank(self._mixture.cdf(points), self._mixture.ccdf(points))

    def _between(self, tail: Function, q: Floats, places: Any, otherwise: Function) -> Floats:
        points = self._grid[0]
        places = np.clip(places, 1, points.size - 1)
        values = _solve(tail, q, (points[places - 1], points[places]))
        if (failed := np.isnan(values)).any():
            values[failed] = otherwise(q[failed])
        return values

    def ppf(self, q: Floats) -> Floats:
        places = np.searchsorted(self._grid[1].below, q)
        return self._between(self._mixture.cdf, q, places, self._mixture.icdf)

    def isf(self, q: Floats) -> Floats:
        places = np.searchsorted(-self._grid[1].above, -q)
        return self._between(self._mixture.ccdf, q, places, self._mixture.iccdf)
