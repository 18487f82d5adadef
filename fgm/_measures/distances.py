"""How far two samples lie apart."""

import numpy as np

from fgm._support.types import Floats

_ALIKE = 1 + 1e-6  # Intervals this close are the same value, subtracted from other times.


def ks_distance(first: Floats, second: Floats) -> float:
    """Kolmogorov and Smirnov's, between sorted samples."""

    def lead(a: Floats, b: Floats) -> float:
        behind = np.searchsorted(b, a * _ALIKE, "right") / b.size
        return float((np.arange(1, a.size + 1) / a.size - behind).max())

    return max(lead(first, second), lead(second, first), 0.0)
