"""A parsed column."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._support.zones import Zone


@dataclass(frozen=True)
class Values:
    """The values of a column's cells, and which cells have none."""

    numbers: NDArray[Any]  # float64, or int64 steps of 10**-decimals
    faults: dict[str, NDArray[np.bool_]]  # from "is not a number" to the cells of which it is true
    description: str
    decimals: int = 0
    dated: bool = False
    zoned: bool = False
    days_only: bool = False
    zone: Zone | None = None
    of_clock: bool = False  # seconds that were written as h:mm:ss

    @property
    def faulty(self) -> NDArray[np.bool_]:
        """Which cells have no value."""
        faulty = np.zeros(len(self.numbers), bool)
        for cells in self.faults.values():
            faulty |= cells
        return faulty

    def floats(self, origin: int = 0) -> NDArray[np.float64]:
        """Return the values, counted from `origin` steps; NaN where there is none."""
        return np.where(self.faulty, np.nan, (self.numbers - origin) / 10**self.decimals)
