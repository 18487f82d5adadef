"""How large a gap between two logs chance explains.

Each function gives, for each measure, a margin at each point, or at each mark of a distance. Those
for two logs treat both alike, so their order does not matter.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

import numpy as np
from scipy import special

from fgm._compare.group_measures import GroupedEvents
from fgm._compare.long_memory import common_hurst, widening_of_blocks
from fgm._compare.measure import INTERVALS, STRICT, Measure, Measures, deviation
from fgm._compare.series import IntervalSeries
from fgm._compare.verdicts import Values
from fgm._support.types import Floats

# Fewer resamples of a long log keep the wait short; chance matters less there.
_MOST_RESAMPLES = 40
_FEWEST_RESAMPLES = 8
_VALUES_IN_ALL_RESAMPLES = 400_000
_BLOCK_EXPONENT = 0.6
# Correlations are taken around a log's own mean, so a drift of that mean moves them far less.
_DRIFT_EXPONENT_OF_CORRELATIONS = 0.3
_NO_SCATTER = 1e-9
_MOST_PIECES = 8
_STRETCHES = 32
_FEWEST_HALVES = 14


def margins_of_runs(measures: Measures, runs: Sequence[Values]) -> Values:
    """For a log and a model. The log scatters like one run, and the runs' median scatters too."""
    margins = {}
    for name, measure in measures.items():
        scatter = deviation([measure.scaled(run[name]) for run in runs])
        # A distance is taken from each run, not from their median.
        share_of_other = 1 if measure.kind == "distance" else 1 / len(runs)
        margins[name] = STRICT.standard_errors * scatter * math.sqrt(1 + share_of_other)
    return margins


def margins_by_blocks(measures: Measures, logs: Sequence[IntervalSeries], seed: int) -> Values:
    """For two logs: a block bootstrap of each, widened for the long memory that blocks lose."""
    shorter, longer = sorted(logs, key=len)
    length = len(shorter)
    block = math.ceil(length**_BLOCK_EXPONENT)
    blocks = length / block
    first, second = (_scatter(measures, _resamples(log, length, block, seed)) for log in logs)
    effects_of_length = _effects_of_length(measures, longer, length)

    @cache
    def hurst_of(column: str) -> float:
        return common_hurst(
            [log.iets if column == INTERVALS else log.columns[column] for log in logs]
        )

    margins = {}
    for name, measure in measures.items():
        hurst = max(map(hurst_of, measure.columns))
        widening = widening_of_blocks(hurst, blocks)
        if measure.kind == "correlation":
            widening **= _DRIFT_EXPONENT_OF_CORRELATIONS
        share_of_longer = (length / len(longer)) ** (2 - 2 * hurst)
        scatter = _common_scatter(measure, first[name], second[name])
        error = widening * scatter * math.sqrt(1 + share_of_longer)
        degrees_of_freedom = measure.threshold.degrees_of_freedom_per_block * blocks
        margins[name] = (
            _critical_value(measure, degrees_of_freedom) * error + effects_of_length[name]
        )
    return margins


