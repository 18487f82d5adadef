"""What to read from a table: the columns, their kind of values, and whether those are intervals."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.detect.spelling import are_floats, are_unix_times, sample_patterns
from fgm._logs.detect.text import ends_in_text
from fgm._logs.detect.time_column import EventColumn, choose_column
from fgm._logs.formats.delimited import DelimitedTable
from fgm._logs.formats.table import ColumnSelection, Table
from fgm._logs.names import names_date, part_named, stem_of
from fgm._logs.options import ReadOptions
from fgm._logs.parse import dates, patterns
from fgm._logs.parse.kinds import VALUE_KINDS, cell_kind
from fgm._logs.parse.offsets import zone_named
from fgm._logs.parse.rollover import JITTER, past_midnights
from fgm._logs.parse.shapes import first_match, shape_of
from fgm._logs.parse.values import Values
from fgm._logs.spec import ReadSpec, Spelling
from fgm._logs.wording import WARNING, quoted

_TELLING_ORDER = 8  # Fewer intervals than this can well be in order by chance.


def detect_columns(
    table: Table, options: ReadOptions, notes: list[str]
) -> tuple[ReadSpec, EventColumn]:
    """Return all that the table's sample and the caller settle, and the column of the events."""
    ids = [table.position(wanted, "by") for wanted in options.by]
    if len(set(ids)) < len(ids):
        raise ValueError(f"by= names a column twice: got {list(options.by)}")
    if not any(table.sample):
        raise ValueError("the file has no rows of data")
    column = choose_column(table, options, ids, notes)
    spec = ReadSpec(
        **vars(options),
        layout=table.layout,
        parts=column.stamp.parts,
        ids=tuple(ids),
        is_log=table.time_column is not None,
    )
    if options.intervals is None:
        spec = replace(spec, intervals=table.declares_intervals)
    spec = replace(spec, spelling=_spelling(column, spec))
    if spec.spelling == "dates" and spec.intervals:
        raise ValueError(f"column {column.label} holds dates, so intervals=True cannot apply")
    if spec.spelling != "numbers" and spec.unit:
        raise ValueError(f"unit= is for numbers, but column {column.label} holds timestamps")
    if spec.parts[0].role == "date" and (zone := table.zone(column.positions[0])):
        spec = replace(spec, tz=spec.tz or zone_named(zone))  # The clock beside it is local too.
    spec = replace(
        spec, time=tuple(map(table.handle, column.positions)), by=tuple(map(table.handle, ids))
    )
    return replace(spec, **table.settled), column


def _spelling(column: EventColumn, spec: ReadSpec) -> Spelling:
    if spec.format:
        return "dates" if dates.has_dates(patterns.format_patterns(spec.format)) else "clocks"
    if column.kind == "clock":
        shapes = set(map(shape_of, column.cells))
        is_elapsed = any(first_match(patterns.ELAPSED_TIMES, shape) for shape in shapes)
        return "elapsed times" if is_elapsed else "clocks"
    if spec.is_log and column.kind != "number":
        return "dates"
    if column.kind == "text" and not any(cell_kind(cell) in VALUE_KINDS for cell in column.cells):
        raise ValueError(
            f"{quoted(next(filter(None, column.cells)))} in column {column.label} is no "
            "number and not a valid date in a known spelling; give its spelling with format="
        )
    is_dated = column.kind == "date" or (column.kind == "text" and not spec.intervals)
    return "dates" if is_dated else "numbers"


def select_columns(
    table: Table, spec: ReadSpec, column: EventColumn, carried: list[int]
) -> ColumnSelection:
    """Return the columns to read, and in which form."""
    are_numbers = spec.spelling == "numbers"
    may_be_dates = are_numbers and not (spec.intervals or spec.unit)
    # Dates that look like numbers need their digits, even if they come as floats.
    are_compact = may_be_dates and bool(sample_patterns(column.cells, names_date(column.name)))
    is_dated = spec.spelling == "dates" or are_compact
    wanted = ColumnSelection(
        column.positions,
        spec.ids,
        carried,
        dated=is_dated,
        as_text=not are_numbers or are_compact or len(spec.parts) > 1,
        floats=are_numbers and not are_compact and spec.decimal != "," and are_floats(column.cells),
    )
    return replace(
        wanted, ends_in_text=isinstance(table, DelimitedTable) and ends_in_text(table, wanted)
    )


def holds_intervals(
    values: Values,
    owners: NDArray[Any] | None,
    table: Table,
    column: EventColumn,
    options: ReadOptions,
) -> bool:
    """Decide from their name and order whether numbers are intervals, or refuse to."""
    numbers = values.numbers
    ordered = _is_ordered(numbers, owners)
    varies = numbers.min() < numbers.max()
    if column.meaning == "interval":
        if not (ordered and varies and len(numbers) >= _TELLING_ORDER):
            return True
        cause = "is named like intervals but sorted like times"
    elif not ordered and options.time is None and (day := _day_column(table, column)):
        raise ValueError(
            f"column {column.label} is not in order, and column {day} may hold its dates; "
            "list both in time=, with their format= if need be"
        )
    elif values.of_clock and not ordered:
        cause = "is not in order and has no dates, so it may hold intervals or pass midnight"
    elif (
        column.meaning == "time"
        or numbers.min() < 0
        or (ordered and varies)
        or len(numbers) < 2
        or (len(table.sample) > 1 and varies and are_unix_times(column.cells))
    ):
        return False
    else:
        cause = f"is {'not in order' if varies else 'constant'}, so it may hold times or intervals"
    raise ValueError(f"column {column.label} {cause}; pass intervals=True or intervals=False")


def _day_column(table: Table, column: EventColumn) -> str:
    for position, name in enumerate(table.names):
        is_day = part_named(name) in ("date", "day", "day of year") and not stem_of(name)
        if is_day and position not in column.positions:
            return table.label(position)
    return ""


def _is_ordered(numbers: NDArray[Any], owners: NDArray[Any] | None) -> bool:
    """Whether numbers only rise, or only fall, overall or within each group."""
    if (numbers[:-1] <= numbers[1:]).all() or (numbers[:-1] >= numbers[1:]).all():
        return True
    if owners is None:
        return False
    order = np.argsort(owners, kind="stable")
    apart = np.diff(owners[order]) != 0
    before, after = numbers[order[:-1]], numbers[order[1:]]
    return not apart.all() and bool(
        ((before <= after) | apart).all() or ((before >= after) | apart).all()
    )


def running_on(
    values: Values,
    owners: NDArray[Any] | None,
    spec: ReadSpec,
    is_told: bool,
    notes: list[str],
) -> Values:
    """Return times without dates as they run on past midnight, or say that they may not.

    If the reader `is_told` that they are times, it warns where it would refuse them.
    """
    numbers = values.numbers
    per_second = 10**values.decimals
    if spec.spelling == "clocks" and (owners is None or not _is_ordered(numbers, owners)):
        if (running := past_midnights(numbers, per_second, spec.is_log, notes)) is not None:
            return replace(values, numbers=running)
    else:
        # The seconds since a machine started begin again with each start.
        is_uptime = spec.is_log and spec.spelling == "numbers" and numbers.min() <= 1e9 * per_second
        if not is_uptime or not (np.diff(numbers) < -JITTER * per_second / 10).any():
            return values
    cause = "the times have no dates and fall back, so they may be of several days or runs"
    if not is_told:
        raise ValueError(f"{cause}; if they are of one, pass intervals=False to sort them")
    notes.append(f"{WARNING}{cause}. Took them to be of one.")
    return values
