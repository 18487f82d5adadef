"""Completes a date with the columns that give its time of day and its zone."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fgm._logs.detect.candidates import (
    FRACTIONS,
    Candidate,
    Follows,
    Lack,
    Naming,
    is_spelled_as_time,
    role_of,
    shares_of,
    spread_of,
)
from fgm._logs.detect.order import Order, seconds_in
from fgm._logs.detect.rule import Verdict, judge
from fgm._logs.detect.sample import Sample
from fgm._logs.detect.zones import judge_zone, zone_role
from fgm._logs.names import names_events, names_other, part_named, short_part_named, stem_of
from fgm._logs.parse import patterns
from fgm._logs.parse.shapes import first_match, shape_of
from fgm._logs.spec import TimePart

_NEAREST = 30  # Further away, only columns with a telling name are looked at.
_TRIED = 5  # ways to go on from each part
_SEVERAL_DAYS = 3  # changes of the date
_ZONE_GROUPS = {"zone", "sign", "region"}
_NAMES_OF: dict[Lack, Sequence[str]] = {
    "clock": ("clock", "hour"),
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


class Completer:
    """Tries the `free` columns as parts after a date. If they are listed, they are parts."""

    def __init__(
        self,
        sample: Sample,
        date: list[TimePart],
        free: list[int],
        *,
        is_only_date: bool = True,
        is_listed: bool = False,
    ) -> None:
        self._sample = sample
        self._date = date
        self._is_only_date = is_only_date
        self._is_listed = is_listed
        self._free = [i for i in free if i not in dict(date)]
        if not is_listed:
            self._free.sort(key=lambda i: abs(i - max(dict(date), default=0) - 0.4))
            named = (i for i in self._free[_NEAREST:] if part_named(sample.name(i)))
            self._free = [*self._free[:_NEAREST], *named][: 2 * _NEAREST]
        words = (i for i in self._free if sample.kind(i) == "text")
        self._half = next((i for i in words if sample.matches(i, patterns.HALVES)), None)

    def timestamp(self) -> Timestamp:
        """Return the date with all that belongs to it."""
        chain = self._best_chain(self._date, [], self._first_order())
        verdicts = {one.part: self._verdict(chain[i:]) for i, one in enumerate(chain)}
        verdicts.update(self._half_and_zone([*self._date, *verdicts]))
        parts = list(self._date)
        doubted = []
        is_cut = False  # No finer part can follow one that is left out.
        for part, verdict in verdicts.items():
            is_cut = is_cut or verdict == Verdict.LEAVE_AND_WARN
            if not is_cut:
                parts.append(part)
            if is_cut or verdict != Verdict.JOIN:
                doubted.append(part)
        return Timestamp(tuple(parts), tuple(doubted), (*self._date, *verdicts))

    def _first_order(self) -> Order:
        if not self._date:
            return Order(np.zeros(len(self._sample.table.sample[0]) - 1))
        if self._date[0].role in ("seconds", "compact date"):
            return Order(np.diff(self._sample.numbers(self._date[0].position)))
        return Order(np.diff(seconds_in(self._sample.joined(self._date))))

    def _verdict(self, chain: list[Candidate]) -> Verdict | None:
        return Verdict.JOIN if self._is_listed else judge(chain[0], chain[1:])

    def _best_chain(
        self, parts: list[TimePart], chain: list[Candidate], order: Order
    ) -> list[Candidate]:
        """Return the way to go on that has the plainest names, or puts the most rows in order."""
        lack = self._lack(parts)
        found = [self._candidate(i, lack, parts, order) for i in self._free] if lack else []
        candidates = list(filter(None, found))
        if self._is_listed:
            candidates = sorted(candidates, key=lambda one: one.naming != "plain")[:1]
        candidates.sort(
            key=lambda one: (one.naming == "none", not one.is_beside, -one.ordered_ties)
        )
        best = chain
        for one in candidates[: 2 if chain else _TRIED]:
            longer = self._best_chain([*parts, one.part], [*chain, one], one.after)
            if self._verdict(longer[len(chain) :]) and _merit(longer) > _merit(best):
                best = longer
        return best

    def _lack(self, parts: list[TimePart]) -> Lack | None:
        """Return the next thing that a timestamp could have."""
        if not parts:
            return "clock"
        position, role = parts[-1]
        if role in FRACTIONS or role == "share of day":
            return None
        if role in _AFTER_COUNT:
            return _AFTER_COUNT[role] if self._sample.holds(position, 0, np.inf, 0.9) else None
        texts = self._sample.joined(parts, 20)
        if role == "compact date" and len(texts[0]) == len("2024-01-31 09"):
            return "minute"
        has = _groups_in(texts)
        if not has or has & {"half", "fraction", *_ZONE_GROUPS}:
            return None
        return "fraction" if "second" in has else "second" if "hour" in has else "clock"

    def _candidate(
        self, position: int, lack: Lack, parts: list[TimePart], order: Order
    ) -> Candidate | None:
        """Gather the evidence on a column, unless it plainly cannot give what is lacking."""
        sample = self._sample
        taken = list(dict(parts))
        naming = None if position in taken else self._naming(position, lack, taken)
        role = naming and role_of(sample, position, lack, naming == "plain" or self._is_listed)
        if not naming or not role:
            return None
        part = TimePart(position, role)
        values = shares_of(sample, part, self._half if lack == "clock" else None)
        # The days may be newest first, and yet the hours of each day oldest first.
        ordered_ties, breaks_order = order.evidence_of(values, either_way=naming == "plain")
        is_spelled_so = is_spelled_as_time(sample, part)
        if naming == "plain" and part_named(sample.name(position)) == "clock" and not is_spelled_so:
            naming = "short"  # Numbers called "time" may count anything.
        if naming == "none" and sample.counts_rows(position) and not self._is_listed:
            is_in_a_row = self._kind_of_last(parts) == "number" and position == taken[-1] + 1
            if not is_in_a_row:
                return None
        edges = [taken[-1] + 1, max(taken) + 1, min(taken) - 1] if taken else [position]
        if role == "hour" and naming == "none":
            del edges[2:]  # Just before a date stands the end of a clock, not its start.
        found = Candidate(
            part,
            naming,
            has_name=bool(sample.name(position)),
            is_evident=self._is_evident(part, taken),
            may_be_length=self._may_be_length(part, order),
            is_beside=position in (edges if parts == self._date else edges[:1]),
            follows="text"
            if naming == "short" and not self._is_akin(position, taken)
            else self._kind_of_last(parts),
            is_spelled_so=is_spelled_so,
            ordered_ties=ordered_ties,
            breaks_order=breaks_order,
            starts_again=order.starts_again(values),
            is_atypical=not Order(np.diff(values)).changes
            or (role in ("hour", "minute") and not sample.holds(position, 0, 60, 0.9)),
            spread=spread_of(values, order, role),
            before=order,
            after=order.refined(values),
        )
        is_refuted = breaks_order or (found.spread in ("narrow", "count") and not ordered_ties)
        return (
            None
            if is_refuted
            and naming == "none"
            and not (self._is_listed or found.is_evident or is_spelled_so)
            else found
        )

    def _naming(self, position: int, lack: Lack, taken: list[int]) -> Naming | None:
        """Return how clearly a column is named as what is lacking; None if as something else."""
        name = self._sample.name(position)
        if self._is_listed:
            return "plain" if part_named(name) in _NAMES_OF[lack] else "none"
        is_akin = self._is_akin(position, taken)
        if lack == "fraction" and self._is_after_decimal_comma(position, taken):
            return "plain" if self._sample.padded_width(position) else "none"
        if part_named(name) in _NAMES_OF[lack] and not names_other(name):
            return "plain" if is_akin else "none" if lack == "fraction" else "short"
        unit = short_part_named(name) or part_named(name)
        if is_akin and (
            unit in _NAMES_OF[lack] or (lack == "clock" and unit in ("minute", "second"))
        ):
            # These say how long something took, more often than not.
            is_length = unit not in _NAMES_OF[lack] or re.search(
                r"(?i)\b(hours|minutes|seconds)\b", name
            )
            is_letter = len(name) == 1 and lack == "clock"
            return "vague" if is_length or is_letter else "short"
        if lack == "fraction" and unit in FRACTIONS:
            return "vague"  # such as response_ms
        is_other_part = part_named(name) not in (None, "clock") and not stem_of(name)
        return None if names_other(name) or is_other_part else "none"

    def _is_akin(self, position: int, taken: list[int]) -> bool:
        """Whether a name goes with those of the timestamp, as start_hour does with start_date."""
        stem = stem_of(self._sample.name(position))
        if not stem and (self._is_only_date or position - 1 in taken):
            return True
        return stem in (stem_of(self._sample.name(i)) for i in taken)

    def _is_after_decimal_comma(self, position: int, taken: list[int]) -> bool:
        """Whether a column is the 250 of 10:00:00,250, which a comma between columns cuts off."""
        sample = self._sample
        is_next = (
            position - 1 in taken and sample.table.separator == "," and not sample.name(position)
        )
        return (
            is_next and ":" in sample.cells(position - 1)[0] and sample.matches(position, r"\d{3}")
        )

    def _is_evident(self, part: TimePart, taken: list[int]) -> bool:
        """Whether it is spelled as a time of day, and has a name like "time" or none at all."""
        sample = self._sample
        name = sample.name(part.position)
        if taken and sample.cells(part.position)[0] != sample.table.sample[part.position][0]:
            return part.position - 1 in taken  # It ends in a zone, as "59 +0200" does.
        if part.role in FRACTIONS:  # The header has no name for it.
            return bool(sample.table.names) and self._is_after_decimal_comma(part.position, taken)
        if not taken or not (
            sample.kind(part.position) != "number" or part.position in sample.table.durations
        ):
            return False
        is_named = not name or names_events(name) or part_named(name) in ("clock", "hour")
        is_near = part.position - 1 in taken or stem_of(name) == stem_of(sample.name(taken[0]))
        return part.role == "clock on a dummy date" or (
            is_named and (is_near or self._is_only_date)
        )

    def _may_be_length(self, part: TimePart, order: Order) -> bool:
        """Whether a column without a name stays below an hour day after day, as 0:04:32 does."""
        if self._sample.name(part.position) or order.changes < _SEVERAL_DAYS:
            return False
        return all(cell.startswith("0:") for cell in self._sample.cells(part.position))

    def _kind_of_last(self, parts: list[TimePart]) -> Follows:
        """Return whether the last part is a bare number, such as a day or an hour."""
        position, role = parts[-1] if parts else (0, "text")
        name = self._sample.name(position)
        if role == "seconds" and "second" not in (part_named(name), short_part_named(name)):
            return "text"
        if role not in (*_AFTER_COUNT, "year", "day", "day of year"):
            return "text"
        return "named number" if part_named(name) or short_part_named(name) else "number"

    def _half_and_zone(self, parts: list[TimePart]) -> Iterator[tuple[TimePart, Verdict]]:
        sample = self._sample
        has = _groups_in(sample.joined(parts, 20)) if parts else set()
        if "hour" not in has or has & _ZONE_GROUPS:
            return
        if self._half is not None and "half" not in has:
            is_late = re.search(r"[ T](?:1[3-9]|2\d):\d\d", "\n".join(sample.joined(parts)))
            is_near = self._half == parts[-1].position + 1 or self._is_only_date
            if is_near and not is_late:
                parts = [*parts, TimePart(self._half, "half")]
                yield parts[-1], Verdict.JOIN
        names = " ".join(sample.name(part.position) for part in parts)
        is_utc = re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z])", names) and not self._is_listed
        zones = []
        for i in () if is_utc or not self._date else self._free:
            is_beside = i == parts[-1].position + 1
            if i not in dict(parts) and (role := zone_role(sample, i, is_beside, self._is_listed)):
                zone = TimePart(i, role)
                if verdict := Verdict.JOIN if self._is_listed else judge_zone(sample, parts, zone):
                    zones.append((zone, verdict))
        yield from sorted(zones, key=lambda judged: judged[1])[:1]


def _merit(chain: Sequence[Candidate]) -> tuple[int, ...]:
    """Return what ranks the ways to complete a timestamp."""
    return (
        sum(one.is_evident or (one.naming == "plain" and not one.breaks_order) for one in chain),
        sum(one.naming == "short" and one.is_beside and one.follows != "text" for one in chain),
        sum(one.ordered_ties for one in chain),
        sum(one.naming != "none" or one.is_spelled_so for one in chain),
        len(chain),
        sum(one.is_beside for one in chain),
    )


def _groups_in(texts: list[str]) -> set[str]:
    """Return the parts that timestamps have, by the names of the patterns' groups."""
    spellings = patterns.DATES + patterns.TIMES_OF_DAY
    matches = filter(None, (first_match(spellings, shape) for shape in set(map(shape_of, texts))))
    return {part for match in matches for part, text in match.groupdict().items() if text}
