"""Event times of independent sequences over a span of time."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fgm._kernels.clocks import Clocks, SequencePlan
from fgm._kernels.keys import draw_key
from fgm._process.changed_clock import ChangedClock
from fgm._process.model import ProcessModel
from fgm._process.rate import Rate
from fgm._support import allocation, checks, threads
from fgm._support.types import Floats, Integers, Seed

_EVENTS_IN_TASK = 1 << 19
_COST_OF_SEQUENCE = 32  # in events
_MOST_BORDERS = 4096
_SPARE_ROOM = 2304  # in events: enough for the kernel's longest draw
_WAY_OUT = "shorten the duration, or go window by window with temporal_network_windows or a stream"


class SequenceTimes(NamedTuple):
    """Times of consecutive sequences, one sequence after another."""

    times: Floats
    counts: Integers
    first: int


def _allocate(count: int) -> Floats:
    allocation.require_room(count, 16, "events", _WAY_OUT)  # Growing holds two arrays.
    return np.empty(count)


def _expected_rates(
    models: Sequence[ProcessModel], which: Integers, scales: Floats, length: float, stationary: bool
) -> Floats:
    def rates_of(model: ProcessModel, scales: Floats) -> Floats:
        with np.errstate(over="ignore"):
            spans = np.clip(length / scales, 1e-300, 1e300)
            return model.strata.expected_counts(spans, stationary) / length

    rates = np.broadcast_to(0.0, which.size)
    if not length or not which.size:
        return rates
    if len(models) == 1:  # One scale for all then needs no array of its own.
        return np.broadcast_to(
            rates_of(models[0], scales if any(scales.strides) else scales[:1]), which.size
        )
    rates = rates.copy()
    groups = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    for model, group in zip(models, groups, strict=False):
        rates[group] = rates_of(model, scales[group])
    return rates


class Timeline:
    """Sequence i follows models[which[i]], with its IETs times scales[i].

    Events are drawn on the steady clock, which is the real one unless there is a rate.
    """

    def __init__(
        self,
        models: Sequence[ProcessModel],
        which: Integers,
        scales: Floats,
        *,
        start: float,
        duration: float,
        stationary: bool,
        rng: Seed,
        first: int = 0,
        workers: int = 1,
        rate: Rate | None = None,
    ) -> None:
        self.start = self.now = checks.real("start", start)
        self.duration = checks.real("duration", duration, at_least=0)
        self.end = self.start + self.duration
        if not math.isfinite(self.end) or (self.duration and self.end == self.start):
            raise ValueError(f"float64 cannot hold start + duration = {start} + {duration}")
        self.workers = checks.thread_count(workers)
        self._stationary = checks.flag("stationary", stationary)
        self._clocks: Clocks | None = None  # until the first window
        self.changed = None if rate is None else ChangedClock(rate, self.start, self.end)
        length = self.changed.length if self.changed else self.duration
        sources = [model.source(self._stationary) for model in models]
        rates = _expected_rates(models, which, scales, length, self._stationary)
        # Tasks begin at these sequences, and this is the rate of those before each.
        self._borders = np.append(
            np.arange(0, rates.size, rates.size // _MOST_BORDERS + 1), rates.size
        )
        with np.errstate(over="ignore"):
            self._rate_before = np.append(0, np.add.reduceat(rates, self._borders[:-1]).cumsum())
        first, origin = checks.whole("first", first), self.reading(self.start)
        self._plan = SequencePlan(sources, which, scales, rates, draw_key(rng), first, origin)

    @classmethod
    def single(
        cls,
        model: ProcessModel,
        start: float,
        duration: float,
        stationary: bool,
        rng: Seed,
        rate: Rate | None = None,
    ) -> "Timeline":
        which, scales = np.zeros(1, np.intp), np.ones(1)
        return cls(
            [model],
            which,
            scales,
            start=start,
            duration=duration,
            stationary=stationary,
            rng=rng,
            rate=rate,
        )

    def reading(self, time: float) -> float:
        """What the steady clock shows at this time."""
        return self.changed.reading(time) if self.changed else time

    def expected_count(self, span: float) -> float:
        """From `now` on."""
        if self.changed:
            span = self.reading(min(self.now + span, self.end)) - self.reading(self.now)
        return float(self._rate_before[-1]) * span

    def require_room(self, span: float, bytes_each: int) -> None:
        allocation.require_room(self.expected_count(span), bytes_each, "expected events", _WAY_OUT)

    def window_for(self, events: int) -> float:
        """A length of time that holds about this many events."""
        return (self.duration or 1.0) / max(self.expected_count(self.duration) / events, 1)

    @property
    def share_done(self) -> float:
        return (self.now - self.start) / (self.end - self.start)

    def window_ends(self, window: float) -> Iterator[float]:
        window = checks.real("window", window, above=0)
        if self.duration and window < np.spacing(max(abs(self.start), abs(self.end))):
            raise ValueError(f"window = {window} is too short for float64 at time {self.end}")
        ends = (self.start + k * window for k in itertools.count(1))
        inner = itertools.takewhile(lambda end: end < self.end, ends)
        return itertools.chain(inner, [self.end] if self.duration else [])

    def ends_for(self, events: int) -> Iterator[float]:
        """The ends of windows that hold about this many events each."""
        if not (self.changed and self.duration):
            return self.window_ends(self.window_for(events))
        clock, count = self.changed, math.ceil(self.expected_count(self.duration) / events)
        ends = (clock.put_back(np.array([k / count * clock.length]))[0] for k in range(1, count))
        return itertools.chain(map(float, ends), [self.end])

    def advance(self, end: float) -> list[SequenceTimes]:
        """The events of a single sequence from `now` up to `end`."""
        parts = self.advance_steady(end)
        if self.changed:
            self.changed.put_back(parts[0].times)
        return parts

    def advance_steady(self, end: float) -> list[SequenceTimes]:
        """The events from `now` up to `end`, as readings of the steady clock."""
        is_first = self._clocks is None
        clocks = Clocks(self._plan, 0, self._borders[-1]) if self._clocks is None else self._clocks
        stop = self.reading(end)

        def run(low: int, high: int, room: Floats) -> SequenceTimes:
            if is_first:
                clocks.begin(low, high, self._stationary)
            return SequenceTimes(*clocks.advance(low, high, stop, room, _allocate), first=low)

        parts = self._share_out(run, stop)
        self._clocks = clocks
        self.now = end
        return parts

    def whole_steady(self) -> list[SequenceTimes]:
        """All events, in place of any windows. Each task's clocks then never leave the cache."""
        stop = self.reading(self.end)

        def run(low: int, high: int, room: Floats) -> SequenceTimes:
            clocks = Clocks(self._plan, low, high)
            count = high - low
            clocks.begin(0, count, self._stationary)
            return SequenceTimes(*clocks.advance(0, count, stop, room, _allocate), first=low)

        return self._share_out(run, stop)

    def _share_out(
        self, run: Callable[[int, int, Floats], SequenceTimes], stop: float
    ) -> list[SequenceTimes]:
        """Calls `run` on ranges of sequences with about equal work, and room for their events."""
        expected = self._rate_before * (stop - self.reading(self.now))
        work = expected + _COST_OF_SEQUENCE * self._borders
        tasks = max(math.ceil(work[-1] / _EVENTS_IN_TASK), self.workers if work[-1] > 1e4 else 1)
        cuts = np.searchsorted(work, work[-1] * np.arange(tasks) / tasks).tolist()
        cuts = sorted({*cuts, expected.size - 1})
        borders = self._borders[cuts].tolist()
        capacities = (1.05 * np.diff(expected[cuts])).astype(np.intp) + _SPARE_ROOM
        # One large array is quicker to get from the system than many small ones.
        rooms = np.split(_allocate(int(capacities.sum())), capacities.cumsum()[:-1])
        calls = list(zip(borders, borders[1:], rooms, strict=False))
        return threads.run_tasks(lambda call: run(*call), calls, self.workers)
