"""What the cells of a carried column hold: numbers, lists or labels."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._support.tables.column import as_text
from fgm._support.types import Floats, Integers

# A rarer label is too noisy to show a pattern.
_RAREST_LABEL = 0.02
_MOST_LABELS = 8
# How other programs write a missing number.
_MISSING = frozenset({"", "-", "na", "n/a", "nan", "null", "none"})


def object_array(cells: Iterable[Any]) -> NDArray[np.object_]:
    """One element for each cell, even where the cells are lists."""
    return np.fromiter(cells, object)


def is_missing(cell: Any) -> bool:
    if isinstance(cell, str):
        return cell.strip().lower() in _MISSING
    return cell is None or (isinstance(cell, float) and cell != cell)


def numbers_in(cells: NDArray[Any]) -> Floats | None:
    """The cells as floats, with NaN for a missing one; None if they are not numbers."""
    if cells.dtype.kind in "iuf":
        return cells.astype(np.float64)
    if cells.dtype.kind not in "OU":
        return None
    try:
        return cells.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    try:
        return np.array([np.nan if is_missing(cell) else float(cell) for cell in cells.tolist()])
    except (TypeError, ValueError, OverflowError):
        return None


def lists_in(cells: NDArray[Any]) -> list[list[Any]] | None:
    """The cells as lists, with an empty one for a missing cell; None if they are not lists.

    A text file has a list as ``[1, 2]``, or as NumPy prints it: ``[1 2]``.
    """
    if cells.dtype.kind not in "OU":
        return None
    lists = []
    for cell in cells.tolist():
        found = [] if is_missing(cell) else _as_list(cell)
        if found is None:
            return None
        lists.append(found)
    return lists if any(lists) else None


def _as_list(cell: Any) -> list[Any] | None:
    if isinstance(cell, list):
        return cell
    if not (isinstance(cell, str) and cell.lstrip().startswith("[")):
        return None
    if re.fullmatch(r"\s*\[[0-9\s]*\]\s*", cell):
        return [int(digits) for digits in re.findall(r"[0-9]+", cell)]
    for text in (cell, cell.replace("'", '"')):
        try:
            return list(json.loads(text))
        except (ValueError, RecursionError):
            continue
    return None


def label_codes(cells: NDArray[Any]) -> Integers:
    """Numbers the distinct cells in order of first appearance. An empty cell gets -1."""
    codes: dict[str, int] = {}
    texts = map(as_text, cells.tolist())
    return np.array(
        [codes.setdefault(text, len(codes)) if text else -1 for text in texts], dtype=np.intp
    )


def standard_ranks(values: Floats) -> Floats:
    """Ranks with a mean of 0 and a deviation of 1. Ties share one, and NaN gets the mean."""
    known = ~np.isnan(values)
    _, which, counts = np.unique(values[known], return_inverse=True, return_counts=True)
    ranks = np.zeros(values.size)
    if counts.size > 1:
        middles = (np.cumsum(counts) - counts / 2)[which]
        ranks[known] = middles - middles.mean()
        ranks /= ranks.std()
    return ranks


def scores_of(columns: Mapping[str, NDArray[Any]]) -> list[tuple[str, Floats]]:
    """Standardised numbers in which to look for patterns, each with its column's name.

    Numbers give their ranks, and lists those of their lengths. Other cells give a score for each
    common label, which says whether a row has it.
    """
    scores = []
    for name, cells in columns.items():
        for values in _measurements(cells):
            ranks = standard_ranks(values)
            if ranks.any():
                scores.append((name, ranks))
    return scores


def _measurements(cells: NDArray[Any]) -> list[Floats]:
    if (numbers := numbers_in(cells)) is not None:
        return [numbers]
    if (lists := lists_in(cells)) is not None:
        return [np.array([len(items) for items in lists], dtype=np.float64)]
    codes = label_codes(cells)
    common = Counter(codes.tolist()).most_common(_MOST_LABELS)
    return [
        (codes == code).astype(np.float64)
        for code, count in common
        if count >= _RAREST_LABEL * codes.size
    ]
