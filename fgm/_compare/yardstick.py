"""The six measures by which a sequence is held against a log, at points that suit that log."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fgm._measures import scales
from fgm._measures.bursts import burst_train_sizes
from fgm._measures.correlation import unit_range
from fgm._support.types import Floats

_WINDOWS = np.array([3, 10, 30, 100, 300, 1000])  # in mean intervals
_FEWEST_WINDOWS = 20
_LAGS = 2 ** np.arange(1, 12)
_INTERVALS_FOR_EACH_LAG = 50
_GAP_QUANTILES = (0.5, 0.75, 0.9)
_LOADS = (0.5, 0.8)


class Measure(NamedTuple):
    """`tolerance` is the difference, or for a ratio the factor, that seldom matters in use."""

    points: list[str]
    is_ratio: bool
    tolerance: float
    of: Callable[[Floats, Floats], Floats]  # from intervals and their mid-ranks


class Yardstick:
    """For sequences of at least `length` intervals."""

    def __init__(self, data: Floats, length: int) -> None:
        mean, first = float(data.mean()), np.array([1])
        lags = _LAGS[max(2, length / _INTERVALS_FOR_EACH_LAG) >= _LAGS]
        windows = mean * _WINDOWS[length / _FEWEST_WINDOWS >= _WINDOWS]
        gaps = np.quantile(data, _GAP_QUANTILES)

        def fano(iets: Floats, _: Floats) -> Floats:
            times = np.cumsum(iets)
            return np.array([scales.fano_of_sorted(times, window) for window in windows])

        def trains(iets: Floats, _: Floats) -> Floats:
            sizes = (burst_train_sizes(iets, gap).astype(np.float64) for gap in gaps)
            return np.array([np.square(each).sum() / each.sum() for each in sizes])

        def queue(iets: Floats, _: Floats) -> Floats:
            return np.array([scales.time_in_queue(iets, load * mean, 0.99) for load in _LOADS])

        self.measures = {
            "memory": Measure(
                ["lag 1"], False, 0.05, lambda iets, _: scales.correlations(unit_range(iets), first)
            ),
            "rank": Measure(
                ["lag 1"], False, 0.05, lambda _, ranks: scales.correlations(ranks, first)
            ),
            "lags": Measure(
                [f"lag {lag}" for lag in lags],
                False,
                0.1,
                lambda _, ranks: scales.correlations(ranks, lags),
            ),
            "fano": Measure([f"window {window:.3g}" for window in windows], True, 1.5, fano),
            "trains": Measure([f"gap {gap:.3g}" for gap in gaps], True, 1.25, trains),
            "queue": Measure([f"load {load:.0%}" for load in _LOADS], True, 1.5, queue),
        }

    def __call__(self, iets: Floats) -> dict[str, Floats]:
        """Each measure at each of its points; NaN where it is undefined."""
        ranks = scales.mid_ranks(iets)
        return {name: measure.of(iets, ranks) for name, measure in self.measures.items()}
