"""The rows that detection judges by, and the simple questions that it asks of their columns."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from fgm._logs.detect.order import numbers_in
from fgm._logs.formats.table import SAMPLE_ROWS, Table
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

    def _cells(self, position: int) -> list[str]:
        """Return a column without the zones in cells such as "59 +0200"."""
        cells = self.table.sample[position]
        return [split_zone(cell)[0] for cell in cells] if split_zone(cells[0])[1] else cells

    def _kind(self, position: int) -> Kind:
        return column_kind(self.cells(position)) if self.table.sample[position] else "empty"

    def _numbers(self, position: int) -> Floats:
        return numbers_in(self.cells(position))

    def joined(self, parts: Sequence[TimePart], rows: int | None = None) -> list[str]:
        """Return the first cells of a timestamp."""
        columns = [self.table.sample[part.position][:rows] for part in parts]
        if [part.role for part in parts] == ["text"]:
            return columns[0]
        cells = join([part.role for part in parts], list(map(as_cells, columns)))
        return [cell.decode(errors="replace") for cell in cells.tolist()]

    def fits(self, position: int, role: str, share: float = 0.5) -> bool:
        """Whether so many of a column's first cells can play a role."""
        return share_fitting(role, self.table.sample[position][:_LOOKED_AT]) >= share

    def holds(self, position: int, low: float, high: float, share: float = 0.99) -> bool:
        """Whether a column has whole numbers in a range, in so many of its cells."""
        if self.kind(position) != "number":
            return False
        numbers = self.numbers(position)[~np.isnan(self.numbers(position))]
        fitting = (numbers >= low) & (numbers <= high) & (numbers % 1 == 0)
        return bool(fitting.size and fitting.mean() >= share)

    def matches(self, position: int, spelling: str | Patterns) -> bool:
        """Whether the first cells have a spelling: all of them, or most if it is of shapes."""
        cells = [c for c in self.table.sample[position][:_LOOKED_AT] if cell_kind(c) != "empty"]
        if isinstance(spelling, str):
            return bool(cells) and all(re.fullmatch(spelling, cell) for cell in cells)
        return sum(bool(first_match(spelling, shape_of(cell))) for cell in cells) > 0.7 * len(cells)

    def padded_width(self, position: int) -> int:
        """Return the width to which a column's numbers are filled up with zeros, or 0."""
        wholes = {cell.partition(".")[0] for cell in self.cells(position) if cell}
        widths = set(map(len, wholes))
        is_padded = len(widths) == 1 and min(wholes).startswith("0") and widths != {1}
        return widths.pop() if is_padded else 0

    def counts_rows(self, position: int) -> bool:
        """Whether a column goes up by 1 a row, among the rows at the top."""
        steps = np.diff(self.numbers(position)[: SAMPLE_ROWS // 2])
        return len(steps) > 1 and bool((steps == 1).all())
