"""Timestamps that are spread over several columns, joined into one text.

Each column has a role. Its function spells a cell as that part of a timestamp, or raises a
ValueError.
"""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.parse.kinds import cell_kind
from fgm._logs.parse.patterns import MONTHS, ZONES
from fgm._logs.parse.shapes import as_cells, first_match, shape_of

MIDNIGHT = re.compile(
    r"(?:[ T]0?0:00(?::00(?:\.0+)?)?| 12:00(?::00)? AM)(?:Z|( ?[+-][\d:]{4,5}))?$"
)
# What spreadsheets and databases put before a time of day.
DUMMY_DATE = re.compile(r"(?:1899-12-3[01]|19[07]0-01-01|(?:12/30|30[./]12)[./]1899)[ T]?")
# By their digits. Those after the sixth are the fraction of the second.
PACKED_CLOCKS = {width: "hhmmssfffffffff"[:width] for width in (4, 6, 8, 9, 12, 15)}

_INVALID = " ?"
_NUMBER_AND_ZONE = re.compile(r"([\d.,]+)( ?[A-Z]+| ?[+-]\d\d:?\d\d)")
_MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905


def join(roles: Sequence[str], columns: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """Return the cells of several columns as those of one."""
    if list(roles) == ["text"]:
        return columns[0]
    spellers = [ROLES[role] for role in roles]
    if "minute" in roles and "hour" in roles:
        spellers[roles.index("hour")] = _whole_hour
    spelled = list(map(_spelled, spellers, columns))
    if roles[0] == "date" and len(roles) > 1 and not {"zone", *OFFSETS} & set(roles):
        spelled.append(_spelled(_offset_of_midnight, columns[0]))
    return np.char.strip(reduce(np.char.add, spelled))


def _spelled(spell: Callable[[str], str], cells: NDArray[Any]) -> NDArray[np.bytes_]:
    """Spell each distinct cell once."""
    if cells.itemsize <= 8:  # Short cells are told apart as integers, which is quicker.
        keys, codes = np.unique(cells.astype("S8").view(np.uint64), return_inverse=True)
        distinct = keys.view("S8")
    else:
        distinct, codes = np.unique(cells, return_inverse=True)
    texts = (cell.decode(errors="replace") for cell in distinct.tolist())
    return as_cells(_attempt(spell, text) for text in texts)[codes]


def _attempt(spell: Callable[[str], str], cell: str) -> str:
    """Return what a speller makes of a cell, or else text that spoils the timestamp."""
    number, zone = split_zone(cell.strip())
    try:
        return spell(number) + zone
    except (ValueError, OverflowError):
        return _INVALID


def split_zone(cell: str) -> tuple[str, str]:
    """Take a zone off a number, as in "59 +0200"."""
    match = _NUMBER_AND_ZONE.fullmatch(cell)
    return (match[1], match[2]) if match and first_match(ZONES, shape_of(match[2])) else (cell, "")


def share_fitting(role: str, cells: list[str]) -> float:
    """Return the share of the cells that can play a role, among those that are not empty."""
    filled = [cell for cell in cells if cell_kind(cell) != "empty"]
    fits = {cell: _attempt(ROLES[role], cell) != _INVALID for cell in set(filled)}
    return sum(map(fits.__getitem__, filled)) / max(len(filled), 1)


def _number(cell: str, low: float, high: float) -> float:
    if not low <= (value := float(cell.replace(",", "."))) <= high:
        raise ValueError
    return value


def _integer(cell: str, low: int, high: int) -> int:
    if not (value := _number(cell, low, high)).is_integer():
        raise ValueError
    return int(value)


def _text(cell: str) -> str:
    if not cell:
        raise ValueError
    return f" {cell}"


def _offset_of_midnight(cell: str) -> str:
    midnight = MIDNIGHT.search(cell)
    return (midnight[1] or "") if midnight else ""


def _without_dummy_date(cell: str) -> str:
    if not (date := DUMMY_DATE.match(cell)):
        raise ValueError
    return _text(cell[date.end() :] or "00:00")


def _digits(cell: str) -> str:
    return str(_integer(cell, 0, 2**53))


def _loose_clock(cell: str) -> str:
    """Spell 9.05, 9h05 or 9:05 p."""
    clock = re.fullmatch(
        r"([01]?\d|2[0-3]) ?[.:hH] ?([0-5]\d)(?:[.:m]([0-5]\d)s?)?(?: ?([ap])| h| Uhr)?", cell
    )
    if not clock:
        raise ValueError
    half = f" {clock[4]}m" if clock[4] else ""
    return f" {':'.join(filter(None, clock.groups()[:3]))}{half}"


def _clock_in_text(cell: str) -> str:
    """Spell T0915 or 0915 hrs."""
    clock = re.fullmatch(r"\D{0,4}([01]\d|2[0-3])\D{0,2}([0-5]\d)(?:\D?([0-5]\d))?(?:\D.*)?", cell)
    if not clock:
        raise ValueError
    return f" {':'.join(filter(None, clock.groups()))}"


def _compact_date(cell: str) -> str:
    """Spell 20240131, or that with its hour, minute and second."""
    digits = _digits(cell)
    clock = ":".join(re.findall("..", digits[8:]))
    return f"{digits[:4]}-{digits[4:6]}-{digits[6:8]} {clock}".rstrip()


def _packed_date(cell: str) -> str:
    digits = _digits(cell)
    digits = digits.zfill(8 if len(digits) > 6 else 6)
    return f"{digits[:2]}/{digits[2:4]}/{digits[4:]}"


def _serial_date(cell: str) -> str:
    return str(dt.date(1899, 12, 30) + dt.timedelta(_integer(cell, 25569, 73050)))


def _year(cell: str) -> str:
    year = _integer(cell, 0, 9999)
    if year < 100:
        year += 2000 if year < 69 else 1900  # as POSIX has it
    return f"{year:04d}"


def _month(cell: str) -> int:
    return MONTHS.get(shape_of(cell).lower().rstrip(".")) or _integer(cell, 1, 12)


def _whole_hour(cell: str) -> str:
    return f" {_integer(cell, 0, 24):02d}"


def _minute(cell: str) -> str:
    minutes, part = divmod(_number(cell, 0, 59.99999), 1)
    return f":{minutes:02.0f}" + (_second(f"{part * 60:.3f}") if part else "")


def _second(cell: str) -> str:
    return f":{_number(cell, 0, 61):012.9f}".rstrip("0").rstrip(".")


def _since_midnight(per_day: int, cell: str) -> str:
    # Shares of a day or an hour are rounded where they were written.
    digits = 6 if per_day == 86400 else 3
    minutes, seconds = divmod(round(_number(cell, 0, per_day) * (86400 / per_day), digits), 60)
    return f" {minutes // 60:02.0f}:{minutes % 60:02.0f}{_second(f'{seconds:.{digits}f}')}"


def _packed_clock(width: int, cell: str) -> str:
    digits, _, decimals = cell.partition(".")
    clock = re.fullmatch(r"([01]\d|2[0-4])([0-5]\d)(?:([0-5]\d|60)(\d*))?", digits.zfill(width))
    if not clock or not digits or len(digits) > width or (width != 6 and decimals.strip("0")):
        raise ValueError
    fraction = clock[4] or decimals.rstrip("0")
    return f" {':'.join(filter(None, clock.groups()[:3]))}" + (f".{fraction}" if fraction else "")


def _count_of_parts(width: int, cell: str) -> str:
    return f".{_integer(cell, 0, 10**width - 1):0{width}d}"


def _offset(per_hour: int, cell: str) -> str:
    minutes = _number(cell, -14 * per_hour, 14 * per_hour) * 60 / per_hour
    if minutes % 15:
        raise ValueError
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02.0f}:{abs(minutes) % 60:02.0f}"


