"""A log with its ids pooled: the intervals in order, and the columns that go with them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fgm._measures import scales
from fgm._measures.instants import Log
from fgm._support import checks
from fgm._support.types import Floats, Integers

FEWEST_INTERVALS = 3
LARGEST_VALUE = 1e290  # Sums of intervals or of cells must not overflow.


@dataclass(frozen=True, eq=False)
class IntervalSeries:
    """`columns` holds a number for each interval, from the event that ends it."""

    iets: Floats
    columns: Mapping[str, Floats] = field(default_factory=dict)

    def __len__(self) -> int:
        return self.iets.size

    @cached_property
    def ranks(self) -> Floats:
        return scales.mid_ranks(self.iets)

    def take(self, rows: Integers | slice) -> "IntervalSeries":
        columns = {name: values[rows] for name, values in self.columns.items()}
        return IntervalSeries(self.iets[rows], columns)


def intervals_of(name: str, given: Any) -> Floats:
    """Rows of intervals from a log, a sequence or several."""
    values = checks.points(name, given.intervals() if isinstance(given, Log) else given)
    if values.ndim not in (1, 2) or values.shape[-1] < FEWEST_INTERVALS or values.size == 0:
        raise ValueError(
            f"{name} must hold at least {FEWEST_INTERVALS} intervals in a row, got {values.shape}"
        )
    valid = (values >= 0) & (values < LARGEST_VALUE)
    checks.require(name, values, valid, "intervals, from 0 and finite")
    return np.ascontiguousarray(np.atleast_2d(values))
