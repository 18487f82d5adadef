"""What a cell or a column looks like: a date, a time of day, a number or other text."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations
from typing import Literal

from fgm._logs.parse.numerals import NUMBER
from fgm._logs.parse.patterns import DATES, ELAPSED_TIMES, TIMES_OF_DAY, spelling_of, whole_cell
from fgm._logs.parse.shapes import CELL_BYTES, TO_SHAPE, Patterns, first_match, shape_of

Kind = Literal["date", "clock", "number", "text", "empty"]
VALUE_KINDS = frozenset({"date", "clock", "number"})

_MISSING = {"", "-", "?", "na", "n/a", "#n/a", "nan", "nat", "none", "null", "inf", "-inf"}
_MOST_WORDS = 8


def cell_kind(cell: str, format: str | None = None) -> Kind:
    """Return the kind of one cell. The usual words for a missing value count as empty.

    Other text counts as a date if it fits `format`, or some of its words.
    """
    cell = cell.strip()[:CELL_BYTES]
    if cell.isascii():
        return _shape_kind(cell.encode().translate(TO_SHAPE), format)
    if len(cell) == 1 and cell.isalpha():
        return "text"  # Such a word has the shape of a dash or a "?".
    return _shape_kind(shape_of(cell).encode(), format)


@lru_cache(maxsize=4096)
def _shape_kind(encoded: bytes, format: str | None) -> Kind:
    shape = encoded.decode()
    if "0" not in shape:
        return "empty" if shape.lower() in _MISSING else "text"
    if first_match(NUMBER["."] + NUMBER[","], shape):
        return "number"
    # To rule out every spelling of dates would take long, and a time of day is none of them.
    if "0:00" in shape[:6] and first_match(TIMES_OF_DAY, shape):
        return "clock"
    if first_match(DATES, shape):
        return "date"
    if first_match(ELAPSED_TIMES + TIMES_OF_DAY, shape):
        return "clock"
    return "date" if format and first_match(_stretches(format), shape) else "text"


@lru_cache(maxsize=16)
def _stretches(format: str) -> Patterns:
    words = re.split(r"\s+", format.strip(), maxsplit=_MOST_WORDS)
    stretches = (" ".join(words[a:b]) for a, b in combinations(range(len(words) + 1), 2))
    return whole_cell(*(spelling_of(stretch) for stretch in stretches if "%" in stretch))


def column_kind(cells: Iterable[str], format: str | None = None) -> Kind:
    """Return the commonest kind among the cells that are not empty; a tie goes against text."""
    counts: Counter[Kind] = Counter()
    # Cells that differ only in their digits are of one kind.
    shapes = "\0".join(cells).encode(errors="replace").translate(TO_SHAPE).decode().split("\0")
    for cell, count in Counter(shapes).items():
        counts[cell_kind(cell, format)] += count
    kinds: tuple[Kind, ...] = ("date", "clock", "number", "text")
    commonest = max(kinds, key=counts.__getitem__)
    return commonest if counts[commonest] else "empty"
