"""What every row of a comparison is made from."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from fgm._measures.distances import ks_distance
from fgm._support.types import Floats

INTERVALS = ""  # No column has this name.
# Intervals of one tick differ in their last digits. A border times this lies above them all.
PAST_ROUNDING = 1 + 1e-6
_DISTANCE_TOLERANCE = 0.05
_MARK_QUANTILES = np.linspace(0.1, 0.9, 9)
# Makes two zeros agree on a log scale: a clock's counts do not vary at all.
_SMALLEST_RATIO_VALUE = 1e-300


class Threshold(NamedTuple):
    """Where standard errors come from few blocks, Student's t distribution raises it."""

    standard_errors: float
    degrees_of_freedom_per_block: float


# A comparison looks at some twenty points, and should seldom raise a false alarm at any of them.
# Overlapping blocks give one and a half degrees of freedom each, and there are two logs.
STRICT = Threshold(standard_errors=3.5, degrees_of_freedom_per_block=3)


@dataclass(frozen=True)
class Measure:
    """One property of a log, taken at one or more points.

    Attributes
    ----------
    of : callable
        Gives the value at each point, and NaN where it is undefined. For a distance it gives a
        sorted sample.
    points : sequence of str
        Their labels.
    kind : {"difference", "correlation", "ratio", "distance"}
        How two logs are held against each other. Correlations are subtracted too.
    tolerance : float
        The difference, factor or distance that seldom matters in use.
    threshold : Threshold
        What a gap between two logs must pass to be beyond chance.
    scatters_more_when_high : bool
        True for the measures of bursts, such as the queue.
    offset : float
        Is added to both values before their ratio is taken.
    marks : array
        For a distance, the values at which the scatter of the distribution function is judged.
    columns : tuple of str
        The carried columns whose slow drift moves it. `INTERVALS` stands for the intervals.
    """

    of: Callable[[Any], Floats]
    points: Sequence[str]
    kind: Literal["difference", "correlation", "ratio", "distance"]
    tolerance: float
    threshold: Threshold = STRICT
    scatters_more_when_high: bool = False
    offset: float = _SMALLEST_RATIO_VALUE
    marks: Floats = field(default_factory=lambda: np.empty(0))
    columns: tuple[str, ...] = (INTERVALS,)

    @property
    def allowance(self) -> float:
        """The tolerance on the scale of `scaled`."""
        return math.log(self.tolerance) if self.kind == "ratio" else self.tolerance

    def scaled(self, values: Floats) -> Floats:
        """The values on the scale on which they are subtracted and averaged."""
        if self.kind == "ratio":
            return np.log(values + self.offset)
        if self.kind != "distance":
            return values
        if values.size == 0:
            return np.full(self.marks.size, np.nan)
        return np.searchsorted(values, self.marks, "right") / values.size

    def gap(self, data: Floats, other: Floats) -> Floats:
        """How far `other` is from `data` at each point, on the scale of `scaled`."""
        if self.kind != "distance":
            return self.scaled(other) - self.scaled(data)
        return np.array([ks_distance(data, other) if data.size and other.size else np.nan])


Measures = dict[str, Measure]


def distance_measure(
    sample: Callable[[Any], Floats], subjects: Sequence[Any], column: str = INTERVALS
) -> Measure:
    """Kolmogorov and Smirnov's distance, for samples without negative values."""
    pooled = np.concatenate([sample(subject) for subject in subjects] + [np.empty(0)])
    marks = np.quantile(pooled, _MARK_QUANTILES) if pooled.size else np.zeros(1)
    return Measure(
        lambda subject: np.sort(sample(subject)),
        ["KS distance"],
        "distance",
        _DISTANCE_TOLERANCE,
        marks=marks * PAST_ROUNDING,
        columns=(column,),
    )


def take_measures(measures: Measures, subject: Any) -> dict[str, Floats]:
    return {name: measure.of(subject) for name, measure in measures.items()}


def deviation(scaled_runs: Sequence[Floats]) -> Floats:
    """The standard deviation at each point or mark, over the runs in which it is defined."""
    values = np.ma.masked_invalid(np.array(scaled_runs))
    return np.asarray(np.ma.filled(values.std(axis=0, ddof=1), np.inf))
