"""All that a fit finds, and that a model's file holds."""

from collections.abc import Hashable
from dataclasses import dataclass

from fgm._surrogates.clock import LogClock
from fgm._surrogates.coupling.base import Coupling
from fgm._surrogates.intervals.base import IntervalModel
from fgm._surrogates.rows import RowModel
from fgm._surrogates.storable import require, storable


@storable("fitted log")
@dataclass(frozen=True, eq=False, kw_only=True)
class FittedLog:
    clock: LogClock
    intervals: IntervalModel
    coupling: Coupling
    rows: RowModel
    keys: tuple[Hashable, ...]  # the ids that a run writes
    row_count: int  # of the log
    lists_intervals: bool  # whether the log was a list of intervals, as its runs then are
    varies: bool
    # Whether every length of the log has the same events, so that a longer run has no bad day.
    repeats_its_load: bool
    notes: tuple[str, ...]  # for each run
    summary: tuple[str, ...] = ()
    real_data: tuple[str, ...] = ()  # what it holds of the log itself, in words

    def __post_init__(self) -> None:
        parts = self.clock, self.intervals, self.coupling, self.rows
        kinds = LogClock, IntervalModel, Coupling, RowModel
        require(all(map(isinstance, parts, kinds)), "it has all its parts")
        texts = (*self.notes, *self.summary, *self.real_data)
        require(all(isinstance(text, str) for text in texts), "its notes are text")
        groups = self.clock.dead_times.size
        self.intervals.require_within(groups, self.row_count)
        self.coupling.require_within(groups, len(self.keys), self.row_count)
        self.rows.require_within(self.row_count)
