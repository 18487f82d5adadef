"""Puts the events of all groups in order of time."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fgm._kernels.many_groups import separate
from fgm._quantiles.order import stable_order
from fgm._support.types import Floats, Integers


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

    def in_order(self) -> "TimedEvents":
        """Of time; at one time by group, and then as given."""
        if (self.groups[1:] >= self.groups[:-1]).all():
            return self.at(stable_order(self.ticks))
        by_group = stable_order(self.groups)
        return self.at(by_group[stable_order(self.ticks[by_group])])

    def split(self, tick: Any) -> "tuple[TimedEvents, TimedEvents]":
        """Of events in order: those before this tick, and the rest."""
        cut = np.searchsorted(self.ticks, tick)
        return self.at(slice(cut)), self.at(slice(cut, None))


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
        if dead_times is not None and separate(
            events.ticks, events.groups, dead_times, free_from.copy()
        ):
            events = events.in_order()
        done, rest = events.split(min(settled, end))
        waiting = rest.split(end)[0]
        if dead_times is not None:
            separate(done.ticks, done.groups, dead_times, free_from)
        yield done
