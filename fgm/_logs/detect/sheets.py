"""Which member of an archive, sheet of a workbook or array of NumPy holds the events."""

import re
from typing import Any

from numpy.typing import NDArray

from fgm._logs.formats.table import Table, check_width
from fgm._logs.formats.typed import numpy_table
from fgm._logs.formats.workbook import Workbook
from fgm._logs.options import Name
from fgm._logs.wording import listing, quoted


def choose_member(names: list[str], wanted: Name | None) -> str:
    """Return the member of a zip archive that is wanted, or the only one beside its papers."""
    tables = [name for name in names if not re.search("(?i)readme|licen[cs]e", name)]
    return _choose(names, tables or names, wanted, "file")


def choose_sheet(book: Workbook, wanted: Name | None) -> str:
    """Return the sheet that is wanted, or the only visible one that holds a table."""
    names = list(book.heads)
    filled = [name for name in book.visible if any(book.heads[name])]
    tables = [name for name in filled if sum(map(_has_digit, book.heads[name])) > 1]
    return _choose(names, tables or filled or names[:1], wanted, "sheet")


def _has_digit(row: list[str]) -> bool:
    return any(cell[:1].isdigit() or cell[-1:].isdigit() for cell in row)


def table_of_arrays(
    arrays: dict[str, NDArray[Any]], wanted: Name | None, notes: list[str]
) -> Table:
    """Return a vector, a matrix or a structured array as a table, or else several vectors."""
    filled = {name: array for name, array in arrays.items() if array.ndim}
    are_vectors = all(array.ndim == 1 and not array.dtype.names for array in filled.values())
    is_even = len({array.shape for array in filled.values()}) == 1
    if wanted is None and "" not in arrays and are_vectors and is_even:
        return numpy_table("an archive of NumPy arrays", list(filled), [*filled.values()], notes)
    array = arrays[_choose(list(arrays), list(filled or arrays), wanted, "array")]
    layout = f"a NumPy array of shape {array.shape}"
    if array.ndim == 2 and len(array) == 1:
        array = array[0]
    names = list(array.dtype.names or ())
    columns = [array[name] for name in names] or [array]
    if array.ndim == 2 and not names:
        check_width(array.shape[1])
        columns = list(array.T)
    if not array.size or any(column.ndim != 1 for column in columns):
        raise ValueError(f"the array must have one event a row, but has shape {array.shape}")
    return numpy_table(layout, names, columns, notes)


def _choose(names: list[str], likely: list[str], wanted: Name | None, noun: str) -> str:
    """Return the sheet or member that is wanted, by name or from 1, or else the only likely one."""
    if wanted is None and len(likely) == 1:
        return likely[0]
    if not names:
        raise ValueError("the file is empty")
    if wanted is None:
        choices = listing(list(map(quoted, likely or names)))
        raise ValueError(f"the {noun}s {choices} could each hold the events; choose with sheet=")
    if isinstance(wanted, str):
        alike = [name for name in names if name.casefold().strip() == wanted.casefold().strip()]
        if alike:
            return wanted if wanted in alike else alike[0]
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise ValueError(
        f"sheet= names no {noun}: got {wanted!r}, but they are "
        f"{listing(list(map(quoted, names)), 25)}; positions run from 1 to {len(names)}"
    )
