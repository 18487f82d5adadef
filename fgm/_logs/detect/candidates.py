"""How a column could continue a timestamp, and what speaks for and against it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fgm._logs.detect.log_lines import could_be_fractions
from fgm._logs.detect.order import (
    TELLING_BITS,
    Order,
    packed_clock_evidence,
    seconds_in,
)
from fgm._logs.detect.sample import Sample
from fgm._logs.names import part_named, short_part_named
from fgm._logs.parse import patterns
from fgm._logs.parse.roles import PACKED_CLOCKS
from fgm._logs.spec import TimePart
from fgm._support.types import Floats

Lack = Literal["clock", "minute", "second", "fraction"]  # the next thing that a timestamp needs
# As in "hour"; "HR" or "peak hour"; "hours" or "H"; anything else.
Naming = Literal["plain", "short", "vague", "none"]
# What a column follows: a date or a clock in one piece, or a bare number such as the day.
Follows = Literal["text", "number", "named number"]
# How values lie in their day or minute. A count starts afresh at each time, or never does.
Spread = Literal["whole", "daytime", "narrow", "count"]

DAY = 86400
# The value at which a role starts again.
CYCLES = {
    **{"share of day": 1, "hour": 24, "minute of day": 1440, "second of day": DAY},
    **{"minute": 60, "second": 60, "fraction": 1, "cs": 100, "ms": 10**3, "us": 10**6, "ns": 10**9},
}
_RARELY = 0.0005  # the share of real clocks that may be judged too narrow
FRACTIONS = ("cs", "ms", "us", "ns", "fraction")


@dataclass(frozen=True, eq=False)
class Candidate:
    """A column as the next part of a timestamp, with the evidence."""

    part: TimePart
    naming: Naming
    has_name: bool
    is_evident: bool  # such as 09:15 under "time"
    may_be_length: bool  # of time, such as 0:04:32 without a name
    is_beside: bool  # the timestamp so far
    follows: Follows
    is_spelled_so: bool  # as little else is: 09:15, or 091500
    ordered_ties: int  # the steps between tied rows that it puts in order
    breaks_order: bool
    starts_again: bool
    is_atypical: bool  # constant, or hours or minutes with decimals
    spread: Spread
    before: Order  # of the time so far
    after: Order  # once it is joined


def role_of(sample: Sample, position: int, lack: Lack, is_named: bool) -> str | None:
    """Return the role in which a column would give what is lacking, if there is one.

    A column that `is_named` for it may have some damaged cells.
    """
    if lack == "clock" and sample.kind(position) != "number":
        if sample.kind(position) == "clock":
            return "clock" if sample.matches(position, patterns.TIMES_OF_DAY) else None
        roles = ("clock on a dummy date", "loose clock")
        return next((role for role in roles if sample.fits(position, role)), None)
    numbers = sample.numbers(position) if sample.kind(position) == "number" else np.empty(0)
    numbers = numbers[~np.isnan(numbers)]
    if not numbers.size or np.mean(numbers < 0) > is_named / 2:
        return None
    top = np.quantile(numbers, 0.8, method="higher") if is_named else numbers.max()
    if lack == "clock":
        return _counted_clock(sample, position, top)
    if lack == "fraction":
        return _fraction(sample, position, top)
    return lack if top < 60 + (lack == "second") else None


def _counted_clock(sample: Sample, position: int, top: float) -> str | None:
    name = sample.name(position)
    unit = part_named(name) or short_part_named(name)
    numbers = sample.numbers(position)
    if position in sample.table.durations or unit == "second":
        return "second of day" if top <= DAY else None
    if unit == "minute":
        return "minute of day" if top <= 1440 else None
    if unit != "hour" and sample.matches(position, r"([01]?\d|2[0-3])\.[0-5]\d") and top > 1:
        return "loose clock"
    are_whole = sample.holds(position, 0, np.inf)
    if unit != "hour" or sample.padded_width(position) > 2:
        top = np.nanmax(numbers)
    least = max(sample.padded_width(position), 6 * ("ss" in name.lower() or not are_whole))
    if top > 24 or sample.padded_width(position) > 2:
        for width, role in PACKED_CLOCKS.items():
            # With a fraction, nearly any number would pass for the first seconds after midnight.
            has_hours = width <= max(6, least) or top >= 10 ** (width - 2)
            if width >= least and has_hours and packed_clock_evidence(numbers, width) >= 0:
                return role
    if top <= 1 and not are_whole and unit != "hour":
        return "share of day"
    roles = ("hour", "minute of day", "second of day")
    return next((role for role in roles if top <= CYCLES[role]), None)


def _fraction(sample: Sample, position: int, top: float) -> str | None:
    name = sample.name(position)
    if not sample.holds(position, 0, np.inf, 0.9):
        return "fraction" if top < 1 else None
    if (unit := part_named(name) or short_part_named(name)) in ("ms", "us", "ns"):
        return unit if top < CYCLES[unit] else None
    top = max(np.nanmax(sample.numbers(position)), 10 ** sample.padded_width(position) - 1)
    return next((role for role in FRACTIONS[:4] if top < CYCLES[role]), None)


def shares_of(sample: Sample, part: TimePart, half: int | None = None) -> Floats:
    """Return a part as shares of its day, hour or so. Column `half` says AM or PM."""
    if part.role in CYCLES:
        shares = sample.numbers(part.position) / CYCLES[part.role]
    else:
        shares = seconds_in(sample.joined([part])) / DAY
    if half is None or (shares >= 13 / 24).any():
        return shares
    return shares % 0.5 + [0.5 * cell.lower().startswith("p") for cell in sample.cells(half)]


def is_spelled_as_time(sample: Sample, part: TimePart) -> bool:
    """Whether a column is written as little else is."""
    position, role = part
    if role in PACKED_CLOCKS.values():
        bits = packed_clock_evidence(sample.numbers(position), len(role))
        if part_named(sample.name(position)) == "clock" and len(set(sample.cells(position))) > 9:
            return True
        is_full = role != "hhmm" and sample.matches(position, rf"\d{{{len(role)}}}([.,]\d+)?")
        return bits >= TELLING_BITS or is_full or sample.padded_width(position) == len(role)
    if role in ("ms", "us", "ns"):
        is_even = sample.matches(position, rf"\d{{{len(str(CYCLES[role])) - 1}}}")
        may_tell = sample.padded_width(position) or not sample.table.names
        return bool(is_even and may_tell) and could_be_fractions(sample.cells(position))
    return sample.kind(position) != "number" or position in sample.table.durations


def spread_of(shares: Floats, order: Order, role: str) -> Spread:
    """Judge values from 0 to 1 by whether the hand of a clock would have given them."""
    distinct = np.unique(shares[~np.isnan(shares)])
    if not distinct.size:
        return "narrow"
    gaps = np.diff(distinct, append=distinct[0] + 1)
    if len(distinct) > 1 and np.allclose(gaps, gaps[0]) and order.starts_again(shares):
        return "whole"  # as every hour, or every quarter of one
    if order.changes > 3 and len(distinct) > 4 and not order.starts_again(shares):
        return "count"
    # Each change of the time so far is a new chance to come near the ends of the range.
    chances = max(order.changes, len(distinct) / 2) if role in FRACTIONS else order.changes
    reach = _RARELY ** (1 / chances) if order.changes else 0
    reach = min(reach, 0.96 if role in FRACTIONS else 0.9 if role == "hour" else 0.8)
    is_of_day = role not in (*FRACTIONS, "minute", "second")
    is_whole = distinct[-1] >= reach and (distinct[0] <= 1 - reach or is_of_day)
    if role in FRACTIONS:  # Ids come again and again.
        possible = np.inf if role == "fraction" else CYCLES[role]
        is_whole = is_whole and len(distinct) >= min(0.6 * len(shares), 0.3 * possible)
    repeats = order.repeats(shares)
    if is_whole and not repeats:
        return "whole"
    if is_of_day and distinct[0] >= 5 / 24 and distinct[-1] >= min(reach, 15 / 24):
        return "daytime"
    return "count" if repeats and not (is_whole and order.changes < 4) else "narrow"
