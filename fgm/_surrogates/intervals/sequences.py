"""Each group's intervals come from a process of its own, or from a shuffle, and are added up."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fgm._measures.correlation import memory_coefficient
from fgm._measures.shuffle import shuffle
from fgm._process.process import Process
from fgm._support.types import Floats, Integers
from fgm._surrogates.clock import RunClock
from fgm._surrogates.intervals.base import DrawnBlock, Extent, IntervalModel, Start, Timelines
from fgm._surrogates.intervals.draws import PIECE, IntervalRun, SeededProcess
from fgm._surrogates.intervals.source_rows import PositionFinder, position_finder
from fgm._surrogates.storable import require, require_array, storable

_LEAST_TAKEN = 64
# A process has forgotten that it began with an event after its log's length, or this many.
_LEAST_WARM_UP = 4096
# A trial run shows how many events follow an event. This share too many is still fair.
_FAIR_EXCESS = 0.05
_LOGS_IN_TRIAL = 8
_LEAST_TRIAL = 1 << 15
_MOST_TRIAL = 1 << 21


@storable("group sequence")
@dataclass(frozen=True, eq=False)
class GroupSequence:
    """How one group's intervals are drawn. Without a process, the real ones are reordered."""

    process: Process | None
    keeps_memory: bool
    count: int  # of the real intervals
    mean: float  # of the drawn ones
    iets: Floats | None  # the real ones, where a run needs them
    tick: float = 0
    merges: bool = False

    def __post_init__(self) -> None:
        require(isinstance(self.process, Process) or self.iets is not None, "a group has intervals")
        require(0 <= self.count < 2**48 and 0 <= self.mean < math.inf, "a group has a rate")
        require(0 <= self.tick < math.inf, "the tick has a length")
        if self.iets is not None:
            require_array(self.iets, "the intervals", "f", size=self.count, least=0)

    @property
    def real_iets(self) -> Floats:
        if self.iets is None:
            raise ValueError("the model does not hold the real intervals that its rows follow")
        return self.iets

    def crowds_after_event(self, length: float) -> bool:
        """Whether a run of this length has clearly too many events if it begins with one."""
        size = min(max(_LOGS_IN_TRIAL * self.count, _LEAST_TRIAL), _MOST_TRIAL)
        if self.process is None or not 0 < length < size * self.mean / 2:
            return False
        times = np.cumsum(next(SeededProcess(self.process, 0, self.tick, self.merges).chunks(size)))
        if not (times.size and length < times[-1] < math.inf):
            return False
        # On a circle, so that every event has a whole window after it.
        ends = np.searchsorted(np.append(times, times + times[-1]), times + length)
        after_event = float((ends - np.arange(1, times.size + 1)).mean())
        fair = length / times[-1] * times.size
        return bool(after_event - fair > max(1, _FAIR_EXCESS * fair))

    def source(self, rng: np.random.Generator) -> SeededProcess | Floats:
        if self.process is not None:
            return SeededProcess(self.process, int(rng.integers(1 << 63)), self.tick, self.merges)
        if self.keeps_memory:
            return shuffle(self.real_iets, memory_coefficient(self.real_iets), rng=rng)
        return rng.permutation(self.real_iets)


class _Beginning(NamedTuple):
    """How a group's run begins."""

    reading: float  # of its first event
    skip: int = 0  # the intervals of its process that lie before that event
    last_skipped: float = math.nan


