"""The last stage of reading: from a table to the record of its events."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.bad_rows import BadRows
from fgm._logs.carried import choose_carried, finish_carried
from fgm._logs.columns import Column, choose_column, find_position, label_of
from fgm._logs.content import Content, likely_marks
from fgm._logs.events import DATE_UNITS, Events, Style
from fgm._logs.groups import Ids, group_rows
from fgm._logs.names import names_events, part_named
from fgm._logs.parts import join
from fgm._logs.request import BY, UNIT, Request, count_of, quoted
from fgm._logs.tables.table import Table, Wanted
from fgm._logs.times.dates import could_be_serial_dates
from fgm._logs.times.numerals import in_seconds, parse_numbers
from fgm._logs.times.offsets import zone_named
from fgm._logs.times.shapes import Cells
from fgm._logs.times.spellers import FRACTIONS
from fgm._logs.times.values import Values
from fgm._measures.ticks import divide_ticks


def assemble_events(
    table: Table, request: Request, notes: list[str], report: Callable[[int], None]
) -> tuple[Events, int]:
    """Return a table's events and how many rows were skipped. `report` hears of the rows so far."""
    id_columns = [find_position(table, wanted, BY) for wanted in request.by]
    if len(set(id_columns)) < len(id_columns):
        raise ValueError(f"{BY} names a column twice: got {list(request.by)}")
    if not any(table.sample):
        raise ValueError("the file has no rows of data")
    column = choose_column(table, request, id_columns, notes)
    carried = choose_carried(table, request, [*column.positions, *id_columns])
    content, bad_rows = Content(column, table, request), BadRows(table)
    is_text = table.separator is not None
    ids = [Ids(is_guarded=is_text) for _ in id_columns]
    pieces: dict[str, list[NDArray[Any]]] = {name: [] for name in carried}
    wanted = Wanted(
        column.positions, id_columns, list(carried.values()), content.needs_text, content.are_floats
    )
    for rows in table.read(wanted):
        bad_rows.add(rows)
        if rows.lines.size:
            content.add(join(column.parts, rows.times))
            for found, cells in zip(ids, rows.ids, strict=True):
                found.add(cells)
            for parts, piece in zip(pieces.values(), rows.carried, strict=True):
                parts.append(piece)
        report(bad_rows.size)
    if not bad_rows.size:
        bad_rows.settle({}, str, False, notes)

    values = content.parse(notes)
    where = "" if table.time_column is not None else f"in column {column.label} "
    faults = {where + why: bad for why, bad in values.faults.items()}
    is_named = content.intervals is None and column.meaning == "interval" and not values.dated
    if content.intervals or is_named:
        faults["is negative, which an interval cannot be"] = values.numbers < 0
    for position, found in zip(id_columns, ids, strict=True):
        faults[f"has no id in column {label_of(table, position)}"] = found.codes == 0
    kept, skipped = bad_rows.settle(faults, content.cells.text, request.skip_bad_rows, notes)
    first_cell = content.cells.text(int(kept.argmax()) if skipped else 0)
    del faults, content.cells

    values = replace(values, numbers=values.numbers[kept], faults={})
    keys, owners = group_rows(ids, kept) if ids else ((), None)
    intervals = content.holds_intervals(values, owners)
    if request.unit:
        values = in_seconds(values, request.unit)
    values = _summable(values) if intervals else content.as_times(values, owners, notes)
    source = "the lines" if table.time_column is not None else f"column {column.label}"
    notes[1:1] = _reading_notes(column, source, first_cell, values, intervals, request)
    if ids:
        labels = ", ".join(label_of(table, position) for position in id_columns)
        notes.append(f"Split by column {labels} into {count_of(len(keys), 'group')}.")
        for first, second in filter(None, (found.lookalikes() for found in ids)):
            notes.append(
                f"Kept ids apart that look alike, such as {first[:50]!a} and {second[:50]!a}."
            )

    numbers, order = values.numbers, slice(None)
    if not intervals and (numbers[1:] < numbers[:-1]).any():
        if owners is None and not carried:
            numbers.sort()
        else:
            order = numbers.argsort(kind="stable")  # type: ignore[assignment]
            numbers, owners = numbers[order], None if owners is None else owners[order]
    chosen = np.arange(bad_rows.size)[kept][order] if carried else None
    columns, numerals = finish_carried(pieces, chosen, is_text)
    style = replace(_style(table, column, id_columns, values, intervals), unit=request.unit)
    return Events(numbers, style, keys, owners, columns, numerals), skipped


