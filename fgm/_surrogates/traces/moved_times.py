"""Spells a carried time anew, at its old distance from an event that has moved."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self, get_args

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import DATE_UNITS
from fgm._logs.units import UNITS
from fgm._support import zones
from fgm._support.types import Floats
from fgm._surrogates.storable import require, storable
from fgm._surrogates.traces.cells import object_array

TimeKind = Literal["date", "day", "time of day", "integer", "float"]

_NO_DATE = np.iinfo(np.int64).min  # NumPy's NaT
# Far above the rounding error of a fraction of a second in any unit, and far below a step.
_SLACK = 1e-4


class Seconds(NamedTuple):
    """Times in two parts, since one float cannot hold the nanoseconds of a Unix time."""

    whole: Floats
    fraction: Floats

    @classmethod
    def of(cls, values: NDArray[Any], decimals: int) -> Self:
        """`values` count steps of 10**-decimals seconds."""
        whole, rest = np.divmod(values, 10**decimals)
        return cls(whole.astype(np.float64), rest / 10**decimals)

    def at(self, rows: NDArray[Any]) -> "Seconds":
        return Seconds(self.whole[rows], self.fraction[rows])

    def floats(self) -> Floats:
        return self.whole + self.fraction

    def since(self, other: "Seconds") -> Floats:
        return (self.whole - other.whole) + (self.fraction - other.fraction)


@storable("time column")
@dataclass(frozen=True)
class CarriedTimes:
    """How a carried column spells its times."""

    name: str
    kind: TimeKind
    unit: str = "s"  # what its numbers count, or its last digit
    in_utc: bool = False

    def __post_init__(self) -> None:
        units = UNITS if self.kind in ("integer", "float") else DATE_UNITS.values()
        require(self.kind in get_args(TimeKind) and self.unit in units, "times have a known unit")

    def as_timestamps(self, unit: str, *, has_gaps: bool) -> "CarriedTimes":
        """The same column beside times that count from 0."""
        return CarriedTimes(self.name, "float" if unit == "s" or has_gaps else "integer", unit=unit)

    def cells(self, own: Seconds, offsets: Floats, zone: zones.Zone | None) -> NDArray[Any]:
        """The times that lie `offsets` seconds after the events' `own`."""
        if self.kind == "float":
            factor, power = UNITS[self.unit]
            return np.asarray((own.whole + (own.fraction + offsets)) * (10**power / factor))
        is_empty = np.isnan(offsets)
        offsets = np.where(is_empty, 0, offsets)
        if self.kind == "day":
            days = (zones.local(own.floats(), zone) + offsets) // zones.DAY
            return np.where(is_empty, _NO_DATE, days.astype(np.int64)).view("datetime64[D]")
        if self.kind == "time of day":
            ahead = np.rint(zones.local(own.whole, zone) - own.whole)
            own = Seconds(own.whole + ahead, own.fraction)
        steps = self._steps(own, offsets)
        if self.kind == "integer":
            return steps
        dates = np.where(is_empty, _NO_DATE, steps).view(f"datetime64[{self.unit}]")
        if self.kind == "date":
            return dates
        texts = np.datetime_as_string(dates).tolist()
        return object_array(None if text == "NaT" else text.partition("T")[2] for text in texts)

    def _steps(self, own: Seconds, offsets: Floats) -> NDArray[np.int64]:
        """In whole units. Rounding never puts an end before its start."""
        factor, power = UNITS[self.unit]
        if np.abs(own.whole + offsets).max(initial=0) * 10**power >= 2**63:
            raise ValueError(f"the times in {self.name!r} would overflow; ask for a shorter run")
        whole, rest = np.divmod(own.whole.astype(np.int64) * 10**power, factor)
        start = (rest + own.fraction * 10**power) / factor
        end = np.rint(start + offsets * (10**power / factor))
        end = np.where(offsets >= 0, np.maximum(end, np.ceil(start - _SLACK)), end)
        return np.asarray(whole + end.astype(np.int64))
