"""A log laid out for fitting: the events of one group after another."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import Events
from fgm._logs.sequences import Sequences, elapsed
from fgm._measures.ticks import Ties
from fgm._support.types import Floats, Integers
from fgm._surrogates.grid import TickGrid


class GroupedLog:
    """A log without ids is one group. A log of intervals starts each group at time 0.

    Events that are part of another log, `within`, keep its grid and its span.

    Attributes
    ----------
    events : Events
    iets : array
        The intervals of one group after another.
    counts : array
        The number of each group's events, which is one more than that of its intervals.
    firsts : array
        The position of each group's first event.
    rows, groups, ticks : array
        Each event's row in the log, its group, and its tick on the `grid`.
    """

    def __init__(self, events: Events, ties: Ties, within: "GroupedLog | None" = None) -> None:
        sequences = Sequences(events, ties)
        self.events = events
        self.iets: Floats = sequences.iets
        self.counts: Integers = sequences.counts + 1
        self.firsts: Integers = np.cumsum(self.counts) - self.counts
        self.rows: Integers = sequences.event_rows()
        self.groups: Integers = np.repeat(np.arange(self.counts.size), self.counts)
        self.times: NDArray[Any] = events.values[self.rows]
        pooled = events.values
        if events.style.holds_intervals:
            self.times[self.firsts] = 0
            running = np.cumsum(self.times)
            self.times = running - running[self.firsts][self.groups]
            pooled = np.sort(self.times)
        self._within = within
        if within is not None:
            pooled = within.events.values
        self.grid = TickGrid.of(pooled, replace(events.style, holds_intervals=False))
        self._pooled = pooled

    @property
    def whole(self) -> "GroupedLog":
        """Not kept as an attribute: a cycle of references would hold the arrays past the fit."""
        return self if self._within is None else self._within

    @cached_property
    def ticks(self) -> Floats:
        return self.grid.ticks(self.times)

    @property
    def span(self) -> float:
        """From the first event to the end of the last one's tick."""
        return float(self.grid.ticks(self._pooled[-1:])[0] + 1) * self.grid.tick

    def pooled_ticks(self) -> Floats:
        """Those of all groups, in order."""
        if self.rows.size == self._pooled.size:
            return self.grid.ticks(self._pooled)
        return np.sort(self.ticks)  # Tied events have been merged.

    def since_start(self, times: NDArray[Any]) -> Floats:
        return elapsed(self.grid.origin, times, self.grid.style)

    @property
    def has_ids(self) -> bool:
        return self.events.owners is not None

    def intervals_by_group(self) -> list[Floats]:
        return np.split(self.iets, np.cumsum(self.counts - 1)[:-1])