def assemble_pairs(table: Table) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the numbers of a table of two columns."""
    if len(table.sample) != 2:
        raise ValueError(f"the table must have two columns, but has {len(table.sample)}")
    pair, bad_rows = (Cells(), Cells()), BadRows(table)
    for rows in table.read(Wanted([0, 1])):
        bad_rows.add(rows)
        for cells, piece in zip(pair, rows.times, strict=True):
            cells.add(piece)
    columns = []
    for cells in pair:
        values = parse_numbers(cells, None, likely_marks(table))
        bad_rows.settle(values.faults, cells.text, None, [])
        columns.append(divide_ticks(values.numbers, 10**values.decimals))
    return columns[0], columns[1]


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
    column: Column, source: str, first_cell: str, values: Values, intervals: bool, request: Request
) -> list[str]:
    numbers = values.numbers
    content = count_of(len(numbers), "interval" if intervals else "event time")
    notes = [f"Took {content} from {source}, as {values.description}."]
    if values.dated:
        meant = f"{numbers[0].view(f'M8[{DATE_UNITS[values.decimals]}]')}{' UTC' * values.zoned}"
        notes.append(f"Read the first, {quoted(first_cell)}, as {meant.replace('T', ' ', 1)}.")
    elif values.of_clock or request.unit:
        meant = str(divide_ticks(numbers[:1], 10**values.decimals)[0]).removesuffix(".0")
        notes.append(f"Read the first, {quoted(first_cell)}, as {meant} s.")
    if intervals:
        return notes
    if (numbers[1:] < numbers[:-1]).any():
        newest_first = (numbers[1:] <= numbers[:-1]).all()
        notes.append(
            f"Sorted the rows, which were {'newest first' if newest_first else 'out of order'}."
        )
    if column.kind == "number" and not values.dated and not request.unit:
        if names_events(column.name) and could_be_serial_dates(values):
            notes.append("If these numbers are a spreadsheet's dates, the intervals are in days.")
        for unit, power in {"ms": 12, "us": 15, "ns": 18}.items():
            if 1 <= numbers[0] / 10.0 ** (values.decimals + power) < 4:
                notes.append(f"If these are Unix times in {unit}, {UNIT} turns them into seconds.")
    return notes


def _style(
    table: Table, column: Column, id_columns: list[int], values: Values, intervals: bool
) -> Style:
    names, first = list(filter(None, map(table.name, column.positions))), column.positions[0]
    if len(names) > 1:
        # Only a date beside its time of day can be written under the same two names.
        is_pair = values.dated and part_named(names[1]) not in (
            "zone",
            "month",
            "day",
            "day of year",
            "hour",
            *FRACTIONS,
        )
        names = names[:2] if is_pair else [name for name in names if names_events(name)][:1]
    if table.names and not names:
        names = ["interval" if intervals else "time"]
    named_zone = table.zone(first)
    zone = values.zone
    if named_zone and not isinstance(zone, str):
        zone = zone_named(named_zone) or zone
    return Style(
        decimals=values.decimals,
        dated=values.dated,
        zoned=values.zoned,
        days_only=values.days_only and not values.zoned,
        holds_intervals=intervals,
        time_names=tuple(names),
        id_names=tuple(map(table.name, id_columns)),
        ids_before_time=sum(position < first for position in id_columns),
        zone=zone,
    )
