"""Intervals that keep step with the carried rows: each stretch of the log has a tree of its own.

A server's worst time comes where large requests meet a high rate. One burst tree for the whole
log would move the busy times away from the rows that they had.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from fgm._distributions.empirical import Empirical
from fgm._fitting.bursts import Positions, burst_process
from fgm._kernels.keys import draw_key
from fgm._process.process import Process
from fgm._support.types import Floats, Integers
from fgm._surrogates.intervals.base import DrawnBlock, EndlessModel, Extent, Timelines
from fgm._surrogates.storable import require, require_array, storable
from fgm._surrogates.traces.order import stretch_counts, stretch_starts
from fgm._surrogates.trains import SteadyEvents

_EVENTS_IN_BLOCK = 1 << 13
# In a run that varies, the logarithm of a stretch's mean interval is a blend of its real one and
# a drawn one. The squares of the weights add up to 1, so stretches differ as much as in the log.
# Adding the drawn variation to the real one would double the queue of a bursty trace.
_WEIGHT_OF_DRAWN = 0.5
_WEIGHT_OF_REAL = math.sqrt(1 - _WEIGHT_OF_DRAWN**2)
# Only the longest intervals give way, those that fill the rest of a stretch's time.
_TIME_IN_FIXED_INTERVALS = 0.3
_MOST_SHRINKING = 0.2
_LIKE_THE_LOG = 0.02  # A run this close to the log's length stands for the log as a whole.


@storable("stretches")
@dataclass(frozen=True, eq=False, kw_only=True)
class Stretches(EndlessModel):
    """A pass draws the stretches in the log's order, and has the log's number of events.

    The arrays have an element for each real event. The first's interval leads from one pass to
    the next.
    """

    is_endless: ClassVar[bool] = False  # A default run has the log's number of events.

    iets: Floats  # on the steady clock
    gaps: Floats | None  # as in DrawnBlock
    first_reading: float
    variation: Process | None  # of the whole log, from which a pass takes its stretches' lengths
    starts_anywhere: bool  # whether no row belongs to any one part of the log

    def __post_init__(self) -> None:
        require_array(self.iets, "the intervals", "f", least=0)
        require(self.iets.size > 1 and 0 < self.log_length < math.inf, "the log has a length")
        require(0 <= self.first_reading < math.inf, "the log has a start")
        require(isinstance(self.variation, Process | None), "the variation is a process")
        if self.gaps is not None:
            require_array(np.nan_to_num(self.gaps), "the gaps", "f", size=self.iets.size, least=0)

    @classmethod
    def of(cls, steady: SteadyEvents, length: float, *, vary: bool, has_trend: bool) -> Self:
        """`length` is that of the log on the steady clock."""
        iets = steady.sizes.copy()
        # Each stretch must last as long as it did, whatever has become of its short intervals.
        for stretch in _stretches(iets.size):
            if total := iets[stretch].sum():
                iets[stretch] *= steady.lengths[stretch].sum() / total
        iets[0] = max(length - iets.sum(), float(np.median(iets[1:])))
        return cls(
            iets=iets,
            gaps=steady.gaps,
            first_reading=float(steady.readings[0]),
            variation=burst_process(iets[1:], Empirical(iets[1:]), vary=True) if vary else None,
            starts_anywhere=vary and not has_trend,
        )

    @cached_property
    def log_length(self) -> float:
        return float(self.iets.sum())

    @property
    def events_per_reading(self) -> float:
        return self.iets.size / self.log_length

    @property
    def real_intervals(self) -> int:
        return self.iets.size - 1

    def require_within(self, groups: int, rows: int) -> None:
        require(groups == 1 and self.iets.size <= rows, "the rows exist")

    def length_of(self, events: float) -> float:
        if self.starts_anywhere:
            return super().length_of(events)
        passes, rest = divmod(events, self.iets.size)
        borders = [0, *(stretch.stop for stretch in _stretches(self.iets.size))]
        readings = np.append(0, np.cumsum(self.iets))[borders]
        return passes * self.log_length + float(np.interp(rest, borders, readings))

    def draw(self, extent: Extent, rng: np.random.Generator) -> Timelines:
        if extent.length is None and extent.events is None:
            extent = replace(extent, events=self.iets.size)
        return super().draw(extent, rng)

    def blocks(self, until: float, rng: np.random.Generator, workers: int) -> Iterator[DrawnBlock]:
        trees = [Positions(tree, draw_key(rng)) for tree in self._trees]
        drawn = None if self.variation is None else self.variation.stream(draw_key(rng))
        size = self.iets.size
        now = self.first_reading - self.iets[0]
        if self.starts_anywhere and abs(until / self.log_length - 1) > _LIKE_THE_LOG:
            now = -rng.uniform(0, self.log_length)
        passes = max(_EVENTS_IN_BLOCK // size, 1)
        while now < until:
            sources = np.zeros((passes, size), dtype=np.intp)
            for stretch, tree in zip(_stretches(size), trees, strict=True):
                found = tree.take(passes * (stretch.stop - stretch.start))
                sources[:, stretch] = stretch.start + found.reshape(passes, -1)
            iets = self.iets[sources]
            if drawn is not None:
                iets = self._varied(iets, sources, drawn.take(iets.size).reshape(iets.shape))
            readings = now + np.cumsum(iets)
            now = float(readings[-1])
            kept = readings >= 0
            sources = sources.ravel()[kept]
            yield DrawnBlock(
                readings[kept],
                np.zeros(sources.size, dtype=np.intp),
                sources,
                reached=max(now, 0) if now < until else math.inf,
                gaps=None if self.gaps is None else self.gaps[sources],
            )

    @cached_property
    def _trees(self) -> list[Process]:
        parts = (self.iets[stretch] for stretch in _stretches(self.iets.size))
        return [burst_process(iets, Empirical(iets)) for iets in parts]

    @cached_property
    def _gives_way(self) -> Floats:
        """1 for each long interval, and else 0."""
        is_long = np.zeros(self.iets.size)
        for stretch in _stretches(self.iets.size):
            ascending = np.sort(self.iets[stretch])
            filled = np.cumsum(ascending)
            shortest = ascending[np.searchsorted(filled, _TIME_IN_FIXED_INTERVALS * filled[-1])]
            is_long[stretch] = self.iets[stretch] >= shortest
        return is_long

    def _varied(self, iets: Floats, sources: Integers, drawn: Floats) -> Floats:
        """Each pass, a row of the arrays, comes to last as long as the `drawn` intervals do."""
        starts = [stretch.start for stretch in _stretches(self.iets.size)]
        counts = np.diff(starts, append=self.iets.size)
        real_means = np.add.reduceat(self.iets[1:], np.subtract(starts, 1)) / counts
        drawn_means = np.add.reduceat(drawn[:, 1:], np.subtract(starts, 1), axis=1) / counts
        shapes = counts * real_means**_WEIGHT_OF_REAL * drawn_means**_WEIGHT_OF_DRAWN
        totals = drawn[:, 1:].sum(axis=1, keepdims=True)
        wanted = totals * _ratio(shapes, shapes.sum(axis=1, keepdims=True))
        long_parts = iets * self._gives_way[sources]
        growth = _ratio(wanted - counts * real_means, np.add.reduceat(long_parts, starts, axis=1))
        growth = np.maximum(growth, _MOST_SHRINKING - 1)
        varied = iets.copy()
        varied[:, 1:] += long_parts[:, 1:] * np.repeat(growth, counts, axis=1)
        return varied


def _stretches(events: int) -> list[slice]:
    """They match those of the rows. The first event, which follows no real interval, is in none."""
    size = np.array(events)
    starts = stretch_starts(np.arange(int(stretch_counts(size)) + 1), size).tolist()
    return list(itertools.starmap(slice, itertools.pairwise([1, *starts[1:]])))


def _ratio(above: Floats, below: Floats) -> Floats:
    """0 where there is nothing to divide by."""
    return np.divide(above, below, out=np.zeros(above.shape), where=below > 0)
