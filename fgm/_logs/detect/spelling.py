"""How the chosen column spells its values. Its sample says much, and all its cells the rest."""

import re
from dataclasses import replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from fgm._logs.detect.order import numbers_in
from fgm._logs.formats.table import Table
from fgm._logs.names import names_date
from fgm._logs.parse import dates, patterns
from fgm._logs.parse.column import patterns_of
from fgm._logs.parse.numerals import MAX_DECIMALS, NUMBER, parse_numbers, readable
from fgm._logs.parse.shapes import Cells, Patterns, ShapeGroup, first_match, shape_of
from fgm._logs.spec import ReadSpec
from fgm._logs.wording import quoted
from fgm._support.arguments import as_argument

_UNIX_SECONDS = (6e8, 2.05e9)  # from 1989 to 2034


def settle_spelling(spec: ReadSpec, cells: Cells, table: Table, notes: list[str]) -> ReadSpec:
    """Decide what only the whole column can show: which numbers are dates, and marks and orders."""
    is_named = names_date(table.name(spec.parts[0].position))
    may_be_dates = spec.spelling == "numbers" and not (spec.intervals or spec.unit)
    # Ticks can look like dates for a stretch.
    if may_be_dates and not cells.floats and (compact := compact_patterns(cells, is_named)):
        spec = replace(
            spec, spelling="compact dates", compact=patterns.COMPACT_DATES.index(compact)
        )
    if spec.spelling == "numbers":
        mark = "." if cells.floats else spec.decimal or decimal_mark(cells, table)
        if may_be_dates and is_named and dates.could_be_serial_dates(parse_numbers(cells, mark)):
            spec = replace(spec, spelling="serial dates")
        return replace(spec, decimal=mark)
    open_blocks = [block for block in cells.matching(patterns_of(spec)) if block.text("first")]
    if not open_blocks:
        return spec
    if spec.dayfirst is not None:
        return replace(spec, day_order="dmy" if spec.dayfirst else "mdy")
    order = _settle_order(cells, open_blocks, table.time_column is not None, notes)
    return replace(spec, day_order=order, dayfirst={"dmy": True, "mdy": False}.get(order))


def compact_patterns(cells: Cells, named_date: bool) -> Patterns | None:
    """Return the patterns by which nearly all of a column of numbers are dates, if any."""
    # Too many six-digit numbers are dates by chance to go by the digits alone.
    for choice in patterns.COMPACT_DATES[: 3 if named_date else 2]:
        blocks = cells.matching(choice)
        is_open = any(block.text("first") for block in blocks)
        for order in ("dmy", "mdy", "ymd") if is_open else ("dmy",):
            if dates.count_plausible(blocks, order) > (0.5 if named_date else 0.74) * cells.filled:
                return choice
    return None


def sample_patterns(sample: list[str], named_date: bool) -> Patterns | None:
    """Return `compact_patterns` of a column's sample."""
    is_long = re.search(r"(?m)^\d{6}" if named_date else r"(?m)^\d{6}.", "\n".join(sample))
    return compact_patterns(Cells.of(sample), named_date) if is_long else None


def are_unix_times(sample: list[str]) -> bool:
    """Whether numbers could all be Unix times, in seconds or in a thousandth of those or so."""
    numbers = numbers_in(sample)
    numbers = numbers[~np.isnan(numbers)]
    low, high = _UNIX_SECONDS
    units = (1, 1e3, 1e6, 1e9) if numbers.size else ()
    return any(low * unit <= numbers.min() and numbers.max() <= high * unit for unit in units)


def are_floats(sample: list[str]) -> bool:
    """Whether a column has a decimal point, and digits that integer steps cannot hold."""
    matches = [first_match(NUMBER["."], shape) for shape in set(map(shape_of, sample))]
    are_long = any(
        match["exponent"] or len(match["fraction"] or "") > MAX_DECIMALS
        for match in filter(None, matches)
    )
    return are_long and _evident_mark(set(sample)) == "."


