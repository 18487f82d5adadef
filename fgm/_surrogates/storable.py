"""Marks the parts of a model that its file may hold.

A part is a frozen dataclass. Its fields hold None, booleans, numbers, text, bytes, arrays, a Rate,
a Process, a Style, other parts, or tuples, frozensets and dicts of those. Loading calls the class
with its fields, so `__post_init__` must `require` whatever a kernel or a loop relies on.

The part's name and those of its fields are in users' files. A new field needs a default.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

_Part = TypeVar("_Part", bound=type)

PARTS: dict[str, type] = {}


def storable(name: str) -> Callable[[_Part], _Part]:
    def register(part: _Part) -> _Part:
        PARTS[name] = part
        return part

    return register


def require(holds: Any, what: str) -> None:
    if not holds:
        raise ValueError(f"it does not hold that {what}")


def require_array(
    array: Any,
    name: str,
    kinds: str,
    *,
    size: int | None = None,
    least: float = -np.inf,
    below: float = np.inf,
) -> None:
    """A finite vector of one of NumPy's `kinds`, such as "if", within these bounds."""
    is_vector = isinstance(array, np.ndarray) and array.ndim == 1 and array.dtype.kind in kinds
    require(is_vector and size in (None, array.size), f"{name} has the right type and length")
    if array.size:
        lowest, highest = array.min(), array.max()
        require(np.isfinite(lowest) and least <= lowest and highest < below, f"{name} is in range")
