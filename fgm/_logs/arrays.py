"""Logs from what is already in memory: an array of times, or a temporal network."""

from dataclasses import replace
from typing import Any

import numpy as np

from fgm._logs.events import DATE_UNITS, Events, Style
from fgm._logs.log import EventLog, log_of
from fgm._logs.read import read_events, with_columns
from fgm._measures.instants import instants
from fgm._networks.result import TemporalNetwork
from fgm._support import checks
from fgm._support.doubt import doubt
from fgm._support.extras import needs_extra

_PLAIN_TIMES = Style(
    decimals=0,
    dated=False,
    zoned=False,
    days_only=False,
    holds_intervals=False,
    time_names=("time",),
    id_names=(),
    ids_before_time=0,
)
_DECIMALS = {unit: decimals for decimals, unit in DATE_UNITS.items()}


def as_log(source: Any, *, carry: Any = None, **reading: Any) -> EventLog:
    """Takes a log, a network, an array or list of times, or whatever `read_events` takes."""
    if isinstance(source, EventLog):
        if reading:
            raise TypeError(f"{min(reading)}= is no option for a log that is already read")
        return source if carry is None else with_columns(source, carry)
    if isinstance(source, TemporalNetwork):
        if carry is None and not reading:
            return _log_of_network(source)
        reading = {"time": "time", "by": ["source", "target"]} | reading
        return read_events(source.to_pandas(), carry=carry, **reading)
    if not _is_sequence(source):
        return read_events(source, carry=carry, **reading)
    if carry is None and reading.keys() <= {"intervals"} and _is_plain(source):
        return _log_of_array(source, intervals=bool(reading.get("intervals")))
    reading.setdefault("intervals", False)
    return read_events(_as_frame(source, reading), carry=carry, **reading)


def _is_sequence(source: Any) -> bool:
    """A list, an array, a Series or an Index; not a path or a frame."""
    is_array = hasattr(source, "__array__") and not hasattr(source, "columns")
    return is_array or isinstance(source, list | tuple | range)


def _is_plain(source: Any) -> bool:
    """Whether NumPy alone can read it, so that pandas is not needed."""
    dtype = getattr(source, "dtype", None)
    if getattr(dtype, "tz", None) or getattr(dtype, "time_zone", None):
        return False
    array = np.asarray(source)
    return array.dtype.kind in "iufMm" or not array.size


def _as_frame(source: Any, reading: dict[str, Any]) -> Any:
    if hasattr(source, "to_frame"):
        return source.to_frame()
    with needs_extra("io", "reading such times"):
        import pandas
    if getattr(getattr(source, "dtype", None), "names", None):
        return pandas.DataFrame(source)
    if np.ndim(source) != 1:
        return pandas.DataFrame(source).rename(columns=lambda place: f"column {place + 1}")
    return pandas.DataFrame({"interval" if reading.get("intervals") else "time": source})


def _log_of_array(source: Any, *, intervals: bool) -> EventLog:
    values, style = np.asanyarray(source), _PLAIN_TIMES
    name = "intervals" if intervals else "times"
    if values.dtype.kind == "M" and not intervals:
        checks.require(name, values, ~np.isnat(values), "present")
        unit = np.datetime_data(values.dtype)[0]
        decimals = _DECIMALS.get(unit, 9 if unit in ("ps", "fs", "as") else 0)
        style = replace(style, dated=True, decimals=decimals, days_only=unit == "D")
        values = values.astype(f"datetime64[{DATE_UNITS[decimals]}]").view(np.int64)
    elif values.dtype.kind == "m":
        values = instants(values, name)[0]
    values = checks.series(name, values, 1)
    fits_int64 = values.dtype.kind in "iu" and values.max() < 2**63
    values = values.astype(np.int64 if fits_int64 else np.float64)
    if intervals:
        checks.require(name, values, values >= 0, "at least 0")
        style = replace(style, holds_intervals=True, time_names=("interval",))
        return log_of(Events(values, style))
    return log_of(Events(np.sort(values), style), _doubt_the_order(values))


def _doubt_the_order(times: Any) -> tuple[str, ...]:
    """Intervals taken for times would give a wrong result that looks right."""
    falls = np.count_nonzero(times[1:] < times[:-1])
    rises = np.count_nonzero(times[1:] > times[:-1])
    if min(falls, rises) > times.size / 4:
        doubt(
            "the values are in no order, and were sorted as event times; if they are intervals, "
            "pass intervals=True"
        )
    return ("Sorted the times.",) if falls else ()


def _log_of_network(network: TemporalNetwork) -> EventLog:
    times = checks.series("the network's times", network.time, 1).astype(np.float64)
    order = np.argsort(times, kind="stable")
    ends = (map(str, end[order].tolist()) for end in (network.source, network.target))
    links: dict[tuple[str, str], int] = {}
    owners = np.array([links.setdefault(link, len(links)) for link in zip(*ends, strict=True)])
    style = replace(_PLAIN_TIMES, id_names=("source", "target"))
    return log_of(Events(times[order], style, tuple(links), owners))
