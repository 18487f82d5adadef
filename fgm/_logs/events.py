"""The plain record of a log's events, which reading makes and writing takes."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._support.zones import Zone

DATE_UNITS = {0: "s", 3: "ms", 6: "us", 9: "ns"}


@dataclass(frozen=True)
class Style:
    """How a file spells its events, as far as a synthetic log should follow it."""

    decimals: int  # integer values count steps of 10**-decimals
    dated: bool
    zoned: bool  # the values are in UTC
    days_only: bool
    holds_intervals: bool
    time_names: tuple[str, ...]  # none without a header; two for a date beside a time of day
    id_names: tuple[str, ...]
    ids_before_time: int
    zone: Zone | None = None  # of the local clock
    unit: str | None = None  # what the source's numbers counted; the values are now in seconds
    writes_unit: bool = False  # whether a written file counts in that unit again


@dataclass(frozen=True, eq=False)
class Events:
    """The rows of a log, with all ids pooled. Every array has one element a row."""

    values: NDArray[Any]  # sorted times, or intervals in file order; float64, or int64 steps
    style: Style
    keys: tuple[Hashable, ...] = ()  # each group's id, or tuple of ids
    owners: NDArray[np.integer[Any]] | None = None  # the position of each row's key
    # Typed arrays, or objects: str, int, float, bool, None, and JSON's lists and dicts.
    columns: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    # The columns whose cells are numbers as a text file spelled them ("1.50"), or "" for none.
    numerals: frozenset[str] = frozenset()
    utc_columns: frozenset[str] = frozenset()  # those of datetime64 that are in UTC
