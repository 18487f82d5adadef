"""What the stages of one run share."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._logs.events import Events
from fgm._surrogates.clock import LogClock, RunClock
from fgm._surrogates.merge import TimedEvents
from fgm._surrogates.options import SampleOptions


@dataclass(frozen=True)
class RunSetting:
    log_clock: LogClock
    clock: RunClock  # Its grid has the run's start, and may be finer than the log's.
    peak: float  # the most that events come more often than in the log, before `speed`
    keys: tuple[Hashable, ...]  # the ids of each group; none for a log without ids
    options: SampleOptions
    rng: np.random.Generator

    def piece(
        self,
        events: TimedEvents,
        columns: Mapping[str, NDArray[Any]],
        numerals: frozenset[str] = frozenset(),
    ) -> Events:
        """These events as rows of a log, with these cells."""
        grid = self.clock.grid
        groups = events.groups if self.keys else None
        if events.iets is None:
            values = grid.values(events.ticks)
            return Events(values, grid.style, self.keys, groups, columns, numerals)
        # Differences of times would lose the last digits of short intervals.
        kept = ~np.isnan(events.iets)
        return Events(
            events.iets[kept],
            replace(grid.style, decimals=0, holds_intervals=True),
            self.keys,
            None if groups is None else groups[kept],
            {name: cells[kept] for name, cells in columns.items()},
            numerals,
        )
