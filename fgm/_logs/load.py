"""From a table to the record of its events, as a `ReadSpec` says."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.bad_rows import BadRows
from fgm._logs.carried import choose_carried, finish_carried
from fgm._logs.detect.content import detect_columns, holds_intervals, is_ordered, select_columns
from fgm._logs.detect.spelling import settle_spelling
from fgm._logs.detect.time_column import EventColumn
from fgm._logs.events import DATE_UNITS, Events, Style
from fgm._logs.formats.table import ColumnSelection, Table
from fgm._logs.groups import Ids, group_rows
from fgm._logs.names import names_events, part_named
from fgm._logs.options import ReadOptions
from fgm._logs.parse.column import parse_column, patterns_of
from fgm._logs.parse.dates import could_be_serial_dates
from fgm._logs.parse.numerals import as_floats, in_seconds
from fgm._logs.parse.offsets import zone_named
from fgm._logs.parse.roles import join
from fgm._logs.parse.rollover import JITTER, past_midnights
from fgm._logs.parse.shapes import Cells, first_match
from fgm._logs.parse.values import Values
from fgm._logs.spec import ReadSpec
from fgm._logs.wording import WARNING, count_of, quoted
from fgm._measures.ticks import divide_ticks


@dataclass
class Gathered:
    """The wanted columns of a table's well-formed rows."""

    cells: Cells
    ids: list[Ids]
    carried: list[list[NDArray[Any]]]  # the pieces of each column
    bad_rows: BadRows


def gather(
    table: Table, spec: ReadSpec, wanted: ColumnSelection, report: Callable[[int], None]
) -> Gathered:
    """Read through the table. `report` hears of the rows so far."""
    found = Gathered(
        Cells(partial(first_match, patterns_of(spec))),
        [Ids(is_guarded=table.separator is not None) for _ in wanted.ids],
        [[] for _ in wanted.carried],
        BadRows(table),
    )
    for rows in table.read(wanted):
        found.bad_rows.add(rows)
        if rows.lines.size:
            piece = join([part.role for part in spec.parts], rows.times)
            found.cells.add(
                as_floats(piece) if wanted.floats and piece.dtype.kind == "S" else piece
            )
            for ids, cells in zip(found.ids, rows.ids, strict=True):
                ids.add(cells)
            for pieces, piece in zip(found.carried, rows.carried, strict=True):
                pieces.append(piece)
        report(found.bad_rows.size)
    if not found.bad_rows.size:
        found.bad_rows.settle({}, str, False, [])
    return found


def load_events(
    table: Table, options: ReadOptions, notes: list[str], report: Callable[[int], None]
) -> tuple[Events, ReadSpec, int]:
    """Return a table's events, how they were read, and how many rows were skipped."""
    spec, column = detect_columns(table, options, notes)
    carried = choose_carried(table, options, [*column.positions, *spec.ids])
    found = gather(table, spec, select_columns(table, spec, column, list(carried.values())), report)
    spec = settle_spelling(spec, found.cells, table, notes)
    values = parse_column(found.cells, spec, notes)

    faults = _faults(values, found.ids, table, spec, column)
    kept, skipped = found.bad_rows.settle(faults, found.cells.text, spec.skip_bad_rows, notes)
    first_cell = found.cells.text(int(kept.argmax()) if skipped else 0)
    del faults, found.cells  # They take more memory than the values.
    values = replace(values, numbers=values.numbers[kept], faults={})
    keys, owners = group_rows(found.ids, kept) if found.ids else ((), None)

    if spec.intervals is None and not (values.dated or spec.is_log):
        spec = replace(spec, intervals=holds_intervals(values, owners, table, column, options))
    if spec.unit:
        values = in_seconds(values, spec.unit)
    values = (
        _summable(values) if spec.intervals else _running_on(values, owners, spec, options, notes)
    )
    notes[:0] = [f"Read {spec.layout}.", *_reading_notes(column, first_cell, values, spec)]
    if found.ids:
        labels = ", ".join(map(table.label, spec.ids))
        notes.append(f"Split by column {labels} into {count_of(len(keys), 'group')}.")
    for first, second in filter(None, (ids.lookalikes() for ids in found.ids)):
        notes.append(f"Kept ids apart that look alike, such as {first[:50]!a} and {second[:50]!a}.")

    numbers = values.numbers
    order: Any = slice(None)
    if not spec.intervals and (numbers[1:] < numbers[:-1]).any():
        if owners is None and not carried:
            numbers.sort()
        else:
            order = numbers.argsort(kind="stable")
    rows = np.arange(found.bad_rows.size)[kept][order] if carried else None
    pieces = dict(zip(carried, found.carried, strict=True))
    columns, numerals = finish_carried(pieces, rows, table.separator is not None)
    owners = None if owners is None else owners[order]
    events = Events(numbers[order], _style(table, spec, values), keys, owners, columns, numerals)
    if spec.decimal == "." and not (
        values.decimals or options.decimal or "thousands" in values.description
    ):
        spec = replace(spec, decimal=None)  # It made no difference.
    return events, spec, skipped