def decimal_mark(cells: Cells, table: Table) -> str:
    """Return the mark by which more cells are numbers, or else the one that the file suggests."""
    blocks = {mark: cells.matching(NUMBER[mark]) for mark in NUMBER}
    with_point, with_comma = (readable(blocks[mark], cells.size) for mark in ".,")
    if with_point.sum() != with_comma.sum():
        return "." if with_point.sum() > with_comma.sum() else ","
    both = blocks["."] + blocks[","]
    # Among values like 950, 1.020 is as likely to be a thousand and twenty.
    has_integers = not table.decimal and any(b.match[0].strip() in ("00", "000") for b in both)
    for block in both:
        if (character := block.text("thousands")) not in NUMBER:
            continue
        doubtful = block.rows[with_point[block.rows] & with_comma[block.rows]]
        if doubtful.size:
            likely = _likely_mark(table, character)
            if likely and not (has_integers and likely == character):
                return likely
            raise ValueError(
                f"the {character!r} in {quoted(cells.text(doubtful[0]))} may mark decimals or "
                'thousands; pass decimal="." or decimal=","'
            )
    return "."


def _likely_mark(table: Table, character: str) -> str | None:
    """Return the decimal mark to assume if a column has only the likes of 1.234, or of 1,234."""
    mark = _evident_mark(set(chain.from_iterable(table.sample)))
    if character == ",":
        return None if table.separator == "," else mark  # A quoted "1,234" may follow either habit.
    is_open = table.separator == ";" or (mark and table.separator == "\t")
    return mark if is_open and not table.decimal else "."


def _evident_mark(cells: set[str]) -> str | None:
    """Return the decimal mark that some cells prove and none contradicts."""
    proven = set()
    for shape in set(map(shape_of, cells)):
        fitting = [mark for mark in NUMBER if first_match(NUMBER[mark], shape)]
        if len(fitting) == 1:
            proven.update(fitting)
    return proven.pop() if len(proven) == 1 else None


def _settle_order(cells: Cells, blocks: list[ShapeGroup], is_log: bool, notes: list[str]) -> str:
    """Return the only order of day, month and year that the column allows."""
    may_lead = all(len(block.text("year")) == len(block.text("first")) == 2 for block in blocks)
    days, fits = {}, {}
    for order in ("dmy", "mdy", "ymd")[: 2 + may_lead]:
        days[order], fits[order] = np.zeros(cells.size, np.int32), np.zeros(cells.size, bool)
        for block in blocks:
            days[order][block.rows], fits[order][block.rows] = dates.days_of(block, order)
    either = fits["dmy"] | fits["mdy"]
    if may_lead and fits["ymd"].sum() > 2 * either.sum():
        return "ymd"
    orders = [order for order in fits if fits[order][either].all()]
    if not orders:
        day, month = ((fits[a] & ~fits[b]).argmax() for a, b in (("dmy", "mdy"), ("mdy", "dmy")))
        raise ValueError(
            f"{quoted(cells.text(int(day)))} has the day first but "
            f"{quoted(cells.text(int(month)))} the month; pass dayfirst=True or dayfirst=False"
        )
    if not either.any():
        return "dmy"
    days = {order: days[order][either] for order in orders}
    if is_log and blocks[0].text("year"):
        # A reading by which the log runs forward beats one by which it jumps back and forth.
        forward = [order for order in orders if np.diff(days[order]).min(initial=0) >= 0]
        turning = [o for o in orders if o not in forward and np.diff(days[o]).max() > 0]
        orders = [order for order in orders if order not in turning] if forward else orders
        # Nor does a log fill one day of each year.
        orders = [order for order in orders if not _is_yearly(days[order])] or orders
    first, *others = orders
    differing = np.any([days[first] != days[order] for order in others], axis=0)
    if not differing.any():
        return first
    shown = quoted(cells.text(int(np.flatnonzero(either)[differing.argmax()])))
    doubt = f"{shown} may have the day or the month first; pass dayfirst=True or dayfirst=False"
    if "ymd" in orders:
        format = patterns.format_of(blocks[0].match, "ymd")
        doubt = (
            f"{shown} may start with the day, the month or the year; pass dayfirst=True or "
            "dayfirst=False, "
            f"or for the year {as_argument('format', format)}"
        )
    if not is_log or np.ptp(days[first]):
        raise ValueError(doubt)
    notes.append(f"All rows have one date, so the intervals hold either way, but {doubt}.")
    return first


def _is_yearly(days: NDArray[np.int32]) -> bool:
    gaps = np.diff(np.unique(days))
    return 0 < len(gaps) < len(days) - 1 and bool((gaps >= 365).all())
