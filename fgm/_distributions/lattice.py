"""The probabilities of a law on the whole numbers, however wide it is."""

import math
from typing import NamedTuple

import numpy as np

from fgm._distributions.scipy_laws import ScipyLaw
from fgm._support.types import Floats

_MOST_STEPS = 1 << 20  # on each side of the centre
_NEGLIGIBLE = 1e-20
_BLOCKS_IN_OCTAVE = 512
_FARTHEST = 1e300


class LatticeTail(NamedTuple):
    """One side of the centre, outward: every value near it, then a quadrature of the rest."""

    values: Floats
    masses: Floats
    outside: float  # the probability beyond `values`
    far_values: Floats
    far_masses: Floats
    beyond: float  # the probability beyond `far_values`
    largest_mass: float  # of any one value
    converged: bool  # whether the variance beyond is negligible


def _walk(law: ScipyLaw, start: float, direction: int) -> tuple[Floats, Floats]:
    """Lattice points from `start` on, until neither mass nor variance is left."""
    length = min(_MOST_STEPS, direction * (law.support[direction > 0] - start) + 1)
    masses = np.empty(0)
    while masses.size < length:
        offsets = np.arange(masses.size, min(length, 2 * masses.size + 256))
        block = law.density(start + direction * offsets)
        masses = np.concatenate([masses, block])
        if masses.any() and (block * (1 + offsets**2.0)).sum() < _NEGLIGIBLE:
            break
    return start + direction * np.arange(masses.size, dtype=np.float64), masses


def _blocks(first: float, last: float, end: float) -> tuple[Floats, Floats]:
    """Gauss's two points, and their weights, for blocks of the offsets in [first, last).

    A block is narrow beside its distance from the centre, and from the end of the support.
    """
    edges = np.geomspace(first, last, _BLOCKS_IN_OCTAVE + 1)
    if end <= 2 * last:
        count = math.ceil(_BLOCKS_IN_OCTAVE * math.log2(end)) + 1
        edges = np.append(edges, end - np.geomspace(1, end, count))
    edges = np.unique(np.rint(edges.clip(first, last)))
    widths = np.diff(edges)
    inset = np.floor(widths * (0.5 - 12**-0.5))
    offsets = np.column_stack([edges[:-1] + inset, edges[1:] - 1 - inset]).ravel()
    return offsets, np.repeat(widths / 2, 2)


def _side(law: ScipyLaw, start: float, direction: int) -> LatticeTail:
    def mass_beyond(value: float) -> float:
        beyond = law.sf(np.array(value)) if direction > 0 else law.cdf(np.array(value - 1))
        return max(float(beyond), 0)

    values, masses = _walk(law, start, direction)
    outside = mass_beyond(start + direction * (values.size - 1)) if law.has_cdf else 0.0
    first = float(values.size)
    end = direction * (law.support[direction > 0] - start) + 1
    far_values = [values[:0]]
    far_masses = [masses[:0]]
    largest = masses.max(initial=0)
    spread = [float((masses * np.arange(masses.size) ** 2.0).sum())]
    left = outside
    while first < min(end, _FARTHEST) and (values.size == _MOST_STEPS or left > 1e-12):
        last = min(2 * first, end)
        offsets, weights = _blocks(first, last, end)
        density = np.nan_to_num(law.density(start + direction * offsets))
        if not density.any() and left <= 1e-12:
            break
        far_values.append(start + direction * offsets)
        far_masses.append(density * weights)
        spread.append(float((far_masses[-1] * offsets * offsets).sum()))
        first = last
        largest = max(largest, density.max())
        left = mass_beyond(start + direction * (last - 1)) if law.has_cdf else 0.0
        if spread[-1] < 1e-14 * sum(spread) < math.inf and left <= 1e-12:
            break
    converged = len(spread) == 1 or first >= end or spread[-1] < 1e-9 * sum(spread) < math.inf
    far = np.concatenate(far_values), np.concatenate(far_masses)
    return LatticeTail(
        values, masses, outside if law.has_cdf else far[1].sum(), *far, left, largest, converged
    )


def sides(law: ScipyLaw, median: float) -> tuple[LatticeTail, LatticeTail]:
    """The values below the median, and those from it on."""
    return _side(law, median - 1, -1), _side(law, median, 1)
