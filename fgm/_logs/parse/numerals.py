"""Numbers with either decimal mark, kept as exact integer steps where they fit."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.parse.shapes import CELL_BYTES, Cells, Pattern, ShapeGroup
from fgm._logs.parse.values import Values
from fgm._logs.units import UNITS

MAX_DECIMALS = 9


def _pattern(mark: str, thousands: str) -> Pattern:
    return Pattern(
        rf"\s*'?(?P<sign>[+-])?(?=[{mark}]?\d)"
        rf"(?P<whole>\d*|\d{{1,3}}(?P<thousands>[{thousands} '])\d{{3}}(?:(?P=thousands)\d{{3}})*)"
        rf"(?:[{mark}](?P<fraction>\d*))?(?P<exponent>e[+-]?\d+)?\s*"
    )


NUMBER = {".": (_pattern(".", ","),), ",": (_pattern(",", "."),)}


def as_floats(cells: NDArray[np.bytes_]) -> NDArray[Any]:
    """Convert cells at once if all are plain finite floats, or else return them as they are."""
    try:
        import pyarrow as pa

        floats = pa.array(cells).cast(pa.float64()).to_numpy()
    except (ImportError, ValueError):
        return cells
    return floats if np.isfinite(floats).all() and cells.itemsize < CELL_BYTES else cells


def in_seconds(values: Values, unit: str) -> Values:
    """Take numbers to count a unit of time."""
    (factor, decimals), numbers = UNITS[unit], values.numbers
    decimals += values.decimals
    if numbers.dtype.kind == "f" or max(int(numbers.max()), -int(numbers.min())) * factor >= 2**63:
        with np.errstate(over="ignore"):
            numbers, decimals = numbers * float(factor) / 10**decimals, 0
        if np.isinf(numbers).any():
            raise ValueError("the times in seconds are too large for a float")
    elif factor != 1:
        numbers = numbers * factor
    description = f"{values.description} of {unit}; intervals are in seconds"
    return replace(values, numbers=numbers, decimals=decimals, description=description)


def parse_numbers(cells: Cells, decimal: str) -> Values:
    """Read cells as numbers with that decimal mark."""
    chosen = cells.matching(NUMBER[decimal])
    decimals = max((len(block.text("fraction")) for block in chosen), default=0)
    faults = {"is not a number": ~readable(chosen, cells.size)}
    description = "numbers with a decimal comma" if decimal == "," and decimals else "numbers"
    if any(block.text("thousands") for block in chosen):
        description += ", in groups of thousands"
    has_floats = cells.floats or any(block.text("exponent") for block in chosen)
    if decimals <= MAX_DECIMALS and not has_floats:
        steps, overflows = _steps(chosen, cells.size, decimals)
        if not (decimals and overflows.any()):
            faults["is too large for a 64-bit integer"] = overflows
            return Values(steps, faults, description, decimals)
    floats = _floats(chosen, cells.size)
    for start, piece in cells.floats:
        floats[start : start + len(piece)] = piece
        faults["is not a number"][start : start + len(piece)] = np.isnan(piece)
    faults["is too large for a float"] = np.isinf(floats)
    return Values(floats, faults, description)


def readable(blocks: list[ShapeGroup], size: int) -> NDArray[np.bool_]:
    """Return which of a column's cells are numbers, given those that have the shape of one."""
    is_number = np.zeros(size, bool)
    for block in blocks:
        # 0.123 has no thousands, though its shape could.
        grouped = block.text("thousands")
        is_number[block.rows] = block.integer(block.digits("whole")[:1]) > 0 if grouped else True
    return is_number


def _steps(
    blocks: list[ShapeGroup], size: int, decimals: int
) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    steps, overflows = np.zeros(size, np.int64), np.zeros(size, bool)
    for block in blocks:
        places = block.digits("whole") + block.digits("fraction")
        padding = decimals - len(block.text("fraction"))
        value = block.integer(places) * 10**padding
        # Nineteen digits wrap at most once, and then come out negative.
        excess = places[: max(len(places) + padding - 19, 0)]
        overflows[block.rows] = (value < 0) | (sum(block.integer([i]) for i in excess) > 0)
        steps[block.rows] = -value if block.text("sign") == "-" else value
    return steps, overflows


def _floats(blocks: list[ShapeGroup], size: int) -> NDArray[np.float64]:
    floats = np.zeros(size)
    for block in blocks:
        shape, (start, end) = block.match.string, block.match.span("whole")
        places = [i for i in range(start, len(shape)) if i >= end or shape[i] == "0"]
        plain = np.ascontiguousarray(block.packed.characters()[:, places])
        plain[plain == ord(",")] = ord(".")
        with np.errstate(over="ignore"):
            value = plain.view(f"S{len(places)}").ravel().astype(np.float64)
        floats[block.rows] = -value if block.text("sign") == "-" else value
    return floats
