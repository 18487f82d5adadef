"""Groups that keep their own intervals, in a new order. A round is one such version of the log."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fgm._support.types import Floats, Integers
from fgm._surrogates.intervals.base import DrawnBlock
from fgm._surrogates.intervals.reorder import Reorderer
from fgm._surrogates.intervals.steady_groups import GroupsModel
from fgm._surrogates.storable import require, storable

_LEAST_BLOCK = 1 << 14  # events; fewer would leave most of the time to Python
# On the log's own course an interval stays in place if it is this share of the log or more, and
# this many times its group's mean.
_LULL_OF_LOG = 0.05
_LULL_OF_GROUP = 2
# Each stretch between such lulls moves by up to this share of the log, or this many ticks.
_MOVE = 0.005
_LEAST_MOVE = 3


def rounds_in_block(events: int, wanted: float) -> int:
    """A small log's rounds are made several at a time."""
    return max(math.ceil(min(_LEAST_BLOCK / events, wanted)), 1)


def largest_move(ticks: float) -> float:
    """As a share of a log of so many ticks."""
    return min(max(_MOVE, _LEAST_MOVE / ticks), 0.5)


@storable("rearranged groups")
@dataclass(frozen=True, eq=False)
class RearrangedGroups(GroupsModel):
    """Every group has its real number of events in each round.

    On the log's own course there is one round, and each group stays active when it was, give or
    take the share `move` of the log. With a `move` of None, each group starts anywhere in a round,
    and what passes the round's end comes at its start.
    """

    move: float | None
    retunes: bool  # whether each round tunes the memory anew, which is closer and slower

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.move is None or 0 <= self.move <= 0.5, "the move is a share")

    @property
    def has_one_run(self) -> bool:
        return self.move is not None

    def prepared(self) -> Self:
        """A fit does its work now, and not on the first draw."""
        _ = self.single_round
        return self

    @cached_property
    def single_round(self) -> "_Rounds":
        return _Rounds(self, 1)

    def blocks(self, until: float, rng: np.random.Generator, workers: int) -> Iterator[DrawnBlock]:
        log = self.log
        wanted = until / log.length if self.move is None else 1
        count = rounds_in_block(log.readings.size, wanted)
        rounds = self.single_round if count == 1 else _Rounds(self, count)
        for first in itertools.count(0, count):
            is_last = first + count >= wanted
            order = rounds.reorderer.order(rng, workers)
            readings = rounds.readings(order, first, rng)
            positions = order % log.readings.size if count > 1 else order
            yield DrawnBlock(
                readings,
                log.groups[positions],
                log.rows[positions],
                reached=math.inf if is_last else (first + count) * log.length,
                gaps=log.gaps_at(positions, readings),
            )
            if is_last:
                return


class _Rounds:
    """`count` copies of the log end to end, cut into stretches that are reordered and moved."""

    def __init__(self, model: RearrangedGroups, count: int) -> None:
        log = model.log
        steady = log.steady_events()
        self._length = log.length
        self._move = model.move
        self._size = log.readings.size
        begins = np.zeros(self._size, bool)
        begins[log.firsts] = True
        if model.move is not None:
            means = np.add.reduceat(steady.lengths, log.firsts) / np.maximum(log.counts - 1, 1)
            lulls = np.maximum(_LULL_OF_LOG * log.length, _LULL_OF_GROUP * means)
            is_lull = steady.lengths > lulls[log.groups]
            begins |= is_lull if log.gaps is None else is_lull & np.isnan(log.gaps)
        self._firsts = np.flatnonzero(np.tile(begins, count))
        self._counts = np.diff(self._firsts, append=count * self._size)
        self._origins = log.readings[self._firsts % self._size]
        self._lengths = np.tile(np.where(begins, 0, steady.lengths), count)
        self.reorderer = Reorderer(
            np.tile(steady.sizes, count),
            np.tile(log.counts, count),
            self._firsts,
            model.match,
            retunes=model.retunes,
        )

    def readings(self, order: Integers, first_round: int, rng: np.random.Generator) -> Floats:
        offsets: Floats = np.cumsum(self._lengths[order])
        offsets -= self._each(offsets[self._firsts])
        if self._move is not None:
            return self._near_their_places(offsets, self._move * self._length, rng)
        offsets += self._each(rng.uniform(0, self._length, self._firsts.size))
        offsets[offsets >= self._length] %= self._length
        begins: Floats = (first_round + self._firsts // self._size).astype(float) * self._length
        offsets += self._each(begins)
        return offsets

    def _each(self, values: Floats) -> Floats:
        """A value of each stretch, for each of its events."""
        return np.repeat(values, self._counts)

    def _near_their_places(self, offsets: Floats, move: float, rng: np.random.Generator) -> Floats:
        spans = np.maximum.reduceat(offsets, self._firsts)
        middles = np.abs(self._origins + spans / 2 + rng.uniform(-move, move, spans.size))
        middles = np.minimum(middles, 2 * self._length - middles)
        # A stretch that would pass either end of the log is squeezed.
        lows = np.maximum(middles - spans / 2, 0)
        highs = np.minimum(middles + spans / 2, self._length)
        scales = np.divide(highs - lows, spans, np.zeros(spans.size), where=spans > 0)
        readings = self._each(lows) + self._each(scales) * offsets
        return np.asarray(np.minimum(readings, np.nextafter(self._length, 0)))