@storable("sequences")
@dataclass(frozen=True, eq=False)
class FittedSequences(IntervalModel):
    """A number of events counts for each group."""

    groups: tuple[GroupSequence, ...]
    starts: Floats  # the reading of each group's first real event
    start_step: float  # A random start waits a multiple of this, unless it is 0.
    # For the real events, one group after another. None where no run needs them.
    rows: Integers | None
    gaps: Floats | None  # as in DrawnBlock
    fills: float | None = None  # If given, the log's number of intervals is stretched to this sum.

    def __post_init__(self) -> None:
        require(all(isinstance(group, GroupSequence) for group in self.groups), "groups are groups")
        require_array(self.starts, "the starts", "f", size=len(self.groups), least=0)
        require(self.groups and 0 <= self.start_step < math.inf, "there is a group and a tick")
        require(self.fills is None or 0 <= self.fills < math.inf, "the log has a length")
        events = sum(group.count + 1 for group in self.groups)
        if self.gaps is not None:
            require(self.rows is not None, "gaps have rows")
            require_array(np.nan_to_num(self.gaps), "the gaps", "f", size=events, least=0)
        if self.rows is not None:
            require_array(self.rows, "the rows", "i", size=events, least=0)

    @property
    def has_one_run(self) -> bool:
        return self.fills is not None

    @property
    def events_per_reading(self) -> float:
        if not any(group.mean for group in self.groups):
            raise ValueError("the intervals are all zero, so they never fill a duration")
        return sum(1 / group.mean for group in self.groups if group.mean)

    @property
    def real_intervals(self) -> int:
        return sum(group.count for group in self.groups if group.iets is not None)

    def require_within(self, groups: int, rows: int) -> None:
        require(len(self.groups) == groups, "each group has a sequence")
        require(self.rows is None or self.rows.max() < rows, "the rows exist")

    def sources(self, rng: np.random.Generator) -> tuple[list[SeededProcess | Floats], list[str]]:
        """One for each group, and notes. The groups with memory take their seeds first."""
        drawn: dict[int, SeededProcess | Floats] = {}
        failures = []
        for number, group in enumerate(self.groups):
            try:
                if group.keeps_memory:
                    drawn[number] = group.source(rng)
            except ValueError as error:  # A shuffle could not reach the group's memory.
                failures.append(error)
        if failures and not drawn:
            raise failures[0]
        for number, group in enumerate(self.groups):
            if number not in drawn:
                failed = group.keeps_memory
                drawn[number] = rng.permutation(group.real_iets) if failed else group.source(rng)
        notes = [f"{len(failures)} of those keep no memory: {failures[0]}."] if failures else []
        return [drawn[number] for number in range(len(self.groups))], notes

    def draw(self, extent: Extent, rng: np.random.Generator) -> Timelines:
        if self.fills is not None:
            extent = Extent()
        elif extent.start is Start.WITH_EVENT_IF_FAIR:
            is_lone = len(self.groups) == 1 and extent.length is not None
            is_unfair = is_lone and self.groups[0].crowds_after_event(extent.length or 0)
            extent = replace(extent, start=Start.AT_RANDOM if is_unfair else Start.WITH_EVENT)
        at_random = extent.start is Start.AT_RANDOM
        sources, notes = self.sources(rng)
        starts = [
            self._random_start(group, source, rng) if at_random else _Beginning(reading)
            for group, source, reading in zip(
                self.groups, sources, self.starts.tolist(), strict=True
            )
        ]
        runs = [
            self._run(group, source, start, extent)
            for group, source, start in zip(self.groups, sources, starts, strict=True)
        ]
        first_iets = np.concatenate([run.first_few for run in runs])
        bad = ~((first_iets >= 0) & (first_iets < np.inf))
        if bad.any():
            raise ValueError(f"intervals must be finite and not negative, got {first_iets[bad][0]}")
        finders = [
            position_finder(group.real_iets, source, max(start.skip - 1, 0), rng)
            for group, source, start in zip(self.groups, sources, starts, strict=True)
            if self.rows is not None
        ]
        length = max(start.reading + run.span for start, run in zip(starts, runs, strict=True))
        until = extent.length if at_random and extent.length is not None else math.inf
        return Timelines(
            lambda clock: _Summation(self, starts, runs, finders, clock).blocks(until),
            min(length, until),
            first_iets,
            tuple(notes),
        )

    def _random_start(
        self, group: GroupSequence, source: SeededProcess | Floats, rng: np.random.Generator
    ) -> _Beginning:
        if not (isinstance(source, SeededProcess) and group.mean):
            return _Beginning(0.0)
        # A whole number of the log's lengths, since a burst tree repeats with that period.
        warm_up = group.count * math.ceil(_LEAST_WARM_UP / group.count)
        moment = rng.uniform(1, 2) * warm_up * group.mean
        skip, wait, last = source.first_event_after(moment, min(warm_up, PIECE))
        if self.start_step:
            wait = wait // self.start_step * self.start_step
        return _Beginning(wait, skip, last)

    def _run(
        self,
        group: GroupSequence,
        source: SeededProcess | Floats,
        start: _Beginning,
        extent: Extent,
    ) -> IntervalRun:
        most = max(PIECE // len(self.groups), group.count, _LEAST_TAKEN)
        if extent.length is None:
            count = group.count if extent.events is None else max(extent.events - 1, 0)
            chunk = min(most, count + start.skip)
            return IntervalRun(source, chunk, count=count, skip=start.skip)
        if not group.mean:
            return IntervalRun(source, most, count=group.count)
        length = max(extent.length - start.reading, 0)
        chunk = int(min(most, length / group.mean + start.skip + _LEAST_TAKEN))
        return IntervalRun(source, chunk, length=length, skip=start.skip)


class _Summation:
    """Adds up the runs of all groups, so that each block takes them to about the same reading."""

    def __init__(
        self,
        model: FittedSequences,
        starts: list[_Beginning],
        runs: list[IntervalRun],
        finders: list[PositionFinder],
        clock: RunClock,
    ) -> None:
        self._model = model
        self._starts = starts
        self._runs = runs
        self._finders = finders
        self._clock = clock
        self._sizes = np.array([run.size for run in runs])
        self._spans = np.array([run.span for run in runs])
        counts = np.array([group.count + 1 for group in model.groups])
        self._firsts = np.cumsum(counts) - counts
        self._stretch = None if model.fills is None else model.fills / (runs[0].span or 1)
        self._left = self._sizes.copy()
        self._elapsed = np.array([start.reading for start in starts])
        self._readings = clock.steps(self._elapsed).copy()

    def blocks(self, until: float) -> Iterator[DrawnBlock]:
        parts = [self._first_event(group) for group in np.flatnonzero(self._elapsed < until)]
        while True:
            wanted = self._next_counts()
            parts += [self._advance(group, int(wanted[group])) for group in np.flatnonzero(wanted)]
            if parts:
                yield self._block(parts)
            if not self._left.any():
                return
            parts = []

    def _next_counts(self) -> Integers:
        # Each block visits every group, so it should hold more events than there are groups.
        groups = self._left.size
        events = PIECE + _LEAST_TAKEN * groups
        if groups == 1:
            return np.asarray(np.minimum(self._left, PIECE))
        wanted = self._left.copy()
        if wanted.sum() > events:
            going = (wanted > 0) & (self._spans > 0)
            rates = self._sizes[going] / self._spans[going]
            horizon = self._elapsed[going].min(initial=np.inf) + events / (rates.sum() or 1)
            due = (horizon - self._elapsed[going]) * rates
            wanted[going] = np.where(due >= 0, np.minimum(due + _LEAST_TAKEN, wanted[going]), 0)
        return wanted

    def _first_event(self, group: Any) -> tuple[NDArray[Any], ...]:
        start = self._starts[group]
        position = self._firsts[group : group + 1]
        if start.skip:
            position = self._positions(group, np.array([start.last_skipped]))
        readings = self._readings[group : group + 1].copy()
        return readings, np.array([group]), position, np.array([np.nan])

    def _advance(self, group: Any, count: int) -> tuple[NDArray[Any], ...]:
        iets = self._runs[group].take(count)
        steps = np.cumsum(self._clock.steps(iets))
        readings = self._readings[group] + (
            steps if self._stretch is None else self._stretch * steps
        )
        self._readings[group] = readings[-1]
        self._elapsed[group] += iets.sum()
        self._left[group] -= count
        return readings, np.full(count, group), self._positions(group, iets), iets

    def _positions(self, group: int, iets: Floats) -> Integers:
        """Among the real events: of those that ended like intervals."""
        if not self._finders:
            return np.zeros(iets.size, np.intp)
        return np.asarray(self._firsts[group] + 1 + self._finders[group](iets))

    def _block(self, parts: list[tuple[NDArray[Any], ...]]) -> DrawnBlock:
        readings, groups, positions, iets = map(np.concatenate, zip(*parts, strict=True))
        model = self._model
        return DrawnBlock(
            readings,
            groups,
            sources=positions if model.rows is None else model.rows[positions],
            reached=self._readings[self._left > 0].min() if self._left.any() else math.inf,
            gaps=None if model.gaps is None else model.gaps[positions],
            iets=iets,
        )
