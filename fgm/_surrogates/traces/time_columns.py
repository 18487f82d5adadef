"""Finds the carried columns that are times too, such as the end of a request."""

import re
import warnings
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import DATE_UNITS, Events, Style
from fgm._logs.log import events_of
from fgm._logs.names import meaning_of
from fgm._logs.read import read_events
from fgm._logs.units import UNITS
from fgm._support import zones
from fgm._support.doubt import doubt
from fgm._support.types import Floats, Integers
from fgm._surrogates.traces.cells import is_missing, numbers_in, standard_ranks
from fgm._surrogates.traces.moved_times import CarriedTimes, Seconds, TimeKind

# A column, and the seconds from each row's event to its cell; NaN for an empty cell.
Found: TypeAlias = tuple[CarriedTimes, Floats]

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    r"\W?(?:[a-z]{3,9},? )?"
    r"(?:[12]\d{3}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2[12]\d{3}|\d\d?/\d\d?/\d\d|\d{8}T\d+"
    rf"|\d\d?\W{_MONTH}\W[12]\d{{3}}|{_MONTH} +\d\d?\b.*[12]\d{{3}})"
    r"(?:,?[ T:]\d\d?:\d\d.{0,30}|Z)?",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_NAME_OF_A_MOMENT = re.compile(r"end|start|finish|stop|done|begin|arriv|depart|complet", re.I)
_ROWS_JUDGED = 20

# Numbers this large are Unix times, which nothing else comes near by chance.
_EARLIEST_UNIX_TIME = 1e8
_NEAR_A_UNIX_TIME = 200 * zones.DAY
# Other numbers must rise with the events, lie on one side of them, and stay near them, as a share
# of the events' spread. A name that speaks of a time earns more room.
_SHARE_ON_ONE_SIDE = 0.99
_LEAST_CORRELATION = 0.5
_NEAR = 0.05
_NEAR_IF_NAMED = 1.0
_NEAR_A_TIME_OF_DAY = 0.25


def find_time_columns(events: Events) -> list[Found]:
    if events.style.holds_intervals:
        return []
    found = (_as_times(name, cells, events) for name, cells in events.columns.items())
    return [column for column in found if column is not None]


def _as_times(name: str, cells: NDArray[Any], events: Events) -> Found | None:
    if cells.dtype.kind == "M":
        return _as_dates(name, cells, np.flatnonzero(~np.isnat(cells)), events)
    if (numbers := numbers_in(cells)) is not None:
        return _as_numbers(name, cells, numbers, events)
    if cells.dtype.kind not in "OU":
        return None
    rows = np.flatnonzero([not is_missing(cell) for cell in cells.tolist()])
    sample = [str(cell).strip() for cell in cells[rows[:_ROWS_JUDGED]].tolist()]
    if all(map(_DATE.fullmatch, sample)):
        return _as_dates(name, cells, rows, events)
    if all(map(_CLOCK.fullmatch, sample)):
        return _as_times_of_day(name, cells, rows, events)
    return None


def _as_dates(name: str, cells: NDArray[Any], rows: Integers, events: Events) -> Found | None:
    if not rows.size:
        return None
    readings = [
        _offsets_of_dates(name, dates, events) for dates in _read_dates(cells, rows, events.style)
    ]
    if not readings:
        doubt(f"the column {name!r} looks like dates, but cannot be read, so it is not moved")
        return None
    # Of 1 February and 2 January, the one nearer to the event is meant.
    column, offsets = min(readings, key=lambda found: np.nanmean(np.abs(found[1])))
    times = Seconds.of(events.values, events.style.decimals).floats()
    if not events.style.dated:
        if _spread(offsets) < _NEAR_IF_NAMED * _spread(times):
            return column, offsets
        doubt(
            f"the dates in {name!r} do not keep step with the log's numbers, so they are not "
            "moved with their events; if the numbers are not seconds, read the log with unit="
        )
        return None
    # A date of birth, or that of an export, belongs to no one event.
    is_past = np.nanmax(times + offsets) < times[0] - 2 * zones.DAY
    is_fixed = column.kind == "date" and (cells[rows] == cells[rows[0]]).all()
    return None if is_past or is_fixed else (column, offsets)


def _read_dates(cells: NDArray[Any], rows: Integers, style: Style) -> list[Events]:
    """Each way to read these rows as dates, with a column "row" that says where they stood."""
    import pandas

    frame = pandas.DataFrame({"time": cells[rows], "row": rows})
    tz = style.zone if isinstance(style.zone, str) else None
    starts_with_year = re.match(r"\W?\d{4}", str(cells[rows[0]]))
    readings = []
    for dayfirst in (None,) if starts_with_year else (True, False):
        try:
            # What the reader doubts in a log's own times, such as their order, is no fault here.
            with warnings.catch_warnings(action="ignore"):
                log = read_events(frame, time=["time"], carry="row", tz=tz, dayfirst=dayfirst)
        except ValueError:
            continue
        readings.append(events_of(log))
    return [dates for dates in readings if dates.style.dated]


