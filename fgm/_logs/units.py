"""The units that plain numbers may count, and the way from seconds back to them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._measures.ticks import divide_ticks

# A unit is `factor / 10**power` seconds, given as (factor, power).
UNITS = {
    "s": (1, 0),
    "ms": (1, 3),
    "us": (1, 6),
    "µs": (1, 6),
    "μs": (1, 6),
    "ns": (1, 9),
    "min": (60, 0),
    "m": (60, 0),
    "h": (3600, 0),
    "d": (86400, 0),
    "D": (86400, 0),
}

# The way to seconds and back rounds three times, by up to half a last place each.
_LAST_PLACES_LOST = 2


def from_seconds(
    values: NDArray[Any], decimals: int, unit: str, *, fixed_type: bool
) -> tuple[NDArray[Any], int]:
    """Return times in `unit`, and their decimals: integers count steps of 10**-decimals.

    Minutes, hours and days are integers where they are all whole. With `fixed_type` they are
    always floats, since a later piece of the same table may not be whole.
    """
    factor, power = UNITS[unit]
    if values.dtype.kind == "f":
        return _without_rounding_error(values * 10.0**power / factor), 0
    if factor != 1:
        if not fixed_type and not (values % factor).any():
            return values // factor, decimals
        return divide_ticks(values, factor * 10**decimals), 0
    if decimals >= power:
        return values, decimals - power
    scale = 10 ** (power - decimals)
    if np.abs(values).max(initial=0) > np.iinfo(np.int64).max // scale:
        raise ValueError(f"the times are too large to be written in {unit}")
    return values * scale, 0


def _without_rounding_error(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Give 1001.0 for the 1000.9999999999999 that 1.001 s make in ms."""
    tolerance = _LAST_PLACES_LOST * np.spacing(np.abs(values))
    result = values
    for decimals in (6, 3, 0):
        with np.errstate(over="ignore"):
            rounded = np.round(values, decimals)
        result = np.where(np.abs(rounded - values) <= tolerance, rounded, result)
    return result
