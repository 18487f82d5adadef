"""A column's cells as values, in the spelling that a `ReadSpec` gives."""

from dataclasses import replace

from fgm._logs.parse import dates, patterns
from fgm._logs.parse.numerals import NUMBER, parse_numbers
from fgm._logs.parse.shapes import Cells, Patterns
from fgm._logs.parse.values import Values
from fgm._logs.spec import ReadSpec

_DATES_OF_LOGS = patterns.DATES + patterns.whole_cell(patterns.SIX_AND_SIX)


def patterns_of(spec: ReadSpec) -> Patterns:
    """Return the patterns of the cells that have a value."""
    if spec.format and all(part.role == "text" for part in spec.parts):
        return patterns.format_patterns(spec.format)
    return {
        "dates": _DATES_OF_LOGS if spec.is_log else patterns.DATES,
        "compact dates": patterns.COMPACT_DATES[spec.compact],
        "clocks": patterns.TIMES_OF_DAY,
        "elapsed times": patterns.ELAPSED_TIMES + patterns.TIMES_OF_DAY,
    }.get(spec.spelling, NUMBER["."] + NUMBER[","])


def parse_column(cells: Cells, spec: ReadSpec, notes: list[str]) -> Values:
    """Return the values of the cells, and which cells have none."""
    if spec.spelling in ("dates", "compact dates"):
        return dates.parse_dates(cells, patterns_of(spec), spec, notes)
    if spec.spelling in ("clocks", "elapsed times"):
        # On its own, 10:30 may be hours and minutes, or minutes and seconds.
        is_bare = spec.parts[0].role == "text" and not (spec.is_log or spec.format)
        values = dates.parse_clocks(cells, patterns_of(spec), needs_seconds=is_bare)
    else:
        values = parse_numbers(cells, spec.decimal or ".")
    if spec.spelling == "serial dates":
        return dates.from_serial_dates(values, spec.tz, notes)
    if spec.tz and not spec.unit:
        raise ValueError("tz= is for dates, or for Unix times with unit=; the column has neither")
    return replace(values, zone=spec.tz)
