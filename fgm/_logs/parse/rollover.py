"""What the order of the rows tells about a part that the timestamps leave out."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.parse.patterns import WEEKDAYS
from fgm._logs.parse.shapes import ShapeGroup
from fgm._logs.wording import WARNING, count_of
from fgm._support import zones

Ints = NDArray[np.int64]

LEAP_YEAR = 2024  # where dates without a year are put at first
JITTER = 60  # seconds by which the rows of a log may be out of order

_HOUR, _DAY = 3600, 86400
_NEW_YEAR = int(np.datetime64(f"{LEAP_YEAR}-01-01").astype(np.int64))
_LEAP_DAY = 59
_LONGEST_FALL = 31  # days; after a longer one, the year has changed


def runs_backward(times: NDArray[Any], period: int = 0) -> bool:
    """Whether the rows are newest first, by a clock that may start again after a period."""
    steps = np.diff(times[: 10**5])
    if period:
        steps = (steps + period // 2) % period - period // 2
    return bool((steps < 0).sum() > max(int((steps > 0).sum()), 1))


def place_in_years(
    seconds: Ints,
    valid: NDArray[np.bool_],
    blocks: list[ShapeGroup],
    tz: str | None,
    notes: list[str],
) -> None:
    """Move dates without a year, in place, into years that change when the months start again."""
    rows = slice(None) if valid.all() else valid
    direction = -1 if runs_backward(seconds[rows], 366 * _DAY) else 1
    days = (seconds[rows] // _DAY - _NEW_YEAR).astype(np.int16)[::direction]
    steps = np.diff(days, prepend=days[:1])
    turns = (steps < -_LONGEST_FALL).astype(np.int8) - (steps > 364)
    years = np.cumsum(turns, dtype=np.int32)
    years -= years.min()
    too_fast = years.max() > max(len(days) / 4, 1) or years.max() > 100
    if too_fast or (turns.any() and ((steps < -1) & (turns == 0)).any()):
        raise ValueError("the dates have no year and are out of order, so their years are unknown")
    first, is_sure = _first_year(days, years, _weekdays(blocks, len(seconds))[rows][::direction])
    starts = (
        (np.arange(years.max() + 2) + first - 1970).astype("M8[Y]").astype("M8[D]").astype("i4")
    )
    shifts = (starts - _NEW_YEAR)[years] - ((np.diff(starts) == 365)[years] & (days > _LEAP_DAY))
    seconds[rows] += shifts[::direction] * np.int64(_DAY)
    passed = f", and passed New Year {count_of(int(years.max()), 'time')}" if turns.any() else ""
    notes.append(f"The dates have no year: put the first in {first}{passed}.")
    if not is_sure:
        notes.append(
            f"{WARNING}the rows pass the end of February. If that was in a leap year, one interval "
            "is a day too short."
        )
    if tz is not None:
        # In another year the clocks change up to a week earlier or later.
        around = int(seconds[rows].min()) - 7 * _DAY, int(seconds[rows].max()) + 7 * _DAY
        if len(zones.offsets(tz, *around)[0]) > 1:
            raise ValueError("the dates have no year, so tz= cannot tell when the clocks changed")


def _weekdays(blocks: list[ShapeGroup], size: int) -> NDArray[np.int8]:
    weekdays = np.full(size, -1, np.int8)
    for block in blocks:
        if name := block.text("weekday"):
            weekdays[block.rows] = WEEKDAYS.index(name)
    return weekdays


def _first_year(
    days: NDArray[Any], years: NDArray[Any], weekdays: NDArray[Any]
) -> tuple[int, bool]:
    """Return a year that has the file's leap days and weekdays, and whether any other would do."""
    firsts = np.flatnonzero(np.diff(days, prepend=-1) | np.diff(years, prepend=-1))[:10_000]
    days, years, weekdays = days[firsts], years[firsts], weekdays[firsts]
    spans = {}
    for first in (*range(LEAP_YEAR - 3, LEAP_YEAR + 1), *range(LEAP_YEAR - 4, LEAP_YEAR - 28, -1)):
        is_leap = (first + years) % 4 == 0
        new_years = (first + years - 1970).astype("M8[Y]").astype("M8[D]").astype(np.int64)
        dates = new_years + days - (~is_leap & (days > _LEAP_DAY))
        fits = (is_leap | (days != _LEAP_DAY)) & ((weekdays < 0) | (weekdays == (dates + 3) % 7))
        if fits.all():
            spans[first] = int(np.ptp(dates))
    if not spans:
        raise ValueError("the dates have no year, and no year has their leap days and weekdays")
    return min(spans, key=spans.__getitem__), len(set(spans.values())) == 1


def past_midnights(ticks: Ints, per_second: int, is_log: bool, notes: list[str]) -> Ints | None:
    """Return times of day with a day added at each midnight, if that puts them in order."""
    if (ticks[1:] >= ticks[:-1]).all():
        return ticks
    day = _DAY * per_second
    direction = -1 if runs_backward(ticks, day) and runs_backward(ticks) else 1
    steps = np.diff(ticks[::direction], prepend=ticks[::direction][0])
    # A table may well be sorted by something else, but a log is not.
    least_fall = _HOUR * per_second if is_log else day // 2
    turns = (steps < -least_fall).astype(np.int8) - (steps > day - JITTER * per_second)
    if ticks.max() > day or ((steps < -JITTER * per_second) & (turns == 0)).any():
        return None
    if turns.any():
        notes.append(
            f"{WARNING}the times have no dates and fall back at midnight. Added a day each time, "
            "but a day without events cannot be seen."
        )
    return np.asarray(ticks + np.cumsum(turns, dtype=np.int64)[::direction] * day)


def warn_of_falls(seconds: Ints, zoned: bool, notes: list[str]) -> None:
    """Warn where rows that are otherwise in order fall back as a clock does."""
    if runs_backward(seconds):
        seconds = seconds[::-1]
    rows = np.flatnonzero(seconds[1:] < seconds[:-1])
    if len(rows) > len(seconds) / 3:
        return
    before, after = seconds[rows], seconds[rows + 1]
    falls, hours, same_day = before - after, after % _DAY // _HOUR, before // _DAY == after // _DAY
    months = after.astype("M8[s]").astype("M8[M]").astype(np.int64) % 12 + 1
    in_autumn = np.isin(months, (3, 4, 9, 10, 11)) & ((hours <= 3) | (hours == 23))
    causes = {
        "as clocks do in autumn. If they are local, pass tz=": (
            in_autumn & (falls <= _HOUR) & ((falls > JITTER) | (len(rows) == 1)) & (not zoned)
        ),
        "by half a day or more within one date. The date may lag behind midnight, or AM and PM "
        "may be missing": same_day & (falls >= 11 * _HOUR),
    }
    for cause, found in causes.items():
        if found.any():
            moment = before[found.argmax()].astype("M8[s]")
            notes.append(f"{WARNING}after {moment} the times fall back {cause}.")
