"""Dates and times of day, as integer ticks."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fgm._logs.parse import patterns
from fgm._logs.parse.offsets import to_utc, written_offset
from fgm._logs.parse.rollover import LEAP_YEAR, place_in_years, warn_of_falls
from fgm._logs.parse.shapes import Cells, Patterns, ShapeGroup
from fgm._logs.parse.values import Values
from fgm._logs.spec import ReadSpec

_Ticks = tuple[NDArray[np.int64], NDArray[np.bool_]]  # the values, and which of them are valid

_DAY = 86400
_MONTH_STARTS = np.arange("0000-01", "10001-02", dtype="M8[M]").astype("M8[D]").astype(np.int64)
_SERIAL_1970, _SERIAL_2100 = 25569, 73051
_PLAUSIBLE_SECONDS = np.array(["1800", "2100"], "M8[s]").astype(np.int64)
_ORDERS = {"dmy": "day", "mdy": "month", "ymd": "year"}
_DATE_PARTS = ("year", "first", "month", "month_name", "day", "day_of_year", "epoch")


def count_plausible(blocks: list[ShapeGroup], order: str) -> int:
    """Count the cells that are dates of the years 1800 to 2099."""
    read = (_wall_clock(block, order) for block in blocks)
    return sum(int((ok & (np.digitize(at, _PLAUSIBLE_SECONDS) == 1)).sum()) for at, ok in read)


def has_dates(spellings: Patterns) -> bool:
    """Whether patterns give a date, and not only a time of day."""
    return any(f"(?P<{part}>" in spellings[0].source for part in _DATE_PARTS)


def parse_dates(cells: Cells, spellings: Patterns, spec: ReadSpec, notes: list[str]) -> Values:
    """Read cells as ticks since 1970, in UTC where their zone is known."""
    blocks = cells.matching(spellings)
    description: str = spec.spelling
    if any(block.text("first") for block in blocks):
        description += f" with the {_ORDERS[spec.day_order]} first"
    seconds, valid = _seconds(blocks, cells.size, spec.day_order)
    faults = {
        f"is not a valid date in {'that format' if spec.format else 'a known spelling'}": ~valid
    }
    has_year = np.zeros(cells.size, bool)
    for block in blocks:
        has_year[block.rows] = bool(block.text("year") or block.text("epoch"))
    yearless = bool(2 * (has_year & valid).sum() < valid.sum())
    unlike = has_year == yearless
    faults[f"has {'a' if yearless else 'no'} year, unlike other rows"] = unlike
    valid &= ~unlike
    if yearless:
        place_in_years(seconds, valid, blocks, spec.tz, notes)
    days_only = not any(
        block.text("hour") or block.text("minute") or block.text("epoch") for block in blocks
    )
    zoned, zone = to_utc(seconds, valid, blocks, spec.tz, faults, notes)
    if not days_only:
        warn_of_falls(seconds if valid.all() else seconds[valid], zoned, notes)
    decimals = _decimals(blocks)
    limit = 2**63 // 10**decimals - 1
    faults["lies outside the years 1678 to 2261, which nanoseconds can span"] = (
        seconds >= limit
    ) | (seconds <= -limit)
    _add_fractions(seconds, decimals, blocks, faults)
    description += ", converted to UTC" if zoned else " without a time zone"
    description += "; intervals are in seconds"
    return Values(
        seconds,
        faults,
        description,
        decimals,
        dated=True,
        zoned=zoned,
        days_only=days_only,
        zone=zone,
    )


def parse_clocks(cells: Cells, spellings: Patterns, needs_seconds: bool) -> Values:
    """Read times of day, or elapsed times, as seconds."""
    blocks = cells.matching(spellings)
    seconds, valid = np.zeros(cells.size, np.int64), np.zeros(cells.size, bool)
    for block in blocks:
        seconds[block.rows], is_clock = _clock(block)
        days = -block["days"] if "-" in block.text("days") else block["days"]
        seconds[block.rows] += days * _DAY + block["minutes"] * 60 - written_offset(block)
        # 10:30 may be hours and minutes, or minutes and seconds.
        is_clear = block.text("second") or block.text("half") or not needs_seconds
        valid[block.rows] = is_clock & bool(is_clear)
    faults = {"has no date and is not of the form h:mm:ss, so it needs format=": ~valid}
    if len({block.text("zone") for block in blocks}) > 1:
        raise ValueError("the times of day have no dates, and lie in different zones")
    decimals = _decimals(blocks)
    _add_fractions(seconds, decimals, blocks, faults)
    return Values(seconds, faults, "h:mm:ss, converted to seconds", decimals, of_clock=True)


def could_be_serial_dates(values: Values) -> bool:
    """Whether numbers lie where a spreadsheet counts the days of 1970 to 2099."""
    numbers, scale = values.numbers[~values.faulty], 10**values.decimals
    return bool(
        numbers.size
        and numbers.min() / scale >= _SERIAL_1970
        and numbers.max() / scale < _SERIAL_2100
    )


def from_serial_dates(values: Values, tz: str | None, notes: list[str]) -> Values:
    """Turn a spreadsheet's day numbers into dates, to the millisecond as spreadsheets do."""
    days = np.where(values.faulty, 0, values.numbers / 10**values.decimals - _SERIAL_1970)
    days_only = not (days % 1).any()
    decimals = 0 if days_only else 3
    ticks = np.rint(days * (_DAY * 10**decimals)).astype(np.int64)
    description = "a spreadsheet's serial dates; intervals are in seconds"
    values = Values(ticks, values.faults, description, decimals, dated=True, days_only=days_only)
    if tz is None:
        return values
    seconds, fractions = np.divmod(ticks, 10**decimals)
    to_utc(seconds, ~values.faulty, [], tz, values.faults, notes)
    return replace(values, numbers=seconds * 10**decimals + fractions, zoned=True, zone=tz)


