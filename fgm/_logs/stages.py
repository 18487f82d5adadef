"""The stages of a read in their order, and the notes that tell of them.

Detection comes first. What only the whole column can show is decided between two steps of loading.
"""

from collections.abc import Callable
from dataclasses import replace

from fgm._logs.carried import choose_carried
from fgm._logs.detect.content import detect_columns, holds_intervals, running_on, select_columns
from fgm._logs.detect.spelling import settle_spelling
from fgm._logs.events import DATE_UNITS, Events
from fgm._logs.formats.table import Table
from fgm._logs.load import Gathered, as_events, gather, readable_values
from fgm._logs.names import names_events
from fgm._logs.options import ReadOptions
from fgm._logs.parse.dates import could_be_serial_dates
from fgm._logs.parse.numerals import in_seconds
from fgm._logs.parse.values import Values
from fgm._logs.spec import ReadSpec
from fgm._logs.wording import count_of, quoted
from fgm._measures.ticks import divide_ticks


def read_table(
    table: Table, options: ReadOptions, notes: list[str], report: Callable[[], None]
) -> tuple[Events, ReadSpec, int]:
    """Return a table's events, how they were read, and how many rows were skipped."""
    spec, column = detect_columns(table, options, notes)
    carried = choose_carried(table, options, [*column.positions, *spec.ids])
    found = gather(table, spec, select_columns(table, spec, column, list(carried.values())), report)
    spec = settle_spelling(spec, found.cells, table, notes)
    may_be_intervals = column.meaning == "interval" if spec.intervals is None else spec.intervals
    values = readable_values(found, table, spec, may_be_intervals, notes)
    if spec.intervals is None and not (values.dated or spec.is_log):
        spec = replace(
            spec, intervals=holds_intervals(values, found.owners, table, column, options)
        )
    if spec.unit:
        values = in_seconds(values, spec.unit)
    if not spec.intervals:
        values = running_on(values, found.owners, spec, options.intervals is not None, notes)
    notes[:0] = [f"Read {spec.layout}.", *_value_notes(found, table, spec, values)]
    notes += _id_notes(found, table, spec)
    is_marked = values.decimals or options.decimal or "thousands" in values.description
    if spec.decimal == "." and not is_marked:
        spec = replace(spec, decimal=None)  # It made no difference.
    return as_events(found, table, spec, values, list(carried)), spec, found.bad_rows.skipped


def _id_notes(found: Gathered, table: Table, spec: ReadSpec) -> list[str]:
    if not found.ids:
        return []
    labels = ", ".join(map(table.label, spec.ids))
    notes = [f"Split by column {labels} into {count_of(len(found.keys), 'group')}."]
    for first, second in filter(None, (ids.lookalikes() for ids in found.ids)):
        notes.append(f"Kept ids apart that look alike, such as {first[:50]!a} and {second[:50]!a}.")
    return notes


def _value_notes(found: Gathered, table: Table, spec: ReadSpec, values: Values) -> list[str]:
    numbers = values.numbers
    content = count_of(len(numbers), "interval" if spec.intervals else "event time")
    source = "the lines" if spec.is_log else f"column {table.label(*dict(spec.parts))}"
    notes = [f"Took {content} from {source}, as {values.description}."]
    if values.dated:
        meant = f"{numbers[0].view(f'M8[{DATE_UNITS[values.decimals]}]')}{' UTC' * values.zoned}"
        notes.append(
            f"Read the first, {quoted(found.first_cell)}, as {meant.replace('T', ' ', 1)}."
        )
    elif values.of_clock or spec.unit:
        meant = str(divide_ticks(numbers[:1], 10**values.decimals)[0]).removesuffix(".0")
        notes.append(f"Read the first, {quoted(found.first_cell)}, as {meant} s.")
    if spec.intervals:
        return notes
    if (numbers[1:] < numbers[:-1]).any():
        newest_first = (numbers[1:] <= numbers[:-1]).all()
        notes.append(
            f"Sorted the rows, which were {'newest first' if newest_first else 'out of order'}."
        )
    if spec.spelling == "numbers" and not spec.unit:
        if names_events(table.name(spec.parts[0].position)) and could_be_serial_dates(values):
            notes.append("If these numbers are a spreadsheet's dates, the intervals are in days.")
        for unit, power in {"ms": 12, "us": 15, "ns": 18}.items():
            if 1 <= numbers[0] / 10.0 ** (values.decimals + power) < 4:
                notes.append(f"If these are Unix times in {unit}, unit= turns them into seconds.")
    return notes
