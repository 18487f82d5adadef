"""The measures of the pooled intervals, at points that suit the logs at hand."""

from collections.abc import Sequence

import numpy as np

from fgm._compare.measure import PAST_ROUNDING, Measure, Measures, Threshold, distance_measure
from fgm._compare.series import IntervalSeries
from fgm._measures import scales
from fgm._measures.correlation import unit_range
from fgm._support.types import Floats, Integers

LOADS = (0.5, 0.8)
QUEUE_QUANTILE = 0.99
_WINDOWS = np.array([3, 10, 30, 100, 300, 1000])  # in mean intervals
_FEWEST_WINDOWS = 20
_LAGS = 2 ** np.arange(1, 12)
_FIRST_LAG = np.array([1])
_INTERVALS_FOR_EACH_LAG = 50
_GAP_QUANTILES = (0.5, 0.75, 0.9)
_SMALLEST_FANO_FACTOR = 1e-12
# The rate has a single point, and users care most about it, so it gets a keener test.
# A few long intervals can decide its scatter, which is therefore trusted less in a short log.
_RATE_THRESHOLD = Threshold(standard_errors=2.2, degrees_of_freedom_per_block=1)


def longer_lags(length: int) -> Integers:
    """The lags beyond 1 that a sequence of this length can show."""
    return _LAGS[max(2, length / _INTERVALS_FOR_EACH_LAG) >= _LAGS]


def busiest_mean(references: Sequence[IntervalSeries]) -> float:
    """The smallest mean interval. A server that is sized by it keeps up with every log."""
    return min(float(each.iets.mean()) for each in references if each.iets.any())


def _mean_train(iets: Floats, gap: float) -> float:
    """The size of the train that an event is in, on average."""
    ends = np.concatenate(([-1], np.flatnonzero(iets > gap), [iets.size]))
    sizes = (ends[1:] - ends[:-1]).astype(np.float64)
    return float(np.square(sizes).sum() / (iets.size + 1))


def interval_measures(references: Sequence[IntervalSeries], length: int) -> Measures:
    """For sequences of at least `length` intervals. The order of `references` does not matter."""
    mean = busiest_mean(references)
    lags = longer_lags(length)
    windows = mean * _WINDOWS[length / _FEWEST_WINDOWS >= _WINDOWS]
    gaps = np.mean([np.quantile(each.iets, _GAP_QUANTILES) for each in references], axis=0)

    def rate(series: IntervalSeries) -> Floats:
        own_mean = float(series.iets.mean())
        return np.array([1 / own_mean if own_mean > 1e-300 else np.nan])

    def fano(series: IntervalSeries) -> Floats:
        times = np.cumsum(series.iets)
        with np.errstate(over="ignore"):  # Windows beyond counting leave it undefined.
            return np.array([scales.fano_of_sorted(times, window) for window in windows])

    def trains(series: IntervalSeries) -> Floats:
        return np.array([_mean_train(series.iets, gap * PAST_ROUNDING) for gap in gaps])

    def queue(series: IntervalSeries) -> Floats:
        return np.array(
            [scales.time_in_queue(series.iets, load * mean, QUEUE_QUANTILE) for load in LOADS]
        )

    return {
        "rate": Measure(rate, ["mean"], "ratio", tolerance=1.05, threshold=_RATE_THRESHOLD),
        "distribution": distance_measure(lambda series: series.iets, references),
        "memory": Measure(
            lambda series: scales.correlations(unit_range(series.iets), _FIRST_LAG),
            ["lag 1"],
            "correlation",
            tolerance=0.05,
        ),
        "rank": Measure(
            lambda series: scales.correlations(series.ranks, _FIRST_LAG),
            ["lag 1"],
            "correlation",
            tolerance=0.05,
        ),
        "lags": Measure(
            lambda series: scales.correlations(series.ranks, lags),
            [f"lag {lag}" for lag in lags],
            "correlation",
            tolerance=0.1,
        ),
        "fano": Measure(
            fano,
            [f"window {window:.3g}" for window in windows],
            "ratio",
            tolerance=1.5,
            scatters_more_when_high=True,
            offset=_SMALLEST_FANO_FACTOR,
        ),
        "trains": Measure(
            trains,
            [f"gap {gap:.3g}" for gap in gaps],
            "ratio",
            tolerance=1.25,
            scatters_more_when_high=True,
        ),
        "queue": Measure(
            queue,
            [f"load {load:.0%}" for load in LOADS],
            "ratio",
            tolerance=1.5,
            scatters_more_when_high=True,
        ),
    }
