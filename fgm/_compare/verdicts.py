"""From the values of measures to the rows of a comparison."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fgm._compare.measure import Measure, Measures
from fgm._support.types import Floats

CLOSE = "close"
WITHIN_CHANCE = "within chance"
TOO_SHORT = "too short to tell"
UNDEFINED = "undefined"
TOO_LOW = "too low"
TOO_HIGH = "too high"
DIFFERS = "differs"
DIFFERING = (TOO_LOW, TOO_HIGH, DIFFERS)

# Where chance could hide a gap of this many tolerances, passing the test says little.
_TOLERANCES_IN_GROSS_GAP = 3

Values = dict[str, Floats]
# For some of the measures, the largest gap at each point that chance explains.
Margins = Callable[[Measures], Values]


class Row(NamedTuple):
    """One measure at its worst point. `low` and `high` are the extremes over the runs."""

    verdict: str
    at: str | None = None
    data: float | None = None
    other: float | None = None
    low: float | None = None
    high: float | None = None
    difference: float | None = None
    ratio: float | None = None


def judge(
    measures: Measures, data: Values, runs: Sequence[Values], margins: Margins
) -> dict[str, Row]:
    """Chance is costly to find, so `margins` is asked only of the measures that are not close."""
    gaps = {
        name: _median([measure.gap(data[name], run[name]) for run in runs])
        for name, measure in measures.items()
    }
    far = {
        name: measure
        for name, measure in measures.items()
        if (np.abs(gaps[name]) > measure.allowance).any()
    }
    margin = margins(far) if far else {}
    rows = {}
    for name, measure in measures.items():
        if np.isnan(gaps[name]).all():
            rows[name] = Row(UNDEFINED)
            continue
        others = [run[name] for run in runs]
        if name not in far:
            verdict, point = CLOSE, _worst(gaps[name])
        elif measure.kind == "distance":
            at_marks = _median(list(map(measure.scaled, others))) - measure.scaled(data[name])
            verdict, point = _verdict_on_distance(measure, gaps[name], at_marks, margin[name]), 0
        else:
            verdict, point = _verdict(measure, gaps[name], margin[name])
        rows[name] = _row(measure, verdict, point, float(gaps[name][point]), data[name], others)
    return rows


def _median(runs: Sequence[Floats]) -> Floats:
    """At each point, over the runs in which it is defined."""
    by_point = [values[~np.isnan(values)] for values in np.transpose(runs)]
    return np.array([np.median(values) if values.size else np.nan for values in by_point])


def _worst(gaps: Floats) -> int:
    return int(np.nanargmax(np.abs(gaps)))


def _verdict(measure: Measure, gaps: Floats, margins: Floats) -> tuple[str, int]:
    """The verdict, and the point to show."""
    worst = _worst(gaps)
    matters = np.abs(gaps) > measure.allowance
    beyond_chance = matters & (np.abs(gaps) > margins)
    if not beyond_chance.any():
        return _not_proven(measure, margins[matters]), worst
    surest = _worst(np.where(beyond_chance, gaps, 0))
    if gaps[surest] * gaps[worst] < 0:  # The row must not contradict its verdict.
        worst = surest
    return (TOO_HIGH if gaps[worst] > 0 else TOO_LOW), worst


def _verdict_on_distance(
    measure: Measure, distance: Floats, gaps_at_marks: Floats, margins: Floats
) -> str:
    """Chance is smaller in the tails, so a gap there may count where the largest does not."""
    at_a_mark = np.abs(gaps_at_marks) > np.maximum(margins, measure.allowance)
    return DIFFERS if at_a_mark.any() or distance > margins.max() else _not_proven(measure, margins)


def _not_proven(measure: Measure, margins: Floats) -> str:
    is_sharp = margins.max() <= _TOLERANCES_IN_GROSS_GAP * measure.allowance
    return WITHIN_CHANCE if is_sharp else TOO_SHORT


def _row(
    measure: Measure, verdict: str, point: int, gap: float, data: Floats, runs: Sequence[Floats]
) -> Row:
    is_distance = measure.kind == "distance"
    values = np.array([(measure.gap(data, run) if is_distance else run)[point] for run in runs])
    values = values[~np.isnan(values)]
    return Row(
        verdict,
        at=measure.points[point],
        data=0.0 if is_distance else float(data[point]),
        other=float(np.median(values)),
        low=float(values.min()) if len(runs) > 1 else None,
        high=float(values.max()) if len(runs) > 1 else None,
        difference=None if measure.kind == "ratio" else gap,
        ratio=math.exp(min(gap, 700)) if measure.kind == "ratio" else None,  # no overflow
    )
