"""Finds what carried cells depend on: the time of day or of the log, and nearby intervals.

`scores` always has a row for each of the log's rows, in time order, and standardised columns.
"""

import heapq

import numpy as np
from scipy import special

from fgm._process.rate import Rate
from fgm._support import zones
from fgm._support.types import Floats, Integers

_WEEK = 7 * zones.DAY
# A bin may begin at any minute of a day, or at any fifth of a week's.
_SLOTS = 1440
_SLOTS_OF_A_WEEK = 2016
_FALSE_ALARMS = 1e-4
# The chi-square that a border must be worth, to stand out among so many slots.
_WORTH_OF_A_BORDER = 20.0
_ROWS_IN_BATCH = 16


def bins_at(starts: Floats, phases: Floats) -> Integers:
    """The bin that each phase falls in, of those that begin at `starts`."""
    return np.searchsorted(starts, phases, side="right") - 1


def cycle_bins(turns: Floats, period: float, scores: Floats) -> Floats:
    """The phases, from 0 to 1, at which the cells change. `turns` are times over the period."""
    if turns[-1] - turns[0] < 1.5:  # Too short to see whether the periods agree.
        return course_bins(turns % 1, scores)
    shares, noises = cycle_shares(turns, period, scores)
    scaled = without_means(scores, _period_numbers(turns)) / np.sqrt(noises)
    slots = _SLOTS_OF_A_WEEK if period == _WEEK else _SLOTS
    return _find_bins(turns % 1, np.arange(slots) / slots, scaled[:, shares > 0])


def cycle_shares(turns: Floats, period: float, scores: Floats) -> tuple[Floats, Floats]:
    """The share of each score's variance that the hour explains, or 0; and its noise.

    The turns of one conversation are alike, and must not pass for a time of day. So an F test
    holds the differences between hours against those between the same hour of different periods.
    """
    hours_in_period = 7 * 24 if period == _WEEK else 24
    periods = _period_numbers(turns)
    hours = np.unique((turns % 1 * hours_in_period).astype(np.intp), return_inverse=True)[1]
    visits = np.unique(periods * hours_in_period + hours, return_inverse=True)[1]
    between_freedom = hours.max()
    within_freedom = visits.max() - hours.max() - periods.max()
    if between_freedom < 1 or within_freedom < 1:
        return np.zeros(scores.shape[1]), np.ones(scores.shape[1])
    steady = without_means(scores, periods)
    residuals = without_means(steady, hours)
    between = ((steady - residuals) ** 2).sum(axis=0)
    within = ((residuals - without_means(residuals, visits)) ** 2).sum(axis=0)
    noises = np.maximum(within / within_freedom, 1 / len(scores))
    chances = special.fdtrc(between_freedom, within_freedom, between / between_freedom / noises)
    shares = (between - between_freedom * noises) / len(scores)
    return np.where(chances < _FALSE_ALARMS, shares, 0), noises


def _period_numbers(turns: Floats) -> Integers:
    """They count from the first row. What is left at the end goes with the last whole period."""
    numbers = np.minimum(turns - turns[0], max(turns[-1] - turns[0] - 1, 0)).astype(np.intp)
    return np.unique(numbers, return_inverse=True)[1]


def course_bins(places: Floats, scores: Floats, slots: int = 256) -> Floats:
    """The places in the log, from 0 to 1, at which the cells change."""
    starts = np.unique(np.append(0.0, np.sort(places)[:: places.size // slots + 1]))
    return _find_bins(places, starts, scores / np.sqrt(_noise_of_batches(scores)))


def _noise_of_batches(scores: Floats) -> Floats:
    """How much more a mean of neighbouring rows varies than one of independent rows."""
    batches = len(scores) // _ROWS_IN_BATCH
    if batches < _ROWS_IN_BATCH or not scores.size:
        return np.ones(scores.shape[1])
    means = scores[: batches * _ROWS_IN_BATCH].reshape(batches, _ROWS_IN_BATCH, -1).mean(axis=1)
    variances = np.mean(np.diff(means, axis=0) ** 2, axis=0) / 2
    return np.asarray(np.maximum(variances * _ROWS_IN_BATCH, 1))


def _find_bins(phases: Floats, slots: Floats, scores: Floats) -> Floats:
    """Where each bin begins. Neighbouring slots are joined unless their cells really differ."""
    if not scores.size:
        return np.zeros(1)
    used, slot_of_row, counts = np.unique(
        bins_at(slots, phases), return_inverse=True, return_counts=True
    )
    sums = np.column_stack([np.bincount(slot_of_row, weights=score) for score in scores.T])
    firsts = _join_alike(counts.astype(np.float64), sums.astype(np.float64))[1:]
    # Empty slots between two bins go half to each.
    return np.append(0.0, slots[(used[firsts - 1] + used[firsts] + 1) // 2])


def _join_alike(counts: Floats, sums: Floats) -> Integers:
    """Joins the most alike neighbours first, and returns the first slot of each bin left."""
    size = counts.size
    after = list(range(1, size + 1))
    before = list(range(-1, size - 1))
    # What the border at the start of each slot is worth; None once it is gone.
    worths: list[float | None] = [None] * size
    heap: list[tuple[float, int]] = []

    def weigh(slot: int) -> None:
        if 0 < slot < size:
            left = before[slot]
            difference = sums[left] / counts[left] - sums[slot] / counts[slot]
            worth = float((difference**2).max() / (1 / counts[left] + 1 / counts[slot]))
            worths[slot] = worth
            heapq.heappush(heap, (worth, slot))

    for slot in range(size):
        weigh(slot)
    while heap and heap[0][0] < _WORTH_OF_A_BORDER:
        worth, slot = heapq.heappop(heap)
        if worth != worths[slot]:
            continue
        worths[slot] = None
        left = before[slot]
        right = after[slot]
        counts[left] += counts[slot]
        sums[left] += sums[slot]
        after[left] = right
        if right < size:
            before[right] = left
        weigh(left)
        weigh(right)
    return np.array([0, *(slot for slot in range(size) if worths[slot] is not None)])


def without_means(scores: Floats, parts: Integers) -> Floats:
    """The scores less their mean in each part of the log."""
    counts = np.bincount(parts)[parts]
    residuals = scores.copy()
    for score in residuals.T:
        score -= np.bincount(parts, weights=score)[parts] / counts
    return residuals


def turns_of(rate: Rate, times: Floats) -> Floats:
    """Times over the length of a rate: periods on its local clock, or shares of its course."""
    edges = rate.edges
    return np.asarray((zones.local(times, rate.tz) - edges[0]) / (edges[-1] - edges[0]))


def phases_of(rate: Rate, times: Floats) -> Floats:
    """From 0 to 1, in the cycle or in the course."""
    turns = turns_of(rate, times)
    return turns % 1 if rate.periodic else np.clip(turns, 0, 1)


def neighbours(groups: Integers) -> tuple[Integers, Integers]:
    """The row before and the row after each, in its own group; -1 where there is none."""
    order = np.argsort(groups, kind="stable")
    same_group = np.diff(groups[order]) == 0
    earlier = order[:-1][same_group]
    later = order[1:][same_group]
    before = np.full(groups.size, -1, dtype=np.intp)
    after = np.full(groups.size, -1, dtype=np.intp)
    before[later] = earlier
    after[earlier] = later
    return before, after


def intervals_to(others: Integers, times: Floats) -> Floats:
    """The time between each row and another; NaN where that is -1."""
    return np.where(others < 0, np.nan, np.abs(times - times[others]))