def _decimals(blocks: list[ShapeGroup]) -> int:
    longest = max((len(block.text("fraction")) for block in blocks), default=0)
    return min(-(-longest // 3) * 3, 9)


def _add_fractions(
    ticks: NDArray[np.int64],
    decimals: int,
    blocks: list[ShapeGroup],
    faults: dict[str, NDArray[np.bool_]],
) -> None:
    ticks *= 10**decimals
    # After a colon stands a count of milliseconds, which some programs do not pad.
    counts = [block for block in blocks if block.text("point") == ":"]
    if counts and not {len(block.text("fraction")) for block in counts} & {3, 6, 9}:
        unclear = np.zeros(len(ticks), bool)
        unclear[np.concatenate([block.rows for block in counts])] = True
        faults["has a part after the seconds whose unit only format= can tell"] = unclear
    for block in blocks:
        if places := block.digits("fraction")[:decimals]:
            length = decimals if block.text("point") == ":" else len(places)
            ticks[block.rows] += block.integer(places) * 10 ** (decimals - length)


def _seconds(blocks: list[ShapeGroup], size: int, order: str) -> _Ticks:
    seconds, valid = np.zeros(size, np.int64), np.zeros(size, bool)
    for block in blocks:
        rows = block.rows
        seconds[rows], valid[rows] = _wall_clock(block, order)
    return seconds, valid


def _wall_clock(block: ShapeGroup, order: str) -> _Ticks:
    if block.text("epoch"):
        return block["epoch"], block["epoch"] >= 0
    (days, is_day), (clock, is_clock) = days_of(block, order), _clock(block)
    return days * _DAY + clock, is_day & is_clock & (clock <= _DAY) & (block["zero"] == 0)


def days_of(block: ShapeGroup, order: str) -> _Ticks:
    """Return the days since 1970, and which of them exist."""
    groups = {"y": "year", "m": "month", "d": "day"}
    if block.text("first"):
        groups = dict(zip(order, ("first", "middle", "year"), strict=True))
    year, month, day = (block[groups[part]] for part in "ymd")
    if name := block.text("month_name"):
        month += patterns.MONTHS[name]
    month += not (name or block.text(groups["m"]))
    day += not block.text(groups["d"])
    if not block.text(groups["y"]):
        year += LEAP_YEAR
    elif len(block.text(groups["y"])) <= 2:
        year += np.where(year < 69, 2000, 1900)  # as POSIX has it
    index = year * 12 + np.clip(month, 1, 12) - 1
    start, end = _MONTH_STARTS[index], _MONTH_STARTS[index + 1]
    if block.text("week"):
        return _week_days(block, start), block["week"] <= 53
    if block.text("day_of_year"):
        day, end = block["day_of_year"], _MONTH_STARTS[index + 12]
    return start + day - 1, (month >= 1) & (month <= 12) & (day >= 1) & (start + day <= end)


def _week_days(block: ShapeGroup, new_year: NDArray[np.int64]) -> NDArray[np.int64]:
    """Week 1 starts on the first Sunday (%U) or Monday (%W), or holds 4 January (%V)."""
    directives = block.match.re.groupindex
    first_weekday, earliest = int("U" not in directives), new_year - 3 * ("V" in directives)
    week_1 = earliest + (first_weekday - 4 - earliest) % 7  # day 0 was a Thursday
    weekday = block["day_of_week"] if block.text("day_of_week") else first_weekday
    return np.asarray(week_1 + 7 * (block["week"] - 1) + (weekday - first_weekday) % 7, np.int64)


def _clock(block: ShapeGroup) -> _Ticks:
    hour, minute, second = block["hour"], block["minute"], block["second"]
    valid = (minute < 60) & ((second < 60) | ((second == 60) & (minute == 59)))  # a leap second
    if half := block.text("half"):
        valid &= hour <= 12
        hour = hour % 12 + 12 * (half == "p")
    if block.text("sign"):
        valid &= (block["zone_hour"] < 24) & (block["zone_minute"] < 60)
    return hour * 3600 + minute * 60 + second, valid
