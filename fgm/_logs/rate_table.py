"""Reads a `Rate` from a table of times and levels."""

import os
import re
from dataclasses import replace

import numpy as np

from fgm._logs.detect.content import detect_columns, select_columns
from fgm._logs.detect.opening import opened
from fgm._logs.detect.rate_columns import find_rate_columns
from fgm._logs.detect.spelling import decimal_mark, settle_spelling
from fgm._logs.detect.text import open_text
from fgm._logs.formats.table import Table
from fgm._logs.load import gather
from fgm._logs.options import ReadOptions
from fgm._logs.parse.column import parse_column
from fgm._logs.parse.kinds import column_kind
from fgm._logs.parse.numerals import parse_numbers
from fgm._logs.parse.shapes import Cells
from fgm._logs.parse.values import Values
from fgm._logs.read import raise_doubts
from fgm._logs.spec import TimePart
from fgm._logs.wording import errors_naming
from fgm._process.rate import Rate
from fgm._support.types import Floats

# The options that settle a doubt about a log do not exist for a rate.
_ADVICE = re.compile(r"[;.] [^;.']*\b[a-z_]+=.*")


def read_rate(
    path: str | os.PathLike[str],
    start: float,
    duration: float,
    periodic: bool = False,
    *,
    start_date: float | None = None,
    tz: str | None = None,
    notes: list[str] | None = None,
) -> Rate:
    """Return the rate of a file for a run that begins at `start`.

    Each level holds until the next row, and the last to the end of the run; if the rate is
    `periodic`, the last row only ends the period. Numbers and times of day stand as they are.
    Dates are moved so that `start_date`, a Unix time, falls at `start`; without it the first row
    does. `tz` is the zone of dates that give none.
    """
    notes = [] if notes is None else notes
    times, levels, is_dated = _read_columns(path, tz)
    if is_dated:
        times = times - (times[0] if start_date is None else start_date) + start
        if start_date is None:
            notes.append("The rate's first date is taken for the start of the run.")
    # Of two rows at one time, the first is a stage of no length.
    lasts = np.append(np.diff(times) != 0, True)
    times = times[lasts]
    levels = levels[lasts]
    with errors_naming(path):
        try:
            if periodic:
                return Rate(times, levels[:-1], periodic=True)
            end = max(start + duration, times[-1] + max(abs(times[-1]), 1))
            rate = Rate([*times, end], levels)
        except ValueError as error:
            raise ValueError(str(error).replace("edges", "times")) from None
    if times[0] > start:
        notes.append(f"The rate begins at {times[0]:.12g}; until then the level is 1.")
    elif times[-1] <= start and times.size > 1:
        notes.append(f"The rate's last row, at {times[-1]:.12g}, sets the level of the whole run.")
    return rate


def _read_columns(path: str | os.PathLike[str], tz: str | None) -> tuple[Floats, Floats, bool]:
    """Return the times and the levels in the order of the rows, and whether the times are dates."""
    notes: list[str] = []
    try:
        # Asking for a second column keeps a single row a row, and 0,2 from being one number.
        with opened(path, ReadOptions(time=(1,), by=(2,)), notes, open_text) as (table, _):
            times, levels = _read_table(table, tz, notes)
    except ValueError as error:
        hint = "; write dates as 2024-01-31 and numbers as 1234.5" if " may " in str(error) else ""
        raise ValueError(_ADVICE.sub(hint, str(error))) from None
    raise_doubts(_ADVICE.sub("", note) for note in notes)
    return times.floats(), levels.floats(), times.dated


def _read_table(table: Table, tz: str | None, notes: list[str]) -> tuple[Values, Values]:
    parts, level = find_rate_columns(table)
    time = tuple(i + 1 for i in parts) if len(parts) > 1 else parts[0] + 1
    is_number = len(parts) == 1 and column_kind(table.sample[parts[0]]) == "number"
    # The levels are gathered as ids are. With a unit, 1200 is no time of day.
    options = ReadOptions(time=time, by=(level + 1,), unit="s" if is_number else None)
    spec, column = detect_columns(table, options, notes)
    if spec.spelling == "clocks" and len(parts) == 1:
        spec = replace(spec, parts=(TimePart(parts[0], "clock"),))  # Here 08:00 is h:mm.
    elif spec.spelling == "dates":
        spec = replace(spec, tz=tz)
    found = gather(table, spec, select_columns(table, spec, column, []), lambda: None)
    times = parse_column(found.cells, settle_spelling(spec, found.cells, table, notes), notes)
    found.bad_rows.settle(times.faults, found.cells.text, None, notes)
    cells = Cells.of(np.array(found.ids[0].texts, object)[found.ids[0].codes])
    levels = parse_numbers(cells, decimal_mark(cells, table))
    found.bad_rows.settle(levels.faults, cells.text, None, notes)
    return times, levels
