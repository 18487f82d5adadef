"""From a table to the record of its events, as a `ReadSpec` says. Nothing here guesses."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.bad_rows import BadRows
from fgm._logs.carried import finish_carried
from fgm._logs.events import Events, Style
from fgm._logs.formats.table import ColumnSelection, Table
from fgm._logs.groups import Ids, group_rows
from fgm._logs.names import names_events, part_named
from fgm._logs.parse.column import parse_column, patterns_of
from fgm._logs.parse.numerals import as_floats
from fgm._logs.parse.offsets import zone_named
from fgm._logs.parse.roles import join
from fgm._logs.parse.shapes import Cells, first_match
from fgm._logs.parse.values import Values
from fgm._logs.spec import ReadSpec
from fgm._measures.ticks import divide_ticks


@dataclass
class Gathered:
    """The wanted columns of a table's well-formed rows."""

    cells: Cells
    ids: list[Ids]
    carried: list[list[NDArray[Any]]]  # the pieces of each column
    bad_rows: BadRows
    # These are known once the cells have been parsed.
    kept: Any = None  # an index of the rows that can be read
    first_cell: str = ""
    keys: tuple[Hashable, ...] = ()
    owners: NDArray[Any] | None = None


def gather(
    table: Table, spec: ReadSpec, wanted: ColumnSelection, report: Callable[[], None]
) -> Gathered:
    """Read through the table. `report` is called after each piece."""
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
        report()
    if not found.bad_rows.size:
        found.bad_rows.settle({}, str, False, [])
    return found


def readable_values(
    found: Gathered, table: Table, spec: ReadSpec, are_intervals: bool, notes: list[str]
) -> Values:
    """Return the values of the rows that can be read, and note in `found` which those are."""
    values = parse_column(found.cells, spec, notes)
    where = "" if spec.is_log else f"in column {table.label(*dict(spec.parts))} "
    faults = {where + why: bad for why, bad in values.faults.items()}
    if are_intervals and not values.dated:
        faults["is negative, which an interval cannot be"] = values.numbers < 0
    for position, ids in zip(spec.ids, found.ids, strict=True):
        faults[f"has no id in column {table.label(position)}"] = ids.codes == 0
    found.kept = found.bad_rows.settle(faults, found.cells.text, spec.skip_bad_rows, notes)
    found.first_cell = found.cells.text(int(found.kept.argmax()) if found.bad_rows.skipped else 0)
    del faults, found.cells  # They take more memory than the values.
    values = replace(values, numbers=values.numbers[found.kept], faults={})
    if found.ids:
        found.keys, found.owners = group_rows(found.ids, found.kept)
    return values


def as_events(
    found: Gathered, table: Table, spec: ReadSpec, values: Values, carried: list[str]
) -> Events:
    """Return the rows in order of time, or intervals in their own, with the carried columns."""
    if spec.intervals:
        values = _summable(values)
    numbers = values.numbers
    order: Any = slice(None)
    if not spec.intervals and (numbers[1:] < numbers[:-1]).any():
        if found.owners is None and not carried:
            numbers.sort()
        else:
            order = numbers.argsort(kind="stable")
    rows = np.arange(found.bad_rows.size)[found.kept][order] if carried else None
    pieces = dict(zip(carried, found.carried, strict=True))
    columns, numerals = finish_carried(pieces, rows, table.separator is not None)
    owners = None if found.owners is None else found.owners[order]
    return Events(
        numbers[order], _style(table, spec, values), found.keys, owners, columns, numerals
    )


def _summable(values: Values) -> Values:
    """Turn integer intervals into floats if their running sum could pass int64."""
    with np.errstate(over="ignore"):
        total = values.numbers.sum(dtype=np.float64)
    if np.isinf(total):
        raise ValueError("the intervals add up to more than a float can hold")
    if total < 9e18 or values.numbers.dtype.kind == "f":
        return values
    return replace(values, numbers=divide_ticks(values.numbers, 10**values.decimals), decimals=0)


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
