"""One run of a model: draw, place on the clock, merge, couple, attach rows, and format."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fgm._fitting.rates import require_seconds
from fgm._logs.events import Events
from fgm._logs.seconds import COUNTED_AS_SECONDS, doubt_seconds
from fgm._logs.sequences import take_rows
from fgm._support.doubt import doubt
from fgm._surrogates import output
from fgm._surrogates.clock import ExactClock
from fgm._surrogates.fitted import FittedLog
from fgm._surrogates.intervals.base import DrawnBlock
from fgm._surrogates.merge import TimedEvents, merged, no_events
from fgm._surrogates.options import SampleOptions
from fgm._surrogates.pacing import Pacing
from fgm._surrogates.setting import RunSetting
from fgm._surrogates.traces.finishing import Finishing, with_tools_unit

# Is told the expected number of events before any is drawn, and may refuse.
CapacityCheck = Callable[[float], None]

_LOGS_BEFORE_DOUBT = 3  # lengths of the log, beyond which it matters that none differs


class Run:
    """Making one checks the options against the model. `pieces` may then be called once.

    Attributes
    ----------
    remarks : list of str
        What there is to say of this run, beyond the notes of its model.
    rows_drawn : int
    finishing : Finishing
        It has a load tester's command, once the run is drawn.
    """

    def __init__(
        self,
        fitted: FittedLog,
        options: SampleOptions,
        rng: np.random.Generator,
        check_capacity: CapacityCheck | None = None,
    ) -> None:
        self._fitted = fitted
        self._options = options = with_tools_unit(options)
        self.remarks: list[str] = []
        self.rows_drawn = 0
        self._check_seconds()
        self.finishing = Finishing(fitted.rows, options, fitted.clock.grid.style)
        self.remarks += self.finishing.remarks
        pacing = Pacing(fitted, options)
        if check_capacity is not None:
            check_capacity(pacing.expected)
        logs = pacing.expected / (fitted.row_count * fitted.rows.events_for_each_drawn(None))
        if fitted.repeats_its_load and logs > _LOGS_BEFORE_DOUBT:
            doubt(
                f"the run has about {logs:.0f} times the log's "
                "events, but each length of the log is as busy as any other, so its worst times "
                "are too mild; a model from fit_log (the command fgm fit) varies by default"
            )
        self._fills_exactly = pacing.fills_exactly
        self._timelines = fitted.intervals.draw(pacing.extent, rng)
        self.remarks += self._timelines.notes
        self._pace = pacing.pace(self._timelines)
        self._expected = pacing.expected
        self._setting = RunSetting(
            fitted.clock, self._pace.clock, self._pace.peak, fitted.keys, options, rng
        )
        self._spellings = self._choose_spellings()

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self._fitted.notes, *self.remarks)

    def pieces(self) -> Iterator[tuple[Events, float]]:
        """Rows in order of time, each piece with the share of the run that is then done.

        There is at least one piece, if only an empty one.
        """
        for piece, share in self.plain_pieces():
            yield self.spelled(piece), share
        self.finishing.close()

    def plain_pieces(self) -> Iterator[tuple[Events, float]]:
        """As `pieces`, but they have yet to go through `spelled`, in order."""
        fitted = self._fitted
        blocks = fitted.coupling.couple(self._merged(), self._setting)
        left: float = math.inf
        if self._options.n is not None and not self._options.for_surrogate:
            # A list of intervals has no row for its first event.
            left = self._options.n - (self._lists_drawn_iets and self._options.n > 0)
        done = 0
        for piece in fitted.rows.attach(blocks, self._setting):
            size = piece.values.size
            if size > left - done:
                piece = take_rows(piece, np.arange(int(left - done)))
            done += size
            yield piece, min(done / (self._expected or 1), 0.99)
            if done >= left:
                return

    def spelled(self, piece: Events) -> Events:
        for spelling in self._spellings:
            piece = spelling(piece)
        self.rows_drawn += piece.values.size
        return piece

    def _check_seconds(self) -> None:
        log_clock = self._fitted.clock
        style = log_clock.grid.style
        if self._options.counts_seconds and not (style.dated or style.unit):
            require_seconds(log_clock.grid.start + log_clock.span, "counting in seconds")
            doubt_seconds(style)
            if COUNTED_AS_SECONDS not in self._fitted.notes:
                self.remarks.append(COUNTED_AS_SECONDS)

    def _choose_spellings(self) -> list[Callable[[Events], Events]]:
        options = self._options
        grid = self._pace.clock.grid
        spellings: list[Callable[[Events], Events]] = []
        if options.speed != 1:
            faster = output.Faster(grid, options.speed, self._pace.clock.span)
            spellings.append(faster)
            grid = faster.grid
        if options.timestamps:
            origin = None if options.for_surrogate else grid.origin
            spellings.append(output.AsTimestamps(options.timestamps, origin))
        elif self._fitted.lists_intervals:
            spellings.append(output.AsIntervals())
        return [*spellings, self.finishing]

    def _merged(self) -> Iterator[TimedEvents]:
        clock = self._pace.clock
        placed = map(self._placed, self._timelines.blocks(clock))
        end = math.inf if self._fills_exactly else clock.end
        block = None
        for block in merged(placed, self._dead_times(), end):
            if self._fills_exactly:  # The last may have had to wait for a dead time.
                np.minimum(block.ticks, clock.end - 1, out=block.ticks)
            yield block
        if block is None:
            yield no_events()

    def _placed(self, block: DrawnBlock) -> tuple[TimedEvents, Any]:
        """With the tick that no later event is before."""
        pace, clock = self._pace, self._pace.clock
        if isinstance(clock, ExactClock):
            iets = block.iets if self._lists_drawn_iets else None
            return TimedEvents(block.readings, block.groups, block.sources, iets), block.reached
        readings = block.readings if pace.density == 1 else block.readings / pace.density
        if self._fills_exactly:
            readings = np.minimum(readings, np.nextafter(clock.length, 0))
        gaps = block.gaps
        if gaps is not None and not (pace.peak == pace.density == 1 and pace.on_top is None):
            gaps = gaps * self._ticks_in_log_tick / pace.factors(readings)
        ticks = clock.place(readings, gaps)
        settled = clock.ticks(np.array([block.reached / pace.density]))[0]
        return TimedEvents(ticks, block.groups, block.sources), settled

    @property
    def _lists_drawn_iets(self) -> bool:
        is_list = self._fitted.lists_intervals and not self._options.timestamps
        return is_list and isinstance(self._pace.clock, ExactClock)

    @property
    def _ticks_in_log_tick(self) -> float:
        return self._fitted.clock.grid.tick / self._pace.clock.grid.tick

    def _dead_times(self) -> Any:
        """In the run's ticks; None where events need not be kept apart."""
        in_log = self._fitted.clock.dead_times
        if isinstance(self._pace.clock, ExactClock) or not in_log.any():
            return None
        scaled = np.floor(in_log * self._ticks_in_log_tick / max(self._pace.peak, 1))
        return np.maximum(scaled, in_log > 0)
