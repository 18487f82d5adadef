"""The times at which a network's bundles of events begin, whichever links they then go to."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fgm._fitting.fit import MATCHES
from fgm._support.types import Floats, Integers
from fgm._surrogates.clock import LogClock
from fgm._surrogates.intervals.base import DrawnBlock, EndlessModel, Extent, Timelines
from fgm._surrogates.intervals.reorder import Reorderer
from fgm._surrogates.intervals.steady_groups import SteadyGroups
from fgm._surrogates.storable import require, require_array, storable

# Intervals move within stretches, so that a run's count keeps in step with the log's.
_MOST_STRETCHES = 256
_LEAST_STARTS_IN_STRETCH = 64
# Under a cycle, a round lasts as long as the log only if no phase of the cycle would make its
# events more than this many times as dense, or as sparse.
_MOST_SQUEEZE = 1.15
_PHASES_TRIED = 64
# A run that varies may skip starts, so a number of events is drawn with so many to spare.
_SPARE_SHARE = 0.25
_SPARE_STARTS = 64


@storable("network starts")
@dataclass(frozen=True, eq=False)
class NetworkStarts(EndlessModel):
    """Each round has the log's starts, with their intervals in a new order."""

    log: SteadyGroups  # with a single group
    after_lulls: Integers  # the starts that follow one, and so stay in place
    clock: LogClock
    match: str
    events: int  # of the log

    def __post_init__(self) -> None:
        require(isinstance(self.log, SteadyGroups) and self.match in MATCHES, "starts are starts")
        require_array(self.after_lulls, "the lulls", "i", least=0, below=self.log.readings.size)
        require(isinstance(self.clock, LogClock), "the starts have a clock")
        require(isinstance(self.events, int) and self.events > 0, "the log has events")

    @property
    def has_one_run(self) -> bool:
        return self.clock.has_end

    @property
    def log_length(self) -> float:
        return self.log.length

    @property
    def events_per_reading(self) -> float:
        if self.keeps_the_span:
            return self.events / float(self._round_lengths.mean())
        return self.events / self.log.length

    def length_of(self, events: float) -> float:
        """A run begins as the log did, whose first part may be busier than the rest."""
        rounds, rest = divmod(events, self.events)
        begin, end = self._round(int(rounds))
        events_before = np.append(np.sort(self.log.rows), self.events)
        shares = np.append(self.log.readings / self.log.length, 1)
        return begin + (end - begin) * float(np.interp(rest, events_before, shares))

    @property
    def real_intervals(self) -> int:
        return self.log.readings.size - 1

    def require_within(self, groups: int, rows: int) -> None:
        self.log.require_within(groups, rows)
        require(groups == 1 and self.events == rows, "the starts are those of this log")

    @cached_property
    def keeps_the_span(self) -> bool:
        """Whether each round lasts as long as the log, in whatever phase of a cycle it begins.

        Otherwise it lasts as long on the steady clock.
        """
        if self.clock.rate is None or self.clock.has_end:
            return False
        ratios = self._round_lengths / self.log.length
        return bool(ratios.min() >= 1 / _MOST_SQUEEZE and ratios.max() <= _MOST_SQUEEZE)

    @cached_property
    def _round_lengths(self) -> Floats:
        """What the log's span lasts on the steady clock, from moments throughout the cycle."""
        assert self.clock.rate is not None
        phases = np.linspace(0, np.ptp(self.clock.rate.edges), _PHASES_TRIED, endpoint=False)
        return self._readings(phases + self.clock.span) - self._readings(phases)

    def _readings(self, elapsed: Floats) -> Floats:
        return self.clock.over_the_log().readings(elapsed / self.clock.grid.tick)

    @cached_property
    def _reorderer(self) -> Reorderer:
        size = self.log.readings.size
        count = int(np.clip(size // _LEAST_STARTS_IN_STRETCH, 1, _MOST_STRETCHES))
        firsts = np.union1d(np.arange(count) * size // count, self.after_lulls)
        sizes = self.log.steady_events().sizes
        return Reorderer(sizes, self.log.counts, firsts, self.match, retunes=False)

    def draw(self, extent: Extent, rng: np.random.Generator) -> Timelines:
        if extent.events is not None:
            starts = extent.events  # Each gives at least one event, and a round gives the log's.
            starts = min(starts, math.ceil(starts / self.events) * self.log.readings.size)
            extent = replace(extent, events=int(starts * (1 + _SPARE_SHARE)) + _SPARE_STARTS)
        return super().draw(extent, rng)

    def blocks(self, until: float, rng: np.random.Generator, workers: int) -> Iterator[DrawnBlock]:
        log = self.log
        lengths = log.steady_events().lengths
        for begin, end in map(self._round, itertools.count()):
            order = self._reorderer.order(rng, workers)
            shares = (log.readings[0] + np.cumsum(lengths[order])) / log.length
            readings = np.minimum(begin + shares * (end - begin), np.nextafter(end, 0))
            is_last = end >= until or self.has_one_run
            yield DrawnBlock(
                readings,
                log.groups,
                log.rows,
                reached=math.inf if is_last else end,
                gaps=log.gaps_at(order, readings),
            )
            if is_last:
                return

    def _round(self, number: int) -> tuple[float, float]:
        """The readings at which it begins and ends."""
        ends = np.array([number, number + 1.0])
        if self.keeps_the_span:
            begin, end = self._readings(ends * self.clock.span)
        else:
            begin, end = ends * self.log.length
        return float(begin), float(end)
