"""The one rule by which a column becomes a part of the time.

A column is a part if it puts in order the rows that the time so far leaves tied. It is none if
joining it breaks an order that the file had. With no evidence, only plain names side by side are
joined, and a column that could be a part is named in a warning.
"""

from enum import Enum

from fgm._logs.detect.candidates import FRACTIONS, Candidate
from fgm._logs.detect.order import STRONG_BITS, TELLING_BITS
from fgm._logs.names import any_part_named, part_named
from fgm._logs.parse.roles import PACKED_CLOCKS

# Each tie that a column puts in order is one bit of evidence.
_SPELLED_BITS = 3  # are enough for a column that is written like a time, unless named otherwise
_HINTED_BITS = 5  # are needed if only its name hints at one
_FEW_ROWS = 8  # In so few, any small numbers look like hours or minutes.
_COMMON_ROLES = ("share of day", "fraction", "cs")  # Any share or percentage can play these.


class Verdict(Enum):
    """What to do with a column that may be a part."""

    JOIN = 1
    JOIN_AND_WARN = 2
    LEAVE_AND_WARN = 3


def judge(column: Candidate, finer: list[Candidate]) -> Verdict | None:
    """Judge a column, given the finer parts that would follow it. None: it is no part."""
    if column.is_evident or _is_proved(column, finer):
        return Verdict.JOIN
    if column.is_clock and column.naming != "other":
        return _judge_clock(column)
    if column.naming == "plain":
        return _judge_plain_name(column, finer)
    if column.naming == "hint":
        return _judge_hint(column, finer)
    return None if column.breaks_order else _judge_by_values(column, finer)


def _is_proved(column: Candidate, finer: list[Candidate]) -> bool:
    """Whether the order of the rows shows that a column is a part.

    Rows may be sorted by some other number too, so its values must also run as a clock's do.
    """
    bits = sum(one.ordered_ties for one in (column, *finer))
    if column.breaks_order or bits < _SPELLED_BITS or column.spread == "count":
        return False
    run = [one for one in finer if one.is_beside and one.runs_like_time]
    if finer and finer[0] in run and finer[0].part.role not in FRACTIONS:
        # A table is seldom sorted by two other numbers that both keep to the range of a clock.
        return bits + len(run) > TELLING_BITS and (column.runs_like_time or run[0].ordered_ties > 0)
    if not column.runs_like_time:
        return False
    if column.is_spelled:
        return bits >= (TELLING_BITS if column.naming == "other" else _SPELLED_BITS)
    if column.is_named:  # A count of home runs stays small.
        return bits >= _HINTED_BITS and bool((column.shares > 0.5).any())
    if column.after_number == "unnamed" and column.part.role not in (
        "minute of day",
        *_COMMON_ROLES,
    ):
        return bits >= TELLING_BITS
    is_cycle = column.spread == "whole" and column.starts_again
    return is_cycle and bits >= STRONG_BITS and column.part.role not in _COMMON_ROLES


def _judge_clock(column: Candidate) -> Verdict:
    """Judge the likes of 09:15 under a name with "time" in it, or under none."""
    if column.naming == "plain" or column.ordered_ties >= STRONG_BITS:
        return Verdict.JOIN
    is_blank = column.naming == "blank"
    if not column.runs_like_time:
        is_refuted = column.breaks_order or (is_blank and not column.is_beside)
        return Verdict.LEAVE_AND_WARN if is_refuted else Verdict.JOIN_AND_WARN
    # Many files are sorted by their dates alone, but a "lap time" in no order is suspect.
    is_odd = not column.is_beside or (column.breaks_order and not is_blank)
    return Verdict.JOIN_AND_WARN if is_odd else Verdict.JOIN


def _judge_plain_name(column: Candidate, finer: list[Candidate]) -> Verdict:
    """Judge numbers under a name such as "hour"."""
    is_in_a_row = column.after_number == "named" or any(one.is_named for one in finer[:1])
    if column.part.role in FRACTIONS and not is_in_a_row:  # "millis" may be a latency.
        is_likely = column.is_beside and column.runs_like_time and not column.breaks_order
        return Verdict.JOIN_AND_WARN if is_likely else Verdict.LEAVE_AND_WARN
    if is_in_a_row or column.is_beside or column.is_spelled:
        return Verdict.JOIN_AND_WARN if column.breaks_order else Verdict.JOIN
    # A date alone is likely to lack its hour, but a time seldom lacks its second.
    return Verdict.JOIN_AND_WARN if column.part.role == "hour" else Verdict.LEAVE_AND_WARN


def _judge_hint(column: Candidate, finer: list[Candidate]) -> Verdict | None:
    """A name such as "min" is plain only in a row of its kind: hr, min, sec."""
    is_followed = any(one.is_named and one.is_beside for one in finer[:1])
    is_in_a_row = is_followed or (column.is_akin and column.after_number == "named")
    is_fraction = column.part.role in FRACTIONS
    has_signs = is_followed or column.is_padded or column.spread == "whole"
    if column.breaks_order:
        is_likely = is_in_a_row and column.runs_like_time and has_signs
        return Verdict.JOIN_AND_WARN if is_likely else None
    if not column.runs_like_time:
        return None if is_fraction or column.before.is_regular else Verdict.LEAVE_AND_WARN
    name = column.sample.name(column.part.position)
    is_packed_time = part_named(name) == "clock" and column.part.role in PACKED_CLOCKS.values()
    is_written_so = column.is_beside and not is_fraction and (column.is_padded or is_packed_time)
    if not is_in_a_row and not is_written_so:
        return Verdict.LEAVE_AND_WARN
    # The last of a row may be the first of the readings: home runs after the day, or a minimum.
    is_suspect = len(name) == 1 or any_part_named(name) in ("hour", "minute", "ms")
    is_likely = has_signs or (is_in_a_row and not is_suspect)
    is_sure = is_likely and column.is_beside and column.is_akin
    return Verdict.JOIN if is_sure else Verdict.JOIN_AND_WARN


def _judge_by_values(column: Candidate, finer: list[Candidate]) -> Verdict | None:
    """Judge a column whose name says nothing. Most such columns deserve no warning."""
    role = column.part.role
    if column.spread == "count" or (role in FRACTIONS and not column.runs_like_time):
        return None
    if column.ordered_ties >= TELLING_BITS and (column.starts_again or column.before.changes < 2):
        return Verdict.LEAVE_AND_WARN
    if column.is_spelled:
        return Verdict.LEAVE_AND_WARN if column.is_beside or role not in FRACTIONS else None
    if not column.runs_like_time or column.before.is_regular or role in _COMMON_ROLES:
        return None
    run = sum(one.is_beside and one.part.role not in FRACTIONS for one in finer)
    if column.after_number == "unnamed" and (run or role in ("minute", "second")):
        # The date is itself a guess from a row of bare numbers, and the row goes on.
        return Verdict.JOIN_AND_WARN
    signs = (
        column.is_beside,
        column.after_number is not None or (not column.before.changes and column.ordered_ties > 0),
        len(column.before.steps) > _FEW_ROWS or column.ordered_ties >= _SPELLED_BITS,
    )
    is_near = column.is_beside or run
    return Verdict.LEAVE_AND_WARN if is_near and sum(signs) + run > 1 else None