def _faults(
    values: Values, ids: list[Ids], table: Table, spec: ReadSpec, column: EventColumn
) -> dict[str, NDArray[np.bool_]]:
    where = "" if spec.is_log else f"in column {column.label} "
    faults = {where + why: bad for why, bad in values.faults.items()}
    is_named = spec.intervals is None and column.meaning == "interval" and not values.dated
    if spec.intervals or is_named:
        faults["is negative, which an interval cannot be"] = values.numbers < 0
    for position, found in zip(spec.ids, ids, strict=True):
        faults[f"has no id in column {table.label(position)}"] = found.codes == 0
    return faults


def _running_on(
    values: Values,
    owners: NDArray[Any] | None,
    spec: ReadSpec,
    options: ReadOptions,
    notes: list[str],
) -> Values:
    """Return times without dates as they run on past midnight, or say that they may not."""
    numbers = values.numbers
    per_second = 10**values.decimals
    if spec.spelling == "clocks" and (owners is None or not is_ordered(numbers, owners)):
        if (running := past_midnights(numbers, per_second, spec.is_log, notes)) is not None:
            return replace(values, numbers=running)
    else:
        # The seconds since a machine started begin again with each start.
        is_uptime = spec.is_log and spec.spelling == "numbers" and numbers.min() <= 1e9 * per_second
        if not is_uptime or not (np.diff(numbers) < -JITTER * per_second / 10).any():
            return values
    cause = "the times have no dates and fall back, so they may be of several days or runs"
    if options.intervals is None:
        raise ValueError(f"{cause}; if they are of one, pass intervals=False to sort them")
    notes.append(f"{WARNING}{cause}. Took them to be of one.")
    return values


def _summable(values: Values) -> Values:
    """Turn integer intervals into floats if their running sum could pass int64."""
    with np.errstate(over="ignore"):
        total = values.numbers.sum(dtype=np.float64)
    if np.isinf(total):
        raise ValueError("the intervals add up to more than a float can hold")
    if total < 9e18 or values.numbers.dtype.kind == "f":
        return values
    return replace(values, numbers=divide_ticks(values.numbers, 10**values.decimals), decimals=0)


def _reading_notes(
    column: EventColumn, first_cell: str, values: Values, spec: ReadSpec
) -> list[str]:
    numbers = values.numbers
    content = count_of(len(numbers), "interval" if spec.intervals else "event time")
    source = "the lines" if spec.is_log else f"column {column.label}"
    notes = [f"Took {content} from {source}, as {values.description}."]
    if values.dated:
        meant = f"{numbers[0].view(f'M8[{DATE_UNITS[values.decimals]}]')}{' UTC' * values.zoned}"
        notes.append(f"Read the first, {quoted(first_cell)}, as {meant.replace('T', ' ', 1)}.")
    elif values.of_clock or spec.unit:
        meant = str(divide_ticks(numbers[:1], 10**values.decimals)[0]).removesuffix(".0")
        notes.append(f"Read the first, {quoted(first_cell)}, as {meant} s.")
    if spec.intervals:
        return notes
    if (numbers[1:] < numbers[:-1]).any():
        newest_first = (numbers[1:] <= numbers[:-1]).all()
        notes.append(
            f"Sorted the rows, which were {'newest first' if newest_first else 'out of order'}."
        )
    if column.kind == "number" and not values.dated and not spec.unit:
        if names_events(column.name) and could_be_serial_dates(values):
            notes.append("If these numbers are a spreadsheet's dates, the intervals are in days.")
        for unit, power in {"ms": 12, "us": 15, "ns": 18}.items():
            if 1 <= numbers[0] / 10.0 ** (values.decimals + power) < 4:
                notes.append(f"If these are Unix times in {unit}, unit= turns them into seconds.")
    return notes


def _style(table: Table, spec: ReadSpec, values: Values) -> Style:
    first = spec.parts[0].position
    named = [part for part in spec.parts if table.name(part.position)]
    names = [table.name(part.position) for part in named]
    if len(names) > 1:
        # Only a date beside its time of day can be written under the same two names.
        is_clock = named[1].role.startswith(("text", "hhmm")) or named[1].role.endswith(
            ("clock", " day", "dummy date")
        )
        is_pair = (
            values.dated
            and is_clock
            and part_named(names[1]) not in ("zone", "month", "day", "day of year", "hour")
        )
        names = names[:2] if is_pair else list(filter(names_events, names))[:1]
    if table.names and not names:
        names = ["interval" if spec.intervals else "time"]
    zone = values.zone
    if (named_zone := table.zone(first)) and not isinstance(zone, str):
        zone = zone_named(named_zone) or zone
    return Style(
        decimals=values.decimals,
        dated=values.dated,
        zoned=values.zoned,
        days_only=values.days_only and not values.zoned,
        holds_intervals=bool(spec.intervals),
        time_names=tuple(names),
        id_names=tuple(map(table.name, spec.ids)),
        ids_before_time=sum(position < first for position in spec.ids),
        zone=zone,
        unit=spec.unit,
    )
