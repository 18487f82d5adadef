"""Which intervals keep their real length when the rate is put back.

The changed clock stretches every interval at night, but the 20 s between two contacts of one
conversation do not stretch. So short intervals stay real, and only the trains that they form move
with the rate. What is short is found by trial.
"""

from typing import NamedTuple

import numpy as np

from fgm._measures.distances import ks_distance
from fgm._support.types import Floats, Integers
from fgm._surrogates.clock import RunClock

_QUANTILES = (0.1, 0.25, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98)  # of the intervals: the cut-offs tried
_FEWEST_RUNS = 64
_MOST_RUNS = 512
_EVENTS_IN_RUN = 48
_MOST_TIME_IN_TRAINS = 0.3  # as a share of the log
_COST_OF_BLUR = 0.25  # in KS distance, if all events were moved to where the rate is 0
_WORTH_TRYING = 0.005  # A later cut-off must gain this much on an earlier one.


class SteadyEvents(NamedTuple):
    """Events with the rate taken out, one group after another."""

    readings: Floats
    lengths: Floats  # of the interval before each, on the steady clock; 0 for a group's first
    gaps: Floats | None  # of the same in ticks, where it stays real, and else NaN

    @classmethod
    def of(cls, readings: Floats, firsts: Integers, gaps: Floats | None) -> "SteadyEvents":
        lengths = np.maximum(np.diff(readings, prepend=0), 0)
        lengths[firsts] = 0
        return cls(readings, lengths, gaps)

    @property
    def sizes(self) -> Floats:
        """As `lengths`, but real intervals owe nothing to the level at which they happened."""
        if self.gaps is None:
            return self.lengths
        real = ~np.isnan(self.gaps)
        per_tick = self.lengths[real].sum() / (self.gaps[real].sum() or 1)
        return np.where(real, self.gaps * per_tick, self.lengths)


def take_out(
    clock: RunClock, ticks: Floats, groups: Integers, longest_real: float | None
) -> SteadyEvents:
    """With None, nothing stays real, and events are spread within their ticks, even tied ones."""
    is_first = np.diff(groups, prepend=-1) != 0
    gaps = np.diff(ticks, prepend=0)
    within: Floats | float = 0.5
    if longest_real is None:
        cells = np.cumsum(is_first | (gaps != 0))
        within = np.sort(cells + np.random.default_rng(0).random(cells.size)) - cells
    readings = np.clip(clock.readings(ticks + within), 0, np.nextafter(clock.length, 0))
    firsts = np.flatnonzero(is_first)
    if longest_real is None or clock.rate is None:
        return SteadyEvents.of(readings, firsts, None)
    gaps[is_first | (gaps > longest_real)] = np.nan
    return SteadyEvents.of(readings, firsts, gaps)


def longest_real(clock: RunClock, ticks: Floats, groups: Integers) -> float | None:
    """Moves runs of events to other times, and sees what keeps their intervals and the rate."""
    gaps = np.diff(ticks)[groups[1:] == groups[:-1]]
    if not gaps.size:
        return 0
    runs = np.clip(ticks.size // 8, _FEWEST_RUNS, _MOST_RUNS)
    starts = np.linspace(0, ticks.size, runs, endpoint=False).astype(np.intp)
    rows = starts[:, None] + np.arange(_EVENTS_IN_RUN)
    inside = (rows < ticks.size) & (groups.take(rows, mode="clip") == groups[rows[:, :1]])
    run = np.nonzero(inside)[0]
    ticks = ticks[rows[inside]]
    same_run = np.diff(run) == 0
    if not same_run.any():
        return 0
    real = np.sort(np.diff(ticks)[same_run])
    first, last = (np.searchsorted(run, run, side) for side in ("left", "right"))
    places = (np.random.default_rng(0).permutation(runs) + 0.5) / runs

    def misfit(candidate: float | None) -> float:
        steady = take_out(clock, ticks, run, candidate)
        offsets = np.maximum(steady.readings - steady.readings[first], 0)
        readings = offsets + places[run] * (clock.length - offsets[last - 1])
        moved = np.minimum(clock.place(readings, steady.gaps), clock.end)
        # A train that outlasts a busy time leaves events where the rate has too few.
        wanted = clock.levels(clock.ticks(readings))
        found = clock.levels(moved)
        blur = np.divide(wanted - found, wanted, np.zeros(run.size), where=wanted > found).mean()
        by_run = np.full(inside.shape, np.inf)
        by_run[inside] = moved
        made = np.diff(np.sort(by_run)[inside])[same_run]
        return ks_distance(real, np.sort(made)) + _COST_OF_BLUR * float(blur)

    # Trains that filled most of the time would run into each other.
    gaps.sort()
    brief = np.count_nonzero(np.cumsum(gaps) <= _MOST_TIME_IN_TRAINS * gaps.sum())
    limits = np.unique(np.quantile(gaps, _QUANTILES, method="lower"))
    limits = limits[(limits > 0) & (np.searchsorted(gaps, limits, "right") <= brief)]
    candidates: list[float | None] = [0.0, None, *limits.tolist()]
    misfits = np.array([misfit(candidate) for candidate in candidates])
    return candidates[np.argmax(misfits <= misfits.min() + _WORTH_TRYING)]
