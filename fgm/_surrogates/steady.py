"""A surrogate without a rate: each group's intervals, added up from its first event."""

from dataclasses import replace

import numpy as np

from fgm._logs.events import Style
from fgm._logs.sequences import Sequences, elapsed
from fgm._support.types import Floats, Integers
from fgm._surrogates.accumulation import Accumulator, check_intervals
from fgm._surrogates.draws import PIECE, Draw
from fgm._surrogates.imitator import Imitator
from fgm._surrogates.plan import Pieces, Plan, Room, Rows

_LEAST_TAKEN = 64


def steady_plan(real: Sequences, imitator: Imitator, rng: np.random.Generator, room: Room) -> Plan:
    imitator.find_tick(real.iets)
    if real.events.owners is None:
        draws = [imitator.whole(real.iets)]
    else:
        draws = imitator.groups(real.events.keys, [real.iets[span] for span in real.spans()])
    room(sum(draw.expected for draw in draws))
    merger = Merger(real, draws, rng)
    return Plan(merger.pieces(), merger.span, imitator.notes)


class Merger:
    """Puts the events of one draw for each group in order of time."""

    def __init__(self, real: Sequences, draws: list[Draw], rng: np.random.Generator) -> None:
        self._real, self._draws, events = real, draws, real.events
        for draw, count in zip(draws, real.counts.tolist(), strict=True):
            draw.settle(max(PIECE // len(draws), count, _LEAST_TAKEN))
        self._sizes = np.array([draw.size for draw in draws])
        self._spans = np.array([draw.span for draw in draws])
        self._donors = [
            (draw.donors(rng), real.rows[span])
            for span, draw in zip(real.spans(), draws if events.columns else [], strict=False)
        ]
        self._lists_intervals = events.style.holds_intervals
        if self._lists_intervals:  # Their running sums only order the rows.
            starts, style = np.zeros(len(draws)), replace(events.style, decimals=0)
        else:
            starts, style = events.values[real.first_rows], events.style
        steps = np.concatenate([draw.sample for draw in draws])
        check_intervals(steps)
        self._clock = Accumulator(starts, style, self._spans, steps)
        self._style: Style = style if self._lists_intervals else self._clock.style
        self._reached = self._clock.starts.copy()
        self.span = float((self._elapsed() + self._spans).max())

    def _elapsed(self) -> Floats:
        """How far each group has been drawn, from the first event of all."""
        return elapsed(self._clock.starts.min(), self._reached, self._clock.style)

    def pieces(self) -> Pieces:
        groups, left = np.arange(len(self._draws)), self._sizes.copy()
        waiting = Rows(self._clock.starts, groups, self._real.first_rows, np.zeros(groups.size))
        parts = [waiting.at(slice(0) if self._lists_intervals else slice(None))]
        # Each round visits every group, so it should hold more events than there are groups.
        events = PIECE + _LEAST_TAKEN * groups.size
        while True:
            parts += self._advance(left, events)
            done = Rows.merge(parts)
            if left.any():
                done, waiting = done.split(self._reached[left > 0].min())
                parts = [waiting]
            values = done.iets if self._lists_intervals else done.times
            if values.size or not left.any():
                share = 1 - left.sum() / max(self._sizes.sum(), 1)
                yield self._real.piece(values, self._style, done.owners, done.donors), float(share)
            if not left.any():
                return

    def _advance(self, left: Integers, events: int) -> list[Rows]:
        """Draws about this many events, so that all groups reach about the same time."""
        wanted = left.copy()
        if left.sum() > events:
            reached, going = self._elapsed(), (left > 0) & (self._spans > 0)
            rates = self._sizes[going] / self._spans[going]
            horizon = reached[going].min(initial=np.inf) + events / (rates.sum() or 1)
            due = (horizon - reached[going]) * rates
            wanted[going] = np.where(due >= 0, np.minimum(due + _LEAST_TAKEN, left[going]), 0)
        groups = np.flatnonzero(wanted)
        if not groups.size:
            return []
        taken, counts = [self._draws[k].take(int(wanted[k])) for k in groups], wanted[groups]
        iets = np.concatenate(taken)
        times = self._clock.add(iets, counts, groups)
        self._reached[groups] = times[np.cumsum(counts) - 1]
        left -= wanted
        donors = np.zeros(iets.size, np.intp)
        if self._donors:
            found = zip((self._donors[k] for k in groups), taken, strict=True)
            donors = np.concatenate([rows[like(part)] for (like, rows), part in found])
        return [Rows(times, np.repeat(groups, counts), donors, iets)]
