"""Which column, or which several, hold the events."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fgm._logs.detect import leftovers
from fgm._logs.detect.candidates import role_of
from fgm._logs.detect.dates import clock_columns, find_timestamps, listed_timestamp
from fgm._logs.detect.order import TELLING_BITS, Order, packed_clock_evidence
from fgm._logs.detect.parts import Timestamp
from fgm._logs.detect.sample import Sample
from fgm._logs.detect.spelling import are_unix_times, sample_patterns
from fgm._logs.formats.table import Table
from fgm._logs.names import Meaning, meaning_of, names_date
from fgm._logs.options import ReadOptions, names_in
from fgm._logs.parse import patterns
from fgm._logs.parse.kinds import Kind, cell_kind, column_kind
from fgm._logs.parse.roles import PACKED_CLOCKS
from fgm._logs.parse.shapes import first_match, shape_of
from fgm._logs.spec import TimePart
from fgm._logs.wording import WARNING, count_of, listing, quoted
from fgm._support.arguments import as_argument

_CALENDAR = ("year", "month", "month without a year", "day", "day or month", "day of year")


@dataclass(frozen=True, eq=False)
class EventColumn:
    """A column that may hold the events, or the several over which a timestamp is spread."""

    stamp: Timestamp
    name: str
    label: str
    cells: list[str]  # of the sample
    kind: Kind
    meaning: Meaning | None

    @property
    def positions(self) -> list[int]:
        """Where its parts stand in the table."""
        return [part.position for part in self.stamp.parts]


def choose_column(
    table: Table, options: ReadOptions, ids: Sequence[int], notes: list[str]
) -> EventColumn:
    """Return the column that the caller names, or the only likely one, with all its parts."""
    sample = Sample(table)
    if table.time_column is not None:
        return replace(_single(sample, table.time_column), meaning="time")
    named, is_listed = _named_positions(table, options)
    if shared := set(named) & set(ids):
        raise ValueError(f"time= and by= both name column {table.label(shared.pop())}")
    # Numbers with a unit, and intervals, are no dates however much they look like them.
    intervals = table.declares_intervals if options.intervals is None else options.intervals
    is_plain = bool(options.unit or intervals)
    free = [i for i in range(len(table.sample)) if i not in ids and i not in table.containers]
    stamps = [] if is_plain or is_listed else find_timestamps(sample, free)
    if is_listed:
        parts = tuple(map(TimePart, named)) if options.format else listed_timestamp(sample, named)
        column = _column(sample, Timestamp(parts))
    elif options.format:
        column = _in_format(sample, options.format, stamps, named, free)
    elif named:
        column = _around(sample, named[0], stamps)
    else:
        column = _likeliest(sample, stamps, free, intervals, notes)
    if column.stamp.doubted:
        is_cut = column.stamp.parts != column.stamp.whole
        taken = f"took the time from column {column.label}, but " if is_cut else ""
        notes.append(f"{WARNING}{taken}{_doubt(sample, column.stamp)}.")
    if column.kind == "number" and len(column.positions) == 1 and not is_plain:
        return _as_packed_clock(sample, column, options.format, notes)
    return column


def _named_positions(table: Table, options: ReadOptions) -> tuple[list[int], bool]:
    """Return the columns that `time=` names, and whether they are a list."""
    names = names_in(options.time)
    is_listed = isinstance(options.time, tuple)
    if isinstance(options.time, str) and "," in options.time and options.time not in table.names:
        names = tuple(filter(None, options.time.split(","))) or names
        is_listed = True
    positions = [table.position(name, "time") for name in names]
    if len(set(positions)) < len(positions):
        raise ValueError(f"time= names a column twice: got {list(names)}")
    return positions, is_listed


def _column(sample: Sample, stamp: Timestamp) -> EventColumn:
    cells = sample.joined(stamp.parts)
    names = [sample.name(part.position) for part in stamp.parts]
    meanings = list(map(meaning_of, names))
    return EventColumn(
        stamp,
        name=names[0],
        label=sample.table.label(*dict(stamp.parts)),
        cells=cells,
        kind=column_kind(cells),
        meaning="time" if "time" in meanings else meanings[0],
    )


def _single(sample: Sample, position: int) -> EventColumn:
    return _column(sample, Timestamp((TimePart(position),)))


def _doubt(sample: Sample, stamp: Timestamp) -> str:
    """Name the columns in doubt, and advise the list of all that could belong."""
    first = sample.joined(stamp.whole, 1)[0]
    label = sample.table.label
    handles = [sample.table.handle(part.position) for part in stamp.whole]
    advice = f"pass {as_argument('time', handles)}"
    if len(stamp.doubted) > 1:
        advice += " without any of those that you know to be something else"
    if cell_kind(first) == "text":
        advice = "list the columns in time= and give their spelling with format="
    left_out = [part for part in stamp.doubted if part not in stamp.parts]
    if left_out:
        return (
            f"column {label(*dict(left_out))} may be part of the timestamp, which would "
            f"start as {quoted(first)} (the rows do not show it); to use it, {advice}"
        )
    cut = stamp.whole.index(stamp.doubted[0])
    sure = handles[:cut]
    if {"hour", "clock"} & set(dict(stamp.whole[:cut]).values()):  # AM and PM go with the hour.
        sure += [sample.table.handle(i) for i, role in stamp.whole[cut:] if role == "half"]
    undo = f"to leave it out, pass {as_argument('time', sure)}; " if sure else ""
    return (
        f"took column {label(*dict(stamp.doubted))} for part of the timestamp, which starts "
        f"as {quoted(first)}, though the rows do not show it; {undo}to confirm it, {advice}"
    )


def _around(sample: Sample, position: int, stamps: list[Timestamp]) -> EventColumn:
    """Return a named column, with what belongs to it."""
    for stamp in stamps:
        role = dict(stamp.parts).get(position)
        # Whoever names the year or the day wants those numbers.
        if role and role not in _CALENDAR:
            return _column(sample, stamp)
    return _single(sample, position)


def _in_format(
    sample: Sample, format: str, stamps: list[Timestamp], named: list[int], free: list[int]
) -> EventColumn:
    """Return the column, or the neighbouring ones, whose text fits a format."""
    spellings = patterns.format_patterns(format)
    spans = [tuple(dict(stamp.whole)) for stamp in stamps if stamp.whole]
    for length in range(1, min(len(format.split()), 8) + 1):
        spans += [tuple(range(i, i + length)) for i in free]
    fitting = []
    for span in dict.fromkeys(spans):
        if set(named) <= set(span) <= set(free):
            parts = tuple(map(TimePart, span))
            cells = sample.joined(parts, 9)
            if 2 * sum(bool(first_match(spellings, shape_of(cell))) for cell in cells) > len(cells):
                fitting.append(_column(sample, Timestamp(parts)))
    if not fitting and not named:
        raise ValueError(f"no column is in the format {format!r}; name the columns with time=")
    if len(fitting) > 1:
        fitting = _by_name_or_date(sample, [replace(one, kind="date") for one in fitting], False)
    column = _only(fitting, 0) if fitting else _single(sample, named[0])
    for stamp in stamps:
        sure = [part for part in stamp.parts if part not in stamp.doubted]
        if set(dict(sure)) > set(column.positions):
            left = [i for i in dict(sure) if i not in column.positions]
            raise ValueError(
                f"column {sample.table.label(*left)} is part of the timestamp too; add it to the "
                "format, or leave it out by listing the other columns in time="
            )
    return column


def _likeliest(
    sample: Sample,
    stamps: list[Timestamp],
    free: list[int],
    intervals: bool | None,
    notes: list[str],
) -> EventColumn:
    used = {part.position for stamp in stamps for part in stamp.parts}
    columns = [_column(sample, stamp) for stamp in stamps if stamp.parts]
    columns += [_single(sample, i) for i in free if i not in used]
    columns.sort(key=lambda column: column.positions)
    if len(columns) == 1 and intervals is not None:
        return columns[0]
    likely = _by_name_or_date(sample, columns, intervals)
    is_guess = not any(_is_named(sample, one) or _is_dated(one) for one in likely)
    unproved = next((stamp for stamp in stamps if not stamp.parts), None)
    if is_guess and not intervals and not unproved:
        if clock := clock_columns(sample, free):
            is_cut = leftovers.is_in_longer_row(sample, list(dict(clock.whole)))
            if is_cut or leftovers.has_more_text(sample, list(dict(clock.parts))):
                raise ValueError(leftovers.LEFTOVERS)
            return _column(sample, clock)
        if leftovers.has_names_of_parts([column.name for column in columns]):
            raise ValueError(leftovers.LEFTOVERS)
    likely = likely or _by_numbers(sample, columns, intervals, notes, unproved)
    for stamp in stamps:
        if _is_rival(sample, stamp, likely):
            raise ValueError(
                f"{_doubt(sample, stamp)}; if not, name the column of the events alone"
            )
    if likely and leftovers.has_more_text(sample, likely[0].positions):
        raise ValueError(leftovers.LEFTOVERS)
    column = _only(likely, len(columns))
    may_go_on = not column.stamp.doubted and (is_guess or _is_dated(column))
    if unproved and is_guess:
        notes.append(
            f"{WARNING}took column {column.label} for the time; {_doubt(sample, unproved)}."
        )
    elif may_go_on and leftovers.has_unread_part(sample, column.positions, column.cells):
        notes.append(f"{WARNING}took column {column.label} alone, but {leftovers.LEFTOVERS}.")
    return column


def _is_rival(sample: Sample, stamp: Timestamp, likely: list[EventColumn]) -> bool:
    """Whether a timestamp that is in doubt has as good a claim as the likely columns."""
    left_out = {part.position for part in stamp.doubted if part not in stamp.parts}
    shared = left_out & {position for column in likely for position in column.positions}
    if len(likely) != 1:
        return bool(shared) or not stamp.parts
    # Its year may stand alone, and so may the only part of it that changes.
    is_year = all(dict(stamp.whole)[i] == "year" for i in shared)
    others = dict(stamp.whole).keys() - shared
    return not is_year and any(len(set(sample.cells(i))) > 1 for i in others)


def _only(likely: list[EventColumn], count: int) -> EventColumn:
    if len(likely) > 1:
        labels = listing([column.label for column in likely])
        parts = "" if likely[0].name else ", or if they are parts of one timestamp give its format="
        raise ValueError(
            f"columns {labels} could each hold the events; choose one with time={parts}"
        )
    if not likely:
        raise ValueError(
            f"no column looks like times or intervals, among {count_of(count, 'column')}; "
            "choose one with time=, and give an unusual spelling with format="
        )
    return likely[0]


def _is_named(sample: Sample, column: EventColumn) -> bool:
    is_temperature = column.name == "T" and not sample.order(column.stamp.parts).is_sorted
    return column.meaning in ("time", "interval") and not is_temperature


def _is_dated(column: EventColumn) -> bool:
    if column.kind != "number" or column.meaning == "id":
        return column.kind == "date"
    return sample_patterns(column.cells, names_date(column.name)) is not None


def _by_name_or_date(
    sample: Sample, columns: list[EventColumn], intervals: bool | None
) -> list[EventColumn]:
    filled = [column for column in columns if column.kind != "empty"]
    interval_named = [c for c in filled if c.meaning == "interval" and c.kind != "text"]
    if intervals:
        return interval_named
    named = [column for column in columns if column.meaning == "time"]
    dated = [column for column in filled if _is_dated(column)]
    hinted = [column for column in filled if column.meaning == "maybe time"]
    if dated:  # Beside a date, T is a temperature, and a time of day may only repeat a part of it.
        has_clock = all(":" in "".join(column.cells[:9]) for column in dated)
        others = [c for c in named if c.name == "T" or (has_clock and c.kind == "clock")]
        named = [c for c in named if c in dated or c not in others]
    if dated and all("year" in dict(column.stamp.parts).values() for column in dated):
        # Years, months and days are often worked out from another column.
        unix = [c for c in hinted if c.kind == "number" and are_unix_times(c.cells)]
        if origins := [column for column in named if column not in dated] or unix:
            return origins
    if any(column.kind == "clock" for column in named):
        # A time of day is not the whole time if there is a date that could not be joined to it.
        dated += [column for column in filled if names_date(column.name)]
    if len(named) == 1 and named[0] in dated:
        return named
    if named or dated:
        return sorted({*named, *dated}, key=lambda column: column.positions)
    return hinted + (interval_named if intervals is None else [])


def _by_numbers(
    sample: Sample,
    columns: list[EventColumn],
    intervals: bool | None,
    notes: list[str],
    unproved: Timestamp | None,
) -> list[EventColumn]:
    clocks = [column for column in columns if column.kind == "clock"]
    orders = {}
    counters = []
    for column in (column for column in columns if column.kind == "number"):
        numbers = sample.numbers(column.positions[0])
        steps = np.diff(numbers[~np.isnan(numbers)])
        if sample.counts_rows(column.positions[0]):
            counters.append(column)
        elif column.meaning != "id" and not sample.is_offset(column.positions[0]):
            orders[column] = Order(steps)
    # Times that are sorted within each id run mostly one way, and so rival the sorted ids.
    ordered = [c for c, order in orders.items() if 0 < order.changes >= 3 * order.disorder]
    unix = [column for column in orders if are_unix_times(column.cells)]
    if len(unix) == 1 and not intervals and not clocks:
        rivals = [c for c in ordered if c not in unix and 2 * len(set(c.cells)) > len(c.cells)]
        if not rivals and (len(orders) > 1 or ordered):
            return unix  # What rises beside it has few values, and is an id.
        if len(ordered) == 1 and ordered != unix:
            advice = as_argument("time", sample.table.handle(unix[0].positions[0]))
            notes.append(
                f"{WARNING}took column {ordered[0].label} for the time, since it is in order, but "
                f"column {unix[0].label} looks like Unix times; for those, pass {advice}."
            )
    if ordered and not intervals:
        return clocks + ordered
    if counters and not orders and not clocks and not unproved:
        raise ValueError(
            f"column {counters[0].label} goes up by 1 a row, like a row counter; "
            "if it holds the times, choose it with time="
        )
    return clocks + list(orders)


def _as_packed_clock(
    sample: Sample, column: EventColumn, format: str | None, notes: list[str]
) -> EventColumn:
    """Plain numbers whose minutes and seconds never pass 59 are times of day."""
    position = column.positions[0]
    role = role_of(sample, position, "clock", is_named=False)
    if role not in PACKED_CLOCKS.values() or column.meaning == "interval" or _is_dated(column):
        return column
    assert role is not None
    own_format = "%H%M%S%f"[: min(len(role), 8) + len(role) % 2]
    bits = packed_clock_evidence(sample.numbers(position), len(role))
    # A wrong guess here changes every interval, so the evidence has to be twice as strong.
    if (format is None and bits >= 2 * TELLING_BITS) or format == own_format == "%H%M%S%f":
        return _column(sample, Timestamp((TimePart(position, role),)))
    if format is None and (bits >= TELLING_BITS or sample.padded_width(position) == len(role) > 4):
        if role == "hhmmss" and not sample.holds(position, 0, np.inf):
            own_format += ".%f"
        notes.append(
            f"{WARNING}took column {column.label} for plain numbers, but {quoted(column.cells[0])} "
            f"may be a time of day; if so, pass {as_argument('format', own_format)}."
        )
    return column
