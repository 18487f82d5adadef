"""Interevent times from event times of any common type."""

from __future__ import annotations

import datetime
import numbers
from collections.abc import Iterator, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fgm._measures.ticks import Ties, apply_ties, differences
from fgm._support.public import public

_SECONDS_IN = {
    "W": Fraction(604800),
    "D": Fraction(86400),
    "h": Fraction(3600),
    "m": Fraction(60),
    **{unit: Fraction(1, 1000**k) for k, unit in enumerate(["s", "ms", "us", "ns", "ps", "fs"])},
    "as": Fraction(1, 10**18),
}
_EPOCH = datetime.datetime(1970, 1, 1)
_MICROSECOND = datetime.timedelta(microseconds=1)
_NAIVE = "datetimes without a time zone"
_AWARE = "datetimes with one"


@runtime_checkable
class HasIntervals(Protocol):
    """An EventLog, which keeps more digits than its times show."""

    def __len__(self) -> int: ...
    def intervals(self) -> NDArray[np.float64]: ...


@public
def interevent_times(
    times: ArrayLike | HasIntervals | Iterator[Any], *, ties: Ties = "keep"
) -> NDArray[np.float64]:
    """The interevent times (IETs): the intervals between consecutive events.

    Parameters
    ----------
    times : array_like or EventLog
        Event times in any order: numbers, ``datetime64``, ``timedelta64``, or pandas or Python
        datetimes, dates and timedeltas. Either all datetimes have a time zone or none has.
        The data is never changed.
    ties : {"keep", "merge"}
        Events at the same time give intervals of zero, or count as one event.

    Returns
    -------
    numpy.ndarray of float64
        The intervals in order of time: in seconds for datetimes and timedeltas, otherwise in
        the unit of `times`. Integers are subtracted as integers, so they lose no digits.

    Raises
    ------
    ValueError
        If there are fewer than two events, if a time is missing, masked or infinite, or if
        times of different kinds are mixed.
    TypeError
        If the values are not times.

    See Also
    --------
    read_events : Reads the times from a file.

    Examples
    --------
    >>> fgm.interevent_times([7, 1, 3, 3])
    array([2., 0., 4.])
    >>> fgm.interevent_times([7, 1, 3, 3], ties="merge")
    array([2., 4.])
    """
    if isinstance(times, HasIntervals):
        _require_two(len(times))
        intervals = times.intervals()
    else:
        intervals = _intervals(_as_array(times))
    intervals = apply_ties(intervals, ties)
    if not intervals.size:
        raise ValueError("times must hold at least 2 distinct events, but all are at one time")
    return intervals


def _require_two(count: int) -> None:
    if count < 2:
        raise ValueError(f"times must hold at least 2 events to give an interval, got {count}")


def _refuse(bad: NDArray[np.bool_], what: str) -> None:
    if bad.any():
        raise ValueError(
            f"times has {bad.sum()} {what} value(s), the first at position {bad.argmax()}; "
            "drop or repair them"
        )


def _as_array(times: Any) -> NDArray[Any]:
    if isinstance(times, str | bytes | Mapping):
        raise TypeError(
            f"times must be a sequence of times, got a {type(times).__name__}; "
            "fgm.read_events reads files"
        )
    if isinstance(times, Iterator | Set):
        times = list(times)
    if isinstance(times, np.ma.MaskedArray):
        _refuse(np.ma.getmaskarray(times).ravel(), "masked")
    dtype = getattr(times, "dtype", None)
    if dtype is not None and getattr(dtype, "tz", None) is not None:
        # Asked for datetime64, zoned pandas data gives UTC instead of one object a value.
        array = np.asarray(times, dtype=f"datetime64[{dtype.unit}]")
    elif isinstance(times, list | tuple) and set(map(type, times)) != {float}:
        # NumPy would round large integers among floats, and read timedeltas as dates.
        array = np.array(times, dtype=object)
    else:
        array = np.asarray(times)
    if array.ndim != 1:
        raise ValueError(f"times must be one-dimensional, got shape {array.shape}")
    _require_two(array.size)
    return array


