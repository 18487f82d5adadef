"""The one rule by which a column becomes a part of the time.

A column is a part if it puts in order the rows that the time so far leaves tied. It is none if
joining it breaks an order that the file had. With no evidence, only plain names side by side are
joined, and a column that could be a part is named in a warning.
"""

from collections.abc import Sequence
from enum import IntEnum

from fgm._logs.detect.candidates import FRACTIONS, Candidate
from fgm._logs.detect.order import TELLING_BITS

# Each tie that a column puts in order is one bit of evidence.
_NAMED_BITS = 3  # are enough for a column that is plainly named, or spelled like a time
_SHORT_BITS = 5  # are needed where the name has other meanings too
_APART_BITS = 10  # are needed away from the timestamp, where there are many columns to choose from
_LONE_BITS = 12  # With fewer, a lone number that is not plainly named is joined with a warning.
_FILLED_BITS = 2  # are added by each finer part that follows and fills its range
_FEW_ROWS = 8  # In so few, any small numbers look like hours or minutes.


class Verdict(IntEnum):
    """What to do with a column. The surest comes first."""

    JOIN = 1
    JOIN_AND_WARN = 2
    LEAVE_AND_WARN = 3


def judge(column: Candidate, finer: Sequence[Candidate]) -> Verdict | None:
    """Judge a column, given the finer parts that would follow it. None: it is no part."""
    if column.is_evident:
        # A "lap time" that is in no order may be a length of time.
        is_odd = column.may_be_length or (column.breaks_order and column.naming == "short")
        return Verdict.JOIN_AND_WARN if is_odd else Verdict.JOIN
    has_company = column.follows != "text" or any(one.naming != "none" for one in finer[:1])
    if column.breaks_order:
        is_in_a_row = column.follows != "text" and column.is_beside and column.spread == "whole"
        if column.naming != "plain" and not (column.naming == "short" and is_in_a_row):
            return None
        return Verdict.JOIN_AND_WARN if has_company else Verdict.LEAVE_AND_WARN
    if _is_proved(column, finer):
        return Verdict.JOIN_AND_WARN if _may_be_sort_key(column, finer) else Verdict.JOIN
    if column.naming in ("vague", "none"):
        return _by_values(column, finer)
    return _by_name(column, has_company)


def _is_proved(column: Candidate, finer: Sequence[Candidate]) -> bool:
    bits = sum(one.ordered_ties for one in (column, *finer))
    if bits < _NAMED_BITS:
        return False
    bits += _FILLED_BITS * sum(one.is_beside and one.spread == "whole" for one in finer)
    if column.naming != "none" or column.is_spelled_so:
        if column.spread in ("whole", "daytime"):
            return bits >= _SHORT_BITS or column.naming == "plain" or column.is_spelled_so
        return bits >= _APART_BITS and (column.spread == "narrow" or column.naming != "none")
    has_minutes = bool(finer) and finer[0].part.role not in FRACTIONS
    if bits < (TELLING_BITS if column.is_beside or has_minutes else _APART_BITS):
        return False
    # Rows may be sorted by some other number. That seldom runs through a whole day, or minute.
    is_cycle = column.spread == "whole" and column.starts_again
    return has_minutes or (is_cycle and column.part.role not in ("share of day", "fraction", "cs"))


def _may_be_sort_key(column: Candidate, finer: Sequence[Candidate]) -> bool:
    """Whether a column that puts the ties in order could well be something else."""
    if column.naming == "none" and column.is_atypical:
        return True  # A constant that stands before the minutes may be their hour, or anything.
    if column.naming == "plain" or finer:
        return False
    if column.is_spelled_so:
        # The time of sunrise keeps to a few hours of the day.
        return column.naming == "none" and column.spread == "narrow"
    # A lone number after a whole date or time has only these ties to speak for it.
    return column.follows == "text" and column.ordered_ties < _LONE_BITS


def _by_name(column: Candidate, has_company: bool) -> Verdict | None:
    """Judge a column that is named like a part, where the rows give no evidence."""
    is_fraction = column.part.role in FRACTIONS
    is_like_time = column.spread in ("whole", "daytime")
    if column.naming == "short":
        if has_company and is_like_time:
            is_in_a_row = column.follows != "text" and column.is_beside
            return Verdict.JOIN if is_in_a_row else Verdict.JOIN_AND_WARN
        has_evidence_against = not is_like_time and (is_fraction or column.before.is_regular)
        return None if has_evidence_against else Verdict.LEAVE_AND_WARN
    if has_company or (column.is_spelled_so and not is_fraction):
        return Verdict.JOIN
    if not column.is_beside or (is_fraction and not is_like_time):
        return Verdict.LEAVE_AND_WARN
    return Verdict.JOIN_AND_WARN if is_fraction else Verdict.JOIN  # "millis" may be a latency.


def _by_values(column: Candidate, finer: Sequence[Candidate]) -> Verdict | None:
    """Judge a column whose name says nothing, where the rows give too little evidence."""
    role = column.part.role
    if column.spread == "count" or (role in FRACTIONS and column.spread != "whole"):
        return None
    if column.ordered_ties >= TELLING_BITS and (column.starts_again or column.before.changes < 2):
        return Verdict.LEAVE_AND_WARN
    if column.is_spelled_so:
        return Verdict.LEAVE_AND_WARN if column.is_beside or role not in FRACTIONS else None
    is_common = role in ("share of day", "fraction", "cs") or (
        role in FRACTIONS and column.naming == "vague"
    )
    if column.spread == "narrow" or column.before.is_regular or is_common:
        return None
    run = sum(one.is_beside and one.part.role not in FRACTIONS for one in finer)
    has_many_rows = len(column.before.steps) > _FEW_ROWS
    if column.is_atypical and not (run or has_many_rows):
        return None
    if column.is_beside and column.follows != "text":
        # A row of bare numbers that has come as far as the hour goes on to the seconds.
        goes_on = run or (column.follows == "number" and role in ("minute", "second"))
        return Verdict.JOIN_AND_WARN if goes_on else Verdict.LEAVE_AND_WARN
    if run:
        is_telling = run + column.is_beside + (has_many_rows or not column.has_name) > 1
    else:
        has_signs = has_many_rows or column.ordered_ties >= _NAMED_BITS
        is_telling = column.is_beside and has_signs and column.spread == "whole"
    return Verdict.LEAVE_AND_WARN if is_telling else None
