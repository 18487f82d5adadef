"""Builds piecewise polynomials of a map, and checks them against it between the nodes."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from numpy.polynomial.polynomial import polyfromroots

from fgm._kernels.lookups import TERMS, TableMap
from fgm._kernels.maps import Map
from fgm._support.types import Floats

# Under the promised 1e-10, to leave room for what the checks fall between.
_TOLERANCE = 2.5e-11
# Beyond this a tail is rare enough to be computed directly.
_SMALLEST_TAIL = 2.0**-24
_ACCEPTED_MISSES = 1e-4

# An interpolant's error peaks at the extrema of the next Chebyshev polynomial.
_NODES = chebyshev.chebpts1(TERMS) / 2
_CHECKS = chebyshev.chebpts2(TERMS + 1) / 2
# Lagrange's polynomials. LAPACK's inverse would round differently with its number of threads, and
# a seed must give the same values in every process.
_OTHERS = [np.delete(_NODES, k) for k in range(TERMS)]
_FROM_NODES = np.array(
    [polyfromroots(rest) / (node - rest).prod() for node, rest in zip(_NODES, _OTHERS, strict=True)]
)
_TO_CHECKS = np.vander(_CHECKS, TERMS, increasing=True).T


class Pieces:
    """Pieces of ``|t| + shift`` in ``span``, two powers of two, with 2**bits in each octave.

    `allowed` gives the error to accept at given values.
    """

    def __init__(
        self,
        function: Callable[[Floats], Floats],
        span: tuple[float, float],
        bits: int,
        allowed: Callable[[Floats], Floats],
        shift: float = 0.0,
    ) -> None:
        self._bits = bits
        self._shift = shift
        first, last = np.array(span, np.float64).view(np.int64) >> (52 - bits)
        # One more edge below the span: the pieces at both ends catch all that lies outside.
        self._edges = (np.arange(first - 1, last + 1) << (52 - bits)).view(np.float64)
        starts = self._edges[1:-1] - shift
        widths = np.diff(self._edges[1:])
        places = np.concatenate([_NODES, _CHECKS]) + 0.5
        sizes = starts[:, None] + widths[:, None] * places
        with np.errstate(all="ignore"):
            values = function(np.stack([sizes, -sizes], axis=1))
            # Centring keeps the rounding of the fit in proportion to the piece's own range.
            centre = values[..., :1]
            rows = (values[..., :TERMS] - centre) @ _FROM_NODES
            rows[..., :1] += centre
            truth = values[..., TERMS:]
            good = np.all(np.abs(rows @ _TO_CHECKS - truth) <= allowed(truth), axis=-1)
        good &= np.isfinite(values).all(axis=-1)
        rows[~good] = np.nan
        self._rows = np.pad(rows, [(1, 1), (0, 0), (0, 0)], constant_values=np.nan)
        self.failed_width = float(widths @ (~good).sum(axis=1))

    def to_map(self, fallback: Map, limits: tuple[float, float], missed_share: float) -> Map:
        span = self._edges[0], self._edges[-1]
        return TableMap(self._rows, self._bits, self._shift, span, limits, fallback, missed_share)


def quantile_table(
    quantile: Callable[[Floats], Floats], fallback: Map, support: tuple[float, float]
) -> Map:
    """A table of `quantile`; `fallback` serves the far tails and the pieces that fail."""
    low, median, high = quantile(np.array([-0.25, 0.5, 0.25]))
    crosses_zero = support[0] < 0 < support[1]

    def allowed(values: Floats) -> Floats:
        # Relative to the value, but never coarse beside the spread, nor endless near a zero.
        size = np.abs(values)
        spread = np.abs(values - median) + (high - low)
        scale = spread if crosses_zero else np.minimum(size, spread)
        return np.asarray(_TOLERANCE * scale + 4 * np.spacing(size))

    for bits in (3, 4, 6):
        pieces = Pieces(quantile, (_SMALLEST_TAIL, 0.5), bits, allowed)
        if pieces.failed_width < _ACCEPTED_MISSES:
            break
    return pieces.to_map(fallback, support, pieces.failed_width + 2 * _SMALLEST_TAIL)
