"""Fits the rows of a model: what the carried cells depend on decides how runs hand them out."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fgm._fitting.rates import counts_seconds
from fgm._logs.events import Events
from fgm._logs.sequences import owners_of, take_rows
from fgm._logs.wording import count_of
from fgm._process.rate import Rate
from fgm._support import zones
from fgm._support.doubt import doubt
from fgm._support.types import Floats
from fgm._surrogates.clock import LogClock
from fgm._surrogates.fitted import FittedLog
from fgm._surrogates.grouped import GroupedLog
from fgm._surrogates.options import FitOptions
from fgm._surrogates.traces import doubts, patterns
from fgm._surrogates.traces.cells import scores_of, standard_ranks
from fgm._surrogates.traces.columns import find_column
from fgm._surrogates.traces.order import RowOrder, find_tie
from fgm._surrogates.traces.prefixes import BlockIds
from fgm._surrogates.traces.sessions import Sessions
from fgm._surrogates.traces.stretches import Stretches
from fgm._surrogates.traces.time_columns import find_time_columns
from fgm._surrogates.traces.trace_rows import TraceRows

_TIES_IN_WORDS = {
    "order": "come in the log's order",
    "before": "go with the interval before them, as in the log, and keep their slow changes",
    "after": "go with the interval after them, as in the log, and keep their slow changes",
}


class RowFitter:
    """Takes a log that has carried columns.

    Attributes
    ----------
    drawn : GroupedLog
        The events that the model is to draw: all, or with sessions the first turn of each.
    has_trend : bool
        Whether the cells change from one part of the log to another.
    """

    def __init__(self, log: GroupedLog, options: FitOptions) -> None:
        self._events = events = log.events
        self._options = options = replace(
            options,
            sessions=find_column("sessions", options.sessions, events.columns),
            prefixes=find_column("prefixes", options.prefixes, events.columns),
        )
        named = {options.prefixes, options.sessions}
        others = {name: cells for name, cells in events.columns.items() if name not in named}
        self._time_columns = find_time_columns(replace(events, columns=others))
        self._sessions = None
        self.drawn = log
        if options.sessions is not None:
            self._sessions = self._find_sessions(options.sessions)
            firsts = self._sessions.rows[self._sessions.starts]
            starts = replace(take_rows(events, firsts), keys=(), owners=None)
            self.drawn = GroupedLog(starts, "keep", within=log)
        elif options.ties == "merge" and not events.style.holds_intervals:
            self._events = take_rows(events, np.sort(log.rows))
            self._time_columns = [
                (column, offsets[np.sort(log.rows)]) for column, offsets in self._time_columns
            ]
            self.drawn = GroupedLog(self._events, "keep")
        self._scores = self._find_scores()
        places = np.arange(len(self._scores)) / len(self._scores)
        self.has_trend = patterns.course_bins(places, self._scores, slots=16).size > 1

    @property
    def takes_stretches(self) -> bool:
        """Whether the intervals can be drawn in step with the rows."""
        log = self.drawn
        is_one_sequence = not (log.has_ids or log.events.style.holds_intervals)
        return is_one_sequence and self._options.match == "bursts" and self._options.is_empirical

    def _find_sessions(self, column: str) -> Sessions:
        events = self._events
        if events.style.holds_intervals:
            raise ValueError("sessions= needs the times of the events, but the log has intervals")
        if self._options.ties == "merge":
            raise ValueError('sessions= keeps every turn, so takes no ties="merge"')
        # A turn that waits for the end of the one before must keep its very pause.
        exchanges = self._options.vary and not self._time_columns
        sessions = Sessions.of(events, column, exchanges_pauses=exchanges)
        first_times = events.values[sessions.rows[sessions.starts]]
        if first_times[0] == first_times[-1]:
            raise ValueError(
                f'sessions="{column}" needs sessions that start at two different times, but the '
                f"log has {count_of(sessions.sizes.size, 'session')}, and just one start"
            )
        if sessions.sizes.max() == 1:
            doubt(f"no two rows share a session in {column!r}, so each is a session of one turn")
        return sessions

    def _find_scores(self) -> Floats:
        """With a row for each event that is drawn."""
        events = self._events
        columns = dict(events.columns)
        columns |= {column.name: offsets for column, offsets in self._time_columns}
        columns.pop(self._options.sessions or "", None)
        scores = [score for _, score in scores_of(columns)]
        if self._sessions is not None:
            sizes = self._sessions.sizes
            means = [np.bincount(self._sessions.numbers, weights=each) / sizes for each in scores]
            scores = [standard_ranks(values) for values in (*means, sizes.astype(np.float64))]
        return np.reshape(scores, (len(scores), self.drawn.events.values.size)).T

    def with_rows(self, fitted: FittedLog) -> FittedLog:
        """Completes the model of the `drawn` events."""
        in_step = isinstance(fitted.intervals, Stretches) and not fitted.varies
        rows = self._fit_rows(fitted.clock, in_step=in_step)
        real_data = fitted.real_data
        if rows.sessions is not None:
            real_data += ("the pauses and the ids of every session's turns",)
        summary = (*fitted.summary, *self._describe(rows))
        return replace(fitted, rows=rows, summary=summary, real_data=real_data)

    def _fit_rows(self, clock: LogClock, *, in_step: bool) -> TraceRows:
        """`in_step` says that a run's events fall in the same parts of the log as their rows."""
        events = self._events
        options = self._options
        columns: dict[str, NDArray[Any] | None] = dict(events.columns)
        columns |= {column.name: offsets for column, offsets in self._time_columns}
        columns |= {name: None for name in (options.prefixes, options.sessions) if name}
        prefixes = None
        if options.prefixes is not None:
            prefixes = BlockIds.of(options.prefixes, events.columns[options.prefixes])
        on_repeat = self._doubts_on_repeat()
        has_ids = bool(options.prefixes or options.sessions or on_repeat)
        return TraceRows(
            columns=columns,
            numerals=frozenset(n for n in events.numerals if columns[n] is events.columns[n]),
            order=self._fit_order(clock, in_step=in_step, has_ids=has_ids),
            prefixes=prefixes,
            sessions=self._sessions,
            time_columns=tuple(column for column, _ in self._time_columns),
            varies=options.vary,
            lists_intervals=events.style.holds_intervals,
            doubts_on_repeat=on_repeat,
        )

    def _fit_order(self, clock: LogClock, *, in_step: bool, has_ids: bool) -> RowOrder:
        """Ids tie rows to each other, so rows that have them never leave their order."""
        log = self.drawn
        times = np.empty(log.events.values.size)
        times[log.rows] = log.ticks * log.grid.tick
        order = RowOrder.in_one_bin(owners_of(log.events))
        if (cycle := self._cycle_to_try(clock)) is not None:
            turns = patterns.turns_of(cycle, log.grid.start + times)
            starts = patterns.cycle_bins(turns, float(np.ptp(cycle.edges)), self._scores)
            order = order.in_bins(cycle, starts, turns % 1)
        if order.axis is None and clock.rate and clock.has_end and not (in_step or has_ids):
            phases = patterns.phases_of(clock.rate, clock.start + times)
            order = order.in_bins(clock.rate, patterns.course_bins(phases, self._scores), phases)
        return order if has_ids else find_tie(order, times, self._scores)

    def _cycle_to_try(self, clock: LogClock) -> Rate | None:
        """The cells may follow the day even where the rate is flat, or has a course of its own."""
        if clock.rate is not None and clock.rate.periodic:
            return clock.rate
        style = clock.grid.style
        has_days = counts_seconds(clock.grid.start + clock.span) and clock.span >= 2 * zones.DAY
        if self._options.rate is None or not has_days:
            return None
        return Rate([0, zones.DAY], [1], periodic=True, tz=style.zone)

    def _doubts_on_repeat(self) -> tuple[str, ...]:
        events = self._events
        texts = [
            f"the run uses rows again, with the same ids in {name!r}, so a prefix cache will hit "
            f'too often; fit the log with prefixes="{name}"'
            for name in doubts.block_id_columns(events)
            if name != self._options.prefixes
        ]
        if self._options.sessions is None:
            texts += [
                f"the run uses rows again, with the same ids in {name!r}, so it starts no new "
                f'session; fit the log with sessions="{name}"'
                for name in doubts.session_columns(events)
            ]
        return tuple(texts)

    def _describe(self, rows: TraceRows) -> list[str]:
        order = rows.order
        text = "go with their intervals" if order is None else _TIES_IN_WORDS[order.tie]
        if order is not None and order.axis is not None:
            where = "the cycle" if order.axis.periodic else "the log's course"
            text += f", each at its own time in {where}"
        text += "."
        if self.has_trend:
            text += " They change over the log, so a shorter run has those of its beginning."
        lines = [f"Rows: the cells of {', '.join(rows.columns)} {text}"]
        if rows.time_columns:
            names = ", ".join(column.name for column in rows.time_columns)
            lines.append(f"Other times: {names} keep their distance from their events.")
        if (sessions := rows.sessions) is not None:
            lines.append(
                f"Sessions: {sessions.sizes.size:,}, with {sessions.mean_turns(None):.3g} turns on "
                "average. The rate and the intervals are those of their starts."
            )
        if (prefixes := rows.prefixes) is not None:
            lines.append(
                f"Prefixes: an endless cache hits {prefixes.hit_rate:.0%} of the blocks. Each "
                "length of the log gets new ids."
            )
        return lines


def rows_as_drawn(events: Events) -> TraceRows:
    """Each event gets the row that it stands for, and other times move with it."""
    found = find_time_columns(events)
    offsets = {column.name: values for column, values in found}
    return TraceRows(
        columns={**events.columns, **offsets},
        numerals=events.numerals - offsets.keys(),
        order=None,
        time_columns=tuple(column for column, _ in found),
    )
