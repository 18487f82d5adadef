"""Rows that cannot be read: the line that names them, and whether to stop."""

from bisect import bisect_right
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.formats.records import WHITESPACE
from fgm._logs.formats.table import RowBatch, Table
from fgm._logs.parse.kinds import cell_kind
from fgm._logs.wording import WARNING, count_of, quoted

_MANY = 0.2  # of the rows; so many are seldom all damaged


class BadRows:
    """Follows the pieces of a table, to say where its first unreadable row is."""

    def __init__(self, table: Table) -> None:
        self.size = 0  # of the well-formed rows
        self.skipped = 0
        self._place = table.place
        self._may_be_log = table.separator == WHITESPACE or (
            table.separator == "," and not table.names
        )
        self._starts: list[int] = []
        self._lines: list[range | NDArray[np.int32]] = []
        self._malformed = 0
        self._first: tuple[int, str] | None = None

    def add(self, rows: RowBatch) -> None:
        """Take in the next piece."""
        if size := len(rows.lines):
            lines = range(rows.lines[0], rows.lines[-1] + 1)
            self._lines.append(lines if len(lines) == size else rows.lines.astype(np.int32))
            self._starts.append(self.size)
            self.size += size
        self._malformed += len(rows.malformed)
        self._first = self._first or min(rows.malformed.items(), default=None)

    def settle(
        self,
        faults: dict[str, NDArray[np.bool_]],
        text_of: Callable[[int], str],
        may_skip: bool | None,
        notes: list[str],
    ) -> Any:
        """Return an index of the rows to keep, or refuse the first.

        `may_skip` is None where there is no option to skip rows.
        """
        unread = np.zeros(self.size, bool)
        for bad in faults.values():
            unread |= bad
        count, first = self._malformed + int(unread.sum()), self._first
        is_absent = False
        if unread.any():
            row = int(unread.argmax())
            piece = bisect_right(self._starts, row) - 1
            why = next(why for why, bad in faults.items() if bad[row])
            line = int(self._lines[piece][row - self._starts[piece]])
            if first is None or line < first[0]:
                first = line, f"{quoted(text_of(row))} {why}"
                is_absent = cell_kind(text_of(row)) == "empty" or why.startswith("has no id")
        if first is None:
            if not self.size:
                raise ValueError("the file has no rows of data")
            return slice(None)
        cause = f"{self._place} {first[0]}: {first[1]}"
        rows = count_of(count, "unreadable row")
        total = self.size + self._malformed
        hint = ""
        if "spell" in cause:
            hint = "; if the times are spelled in another way, give format="
        elif self._may_be_log:
            hint = "; if it is a log of free text, give its timestamps' spelling with format="
        if may_skip is None:
            raise ValueError(cause)
        if count == total:
            raise ValueError(f"{cause}, and no other row can be read{hint}")
        are_many = count > max(_MANY * total, 1)
        if not may_skip:
            # Rows without a time or an id are no events, however many they are.
            if are_many and not is_absent:
                raise ValueError(
                    f"{cause}; {count:,} of {total:,} rows cannot be read, too many to leave out "
                    f"without changing the intervals{hint}"
                )
            raise ValueError(f"{cause}; to skip {rows}, pass skip_bad_rows=True")
        notes.append(f"Skipped {rows}, starting at {cause}.")
        if count > max(_MANY / 4 * total, 1):
            notes.append(
                f"{WARNING}{count / total:.0%} of the rows were skipped. If they are events, the "
                "intervals are too long."
            )
        self.skipped = count
        return ~unread
