"""What every file format offers to the rest of the reader."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.wording import listing, quoted

SAMPLE_ROWS = 500
PIECE_ROWS = 2**16
MAX_COLUMNS = 10_000

_RUN_ROWS = 25


@dataclass(frozen=True)
class ColumnSelection:
    """The columns to read, by position from 0."""

    times: Sequence[int]
    ids: Sequence[int] = ()
    carried: Sequence[int] = ()
    dated: bool = False
    as_text: bool = False  # the times' digits matter, even if they are stored as numbers
    floats: bool = False  # the times may come as floats
    ends_in_text: bool = False  # free text follows, so that a row's width says nothing


@dataclass(frozen=True)
class RowBatch:
    """The wanted columns of some well-formed rows, and what is wrong with the rows among them."""

    lines: NDArray[np.intp]
    times: list[NDArray[Any]]  # UTF-8 cells, or float64
    ids: list[list[str]]
    carried: list[NDArray[Any]]
    malformed: dict[int, str] = field(default_factory=dict)  # by line


class Table(ABC):
    """A file seen as columns. It shows its first rows, and can then be read once."""

    layout: str  # such as "JSON Lines"
    names: tuple[str, ...] = ()  # none without a header
    sample: list[list[str]]  # of each column, the cells of the `sampled` rows
    place = "line"
    separator: str | None = None  # of a text whose cells have no types
    declares_intervals: bool | None = None
    decimal: str | None = None  # where the format fixes the mark
    time_column: int | None = None  # where it has only one place for the time
    containers: Sequence[int] = ()  # columns that hold other columns, and can only be carried
    durations: Sequence[int] = ()  # columns whose type says that they count seconds
    settled: Mapping[str, Any] = {}  # the options that find the same columns again

    @abstractmethod
    def read(self, wanted: ColumnSelection) -> Iterator[RowBatch]:
        """Yield the rows in pieces."""

    def name(self, column: int) -> str:
        """Return a column's name, or "" if it has none."""
        return self.names[column] if self.names else ""

    def label(self, *columns: int) -> str:
        """Return how messages refer to a column, or to several that are joined."""
        return " + ".join(quoted(self.name(i)) if self.name(i) else str(i + 1) for i in columns)

    def handle(self, column: int) -> str | int:
        """Return what a caller can pass for a column: its name if that will do, or its position."""
        name = self.name(column)
        is_plain = re.fullmatch(r"[^\W\d][\w .()/-]*(?<! )", name) and self.names.count(name) == 1
        return name if is_plain else column + 1

    def position(self, wanted: str | int, option: str) -> int:
        """Return the position from 0 of a column given by its name or its position from 1."""
        width = len(self.sample)
        text = str(wanted).strip()
        if isinstance(wanted, str):
            folded = [" ".join(name.split()).casefold() for name in self.names]
            without_units = [re.sub(r" *[(\[].*", "", name) for name in folded]
            found = (
                [i for i, name in enumerate(self.names) if name == text]
                or [i for i, name in enumerate(folded) if name == text.casefold()]
                or [i for i, name in enumerate(without_units) if name == text.casefold()]
                or [i for i in self.whole_columns() if text and self.name(i) == text]
            )
            if len(found) > 1:
                raise ValueError(
                    f"columns {found[0] + 1} and {found[1] + 1} are both named {quoted(text)}; "
                    f"give {option}= a position"
                )
            if found:
                return found[0]
        if text.isdecimal() and 1 <= int(text) <= width:
            return int(text) - 1
        known = f"the columns are {listing([quoted(name) for name in self.names], 25)}"
        raise ValueError(
            f"{option}= names no column: got {wanted!r}, but "
            f"{known if self.names else 'there is no header that fits the rows'}; "
            f"positions run from 1 to {width}"
        )

    def zone(self, column: int) -> str | None:
        """Return the time zone that a column's type names."""
        return None

    def whole_columns(self) -> Sequence[int]:
        """Return the columns that make up a row, without those that are a part of another."""
        return range(len(self.sample))


def sampled(rows: int) -> list[int]:
    """Return which of a file's first rows to judge by: those at the top, and runs further down.

    In a busy log, the rows at the top may all be of one minute.
    """
    if rows <= SAMPLE_ROWS:
        return list(range(rows))
    top = SAMPLE_ROWS // 2
    starts = np.linspace(top, rows - _RUN_ROWS, top // _RUN_ROWS).astype(int).tolist()
    return [*range(top), *(start + i for start in starts for i in range(_RUN_ROWS))]


def check_width(count: int, noun: str = "columns") -> None:
    """Refuse a table that is too wide."""
    if count > MAX_COLUMNS:
        raise ValueError(
            f"the file passes the limit of {MAX_COLUMNS:,} {noun}; keep only those that you need"
        )


def as_objects(cells: Sequence[Any]) -> NDArray[np.object_]:
    """Return a vector of Python objects, even if they are lists."""
    return np.fromiter(cells, object, len(cells))
