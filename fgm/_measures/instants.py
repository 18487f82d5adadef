"""Event times of any common type as plain numbers, with their time zone."""

import datetime
from collections.abc import Iterator
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from fgm._support import checks, zones
from fgm._support.types import Floats
from fgm._support.zones import Zone


@runtime_checkable
class Log(Protocol):
    """An EventLog."""

    @property
    def times(self) -> NDArray[Any]: ...
    @property
    def tz(self) -> Zone | None: ...
    def intervals(self) -> Floats: ...


def instants(times: Any, name: str = "times") -> tuple[Floats, Zone | None]:
    """Numbers as they are, timedeltas in seconds, and datetimes in seconds since 1970."""
    if isinstance(times, Log):
        return instants(times.times)[0], times.tz
    dtype: Any = getattr(times, "dtype", None)
    if getattr(dtype, "tz", None) is not None:
        values = instants(np.asarray(times, dtype=f"datetime64[{dtype.unit}]"))[0]
        return values, zones.observed_zone(dtype.tz, values)
    array = np.asanyarray(list(times) if isinstance(times, Iterator) else times)
    zone = None
    if array.dtype == object:
        array, zone = _from_objects(array)
    if array.dtype.kind in "mM":
        checks.require(name, array, ~np.isnat(array), "present")
        since = array - np.datetime64(0, "s") if array.dtype.kind == "M" else array
        array = since / np.timedelta64(1, "s")
    values = checks.points(name, array)
    checks.require(name, values, np.isfinite(values), "finite")
    return values, zone


def _from_objects(array: NDArray[Any]) -> tuple[NDArray[Any], Zone | None]:
    if all(isinstance(item, datetime.timedelta) for item in array.flat):
        return array.astype("timedelta64[us]"), None
    if not all(isinstance(item, datetime.date) for item in array.flat):
        return array, None
    checks.require("times", array, array == array, "present")
    found = [getattr(item, "tzinfo", None) for item in array.flat]
    if not any(found):
        return array.astype("datetime64[us]"), None
    if not all(found):
        raise ValueError("times mixes datetimes with a time zone and datetimes without one")
    seconds = np.reshape([item.timestamp() for item in array.flat], array.shape)
    if found[0] and found.count(found[0]) == len(found):
        return seconds, zones.observed_zone(found[0], seconds)
    shown = np.c_[seconds.ravel() // 1, [item.utcoffset().total_seconds() for item in array.flat]]
    shown = shown[seconds.argsort(axis=None)]
    return seconds, zones.as_zone(shown[np.diff(shown[:, 1], prepend=np.inf) != 0])
