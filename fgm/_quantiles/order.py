"""The order of a sample."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._kernels.ordering import packed, unpack
from fgm._support.types import Floats, Integers


def sorted_with_positions(values: Floats) -> tuple[Floats, Integers]:
    """Finite values in increasing order, and where each stood; ties in a fixed, shuffled order.

    It is several times faster than argsort, whose order of ties also depends on the processor.
    """
    bits = max(values.size - 1, 1).bit_length()
    keys = packed(np.require(values, requirements=["C", "A"]), bits)
    keys.sort()
    # Values that differ only in the bits that the positions took may still be out of order.
    alike = unpack(keys, bits)
    positions = keys.view(np.int64).astype(np.intp, copy=False)
    ordered = values.take(positions)
    if (ordered[1:] < ordered[:-1]).any():
        doubtful = np.flatnonzero(alike)
        settled = doubtful[np.argsort(ordered[doubtful], kind="stable")]
        ordered[doubtful], positions[doubtful] = ordered[settled], positions[settled]
    return ordered, positions


def stable_order(values: NDArray[Any]) -> Integers:
    """As a stable argsort of numbers that are not negative, and several times faster."""
    if (values[1:] >= values[:-1]).all():
        return np.arange(values.size)
    # Floats that are not negative sort as their bits do. The last bits make way for the position.
    position_mask = np.uint64((1 << (values.size - 1).bit_length()) - 1)
    keys = (values + 0.0).view(np.uint64)
    keys &= ~position_mask
    keys |= np.arange(values.size, dtype=np.uint64)
    keys.sort()
    keys &= position_mask
    order = keys.view(np.int64).astype(np.intp, copy=False)
    ordered = values[order]
    if (ordered[1:] < ordered[:-1]).any():  # Some differ only in those bits.
        order = order[np.argsort(ordered, kind="stable")]
    return np.asarray(order)
