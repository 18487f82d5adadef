"""Where a table has its dates: in one column, in several words, or as year, month and day."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from fgm._logs.detect.candidates import Candidate
from fgm._logs.detect.order import Order
from fgm._logs.detect.parts import Completer, Timestamp, complete_listed
from fgm._logs.detect.sample import Sample
from fgm._logs.detect.spelling import sample_patterns
from fgm._logs.formats.records import WHITESPACE
from fgm._logs.names import (
    any_part_named,
    meaning_of,
    names_date,
    names_other,
    part_named,
    stem_of,
)
from fgm._logs.parse import patterns
from fgm._logs.parse.kinds import column_kind
from fgm._logs.parse.roles import DUMMY_DATE, MIDNIGHT
from fgm._logs.spec import TimePart

_MOST_DATES = 20  # that are completed
_MOST_WORDS = 8  # of a date
_TELLING_DAYS = 4  # Numbers without names are a calendar if it has so many steps in order.


def find_timestamps(sample: Sample, free: list[int]) -> list[Timestamp]:
    """Return every timestamp that the table holds, each with the columns that complete it."""
    dates = _spaced_dates(sample, free) if sample.table.separator == WHITESPACE else []
    used = {part.position for date in dates for part in date}
    dates += filter(None, (_date_at(sample, i, free) for i in free if i not in used))
    dates = dates or _named_calendars(sample, free)
    if not dates:
        return _unnamed_calendar(sample, free) + _split_seconds(sample, free)
    used = {part.position for date in dates for part in date}
    others = [i for i in free if i not in used or _is_clock_in_disguise(sample, i)]
    dates = [date for date in dates if date[0].position not in others] or dates
    stems = {stem_of(sample.name(date[0].position)) for date in dates} - {""}
    stamps = []
    for date in dates[:_MOST_DATES]:
        rivals = stems - {stem_of(sample.name(date[0].position))}
        own = [i for i in others if stem_of(sample.name(i)) not in rivals]
        stamps.append(_completed(sample, date, own, is_only_date=len(dates) == 1))
    return stamps + [Timestamp((TimePart(date[0].position),)) for date in dates[_MOST_DATES:]]


def listed_timestamp(sample: Sample, positions: list[int]) -> tuple[TimePart, ...]:
    """Return the roles in which the columns that the caller lists make a timestamp."""
    words = [TimePart(position) for position in positions]
    if len(words) == 1:
        return tuple(words)

    def merit(date: list[TimePart]) -> tuple[bool, int, int]:
        parts = complete_listed(sample, date, positions)
        return not _exists(sample, parts), -len(parts), -len(date)

    dates = chain(
        (words[:n] for n in range(len(words), 1, -1) if _is_spaced_date(sample, words[:n])),
        _named_calendars(sample, positions),
        filter(None, (_date_at(sample, i, []) for i in positions)),
        sorted(_calendars_at(sample, positions), key=merit),
        filter(None, (_date_at(sample, i, [], is_listed=True) for i in positions)),
    )
    date = next(dates, None) or _listed_without_date(sample, positions)
    parts = complete_listed(sample, date, positions)
    return (*parts, *(word for word in words if word.position not in dict(parts)))


def _listed_without_date(sample: Sample, positions: list[int]) -> list[TimePart]:
    unit = any_part_named(sample.name(positions[1]))
    is_clock = sample.holds(positions[0], 0, 24) and sample.holds(positions[1], 0, 59)
    if is_clock and unit in (None, "minute"):
        return []
    return [TimePart(positions[0], "seconds" if len(positions) == 2 else "text")]


def clock_columns(sample: Sample, free: list[int]) -> Timestamp | None:
    """Return the hour and the minute of a table without dates, and what follows them."""
    stamp = Completer(sample, [], free).timestamp()
    if [part.role for part in stamp.parts[:2]] != ["hour", "minute"]:
        return None
    name = sample.name(stamp.parts[0].position)
    # Without a name, they could as well be minutes and seconds.
    is_clear = any_part_named(name) == "hour" or len(stamp.parts) > 2
    return stamp if is_clear else replace(stamp, doubted=stamp.whole)


def _completed(
    sample: Sample, date: list[TimePart], free: list[int], is_only_date: bool
) -> Timestamp:
    stamp = Completer(sample, date, free, is_only_date).timestamp()
    if len(stamp.whole) == 1 and date[0].role == "date":  # It may be a midnight after all.
        as_written = [TimePart(date[0].position)]
        stamp = Completer(sample, as_written, free, is_only_date).timestamp()
    return replace(stamp, parts=(TimePart(date[0].position),)) if len(stamp.parts) == 1 else stamp


def _is_spaced_date(sample: Sample, parts: list[TimePart]) -> bool:
    texts = sample.joined(parts, 9)
    # Two numbers side by side can look like a compact date and time.
    return column_kind(texts) == "date" and not texts[0].replace(" ", "").isdigit()


def _spaced_dates(sample: Sample, free: list[int]) -> list[list[TimePart]]:
    """Find dates that the spaces within them have split, such as "5 Jan 2024 3:04 PM"."""
    dates = []
    width = len(sample.table.sample)
    start = 0
    while start < width:
        first_words = range(start, min(start + 4, width))
        has_text = any(sample.kind(i) != "number" or sample.is_offset(i) for i in first_words)
        for stop in range(min(start + _MOST_WORDS, width), start + 1, -1) if has_text else ():
            parts = [TimePart(i) for i in range(start, stop)]
            is_change = re.fullmatch(r"[+-]\d\d", sample.table.sample[stop - 1][0])
            is_hour = (
                part_named(sample.name(stop - 1)) == "hour" and sample.kind(stop - 1) == "number"
            )
            if not is_change and not is_hour and _is_spaced_date(sample, parts):
                dates.append(parts)
                start = stop - 1
                break
        start += 1
    return [d for d in dates if set(dict(d)) <= set(free) and not _may_be_apart(sample, d)]


def _may_be_apart(sample: Sample, words: list[TimePart]) -> bool:
    """Whether a date and the likes of 5:31 beside it need the evidence that any two columns do."""
    kinds = {sample.kind(word.position): word.position for word in words}
    if len(words) > 2 or kinds.keys() != {"date", "clock"}:
        return False
    name = sample.name(kinds["clock"])
    if sample.table.names and not name:
        return False  # The header has one name for both.
    clock = Candidate(
        sample, TimePart(kinds["clock"], "clock"), sample.order([TimePart(kinds["date"])])
    )
    after = kinds["date"] + 1
    has_rival = after < len(sample.table.sample) and sample.kind(after) == "clock"
    return not clock.runs_like_time or (kinds["clock"] < kinds["date"] and bool(name or has_rival))


def _date_at(
    sample: Sample, position: int, free: list[int], is_listed: bool = False
) -> list[TimePart]:
    name = sample.name(position)
    cells = sample.table.sample[position]
    kind = sample.kind(position)
    if kind == "date":
        # Databases and spreadsheets write a date as its midnight.
        is_day = all(MIDNIGHT.search(cell) for cell in cells if cell)
        return [TimePart(position, "date" if is_day else "text")]
    if kind == "number" and meaning_of(name) != "id":
        is_named = names_date(name) or (
            is_listed and bool(sample.padded_width(position) or not name)
        )
        if found := sample_patterns(cells, is_named):
            is_plain = found is patterns.YEAR_FIRST_DIGITS
            return [TimePart(position, "compact date" if is_plain else "packed date")]
        if names_date(name) and sample.fits(position, "serial date"):
            return [TimePart(position, "serial date")]
    if kind == "text" and position + 1 in free and sample.kind(position + 1) == "clock":
        pair = [TimePart(position), TimePart(position + 1)]  # such as "Mar 5" and its time of day
        return pair if _is_spaced_date(sample, pair) else []
    return []


def _is_clock_in_disguise(sample: Sample, position: int) -> bool:
    """Whether what looks like dates is 22.41.07, or times of day on a dummy date."""
    cells = list(filter(None, sample.table.sample[position]))
    if sample.kind(position) != "date" or all(map(DUMMY_DATE.match, cells)):
        return sample.kind(position) == "date"
    is_no_date = any(re.match(r"\d+\.(00|3[2-9]|[45]\d)|0?0\.", cell) for cell in cells)
    is_named = part_named(sample.name(position)) == "clock"
    return (is_no_date or is_named) and sample.fits(position, "loose clock")


def _named_calendars(sample: Sample, free: list[int]) -> list[list[TimePart]]:
    by_stem: dict[str, dict[str | None, int]] = {}
    for i in free:
        part = part_named(sample.name(i))
        if part == "date" and sample.fits(i, "day"):
            part = "day"
        part = part or any_part_named(sample.name(i))
        by_stem.setdefault(stem_of(sample.name(i)), {}).setdefault(part, i)
    dates = []
    for named in by_stem.values():
        if {"year", "month", "day"} <= named.keys():
            dates.append([TimePart(named[role], role) for role in ("year", "month", "day")])
        elif {"year", "day of year"} <= named.keys():
            dates.append([TimePart(named[role], role) for role in ("year", "day of year")])
        elif {"month", "day"} <= named.keys() and {"hour", "clock"} & named.keys():
            dates.append(
                [TimePart(named["month"], "month without a year"), TimePart(named["day"], "day")]
            )
    return [date for date in dates if all(sample.fits(*part) for part in date)]


def _calendars_at(sample: Sample, columns: list[int]) -> Iterator[list[TimePart]]:
    """Yield the ways in which neighbours among some columns could be a year and its days."""

    def is_month(position: int) -> bool:
        is_word = sample.kind(position) == "text" and sample.fits(position, "month", 0.99)
        return is_word or (sample.holds(position, 1, 12) and sample.padded_width(position) < 3)

    clock = ("clock", "hour", "minute", "second")
    columns = [i for i in columns if part_named(sample.name(i)) not in clock]
    years = [i for i in columns if sample.holds(i, 1800, 2099)]
    for year in years[:3] or [i for i in columns[:_MOST_WORDS] if sample.holds(i, 0, 99)]:
        place = columns.index(year)
        start = TimePart(year, "year")
        before = columns[max(place - 2, 0) : place]
        after = columns[place + 1 : place + 3]
        if len(after) == 2 and is_month(after[0]) and sample.holds(after[1], 1, 31):
            yield [start, TimePart(after[0], "month"), TimePart(after[1], "day")]
        if len(before) == 2:
            named = [
                i
                for i in before
                if sample.kind(i) == "text" or part_named(sample.name(i)) == "month"
            ]
            if named and is_month(named[0]):
                yield [start, TimePart(named[0], "month"), TimePart(sum(before) - named[0], "day")]
            elif all(sample.holds(i, 1, 31) for i in before) and any(map(is_month, before)):
                yield [*(TimePart(i, "day or month") for i in before), start]
        if years and after and _are_days_of_year(sample, after[0], year):
            yield [start, TimePart(after[0], "day of year")]


def _are_days_of_year(sample: Sample, position: int, year: int) -> bool:
    """Over several years, months and weeks stay below what days reach."""
    name = sample.name(position)
    if not sample.holds(position, 1, 366) or names_other(name) or part_named(name) == "month":
        return False
    return np.ptp(np.nan_to_num(sample.numbers(year), nan=2000)) == 0 or not sample.holds(
        position, 1, 53
    )


def _calendar_apart(sample: Sample, free: list[int]) -> list[list[TimePart]]:
    """Find a month and a day anywhere, by the order that they give to the rows of a year."""
    for year in (i for i in free[:50] if sample.holds(i, 1800, 2099)):
        date = [TimePart(year, "year")]
        order = Order(np.diff(sample.numbers(year)))
        for role, top in (("month", 12), ("day", 31)):
            for i in (i for i in free[:50] if i not in dict(date) and sample.holds(i, 1, top)):
                steps = np.diff(sample.numbers(i))
                if (role == "month" or order.starts_again(steps)) and order.evidence_of(steps)[0]:
                    date.append(TimePart(i, role))
                    order = order.refined(steps)
                    break
        if len(date) == 3:
            return [date]
    return []


def _exists(sample: Sample, parts: Sequence[TimePart]) -> bool:
    """Whether nearly all rows have a valid date in these columns."""
    return bool(np.isnan(sample.order(parts).steps).sum() <= len(sample.cells(parts[0][0])) / 5)


def _unnamed_calendar(sample: Sample, free: list[int]) -> list[Timestamp]:
    """Return the year, month and day that the values suggest. Without evidence, it has no parts."""
    dates = [*_calendars_at(sample, free), *_calendar_apart(sample, free)]
    found = [(d, Completer(sample, d, free).timestamp()) for d in dates if _exists(sample, d)]
    for date, stamp in sorted(found, key=lambda pair: _calendar_rank(sample, *pair)):
        year = next(part.position for part in date if part.role == "year")
        years = sample.order([TimePart(year)])
        days = sample.order(date)
        days_of_a_year = Order(days.steps[years.steps == 0])
        has_century = sample.holds(year, 1800, 2099)
        has_many_days = days_of_a_year.changes >= _TELLING_DAYS
        is_in_order = days.is_sorted and days_of_a_year.is_sorted
        is_plain = has_century and len(date) == 3 and has_many_days
        is_proved = len(stamp.parts) > len(date) and (has_many_days or not stamp.doubted)
        if (
            is_in_order
            and (is_plain or is_proved)
            and (has_century or days.changes >= _TELLING_DAYS)
        ):
            return [stamp]
        could_be = len(stamp.whole) > 2 or not sample.holds(date[-1].position, 1, 53)
        is_refuted = years.is_sorted and years.changes and not is_in_order
        if has_century and could_be and (len(stamp.whole) > len(date) or not is_refuted):
            return [Timestamp((), stamp.whole, stamp.whole)]
    return []


def _calendar_rank(sample: Sample, date: list[TimePart], stamp: Timestamp) -> tuple[int, ...]:
    """Put first the columns that make the best order."""
    # Of equals, 6 is a month and no day of the year, unless that leaves decimals to the minutes.
    order = sample.order(stamp.whole)
    last = stamp.whole[-1]
    is_odd = last.role in ("hour", "minute") and not sample.holds(last.position, 0, 60)
    return not order.is_sorted, -len(stamp.whole), order.disorder, is_odd, -len(date)


def _split_seconds(sample: Sample, free: list[int]) -> list[Timestamp]:
    """Find whole seconds beside their fraction, such as ts_sec and ts_usec."""
    stamps: list[Timestamp] = []
    others = [i for i in free if part_named(sample.name(i)) != "clock"]
    for i in free:
        name = sample.name(i)
        is_named = any_part_named(name) == "second"
        if sample.holds(i, 0 if is_named else 10**8, 10**10) and len(stamps) < _MOST_DATES:
            steps = np.nan_to_num(np.diff(sample.numbers(i))).astype(np.int64)
            if np.count_nonzero(steps) < 5 or np.gcd.reduce(steps) == 1:  # It uses every second.
                stamps.append(
                    _completed(sample, [TimePart(i, "seconds")], others, is_only_date=True)
                )
    return [stamp for stamp in stamps if len(stamp.whole) > 1]
