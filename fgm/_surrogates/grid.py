"""The ticks that the times of a log, or of a run, lie on."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._fitting.resolution import find_resolution
from fgm._logs.events import DATE_UNITS, Style
from fgm._measures.ticks import differences, divide_ticks
from fgm._support.types import Floats
from fgm._support.zones import DAY
from fgm._surrogates.storable import require, require_array, storable

_LARGEST_INTEGER = 2.0**63 * (1 - 1e-9)  # with room for the rounding of a sum in floats
_YEAR_10000 = 253402300800
_MOST_DECIMALS = 9


@storable("tick grid")
@dataclass(frozen=True, eq=False)
class TickGrid:
    """Tick k stands for the value ``origin + k * step``, spelled as `style` says."""

    origin: NDArray[Any]  # one value, int64 or float64
    step: int | float
    style: Style

    def __post_init__(self) -> None:
        require_array(self.origin, "the first time", "if", size=1)
        require(self.origin.itemsize == 8 and 0 < self.step < math.inf, "the tick has a length")
        allowed = DATE_UNITS if self.style.dated else range(20)
        require(self.style.decimals in allowed, "the times have a known unit")

    @classmethod
    def of(cls, times: NDArray[Any], style: Style) -> "TickGrid":
        """The coarsest grid that holds these sorted times."""
        origin = times[:1].copy()
        if times.dtype.kind == "i":
            return cls(origin, int(np.gcd.reduce(np.diff(times.view(np.uint64)))) or 1, style)
        finest = float(np.spacing(np.abs(times[[0, -1]]).max()))
        return cls(origin, find_resolution(differences(times)) or finest, style)

    @property
    def is_integer(self) -> bool:
        return self.origin.dtype.kind == "i"

    @property
    def _per_unit(self) -> int:
        return int(10**self.style.decimals)

    @property
    def tick(self) -> float:
        """Its length in the unit of the intervals, which is seconds for dates."""
        return float(self.step) / self._per_unit

    @cached_property
    def start(self) -> float:
        """The time of tick 0, in that unit."""
        return float(divide_ticks(self.origin, self._per_unit)[0])

    def ticks(self, values: NDArray[Any]) -> Floats:
        if self.is_integer:
            since = (values - self.origin).view(np.uint64)
            return np.asarray(since // np.uint64(self.step), np.float64)
        return np.asarray(np.rint((values - self.origin) / self.step))

    def values(self, ticks: NDArray[Any]) -> NDArray[Any]:
        if self.is_integer:
            since = ticks.astype(np.uint64) * np.uint64(self.step)
            return np.asarray(self.origin + since.view(np.int64))
        return np.asarray(self.origin + ticks * self.step)

    def in_ticks(self, iets: Floats) -> NDArray[Any]:
        """Intervals as integers that add up exactly, on a grid that `holding` has made."""
        return _nearest_integers(iets, self._per_unit) if self.is_integer else iets

    def holding(self, iets: Floats, span: float) -> "TickGrid":
        """A grid with a step of 1 that reaches `span`, and holds these intervals if any can."""
        self._require_reach(span, self.style.decimals if self.style.dated else None)
        decimals = self._decimals_for(iets, span) if self.is_integer else None
        in_days = self.style.days_only and not (iets % DAY).any()
        style = replace(self.style, decimals=decimals or 0, days_only=in_days)
        if decimals is None:
            return TickGrid(np.array([self.start]), 1.0, style)
        return TickGrid(self.origin * 10 ** (decimals - self.style.decimals), 1, style)

    def finer(self, tick: float, span: float) -> "TickGrid":
        """A grid whose tick is the next power of ten below this one, or as near as can be."""
        power = 10.0 ** math.floor(math.log10(tick))
        grid = self.holding(np.array([power]), span)
        if grid.is_integer:
            return replace(grid, step=max(round(power * grid._per_unit), 1))  # noqa: SLF001
        return replace(grid, step=power)

    def require_reach(self, span: float) -> None:
        self._require_reach(span, self.style.decimals if self.is_integer else None)

    def _require_reach(self, span: float, decimals: int | None) -> None:
        last = self.start + span
        overflows = decimals is not None and last * 10**decimals >= _LARGEST_INTEGER
        if self.style.dated and (overflows or last >= _YEAR_10000):
            raise ValueError(
                f"the synthetic log would pass the year {2262 if decimals == 9 else 9999}, "
                "the last that its timestamps can hold; ask for fewer events"
            )
        if overflows or not math.isfinite(last):
            raise ValueError("the synthetic times would overflow; ask for fewer events")

    def _decimals_for(self, iets: Floats, span: float) -> int | None:
        """None where floats serve better than integers."""
        reach = max(abs(self.start), abs(self.start + span))
        choices = [
            decimals
            for decimals in (DATE_UNITS if self.style.dated else range(_MOST_DECIMALS + 1))
            if decimals >= self.style.decimals and reach * 10**decimals < _LARGEST_INTEGER
        ]
        for decimals in choices:
            per_unit = 10**decimals
            if np.array_equal(divide_ticks(_nearest_integers(iets, per_unit), per_unit), iets):
                return decimals
        if choices and (self.style.dated or 10.0 ** -choices[-1] < np.spacing(reach)):
            return choices[-1]
        return None


def _nearest_integers(iets: Floats, per_unit: int) -> NDArray[np.int64]:
    # Scaling the whole part as an integer keeps the last digits of a long interval.
    fraction, whole = np.modf(iets)
    integers = whole.astype(np.uint64) * np.uint64(per_unit)
    integers += np.rint(fraction * per_unit).astype(np.uint64)
    return np.asarray(integers).view(np.int64)
