"""Puts the events of all groups in order of time."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fgm._kernels.many_groups import separate
from fgm._kernels.ordering import order_by_label, places_by_label, slices_of
from fgm._quantiles.order import stable_order
from fgm._support.types import Floats, Integers

_EVENTS_IN_SLICE = 1 << 14  # on average, so that a slice of time is sorted within the cache


class TimedEvents(NamedTuple):
    """Synthetic events that have their times, and no cells yet."""

    ticks: NDArray[Any]  # whole numbers as floats, or anything on an ExactClock
    groups: Integers
    sources: Integers  # the real row that each event stands for
    iets: Floats | None = None  # as in DrawnBlock, where a log of intervals needs them

    def at(self, which: Any) -> "TimedEvents":
        iets = None if self.iets is None else self.iets[which]
        return TimedEvents(self.ticks[which], self.groups[which], self.sources[which], iets)

    def followed_by(self, later: "TimedEvents") -> "TimedEvents":
        if not self.ticks.size:
            return later
        pairs: Iterable[Any] = zip(self, later, strict=True)
        columns: list[Any] = [None if pair[0] is None else np.concatenate(pair) for pair in pairs]
        return TimedEvents(*columns)

    def put(self, where: Any, events: "TimedEvents") -> None:
        pairs: Iterable[Any] = zip(self, events, strict=True)
        for column, values in pairs:
            if column is not None:
                column[where] = values

    def in_order(self) -> "TimedEvents":
        """A copy in order of time; at one time by group, and then as given."""
        events = self
        if (self.groups[1:] < self.groups[:-1]).any():
            groups = np.ascontiguousarray(self.groups, np.intp)
            events = self.at(order_by_label(groups, np.bincount(groups)))
        if (events.ticks[1:] >= events.ticks[:-1]).all():
            return events.at(np.arange(events.ticks.size))
        events, counts = _in_slices_of_time(events)
        for start, stop in itertools.pairwise([0, *np.cumsum(counts).tolist()]):
            some = events.at(slice(start, stop))
            some.put(..., some.at(stable_order(some.ticks)))
        return events

    def split(self, tick: Any) -> "tuple[TimedEvents, TimedEvents]":
        """Of events in order: those before this tick, and the rest."""
        cut = np.searchsorted(self.ticks, tick)
        return self.at(slice(cut)), self.at(slice(cut, None))


def _in_slices_of_time(events: TimedEvents) -> tuple[TimedEvents, Integers]:
    """A copy with one slice after another, and their sizes."""
    wanted = events.ticks.size // _EVENTS_IN_SLICE + 1
    slices = slices_of(np.ascontiguousarray(events.ticks, np.float64), wanted)
    counts = np.bincount(slices)
    columns: list[Any] = [None if column is None else np.empty_like(column) for column in events]
    copy = TimedEvents(*columns)
    copy.put(places_by_label(slices, counts), events)
    return copy, counts


def no_events(dtype: Any = np.float64) -> TimedEvents:
    return TimedEvents(np.empty(0, dtype), np.empty(0, np.intp), np.empty(0, np.intp))


def merged(
    blocks: Iterable[tuple[TimedEvents, Any]], dead_times: Floats | None, end: float
) -> Iterator[TimedEvents]:
    """Each block comes with a tick that no later event is before. Events from `end` on are cut.

    An event within its group's dead time after another waits until that has passed.
    """
    waiting = no_events()
    free_from = np.full(0 if dead_times is None else dead_times.size, -np.inf)
    for block, settled in blocks:
        events = waiting.followed_by(block).in_order()
        if dead_times is not None:
            disturbed = separate(events.ticks, events.groups, dead_times, free_from.copy())
            events.put(disturbed, events.at(disturbed).in_order())
        done, rest = events.split(min(settled, end))
        waiting = rest.split(end)[0]
        if dead_times is not None:
            separate(done.ticks, done.groups, dead_times, free_from)
        yield done
