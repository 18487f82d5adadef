"""Completes a date with the columns that give its time of day and its zone."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fgm._logs.detect.candidates import (
    FRACTIONS,
    Candidate,
    Lack,
    Naming,
    has_digits_of_time,
    role_of,
)
from fgm._logs.detect.order import STRONG_BITS, Order
from fgm._logs.detect.rule import Verdict, judge
from fgm._logs.detect.sample import Sample
from fgm._logs.detect.zones import judge_zone, zone_role
from fgm._logs.names import any_part_named, names_events, names_other, part_named, stem_of
from fgm._logs.parse import patterns
from fgm._logs.spec import TimePart

Chain = list[tuple[Candidate, Verdict]]  # the parts after a date, from the coarsest

_NEAREST = 30  # Further away, only columns with a telling name are looked at.
_TRIED = 5  # ways to go on from a date
_ZONE_GROUPS = {"zone", "sign", "region"}
_NAMES_OF: dict[Lack, Sequence[str]] = {
    "clock": ("clock", "hour", "second of day"),
    "minute": ("minute",),
    "second": ("second",),
    "fraction": FRACTIONS,
}
# What is lacking after a whole number in one of these roles.
_AFTER_COUNT: dict[str, Lack] = {
    "hour": "minute",
    "minute": "second",
    "minute of day": "second",
    "second": "fraction",
    "second of day": "fraction",
    "seconds": "fraction",
}


@dataclass(frozen=True)
class Timestamp:
    """The columns of a timestamp, with those that are in doubt."""

    parts: tuple[TimePart, ...]  # to be joined
    doubted: tuple[TimePart, ...] = ()  # without evidence, whether joined or not
    whole: tuple[TimePart, ...] = ()  # the parts if all that is doubted belongs


def complete_listed(sample: Sample, date: list[TimePart], listed: list[int]) -> list[TimePart]:
    """Return a date with the listed columns that can continue it. They need no evidence."""
    parts = list(date)
    while lack := _lack(sample, parts):
        others = [i for i in listed if i not in dict(parts)]
        others.sort(key=lambda i: part_named(sample.name(i)) not in _NAMES_OF[lack])
        roles = ((i, role_of(sample, i, lack, is_named=True)) for i in others)
        part = next((TimePart(i, role) for i, role in roles if role), None)
        if part is None:
            break
        parts.append(part)
    if _may_have_zone(sample, parts):
        if (half := _half_column(sample, listed)) is not None and half not in dict(parts):
            parts.append(TimePart(half, "half"))
        others = [i for i in listed if date and i not in dict(parts)]
        zones = ((i, zone_role(sample, i, is_beside=True, is_listed=True)) for i in others)
        parts += [TimePart(i, role) for i, role in zones if role][:1]
    return parts


class Completer:
    """Tries the `free` columns as parts after a date."""

    def __init__(
        self, sample: Sample, date: list[TimePart], free: list[int], is_only_date: bool = True
    ) -> None:
        self._sample = sample
        self._date = date
        self._is_only_date = is_only_date
        end = max(dict(date), default=0)
        free = sorted(set(free) - set(dict(date)), key=lambda i: (abs(i - end), i < end))
        named = (i for i in free[_NEAREST:] if part_named(sample.name(i)))
        self._free = [*free[:_NEAREST], *named][: 2 * _NEAREST]
        self._half = _half_column(sample, self._free)

    def timestamp(self) -> Timestamp:
        """Return the date with all that belongs to it."""
        chain = self._best_chain(self._date, None)
        whole = [*self._date, *(one.part for one, _ in chain)]
        joined = whole[: len(self._date) + len(_joined(chain))]
        parts = list(joined)
        sure = {one.part for one, verdict in _joined(chain) if verdict == Verdict.JOIN}
        for part, verdict in self._half_and_zone(whole):
            has_clock = _may_have_zone(self._sample, joined)
            whole.append(part)
            if has_clock and verdict != Verdict.LEAVE_AND_WARN:
                parts.append(part)
            if has_clock and verdict == Verdict.JOIN:
                sure.add(part)
        doubted = (part for part in whole[len(self._date) :] if part not in sure)
        return Timestamp(tuple(parts), tuple(doubted), tuple(whole))

    def _best_chain(self, parts: list[TimePart], order: Order | None) -> Chain:
        """Return the best way to go on from some parts, which give the rows that order."""
        lack = _lack(self._sample, parts)
        found = [self._candidate(i, lack, parts, order) for i in self._free] if lack else []
        candidates = sorted(filter(None, found), key=_promise, reverse=True)
        chains: list[Chain] = [[]]
        for one in candidates[: _TRIED if parts == self._date else 2]:
            finer = self._best_chain([*parts, one.part], one.before.refined(one.steps))
            if verdict := judge(one, [candidate for candidate, _ in finer]):
                chains.append([(one, verdict), *finer])
        return max(chains, key=_merit)

    def _candidate(
        self, position: int, lack: Lack, parts: list[TimePart], order: Order | None
    ) -> Candidate | None:
        """Return a column as the next part, unless it plainly cannot give what is lacking."""
        sample = self._sample
        taken = list(dict(parts))
        is_next = not taken or position in (taken[-1] + 1, max(taken) + 1)
        naming = None if position in taken else self._naming(position, lack, taken)
        is_named = naming in ("plain", "hint")
        is_next |= is_named and taken[-2:] == [position + 2, position + 1]  # from right to left
        # Far from the hour, only its name or many ties can make a column the minute.
        if order and not (is_next or is_named) and np.count_nonzero(order.steps == 0) < STRONG_BITS:
            return None
        role = naming and role_of(sample, position, lack, is_named=naming == "plain")
        if not naming or not role:
            return None
        part = TimePart(position, role)
        is_number = sample.kind(position) == "number" and position not in sample.table.durations
        is_called_time = is_number and part_named(sample.name(position)) == "clock"
        is_evident = self._is_evident(part, taken)
        if is_evident:
            naming = "plain"
        elif is_called_time and not has_digits_of_time(sample, part):  # It may count anything.
            naming = "hint" if naming == "plain" else "other"
        found = Candidate(
            sample,
            part,
            order or sample.order(parts),
            naming,
            is_evident=is_evident,
            is_akin=self._is_akin(position, taken),
            is_beside=is_next or (parts == self._date and self._is_near_date(part)),
            after_number=_number_before(sample, parts) if is_next or is_named else None,
            half=self._half if lack == "clock" else None,
        )
        if naming == "plain" or found.is_clock:
            return found
        is_reading = role in ("hour", "minute") and not sample.holds(position, 0, 60, 0.9)
        if is_reading and found.ordered_ties < STRONG_BITS:
            return None
        is_late_hour = role == "hour" and sample.sorted(position)[0] > 1
        is_counter = not (found.after_number or is_late_hour) and sample.counts_rows(position)
        return None if naming != "hint" and (is_counter or found.breaks_order) else found

    def _is_near_date(self, part: TimePart) -> bool:
        """Whether a column stands just before the date, or is a clock with only words between."""
        sample = self._sample
        position, role = part
        after = range(max(dict(self._date)) + 1, len(sample.table.sample))
        if position in after:
            between = range(after.start, position)
            return role == "clock" and all(sample.kind(i) == "text" for i in between)
        # Before a date stands the end of a clock, not its hour. A clock after it comes first.
        is_hour = role == "hour" and any_part_named(sample.name(position)) != "hour"
        has_rival = any(sample.kind(i) == "clock" for i in after[:1])
        return position == min(dict(self._date)) - 1 and not is_hour and not has_rival

    def _naming(self, position: int, lack: Lack, taken: list[int]) -> Naming | None:
        """Return how clearly a column is named as what is lacking; None if as something else."""
        name = self._sample.name(position)
        if not name:
            is_fraction = lack == "fraction" and self._is_after_decimal_comma(position, taken)
            return "plain" if is_fraction and self._sample.padded_width(position) else "blank"
        is_akin = self._is_akin(position, taken)
        if part_named(name) in _NAMES_OF[lack] and not names_other(name):
            return "plain" if is_akin else "other" if lack == "fraction" else "hint"
        if any_part_named(name) in _NAMES_OF[lack]:
            # These say how long something took, more often than not.
            is_length = re.search(r"(?i)\b(hours|minutes|seconds)\b", name)
            is_apart = position - 1 not in taken and position + 1 not in taken
            is_letter = len(name) == 1 if lack == "clock" else len(set(name)) == 1 and is_apart
            return "hint" if is_akin and not (is_length or is_letter) else "other"
        if lack == "clock" and self._sample.kind(position) != "number" and names_events(name):
            return None if names_other(name) else "hint"
        is_other_part = part_named(name) not in (None, "clock") and not stem_of(name)
        is_of_day = lack == "clock" and part_named(name) in ("minute", "second")
        return None if names_other(name) or (is_other_part and not is_of_day) else "other"

    def _is_akin(self, position: int, taken: list[int]) -> bool:
        """Whether a name goes with those of the timestamp, as start_hour does with start_date."""
        stem = stem_of(self._sample.name(position))
        if not stem and (self._is_only_date or position - 1 in taken):
            return True
        return stem in (stem_of(self._sample.name(i)) for i in taken)

    def _is_after_decimal_comma(self, position: int, taken: list[int]) -> bool:
        """Whether a column is the 250 of 10:00:00,250, which a comma between columns cuts off."""
        sample = self._sample
        return (
            position - 1 in taken
            and sample.table.separator == ","
            and ":" in sample.cells(position - 1)[0]
            and sample.matches(position, r"\d{3}")
        )

    def _is_evident(self, part: TimePart, taken: list[int]) -> bool:
        """Whether a column can be nothing but a part, whatever its name."""
        sample = self._sample
        position, role = part
        if sample.cells(position)[0] != sample.table.sample[position][0]:
            return position - 1 in taken  # It ends in a zone, as "59 +0200" does.
        if role in FRACTIONS and sample.table.names and not sample.name(position):
            return self._is_after_decimal_comma(position, taken)  # The header lacks it.
        return role == "clock on a dummy date" and bool(taken)

    def _half_and_zone(self, parts: list[TimePart]) -> list[tuple[TimePart, Verdict]]:
        """Return the columns for AM or PM and for the zone, if some parts have such."""
        sample = self._sample
        found: list[tuple[TimePart, Verdict]] = []
        if self._half is not None and _may_have_zone(sample, parts):
            is_clear = re.search(
                r"[ T](?:1[3-9]|2\d):\d\d|\d ?(?i:[ap]\.? ?m\b)", "\n".join(sample.joined(parts))
            )
            if not is_clear and (self._half == parts[-1].position + 1 or self._is_only_date):
                parts = [*parts, TimePart(self._half, "half")]
                found.append((parts[-1], Verdict.JOIN))
        names = " ".join(sample.name(part.position) for part in parts)
        if not self._date or re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z])", names):
            return found
        zones = []
        for i in (i for i in self._free if i not in dict(parts)):
            role = zone_role(sample, i, is_beside=i == parts[-1].position + 1)
            if not role or not _may_have_zone(sample, parts):
                continue
            if verdict := judge_zone(sample, parts, TimePart(i, role)):
                zones.append((TimePart(i, role), verdict))
        return found + sorted(zones, key=lambda judged: judged[1].value)[:1]


def _lack(sample: Sample, parts: list[TimePart]) -> Lack | None:
    """Return the next thing that a timestamp could have."""
    if not parts:
        return "clock"
    position, role = parts[-1]
    if role in FRACTIONS or role == "share of day":
        return None
    if role in _AFTER_COUNT:
        return _AFTER_COUNT[role] if sample.holds(position, 0, np.inf, 0.9) else None
    if role == "compact date" and len(sample.joined(parts, 1)[0]) == len("2024-01-31 09"):
        return "minute"
    has = sample.groups(parts)
    if not has or has & {"half", "fraction", *_ZONE_GROUPS}:
        return None
    return "fraction" if "second" in has else "second" if "hour" in has else "clock"


def _may_have_zone(sample: Sample, parts: list[TimePart]) -> bool:
    has = sample.groups(parts) if parts else set()
    return "hour" in has and not has & _ZONE_GROUPS


def _half_column(sample: Sample, columns: list[int]) -> int | None:
    words = (i for i in columns if sample.kind(i) == "text")
    return next((i for i in words if sample.matches(i, patterns.HALVES)), None)


def _number_before(sample: Sample, parts: list[TimePart]) -> Literal["named", "unnamed"] | None:
    """Return how the last of some parts is named, if it is a bare number such as the day."""
    if not parts or parts[-1].role not in (*_AFTER_COUNT, "year", "day", "day of year"):
        return None
    unit = any_part_named(sample.name(parts[-1].position))
    if parts[-1].role == "seconds" and unit != "second":
        return None  # Unix times need no other part, unless they are called ts_sec.
    return "named" if unit else "unnamed"


def _joined(chain: Chain) -> Chain:
    """No finer part can follow one that is left out."""
    verdicts = [verdict for _, verdict in chain] + [Verdict.LEAVE_AND_WARN]
    return chain[: verdicts.index(Verdict.LEAVE_AND_WARN)]


def _promise(one: Candidate) -> tuple[bool, bool, int]:
    """Say from the cheap evidence alone which columns to try first."""
    return one.naming == "plain", one.is_beside or one.is_clock, one.ordered_ties


def _weight(one: Candidate) -> int:
    """Count the signs that speak for a column. A name or a spelling counts as several."""
    signs = one.is_beside + one.is_padded + 2 * (one.is_named + one.is_spelled)
    if one.runs_like_time:
        signs += 1 + one.ordered_ties + 4 * one.is_clock
    return signs


def _merit(chain: Chain) -> tuple[int, ...]:
    """Rank the ways to complete a timestamp: by plain names, by order, then by other signs."""
    joined = _joined(chain)
    return (
        sum(one.naming == "plain" for one, _ in joined),
        sum(one.ordered_ties for one, verdict in joined if verdict == Verdict.JOIN),
        any(one.is_clock and one.is_beside and one.is_named for one, _ in joined),
        sum(_weight(one) + 1 for one, _ in chain),
    )