def _intervals(times: NDArray[Any]) -> NDArray[np.float64]:
    kind = times.dtype.kind
    if kind in "iu":
        return differences(np.sort(times.astype(f"{kind}8", copy=False)))
    if kind == "f":
        _refuse(np.isnan(times), "missing (NaN)")
        _refuse(np.isinf(times), "infinite")
        return differences(np.sort(times.astype(np.result_type(times, np.float64), copy=False)))
    if kind in "mM":
        _refuse(np.isnat(times), "missing (NaT)")
        ticks, tick = _ticks(times)
        return differences(np.sort(ticks), tick.denominator) * tick.numerator
    if kind == "O":
        return _object_intervals(times)
    raise _not_a_time(times[0].item() if kind in "SUb" else times[0])


def _not_a_time(value: object) -> TypeError:
    hint = "; parse text first, as fgm.read_events does" if isinstance(value, str | bytes) else ""
    return TypeError(f"times must be real numbers, datetimes or timedeltas, got {value!r}{hint}")


def _ticks(times: NDArray[Any]) -> tuple[NDArray[np.int64], Fraction]:
    """Split datetime64 or timedelta64 values into counts and the seconds in one count."""
    unit, multiple = np.datetime_data(times.dtype)
    if unit in ("Y", "M") and times.dtype.kind == "M":
        return _ticks(times.astype("datetime64[D]"))
    if unit not in _SECONDS_IN:
        raise ValueError(f"times has type {times.dtype}, whose unit is no fixed number of seconds")
    return times.astype(np.int64), _SECONDS_IN[unit] * multiple


def _object_intervals(times: NDArray[Any]) -> NDArray[np.float64]:
    if set(map(type, times)) == {int} and times.min() >= -(2**63) and times.max() < 2**63:
        return _intervals(times.astype(np.int64))
    _refuse(np.array([_is_missing(time) for time in times]), "missing or masked")
    _refuse(np.array([_is_infinite(time) for time in times]), "infinite")
    kinds, values = zip(*map(_exact_value, times), strict=True)
    if len(set(kinds)) > 1:
        other = next(i for i, kind in enumerate(kinds) if kind != kinds[0])
        raise ValueError(
            f"times mixes kinds that cannot be compared: {kinds[0]} (position 0) "
            f"and {kinds[other]} (position {other})"
        )
    per_unit = 1 if kinds[0] == "numbers" else 10**9
    try:
        return np.array([float((b - a) / per_unit) for a, b in pairwise(sorted(values))])
    except OverflowError:
        raise ValueError("the times lie too far apart: an interval overflows float64") from None


def _is_missing(time: Any) -> bool:
    if time is None or time is np.ma.masked or type(time).__name__ == "NAType":
        return True
    return (time != time) is True or (isinstance(time, np.generic) and bool(time != time))


def _is_infinite(time: Any) -> bool:
    return isinstance(time, float | np.floating | Decimal) and abs(time) == float("inf")


def _exact_value(time: Any) -> tuple[str, int | Fraction]:
    """Return a time's kind and its value, in nanoseconds unless it is a plain number."""
    if isinstance(time, np.datetime64 | np.timedelta64):
        ticks, tick = _ticks(np.array([time]))
        kind = _NAIVE if isinstance(time, np.datetime64) else "timedeltas"
        return kind, int(ticks[0]) * tick * 10**9
    if isinstance(time, datetime.datetime):
        # Python subtracts clock readings within one zone, which is wrong across a clock change.
        offset = time.utcoffset()
        clock = datetime.datetime.combine(time.date(), time.time()) - _EPOCH
        elapsed = (clock - offset if offset else clock) // _MICROSECOND
        return _NAIVE if offset is None else _AWARE, elapsed * 1000 + getattr(time, "nanosecond", 0)
    if isinstance(time, datetime.date):
        return _NAIVE, (time - _EPOCH.date()).days * 86400 * 10**9
    if isinstance(time, datetime.timedelta):
        elapsed = (time.days * 86400 + time.seconds) * 10**6 + time.microseconds
        return "timedeltas", elapsed * 1000 + getattr(time, "nanoseconds", 0)
    if isinstance(time, numbers.Integral) and not isinstance(time, bool):
        return "numbers", int(time)
    if isinstance(time, float | np.floating | Decimal | Fraction):
        return "numbers", Fraction(*time.as_integer_ratio())
    raise _not_a_time(time)
