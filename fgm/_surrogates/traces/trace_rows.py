"""The rows of a model from `fit_log`: in order, in sessions, with new block ids and moved times."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._kernels.keys import draw_key
from fgm._logs.events import Events
from fgm._support.doubt import doubt
from fgm._support.types import Integers
from fgm._surrogates.merge import TimedEvents
from fgm._surrogates.rows import RowModel
from fgm._surrogates.setting import RunSetting
from fgm._surrogates.storable import require, require_array, storable
from fgm._surrogates.traces import patterns
from fgm._surrogates.traces.cells import object_array
from fgm._surrogates.traces.moved_times import CarriedTimes, Seconds
from fgm._surrogates.traces.order import RowOrder, RowPicker
from fgm._surrogates.traces.prefixes import BlockIds
from fgm._surrogates.traces.sessions import OpenSessions, Sessions, Turns

# The share of a run's rows that may come a second time before it matters that their ids do.
_FEW_REPEATS = 0.1
_LAST_SESSION = np.array([10**15])


@storable("trace rows")
@dataclass(frozen=True, eq=False, kw_only=True)
class TraceRows(RowModel):
    """With `sessions`, each drawn event starts one, and `order` holds sessions in place of rows."""

    # In the order of a run's. Block ids and sessions have None, and times their offsets.
    columns: Mapping[str, NDArray[Any] | None]
    numerals: frozenset[str]
    order: RowOrder | None  # None gives each event the row that it stands for
    prefixes: BlockIds | None = None
    sessions: Sessions | None = None
    time_columns: tuple[CarriedTimes, ...] = ()
    varies: bool = False
    lists_intervals: bool = False  # Then a group's first event has no row.
    doubts_on_repeat: tuple[str, ...] = ()  # for a run that needs the log's rows again

    def __post_init__(self) -> None:
        require(isinstance(self.order, RowOrder | None), "the rows have an order")
        require(isinstance(self.prefixes, BlockIds | None), "the prefixes are block ids")
        require(isinstance(self.sessions, Sessions | None), "the sessions are sessions")
        made = {part.column for part in (self.prefixes, self.sessions) if part is not None}
        lacking = {name for name, cells in self.columns.items() if cells is None}
        require(made == lacking, "each column has cells")
        for column in self.time_columns:
            require(isinstance(column, CarriedTimes), "the columns of times are such")
            offsets = np.asarray(self.columns[column.name])
            require_array(np.nan_to_num(offsets), "the offsets of times", "f")

    def require_within(self, rows: int) -> None:
        require(self.order is None or self.order.groups.size == rows, "each row has a place")
        if self.sessions is not None:
            require(self.sessions.sizes.size == rows, "each session has a start")
            rows = self.sessions.rows.size
        require(self.prefixes is None or self.prefixes.counts.size == rows, "each row has ids")
        for cells in self.columns.values():
            is_whole = isinstance(cells, np.ndarray) and cells.shape == (rows,)
            require(cells is None or is_whole, "columns are whole")

    @cached_property
    def real_cells(self) -> Mapping[str, NDArray[Any]]:
        cells = dict(self.columns)
        if self.prefixes is not None:
            rows = np.arange(self.prefixes.counts.size)
            cells[self.prefixes.column] = self.prefixes.cells(rows, np.zeros_like(rows))
        if self.sessions is not None:
            cells[self.sessions.column] = self.sessions.ids(self.sessions.numbers)
        return {name: values for name, values in cells.items() if values is not None}

    @property
    def populations(self) -> Mapping[str, NDArray[Any]]:
        cells = dict(self.real_cells)
        if self.sessions is not None:
            cells[self.sessions.column] = self.sessions.ids(_LAST_SESSION)
        for column in self.time_columns:
            cells[column.name] = object_array(["00:00:00.000"])  # Only a time of day is text.
        return cells

    @property
    def adds_events(self) -> bool:
        return self.sessions is not None

    def events_for_each_drawn(self, span: float | None) -> float:
        return 1.0 if self.sessions is None else self.sessions.mean_turns(span)

    def attach(self, blocks: Iterator[TimedEvents], setting: RunSetting) -> Iterator[Events]:
        picks = self._picks(blocks, setting)
        if self.sessions is None:
            for block, rows, passes in picks:
                yield setting.piece(block, self._cells(rows, passes), self.numerals)
            return
        sessions = self.sessions
        rng = np.random.default_rng(draw_key(setting.rng))
        going_on = OpenSessions(sessions, setting.clock, self._end_of_turns(setting), rng)
        with_ids = replace(setting, keys=sessions.keys)

        def piece(turns: Turns) -> Events:
            owners = (
                np.zeros_like(turns.rows)
                if sessions.owners is None
                else sessions.owners[turns.rows]
            )
            cells = self._cells(turns.rows, turns.passes, turns.sessions)
            return with_ids.piece(
                TimedEvents(turns.ticks, owners, turns.rows), cells, self.numerals
            )

        for block, real, passes in picks:
            yield from map(piece, going_on.start(block.ticks, real, passes))
        yield piece(going_on.rest())

    def _end_of_turns(self, setting: RunSetting) -> float:
        """The tick at which the run ends. One that only rearranges the log has all its turns."""
        options = setting.options
        is_paced = self.varies or options.mean_rate is not None or options.rate is not None
        span = options.span
        if span is None and is_paced and options.n is None:
            span = setting.log_clock.span
        return math.inf if span is None else span / setting.clock.grid.tick

    def _picks(
        self, blocks: Iterator[TimedEvents], setting: RunSetting
    ) -> Iterator[tuple[TimedEvents, Integers, Integers]]:
        """Each block with its real rows or sessions, and the passes that those are from."""
        if self.order is None:
            yield from ((block, block.sources, np.zeros_like(block.sources)) for block in blocks)
            return
        picker = RowPicker(self.order, skips_first=self.lists_intervals)
        axis = self.order.axis
        clock = setting.clock
        doubts = self.doubts_on_repeat
        picked = 0
        repeated = 0
        for block in blocks:
            phases = None
            if axis is not None:
                # A cycle follows the calendar, and the log's course moves with the start.
                start = clock.grid.start if axis.periodic else setting.log_clock.start
                phases = patterns.phases_of(axis, start + block.ticks * clock.grid.tick)
            rows, passes = picker.pick(block.groups, phases, block.sources)
            picked += rows.size
            repeated += int(np.count_nonzero(passes))
            if repeated > _FEW_REPEATS * picked:
                for text in doubts:
                    doubt(text)
                doubts = ()
            yield block, rows, passes

    def _cells(
        self, rows: Integers, passes: Integers, sessions: Integers | None = None
    ) -> dict[str, NDArray[Any]]:
        made = {}
        if self.prefixes is not None:
            made[self.prefixes.column] = self.prefixes.cells(rows, passes)
        if self.sessions is not None and sessions is not None:
            made[self.sessions.column] = self.sessions.ids(sessions)
        return {
            name: made[name] if cells is None else cells[rows]
            for name, cells in self.columns.items()
        }

    def with_other_times(self, piece: Events, timestamps: str | None) -> Events:
        """Turns the offsets of other times into times, now that the events' own are final."""
        if not self.time_columns:
            return piece
        own = Seconds.of(piece.values, 3 if timestamps == "ms" else piece.style.decimals)
        cells = dict(piece.columns)
        in_utc = set()
        for column in self.time_columns:
            if timestamps:
                has_gaps = column.name in self._times_with_gaps
                column = column.as_timestamps(timestamps, has_gaps=has_gaps)
            cells[column.name] = column.cells(own, cells[column.name], piece.style.zone)
            if column.in_utc:
                in_utc.add(column.name)
        return replace(piece, columns=cells, utc_columns=frozenset(in_utc))

    @cached_property
    def _times_with_gaps(self) -> set[str]:
        names = (column.name for column in self.time_columns)
        return {name for name in names if np.isnan(self.real_cells[name]).any()}
