"""Signs that a guessed time column is a piece of a timestamp whose spelling is not known."""

import re

import numpy as np

from fgm._logs.detect.candidates import Candidate, role_of
from fgm._logs.detect.order import TELLING_BITS
from fgm._logs.detect.sample import Sample
from fgm._logs.names import names_other, part_named, stem_of
from fgm._logs.parse import patterns
from fgm._logs.parse.kinds import column_kind
from fgm._logs.spec import TimePart

_CHOSEN = "\0"  # stands for the chosen cells in a row's text
# An offset or a zone, a date with a clock, or a month with its day.
_LEFT_OVER = re.compile(
    rf"(?:\d\d|{_CHOSEN}) ?(?:{patterns.LOCAL_ZONE})\b(?![.,]\d)"
    r"|\d\d[-/]\d\d[-/]\d\d\W{1,2}\d{4}"
    rf"|(?i:(?<![a-z])(?:{'|'.join(map(re.escape, patterns.MONTHS))})) (?:[0-3]\d|{_CHOSEN})(?!\d)"
)
LEFTOVERS = (
    "several columns look like the parts of a timestamp; list them in time= and give their "
    "spelling with format=, or choose the events' column with time="
)


def has_more_text(sample: Sample, chosen: list[int]) -> bool:
    """Whether most rows of a table without a header hold more of a timestamp than was chosen."""
    table = sample.table
    if table.names or re.search(r"\d{9}|\d:\d\d", " ".join(table.sample[i][0] for i in chosen)):
        return False
    rows = [
        " ".join(_CHOSEN if i in chosen else cell for i, cell in enumerate(row))
        for row in zip(*(cells[:20] for cells in table.sample), strict=False)
    ]
    return 2 * sum(bool(_LEFT_OVER.search(row)) for row in rows) > len(rows)


def is_in_longer_row(sample: Sample, clock: list[int]) -> bool:
    """Among other small numbers, an hour and a minute may have a day, or be a month and a day."""
    is_named = part_named(sample.name(clock[0])) == "hour"
    sides = [min(clock) - 1] if is_named else [min(clock) - 1, max(clock) + 1]
    neighbours = (i for i in sides if 0 <= i < len(sample.table.sample))
    return any(sample.holds(i, 0, 366) and not names_other(sample.name(i)) for i in neighbours)


def has_names_of_parts(names: list[str]) -> bool:
    """Whether several columns are plainly named as parts, such as the month and the hour."""
    parts = ("year", "month", "day", "day of year", "hour", "minute", "second")
    return sum(part_named(name) in parts for name in names if not stem_of(name)) > 1


def has_unread_part(sample: Sample, chosen: list[int], cells: list[str]) -> bool:
    """Whether the next column may go on with a number or a bare date, though it has no role."""
    last = chosen[-1]
    is_last = last + 1 == len(sample.table.sample)
    if is_last or names_other(sample.name(last + 1)) or ":" in cells[0]:
        return False
    if len(chosen) == 1 and sample.holds(last, 0, 10**6):
        return _counts_within(sample, last) or _are_padded_pairs(sample, last + 1)
    return column_kind(cells) == "date" and _are_padded_pairs(sample, last + 1)


def _counts_within(sample: Sample, position: int) -> bool:
    """Whether the next column runs through its range within each step of this one."""
    order = sample.order([TimePart(position)])
    steps = np.diff(sample.numbers(position + 1))
    if order.evidence_of(steps)[0] < TELLING_BITS:
        return False
    if sample.holds(position, 1, 12) and sample.holds(position + 1, 1, 31):
        return order.starts_again(steps)  # a month and its days
    roles = (role_of(sample, position + 1, lack, False) for lack in ("clock", "minute", "fraction"))
    parts = (TimePart(position + 1, role) for role in roles if role)
    return any(Candidate(sample, part, order).spread == "whole" for part in parts)


def _are_padded_pairs(sample: Sample, position: int) -> bool:
    """Whether two columns without names hold the likes of 52 03."""
    columns = sample.table.sample[position : position + 2]
    pairs = [" ".join(cells) for cells in zip(*columns, strict=False)]
    is_padded = not sample.table.names and any(re.search(r"\b0\d", pair) for pair in pairs)
    return is_padded and all(re.fullmatch(r"[0-5]\d [0-5]\d\W?", pair) for pair in pairs)
