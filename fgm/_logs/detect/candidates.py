"""How a column could continue a timestamp, and what speaks for and against it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from fgm._logs.detect.order import TELLING_BITS, Order, packed_clock_evidence, seconds_in
from fgm._logs.detect.sample import Sample
from fgm._logs.names import any_part_named, part_named
from fgm._logs.parse import patterns
from fgm._logs.parse.roles import PACKED_CLOCKS
from fgm._logs.spec import TimePart

Lack = Literal["clock", "minute", "second", "fraction"]  # the next thing that a timestamp needs
# As in "hour"; in "HR" or "peak hour"; in a table without a header; in any other name.
Naming = Literal["plain", "hint", "blank", "other"]
# How values lie in their day, hour or second. They reach both ends; they may be a clock's all the
# same; they are too close together for that; or they are a list or a sum, such as of shops.
Spread = Literal["whole", "likely", "narrow", "count"]

DAY = 86400
# The value at which a role starts again.
CYCLES = {
    **{"share of day": 1, "hour": 24, "minute of day": 1440, "second of day": DAY},
    **{"minute": 60, "second": 60, "fraction": 1, "cs": 100, "ms": 10**3, "us": 10**6, "ns": 10**9},
}
FRACTIONS = ("cs", "ms", "us", "ns", "fraction")

# The share of real clocks that may be judged too narrow. Numbers are then left out in silence,
# but the likes of 5:31 only earn a warning.
_RARELY = 0.0005
_SELDOM = 0.05
_END = 1 / 23  # Values within this share of an end of their range have reached it.
_SMALL_HOURS, _MORNING, _AFTERNOON = 3 / 24, 5 / 24, 15 / 24


@dataclass(eq=False)
class Candidate:
    """A column as the next part of a timestamp. The costly evidence is gathered when asked for."""

    sample: Sample
    part: TimePart
    before: Order  # of the time so far
    naming: Naming = "other"
    is_evident: bool = False  # It can be nothing else.
    is_akin: bool = True  # Its name goes with those of the timestamp.
    is_beside: bool = True  # the timestamp so far
    # How the part before it is named, if that is a bare number such as the day.
    after_number: Literal["named", "unnamed"] | None = None
    half: int | None = None  # the column that says AM or PM

    def __post_init__(self) -> None:
        sample = self.sample
        position, role = self.part
        self.is_named = self.naming in ("plain", "hint")
        is_written = sample.kind(position) != "number" and role != "clock in text"
        self.is_clock = is_written or position in sample.table.durations  # such as 09:15
        # The values, as shares of their day, hour, minute or second.
        if role in CYCLES:
            self.shares = sample.numbers(position) / CYCLES[role]
        else:
            self.shares = seconds_in(sample.joined([self.part])) / DAY
        if self.half is not None and not (self.shares >= 13 / 24).any():
            is_late = [cell.lower().startswith("p") for cell in sample.cells(self.half)]
            self.shares = self.shares % 0.5 + 0.5 * np.array(is_late)
        self.steps = self.shares[1:] - self.shares[:-1]
        # The days may be newest first, and yet the hours of each day oldest first.
        self.ordered_ties, self.breaks_order = self.before.evidence_of(
            self.steps, either_way=self.naming == "plain"
        )

    @property
    def is_padded(self) -> bool:
        """Whether it is filled up with zeros, as in 05."""
        return self.sample.padded_width(self.part.position) > 0

    @property
    def starts_again(self) -> bool:
        return self.before.starts_again(self.steps)

    @property
    def runs_like_time(self) -> bool:
        return self.spread in ("whole", "likely")

    @cached_property
    def is_spelled(self) -> bool:
        """Whether it is written as little else is: 09:15, 091500, or the 025 of milliseconds."""
        return self.is_clock or has_digits_of_time(self.sample, self.part)

    @cached_property
    def spread(self) -> Spread:
        """Whether the hand of a clock would have given its values."""
        order = self.before
        role = self.part.role
        distinct = sorted(set(self.shares[self.shares <= 1].tolist()))
        if np.count_nonzero(self.shares > 1) > len(self.shares) / 10:
            return "count"  # such as 33:43 played
        if not distinct:
            return "narrow"
        low = distinct[0]
        high = distinct[-1]
        # Each change of the time so far is a new chance to come near the ends of the range.
        chances = max(order.changes, len(distinct) / 2) if role in FRACTIONS else order.changes
        reach = (_SELDOM if self.is_clock else _RARELY) ** (1 / chances) if order.changes else 0
        if self.is_clock:  # Lengths of time stay small, and the sun rises within a few hours.
            is_length = self.sample.matches(self.part.position, r"\d:\d\d(:\d\d)?")
            is_length = is_length or (self.naming == "hint" and high < _SMALL_HOURS)
            is_narrow = is_length or high < reach / 2 or high - low < reach / 4
            return "narrow" if is_narrow else "likely"
        if low == 0 and np.ptp(np.diff([*distinct, 1])) < 1e-9 and self.starts_again:
            return "whole"  # as every hour, or every quarter of one
        if order.changes > 3 and len(distinct) > 4 and not self.starts_again:
            return "count"
        if role in FRACTIONS:  # Ids come again and again.
            possible = np.inf if role == "fraction" else CYCLES[role]
            if len(distinct) < min(0.6 * len(self.shares), 0.3 * possible):
                return "narrow"
        reach = min(reach, 0.9)
        is_of_day = role not in (*FRACTIONS, "minute", "second")
        if is_of_day and low >= _MORNING and high >= min(reach, _AFTERNOON):
            return "likely" if high - low >= reach / 8 else "narrow"
        if (order.changes > 3 or high < reach) and order.repeats(self.shares):
            return "count"
        if low < _END / 2 and 1 - _END < high < 1:
            return "whole"
        return "likely" if high >= reach and (is_of_day or low <= 1 - reach) else "narrow"


def has_digits_of_time(sample: Sample, part: TimePart) -> bool:
    """Whether numbers have the digits of a packed clock, or of a fraction."""
    position, role = part
    if role in PACKED_CLOCKS.values():
        is_named = part_named(sample.name(position)) == "clock"
        return (
            sample.padded_width(position) == len(role)
            or (is_named and len(set(sample.cells(position))) > 9)
            or (role != "hhmm" and sample.matches(position, rf"\d{{{len(role)}}}([.,]\d+)?"))
            or packed_clock_evidence(sample.numbers(position), len(role)) >= TELLING_BITS
        )
    if role not in ("ms", "us", "ns") or (sample.table.names and not sample.padded_width(position)):
        return False
    digits = len(str(CYCLES[role])) - 1
    is_even = sample.matches(position, rf"\d{{{digits}}}")
    return is_even and could_be_fractions(sample.cells(position))


def role_of(sample: Sample, position: int, lack: Lack, is_named: bool) -> str | None:
    """Return the role in which a column would give what is lacking, if there is one.

    A column that `is_named` for it may have some damaged cells.
    """
    if sample.kind(position) != "number":
        return _written_clock(sample, position) if lack == "clock" else None
    numbers = sample.sorted(position)
    if not numbers or numbers[len(numbers) // 2 if is_named else 0] < 0:
        return None
    top = numbers[len(numbers) * 4 // 5 if is_named else -1]
    if lack == "clock":
        return _counted_clock(sample, position, top)
    if lack == "fraction":
        return _fraction(sample, position, top)
    return lack if top < 60 + (lack == "second") else None


def _written_clock(sample: Sample, position: int) -> str | None:
    if sample.kind(position) == "clock":
        return "clock" if sample.matches(position, patterns.TIMES_OF_DAY) else None
    shares = {"clock on a dummy date": 0.5, "loose clock": 0.5, "clock in text": 1.0}
    return next((role for role in shares if sample.fits(position, role, shares[role])), None)


def _counted_clock(sample: Sample, position: int, top: float) -> str | None:
    name = sample.name(position)
    unit = any_part_named(name)
    if position in sample.table.durations or unit in ("second", "second of day"):
        return "second of day" if top <= DAY else None
    if unit == "minute":
        return "minute of day" if top <= 1440 else None
    padded = sample.padded_width(position)
    if unit == "hour" and top <= 24 and padded <= 2:
        return "hour"
    numbers = sample.numbers(position)
    top = sample.sorted(position)[-1]
    are_whole = sample.holds(position, 0, np.inf)
    if 1 < top < 24 and sample.matches(position, r"([01]?\d|2[0-3])\.[0-5]\d"):
        return "loose clock"
    if top > 24 or padded > 2:
        least = max(padded, 6 if "ss" in name.lower() or not are_whole else 0)
        for width, role in PACKED_CLOCKS.items():
            # With a fraction, nearly any number would pass for the first seconds after midnight.
            has_hours = width <= max(6, least) or top >= 10 ** (width - 2)
            if width >= least and has_hours and packed_clock_evidence(numbers, width) >= 0:
                return role
    if top <= 1 and not are_whole:
        return "share of day"
    roles = ("hour", "minute of day", "second of day")
    return next((role for role in roles if top <= CYCLES[role]), None)


def _fraction(sample: Sample, position: int, top: float) -> str | None:
    if not sample.holds(position, 0, np.inf, 0.9):
        return "fraction" if top < 1 else None
    if (unit := any_part_named(sample.name(position))) in ("ms", "us", "ns"):
        return unit if top < CYCLES[unit] else None
    top = max(sample.sorted(position)[-1], 10 ** sample.padded_width(position) - 1)
    return next((role for role in FRACTIONS[:4] if top < CYCLES[role]), None)


def could_be_fractions(numbers: list[str]) -> bool:
    """Whether numbers of three, six or nine digits could be the fractions of seconds."""
    if any(number.startswith("0") for number in numbers):
        return True
    # Among many fractions, some would start with 0.
    statuses = "200 201 204 206 301 302 304 307 400 401 403 404 429 500 502 503 504"
    are_statuses = all(number in statuses for number in numbers)
    return len(numbers) < 50 and 2 * len(set(numbers)) > len(numbers) and not are_statuses