OFFSETS = {"offset in hours": 1, "offset in minutes": 60, "offset in seconds": 3600}
ROLES: dict[str, Callable[[str], str]] = {
    "text": _text,
    "date": lambda cell: _text(MIDNIGHT.sub("", cell)),
    "compact date": _compact_date,
    "seconds": _digits,
    "packed date": _packed_date,
    "serial date": _serial_date,
    "year": _year,
    "month": lambda cell: f"-{_month(cell):02d}",
    "month without a year": lambda cell: _MONTH_NAMES[_month(cell) - 1],
    "day": lambda cell: f"-{_integer(cell, 1, 31):02d}",
    "day or month": lambda cell: f"{_integer(cell, 1, 31):02d}/",
    "day of year": lambda cell: f"-d{_integer(cell, 1, 366):03d}",
    "clock": _text,
    "loose clock": _loose_clock,
    "clock in text": _clock_in_text,
    "clock on a dummy date": _without_dummy_date,
    **{role: partial(_packed_clock, width) for width, role in PACKED_CLOCKS.items()},
    "share of day": partial(_since_midnight, 1),
    "hour": partial(_since_midnight, 24),
    "minute of day": partial(_since_midnight, 1440),
    "second of day": partial(_since_midnight, 86400),
    "minute": _minute,
    "second": _second,
    "cs": partial(_count_of_parts, 2),
    "ms": partial(_count_of_parts, 3),
    "us": partial(_count_of_parts, 6),
    "ns": partial(_count_of_parts, 9),
    "fraction": lambda cell: f"{_number(cell, 0, 1 - 1e-9):.9f}"[1:].rstrip("0").rstrip("."),
    "half": _text,
    "zone": _text,
    **{role: partial(_offset, per_hour) for role, per_hour in OFFSETS.items()},
}
