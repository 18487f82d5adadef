"""The measures of carried columns."""

import numbers
from collections import Counter
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from fgm._compare.group_measures import spearman
from fgm._compare.interval_measures import LOADS, QUEUE_QUANTILE, busiest_mean, longer_lags
from fgm._compare.measure import INTERVALS, Measure, Measures, Threshold, distance_measure
from fgm._compare.series import LARGEST_VALUE, IntervalSeries
from fgm._measures import scales
from fgm._support.printable import printable
from fgm._support.types import Floats

_MISSING = frozenset(["", "-", "na", "n/a", "#n/a", "null", "none", "\\n"])
_MOST_CATEGORIES = 20
_SHARE_OF_A_COMMON_VALUE = 0.01
_LONGEST_LABEL = 20
_CORRELATION_OF_A_COUNTER = 0.99
# Resamples that repeat a few large values overstate how much a weighted queue scatters.
_QUEUE_THRESHOLD = Threshold(standard_errors=2.7, degrees_of_freedom_per_block=3)


class ColumnMeasurer(Protocol):
    """Turns a column's cells into numbers, and names what to measure of them."""

    def numbers(self, cells: NDArray[Any]) -> Floats: ...
    def measures(self, references: Sequence[IntervalSeries], length: int) -> Measures: ...


def measurer_for(
    name: str, references: Sequence[NDArray[Any]], *, was_named: bool
) -> ColumnMeasurer | None:
    """None for a column of ids, counters or times, unless the user asked for it by name."""
    values = [_as_numbers(cells) for cells in references]
    known = [each[~np.isnan(each)] for each in values if each is not None]
    if len(known) == len(references) and any(each.size for each in known):
        trends = [spearman(each, np.arange(each.size, dtype=np.float64)) for each in known]
        is_counter = any(abs(trend) > _CORRELATION_OF_A_COUNTER for trend in trends)
        return NumberColumn(name) if was_named or not is_counter else None
    shares: Counter[str] = Counter()
    for cells in references:
        shares.update({text: count / cells.size for text, count in Counter(_texts(cells)).items()})
    common = sorted(shares, key=lambda text: (-shares[text], text))[:_MOST_CATEGORIES]
    is_id = shares[common[0]] / len(references) < _SHARE_OF_A_COMMON_VALUE
    return CategoryColumn(name, common) if was_named or not is_id else None


def _texts(cells: NDArray[Any]) -> list[str]:
    """Formats spell a missing value and a truth value each in their own way."""
    spellings = {"None": "", "nan": "", "True": "true", "False": "false"}
    return [spellings.get(text, text) for text in map(str, cells.tolist())]


def _number(cell: Any) -> float:
    if isinstance(cell, list | tuple | np.ndarray):
        return len(cell)
    if cell is None or (isinstance(cell, str) and cell.strip().lower() in _MISSING):
        return np.nan
    if isinstance(cell, bool) or not isinstance(cell, str | numbers.Number):
        raise ValueError(cell)
    return float(cell)  # type: ignore[arg-type]


def _as_numbers(cells: NDArray[Any]) -> Floats | None:
    """NaN for a missing cell, and its length for a list. None if any cell is something else."""
    if cells.dtype.kind in "iuf":
        values = cells.astype(np.float64)
    elif cells.dtype.kind == "m":
        values = cells / np.timedelta64(1, "s")
    elif cells.dtype.kind == "M":
        return None
    else:
        try:
            values = np.fromiter(map(_number, cells.tolist()), np.float64, cells.size)
        except (ValueError, TypeError, OverflowError):
            return None
    return np.where(np.abs(values) < LARGEST_VALUE, values, np.nan)


class CategoryColumn:
    """The share of each common value, and of all the others together."""

    def __init__(self, name: str, common: list[str]) -> None:
        self._name = name
        self._codes = {text: code for code, text in enumerate(common)}

    def numbers(self, cells: NDArray[Any]) -> Floats:
        others = len(self._codes)
        return np.array([self._codes.get(text, others) for text in _texts(cells)], np.float64)

    def measures(self, references: Sequence[IntervalSeries], length: int) -> Measures:
        labels = [f"share of {printable(text[:_LONGEST_LABEL])!r}" for text in self._codes]
        labels.append("share of the rest")

        def shares(series: IntervalSeries) -> Floats:
            codes = series.columns[self._name].astype(np.intp)
            return np.bincount(codes, minlength=len(labels)) / codes.size

        measure = Measure(shares, labels, "difference", tolerance=0.05, columns=(self._name,))
        return {f"{self._name}.distribution": measure}


class NumberColumn:
    """Its distribution, its memory, its tie to the intervals, and a queue that it weights."""

    def __init__(self, name: str) -> None:
        self._name = name

    def numbers(self, cells: NDArray[Any]) -> Floats:
        values = _as_numbers(cells)
        if values is None:
            raise ValueError(f"the column {self._name!r} holds numbers in only one of the logs")
        return values

    def measures(self, references: Sequence[IntervalSeries], length: int) -> Measures:
        name = self._name
        distinct = np.unique(np.concatenate([each.columns[name] for each in references]))
        lags = np.append(1, longer_lags(length))

        def places(series: IntervalSeries) -> Floats:
            """In the order of the values, but never negative, and with the missing ones last."""
            values = np.sort(series.columns[name])
            found = distinct.searchsorted(values) + distinct.searchsorted(values, "right")
            return found.astype(np.float64)

        def memory(series: IntervalSeries) -> Floats:
            values = series.columns[name]
            known = values[~np.isnan(values)]
            if not known.size:
                return np.full(lags.size, np.nan)
            return scales.correlations(scales.mid_ranks(known), lags)

        def tie(series: IntervalSeries) -> Floats:
            values = series.columns[name][:-1]
            rows = np.flatnonzero(~np.isnan(values))
            return np.array([spearman(values[rows], series.iets[rows + step]) for step in (0, 1)])

        measures = {
            f"{name}.distribution": distance_measure(places, references, name),
            f"{name}.memory": Measure(
                memory,
                [f"lag {lag}" for lag in lags],
                "correlation",
                tolerance=0.05,
                columns=(name,),
            ),
            f"{name}.tie": Measure(
                tie,
                ["interval before", "interval after"],
                "correlation",
                tolerance=0.1,
                columns=(name,),
            ),
        }
        # Only an amount can weight a queue.
        if distinct[0] >= 0 and all(np.nansum(each.columns[name]) > 0 for each in references):
            measures[f"{name}.queue"] = self._queue(references)
        return measures

    def _queue(self, references: Sequence[IntervalSeries]) -> Measure:
        """An event's service time is in proportion to its value."""
        time_per_unit = min(
            busiest_mean([each]) * len(each) / np.nansum(each.columns[self._name])
            for each in references
            if each.iets.any()
        )

        def queue(series: IntervalSeries) -> Floats:
            services = np.nan_to_num(series.columns[self._name]).clip(0) * time_per_unit
            return np.array(
                [time_in_weighted_queue(series.iets, load * services) for load in LOADS]
            )

        return Measure(
            queue,
            [f"load {load:.0%}" for load in LOADS],
            "ratio",
            tolerance=1.5,
            threshold=_QUEUE_THRESHOLD,
            scatters_more_when_high=True,
            columns=(INTERVALS, self._name),
        )


def time_in_weighted_queue(iets: Floats, services: Floats) -> float:
    """Waiting and service, where event k comes `iets[k]` after the one before it."""
    waits = np.cumsum(np.append(0, services[:-1] - iets[1:]))
    waits -= np.minimum.accumulate(waits)
    return float(np.quantile(waits + services, QUEUE_QUANTILE))