def _offsets_of_dates(name: str, dates: Events, events: Events) -> Found:
    rows = dates.columns["row"].astype(np.intp)
    own = Seconds.of(events.values[rows], events.style.decimals)
    cells = Seconds.of(dates.values, dates.style.decimals)
    offsets = np.full(events.values.size, np.nan)
    if dates.style.days_only:
        zone = events.style.zone
        days = np.rint(cells.floats() / zones.DAY) - zones.local(own.floats(), zone) // zones.DAY
        offsets[rows] = days * zones.DAY
        return CarriedTimes(name, "day"), offsets
    offsets[rows] = cells.since(own)
    unit = DATE_UNITS[dates.style.decimals]
    return CarriedTimes(name, "date", unit=unit, in_utc=dates.style.zoned), offsets


def _as_times_of_day(
    name: str, cells: NDArray[Any], rows: Integers, events: Events
) -> Found | None:
    """They look like durations, but stay near the time of day of their events."""
    matches = [_CLOCK.fullmatch(str(cell).strip()) for cell in cells[rows].tolist()]
    parts = np.array([match.groups("0") for match in matches if match], dtype=np.float64)
    if len(parts) < rows.size:
        return None
    clocks = parts @ [3600, 60, 1]
    times = Seconds.of(events.values[rows], events.style.decimals).floats()
    own = zones.local(times, events.style.zone) % zones.DAY
    offsets = np.full(cells.size, np.nan)
    offsets[rows] = (clocks - own + zones.DAY / 2) % zones.DAY - zones.DAY / 2
    if not np.nanmedian(np.abs(offsets)) < _NEAR_A_TIME_OF_DAY * _spread(own):
        return None
    return CarriedTimes(name, "time of day", unit="ms" if (clocks % 1).any() else "s"), offsets


def _as_numbers(name: str, cells: NDArray[Any], numbers: Floats, events: Events) -> Found | None:
    own = Seconds.of(events.values, events.style.decimals)
    times = own.floats()
    is_unix = times[0] > _EARLIEST_UNIX_TIME
    # A Unix time of 0 or -1 stands for none.
    known = np.isfinite(numbers) & ((numbers > 0) | (not is_unix))
    if not known.any():
        return None

    def distance(unit: str) -> float:
        factor, power = UNITS[unit]
        return float(np.median(np.abs(numbers[known] * (factor / 10**power) - times[known])))

    unit = min(["s", "ms", "us", "ns", events.style.unit or "s"], key=distance)
    factor, power = UNITS[unit]
    are_whole = bool(((numbers[known] % 1 == 0) & (np.abs(numbers[known]) < 2**63 / factor)).all())
    values = _integers(cells[known], numbers[known]) if are_whole else numbers[known]
    offsets = np.full(cells.size, np.nan)
    offsets[known] = Seconds.of(values * factor, power).since(own.at(known))
    if is_unix:
        is_time = distance(unit) < _NEAR_A_UNIX_TIME and _rises(numbers[known], times[known])
    else:
        is_time = _keeps_step(name, numbers[known], times[known], offsets[known])
    kind: TimeKind = "integer" if are_whole and known.all() else "float"
    return (CarriedTimes(name, kind, unit=unit), offsets) if is_time else None


def _integers(cells: NDArray[Any], numbers: Floats) -> NDArray[np.int64]:
    """From the cells where they allow it, since a float drops the last digits of nanoseconds."""
    try:
        return cells.astype(np.int64)
    except ValueError:
        return numbers.astype(np.int64)


def _keeps_step(name: str, numbers: Floats, times: Floats, offsets: Floats) -> bool:
    meaning = meaning_of(name)
    is_named = meaning in ("time", "maybe time") or bool(_NAME_OF_A_MOMENT.search(name))
    is_counter = (np.diff(np.unique(numbers)) == 1).all()
    if not is_named and (is_counter or meaning is not None):
        return False
    on_one_side = max(np.mean(offsets >= 0), np.mean(offsets <= 0)) >= _SHARE_ON_ONE_SIDE
    room = (_NEAR_IF_NAMED if is_named else _NEAR) * _spread(times)
    return bool(on_one_side and np.median(np.abs(offsets)) < room and _rises(numbers, times))


def _rises(numbers: Floats, times: Floats) -> bool:
    return bool(np.mean(standard_ranks(numbers) * standard_ranks(times)) > _LEAST_CORRELATION)


def _spread(values: Floats) -> float:
    """The interquartile range."""
    low, high = np.nanquantile(values, [0.25, 0.75])
    return float(high - low)
