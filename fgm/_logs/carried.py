"""The other columns, which can come along with the events."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.formats.table import Table
from fgm._logs.options import ReadOptions
from fgm._logs.wording import quoted

_NUMERAL = re.compile(r"(?:-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,2})?)?")


def choose_carried(table: Table, options: ReadOptions, taken: Sequence[int]) -> dict[str, int]:
    """Return the columns to carry, by their new names. `taken` hold the times and the ids."""
    if isinstance(options.carry, str):
        others = [i for i in table.whole_columns() if i not in taken]
        names = [table.name(i) for i in (*others, *taken)]
        # A column without a name of its own is called by its position.
        return {
            name if name and names.count(name) == 1 else f"{name or 'column'} {i + 1}": i
            for name, i in zip(names, others, strict=False)
        }
    chosen: dict[str, int] = {}
    for wanted, new_name in options.carry:
        position = table.position(wanted, "carry")
        if position in taken and new_name is None:
            raise ValueError(
                f"carry= names column {table.label(position)}, which holds the times or the "
                "ids; leave it out or give it a new name"
            )
        name = new_name or table.name(position) or f"column {position + 1}"
        if name in chosen:
            raise ValueError(f"carry= gives two columns the name {quoted(name)}")
        chosen[name] = position
    return chosen


def finish_carried(
    pieces: dict[str, list[NDArray[Any]]], rows: Any, is_text: bool
) -> tuple[dict[str, NDArray[Any]], frozenset[str]]:
    """Return some rows of the columns, and which of them hold numbers as a text spelled them."""
    columns, numerals = {}, set()
    for name, parts in pieces.items():
        if len({part.dtype for part in parts}) > 1:
            parts = [part.astype(object) for part in parts]
        columns[name] = cells = np.concatenate(parts)[rows]
        if is_text and any(cells) and all(map(_NUMERAL.fullmatch, cells)):
            numerals.add(name)
        cells.flags.writeable = False
    return columns, frozenset(numerals)
