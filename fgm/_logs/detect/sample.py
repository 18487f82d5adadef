"""The rows that detection judges by, and the simple questions that it asks of their columns."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from fgm._logs.detect.order import Order, numbers_in, seconds_in
from fgm._logs.formats.table import SAMPLE_ROWS, Table
from fgm._logs.parse import patterns
from fgm._logs.parse.kinds import Kind, cell_kind, column_kind
from fgm._logs.parse.roles import join, share_fitting, split_zone
from fgm._logs.parse.shapes import Patterns, as_cells, first_match, shape_of
from fgm._logs.spec import TimePart
from fgm._support.types import Floats

_LOOKED_AT = 100  # cells, where each has to be looked at in turn


class Sample:
    """The sample of a table, with what is often asked of its columns remembered."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.name = table.name
        self.kind = cache(self._kind)
        self.numbers = cache(self._numbers)
        self.cells = cache(self._cells)
        self.sorted = cache(self._sorted)
        self.holds = cache(self._holds)
        self.padded_width = cache(self._padded_width)
        self._join = cache(self._join_anew)
        self._order = cache(self._order_anew)

    def _cells(self, position: int) -> list[str]:
        """Return a column without the zones in cells such as "59 +0200"."""
        cells = self.table.sample[position]
        return [split_zone(cell)[0] for cell in cells] if split_zone(cells[0])[1] else cells

    def _kind(self, position: int) -> Kind:
        return column_kind(self.cells(position)) if self.table.sample[position] else "empty"

    def _numbers(self, position: int) -> Floats:
        return numbers_in(self.cells(position))

    def _sorted(self, position: int) -> list[float]:
        """Return the numbers that a column has."""
        return sorted(number for number in self.numbers(position).tolist() if number == number)

    def joined(self, parts: Sequence[TimePart], rows: int | None = None) -> list[str]:
        """Return the first cells of a timestamp."""
        is_short = len(self.table.sample[0]) <= _LOOKED_AT  # One join then serves every question.
        return self._join(tuple(parts), None if is_short else rows)[:rows]

    def _join_anew(self, parts: tuple[TimePart, ...], rows: int | None) -> list[str]:
        columns = [self.table.sample[part.position][:rows] for part in parts]
        if [part.role for part in parts] == ["text"]:
            return columns[0]
        cells = join([part.role for part in parts], list(map(as_cells, columns)))
        return [cell.decode(errors="replace") for cell in cells.tolist()]

    def order(self, parts: Sequence[TimePart]) -> Order:
        """Return the order that a timestamp gives to the rows. Without parts, all are tied."""
        return self._order(tuple(parts))

    def _order_anew(self, parts: tuple[TimePart, ...]) -> Order:
        if not parts:
            return Order(np.diff(np.zeros(len(self.table.sample[0]))))
        position, role = parts[0]
        is_count = len(parts) == 1 and self.kind(position) == "number" and role != "packed date"
        times = self.numbers(position) if is_count else seconds_in(self.joined(parts))
        return Order(np.diff(times))

    def groups(self, parts: Sequence[TimePart]) -> set[str]:
        """Return what a timestamp has, such as "hour", by the names of the patterns' groups."""
        shapes = set(map(shape_of, self.joined(parts, 20)))
        matches = (first_match(patterns.DATES + patterns.TIMES_OF_DAY, shape) for shape in shapes)
        return {name for m in filter(None, matches) for name, text in m.groupdict().items() if text}

    def fits(self, position: int, role: str, share: float = 0.5) -> bool:
        """Whether so many of a column's first cells can play a role."""
        return share_fitting(role, self.table.sample[position][:_LOOKED_AT]) >= share

    def _holds(self, position: int, low: float, high: float, share: float = 0.99) -> bool:
        """Whether a column has whole numbers in a range, in so many of its cells."""
        if self.kind(position) != "number":
            return False
        numbers = self.sorted(position)
        within = numbers[bisect_left(numbers, low) : bisect_right(numbers, high)]
        return bool(within) and sum(map(float.is_integer, within)) / len(numbers) >= share

    def matches(self, position: int, spelling: str | Patterns) -> bool:
        """Whether the first cells have a spelling: all of them, or most if it is of shapes."""
        cells = self.table.sample[position][:_LOOKED_AT]
        if isinstance(spelling, str):
            misfits = (cell for cell in cells if not re.fullmatch(spelling, cell))
            return (
                all(cell_kind(cell) == "empty" for cell in misfits)
                and column_kind(cells) != "empty"
            )
        shapes = {s: n for s, n in Counter(map(shape_of, cells)).items() if cell_kind(s) != "empty"}
        fitting = sum(n for shape, n in shapes.items() if first_match(spelling, shape))
        return fitting > 0.7 * sum(shapes.values())

    def _padded_width(self, position: int) -> int:
        """Return the width to which a column's numbers are filled up with zeros, or 0."""
        wholes = {cell.partition(".")[0] for cell in self.cells(position) if cell}
        widths = set(map(len, wholes))
        is_padded = len(widths) == 1 and min(wholes).startswith("0") and widths != {1}
        return widths.pop() if is_padded else 0

    def is_offset(self, position: int) -> bool:
        """Whether a column holds the likes of +0200."""
        return self.matches(position, r"[+-][01]\d:?[034][05]")

    def counts_rows(self, position: int) -> bool:
        """Whether a column goes up by 1 a row, among the rows at the top."""
        numbers = self.numbers(position)[: SAMPLE_ROWS // 2].tolist()
        return len(numbers) > 2 and all(b - a == 1 for a, b in pairwise(numbers))
