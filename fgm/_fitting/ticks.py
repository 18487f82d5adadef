"""The likelihood of intervals between rounded times.

An interval of X ticks starts anywhere within a tick, so it is recorded as K = floor(X + U), with U
uniform. P(K <= k) is then the mean of the cdf of X from k to k + 1.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fgm._support.types import Floats

_MOST_CELLS = 256
_CELLS_IN_OCTAVE = 8


def _gauss(count: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


_NODES, _WEIGHTS = _gauss(8)
# Crowded towards the start of the support, where the density may be infinite.
_ROOTS, _ROOT_WEIGHTS = _gauss(40)
_FIRST_NODES, _FIRST_WEIGHTS = _ROOTS**6, 6 * _ROOTS**5 * _ROOT_WEIGHTS


class TickLaw(NamedTuple):
    """A law, with the tick as its unit."""

    cdf: Callable[[Floats], Floats]
    sf: Callable[[Floats], Floats]
    log_density: Callable[[Floats], Floats]
    lowest: float
    whole: bool = False  # the law of K itself, and not of X


class TickCounts:
    """Counts in cells of one value each, or of a narrow range where the values are many.

    Data without a zero are taken to have had their ties merged, so the likelihood is that of K
    given K != 0. Where ties were merely rare, that condition changes nothing.
    """

    def __init__(self, ticks: Floats) -> None:
        values, counts = np.unique(ticks, return_counts=True)
        self.size, self.distinct, self.merged = ticks.size, values.size, bool(values[0] > 0)
        self.smallest = float(values[0])
        totals = np.cumsum(counts)

        def quantiles(count: int) -> Floats:
            return values[np.searchsorted(totals, np.linspace(1, ticks.size, count))]

        # A cell holds the values above its low end, up to its high end.
        lows, highs = values - 1, values
        if values.size > _MOST_CELLS:
            span = values[-1] - values[0]
            steps = np.geomspace(1, span, math.ceil(_CELLS_IN_OCTAVE * math.log2(span)))
            ends = [quantiles(_MOST_CELLS), np.rint(values[0] + steps[:-1]), values[-32:]]
            highs = np.unique(np.concatenate([*ends, values[-32:] - 1]))
            lows = np.append(lows[0], highs[:-1])
            counts = np.bincount(np.searchsorted(highs, values), counts).astype(np.intp)
        lows, highs, self._counts = lows[counts > 0], highs[counts > 0], counts[counts > 0]
        self._middles, self._widths = (lows + highs + 1) / 2, highs - lows
        # The cell of the ties comes first, whether or not it holds any.
        self._ends, places = np.unique([[-1, *lows], [0, *highs]], return_inverse=True)
        self._places = places.reshape(2, -1)
        rough = quantiles(min(ticks.size, 1000))
        self.spread_out = np.abs(rough + (np.arange(rough.size) * 0.618034 + 0.8) % 1 - 0.5)

    def _tails(self, law: TickLaw) -> tuple[Floats, Floats]:
        """P(K <= k) and P(K > k) at the ends of the cells."""
        if law.whole:
            return law.cdf(self._ends), law.sf(self._ends)
        points = (self._ends[:, None] + _NODES).ravel()
        first = np.flatnonzero((self._ends <= law.lowest) & (law.lowest < self._ends + 1))
        inside = self._ends[first] + 1 - law.lowest
        points = np.append(points, law.lowest + np.outer(inside, _FIRST_NODES))
        tails = []
        for function, before in ((law.cdf, 0), (law.sf, 1)):
            plain, crowded = np.split(function(points), [self._ends.size * _NODES.size])
            tail = (plain.reshape(-1, _NODES.size) * _WEIGHTS).sum(axis=1)
            if first.size:
                tail[first] = before * (1 - inside) + inside * (crowded * _FIRST_WEIGHTS).sum()
            tails.append(tail)
        return tails[0], tails[1]

    def log_likelihood(self, law: TickLaw) -> tuple[float, float]:
        """And the share of the law's intervals that data like these would show."""
        below, above = (tail[self._places] for tail in self._tails(law))
        shown = float(below[0, 0] + above[1, 0]) if self.merged else 1.0
        masses = np.where(below[1] < 0.5, below[1] - below[0], above[0] - above[1])[1:]
        logs = np.log(masses)
        # Where the difference has underflowed or lost its digits, the density stands in.
        lost = ~(masses > 1e-290 + 1e-7 * np.minimum(below[1], above[0])[1:])
        if lost.any():
            logs[lost] = law.log_density(self._middles[lost]) + np.log(self._widths[lost])
        return float((self._counts * logs).sum() - self.size * np.log(shown)), shown