def _resamples(log: IntervalSeries, length: int, block: int, seed: int) -> Iterator[IntervalSeries]:
    """Blocks from random places, which keep the dependence within them."""
    rng = np.random.default_rng(seed)
    count = min(max(_VALUES_IN_ALL_RESAMPLES // length, _FEWEST_RESAMPLES), _MOST_RESAMPLES)
    for _ in range(count):
        starts = rng.integers(len(log), size=length // block + 1)
        yield log.take((starts[:, None] + np.arange(block)).ravel()[:length] % len(log))


def _scaled_values(measures: Measures, runs: Iterable[IntervalSeries]) -> dict[str, list[Floats]]:
    values: dict[str, list[Floats]] = {name: [] for name in measures}
    for run in runs:
        for name, measure in measures.items():
            values[name].append(measure.scaled(measure.of(run)))
    return values


def _scatter(measures: Measures, runs: Iterable[IntervalSeries]) -> Values:
    values = _scaled_values(measures, runs)
    return {name: deviation(values[name]) for name in measures}


def _common_scatter(measure: Measure, first: Floats, second: Floats) -> Floats:
    """One standard deviation for both logs."""
    if not measure.scatters_more_when_high:
        return np.asarray(np.hypot(first, second) / math.sqrt(2))
    # The gap is counted in the deviations of each log, and the two counts are averaged. Otherwise
    # the wide scatter of a bursty log would excuse a surrogate that never comes near it.
    with np.errstate(divide="ignore"):
        harmonic_mean = 2 / (1 / first + 1 / second)
    # In a short log, a value may never leave its floor in any resample. That says nothing.
    return np.where(harmonic_mean > _NO_SCATTER, harmonic_mean, (first + second) / 2)


def _effects_of_length(measures: Measures, longer: IntervalSeries, length: int) -> Values:
    """A short log seldom holds a long queue, so the longer log is held against its own pieces."""
    count = min(len(longer) // length, _MOST_PIECES)
    if count < 2:
        return {name: np.zeros(1) for name in measures}
    starts = np.linspace(0, len(longer) - length, count).astype(int)
    pieces = _scaled_values(measures, (longer.take(slice(at, at + length)) for at in starts))
    effects = {}
    for name, measure in measures.items():
        shift = np.median(pieces[name], axis=0) - measure.scaled(measure.of(longer))
        effects[name] = np.nan_to_num(np.abs(shift))
    return effects


def margins_by_halves(measures: Measures, logs: Sequence[GroupedEvents], seed: int) -> Values:
    """For two logs with ids: how the gap varies when half of the time is left out of both.

    The gap in a random half scatters around the whole gap as much as that does around the truth.
    Both logs lose the same stretches, so a daily cycle that they share is not taken for chance.
    """
    if min(log.steps.size for log in logs) < _STRETCHES:
        return {name: np.full(len(measure.points), np.inf) for name, measure in measures.items()}
    rng = np.random.default_rng(seed)
    pooled = np.concatenate([log.times for log in logs])
    borders = np.quantile(pooled, np.arange(1, _STRETCHES) / _STRETCHES)
    stretches = [borders.searchsorted(log.times, "right") for log in logs]
    count = min(max(_VALUES_IN_ALL_RESAMPLES // pooled.size, _FEWEST_HALVES), _STRETCHES)
    gaps: dict[str, list[Floats]] = {name: [] for name in measures}
    for _ in range(count):
        is_kept = rng.permutation(_STRETCHES) < _STRETCHES // 2
        halves = [log.half(is_kept[own]) for log, own in zip(logs, stretches, strict=True)]
        for name, measure in measures.items():
            first, second = (measure.scaled(measure.of(half)) for half in halves)
            gaps[name].append(second - first)

    margins = {}
    for name, measure in measures.items():
        error = deviation(gaps[name])
        if measure.kind == "distance":
            error = np.maximum(error, _error_of_independent_values(measure, logs))
        elif measure.kind == "difference":
            # An epidemic is slower in a half, so its steepest point is another one.
            error = np.full_like(error, error.max())
        margins[name] = _critical_value(measure, count - 1) * error
    return margins


def _error_of_independent_values(measure: Measure, logs: Sequence[GroupedEvents]) -> Floats:
    """Halves of the time cannot show that another log might have had other ids."""
    first, second = (measure.of(log) for log in logs)
    shares = (measure.scaled(first) + measure.scaled(second)) / 2
    return np.asarray(np.sqrt(shares * (1 - shares) * (1 / first.size + 1 / second.size)))


def _critical_value(measure: Measure, degrees_of_freedom: float) -> float:
    confidence = float(special.ndtr(measure.threshold.standard_errors))
    return float(special.stdtrit(degrees_of_freedom, confidence))
