"""A surrogate with a rate: take it out, draw on the steady clock, and put it back."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fgm._fitting.rates import Period, counts_seconds, rate_of
from fgm._kernels.many_groups import separate
from fgm._logs.request import count_of
from fgm._logs.sequences import Sequences
from fgm._process.rate import Rate
from fgm._support import zones
from fgm._support.types import Floats
from fgm._surrogates import trains
from fgm._surrogates.donors import Donors
from fgm._surrogates.draws import PIECE, Draw
from fgm._surrogates.imitator import Imitator
from fgm._surrogates.log_clock import Grid, LogClock
from fgm._surrogates.plan import Batch, Pieces, Plan, Room, Rows
from fgm._surrogates.rounds import Rounds


class Varying:
    """A log with its rate taken out. With `spread`, no interval stays real and none is zero."""

    def __init__(self, real: Sequences, rate: Rate | Period, *, spread: bool) -> None:
        self._real, self._grid = real, Grid(real.events)
        self._rows = real.event_rows()
        self._groups = np.repeat(np.arange(real.counts.size), real.counts + 1)
        ticks = self._grid.ticks[self._rows]
        self._clock = _fitted_clock(self._grid, np.sort(ticks), rate, real.events.style.zone)
        longest = None if spread else trains.longest_real(self._clock, ticks, self._groups)
        self._steady = trains.take_out(self._clock, ticks, self._groups, longest)
        self._notes = [f"Rate: {self._clock.rate}."]
        if self._clock.rate.periodic and not np.ptp(self._clock.rate.levels):
            self._notes.append("The rate is flat: the periods agree by no more than chance.")
        elif longest:
            self._notes.append(
                f"Intervals up to {longest * self._grid.tick:.6g} keep their real length."
            )

    def _until(self, duration: float | None) -> LogClock:
        clock = self._clock
        if duration is None:
            return clock
        if not clock.rate.periodic and duration > clock.span:
            raise ValueError(
                f"the log's own course ends after {clock.span:.12g}, before the duration does; "
                "a rate with a period, day or week, runs for any duration"
            )
        self._grid.require_reach(duration)
        return clock.over(duration)

    def single(
        self,
        imitator: Callable[..., Imitator],
        n: int | None,
        duration: float | None,
        rng: np.random.Generator,
        room: Room,
    ) -> Plan:
        clock, periodic = self._until(duration), self._clock.rate.periodic
        sizes, first = self._steady.sizes[1:], float(self._steady.readings[0])
        if n is not None and not periodic:
            raise ValueError("the log's own course settles the number of events, so takes no n")
        endless = periodic and duration is not None
        maker = imitator(duration=max(clock.length - first, 0)) if endless else imitator(n=n)
        draw = maker.whole(sizes)
        room(draw.expected)
        draw.settle(PIECE)
        stretch = 1.0
        if not periodic:  # As many events as the log has, over its very span.
            stretch = float(self._steady.lengths.sum()) / (draw.span or 1)
        elif not endless:
            rate = clock.rate
            mean = float(np.average(rate.levels, weights=np.diff(rate.edges)))
            clock = self._until(1.01 * (first + draw.span) / mean + 2 * float(np.ptp(rate.edges)))
        batches = _drawn(draw, draw.donors(rng), first, stretch)
        return Plan(self._pieces(clock, batches), clock.span, self._notes + maker.notes)

    def groups(
        self, match: str, duration: float | None, rng: np.random.Generator, room: Room
    ) -> Plan:
        clock = self._until(duration)
        room(self._rows.size * clock.length / self._clock.length)
        rounds = Rounds(self._steady, self._groups, self._clock, match, clock.length)
        note = (
            f"Each of {count_of(self._real.counts.size, 'group')} keeps its own intervals, in a "
            "new order. Short ones borrow their memory from groups of like length."
        )
        return Plan(self._pieces(clock, rounds.batches(rng)), clock.span, [*self._notes, note])

    def _pieces(self, clock: LogClock, batches: Iterator[Batch]) -> Pieces:
        waiting: list[Rows] = []
        may_tie = not self._real.iets.all()
        for positions, readings, reached, share in batches:
            # A group that starts over in the middle of a train starts a new train.
            gaps = np.where(np.diff(readings, prepend=0) < 0, np.nan, self._steady.gaps[positions])
            ticks = clock.place(readings, gaps)
            rows = Rows.merge(
                [*waiting, Rows(ticks, self._groups[positions], self._rows[positions], gaps)]
            )
            if not may_tie and separate(rows.times, rows.owners, self._real.counts.size):
                rows = Rows.merge([rows])
            done, rest = rows.split(min(clock.ticks(np.array([reached]))[0], clock.end))
            waiting, style = [rest.split(clock.end)[0]], self._real.events.style
            yield (
                self._real.piece(self._grid.values(done.times), style, done.owners, done.donors),
                share,
            )


def _fitted_clock(grid: Grid, ticks: Floats, rate: Any, zone: zones.Zone | None) -> LogClock:
    start, span = grid.start, (ticks[-1] + 1) * grid.tick
    if not isinstance(rate, Rate):
        if rate == "log" and (span < zones.DAY or not counts_seconds(start + span)):
            start, zone = 0.0, None  # No calendar is needed, and small numbers keep more digits.
        rate = rate_of(start + ticks * grid.tick, zone, None if rate == "log" else rate)
    clock = LogClock(rate, start, grid.tick, span)
    if not clock.length:
        raise ValueError("the rate is 0 from the log's first event to its last")
    return clock


def _drawn(draw: Draw, donors: Donors, reading: float, stretch: float) -> Iterator[Batch]:
    positions, readings = np.zeros(1, np.intp), np.array([reading])
    while True:
        sizes = draw.take(PIECE)
        positions = np.append(positions, donors(sizes) + 1)
        readings = np.append(readings, reading + stretch * np.cumsum(sizes))
        if not draw.left:
            yield Batch(positions, readings, math.inf, 1.0)
            return
        reading = float(readings[-1])
        yield Batch(positions, readings, reading, 1 - draw.left / draw.size)
        positions, readings = positions[:0], readings[:0]
