"""Groups whose activity varies from run to run, as it would in another log of their source.

A group's intervals, with its silence before and after as one more, are cut at the longest few into
episodes. A run strings episodes together at random, so one long gap takes the place of another and
the bursts stay whole. The intervals get a new order for each length of the log.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fgm._kernels import group_episodes
from fgm._kernels.keys import draw_key
from fgm._kernels.many_groups import mark_longest
from fgm._support.types import Floats, Integers
from fgm._surrogates.intervals.base import DrawnBlock
from fgm._surrogates.intervals.reorder import Reorderer
from fgm._surrogates.intervals.rounds import rounds_in_block
from fgm._surrogates.intervals.steady_groups import GroupsModel, SteadyGroups
from fgm._surrogates.storable import storable

# More episodes would cut the bursts, and fewer would vary too little.
_MOST_EPISODES = 8
_EVENTS_IN_EPISODE = 3  # at the least, on average, so that the memory of short groups survives
_EVENTS_FOR_ORDER = 256  # A tiny log keeps one order for so many, since a new one costs as much.


@storable("resampled groups")
@dataclass(frozen=True, eq=False)
class ResampledGroups(GroupsModel):
    def prepared(self) -> Self:
        """A fit does its work now, and not on the first draw."""
        _ = self.episodes
        return self

    @cached_property
    def episodes(self) -> "_Episodes":
        return _Episodes(self.log, self.match)

    def blocks(self, until: float, rng: np.random.Generator, workers: int) -> Iterator[DrawnBlock]:
        log, episodes = self.log, self.episodes
        rounds_for_order = math.ceil(_EVENTS_FOR_ORDER / log.readings.size)
        most_orders = rounds_in_block(rounds_for_order * log.readings.size, math.inf)
        orders = 1
        drawn_to = np.full(log.counts.size, np.nan)  # NaN asks for a start at a random moment.
        reached = 0.0
        while True:
            parts: list[tuple[Floats, Integers]] = []
            while len(parts) < orders and (reached < until or not parts):
                reached = min(reached + rounds_for_order * log.length, until)
                order = episodes.reorderer.order(rng, workers)
                parts.append(episodes.draw(order, drawn_to, reached, draw_key(rng)))
            del order
            yield self._block(parts, reached if reached < until else math.inf)
            if reached >= until:
                return
            orders = min(2 * orders, most_orders)  # A short run should not pay for a long one.

    def _block(self, parts: list[tuple[Floats, Integers]], reached: float) -> DrawnBlock:
        """Empties `parts`, so that their memory is free while the block is placed."""
        readings, positions = parts[0]
        if len(parts) > 1:
            readings, positions = map(np.concatenate, zip(*parts, strict=True))
        parts.clear()
        groups = self.log.groups[positions]
        gaps = self.log.gaps_at(positions, readings)
        if gaps is not None:  # A group's first event in a block has none before it to follow.
            gaps[1:][groups[1:] != groups[:-1]] = np.nan
        return DrawnBlock(readings, groups, self.log.rows[positions], reached, gaps)


class _Episodes:
    def __init__(self, log: SteadyGroups, match: str) -> None:
        steady = log.steady_events()
        sizes = steady.sizes
        self.reorderer = Reorderer(sizes, log.counts, log.firsts, match, retunes=False)
        self._bounds = np.append(log.firsts, log.readings.size)
        self._lengths = steady.lengths
        active = np.add.reduceat(self._lengths, log.firsts)
        self._lengths[log.firsts] = np.maximum(log.length - active, 0)
        # The silence always begins an episode, and so do the longest other intervals.
        others = np.clip(log.counts // _EVENTS_IN_EPISODE, 2, _MOST_EPISODES) - 1
        self._begins = mark_longest(sizes, self._bounds, others)

    def draw(
        self, order: Integers, drawn_to: Floats, until: float, key: int
    ) -> tuple[Floats, Integers]:
        """The readings and positions of whole episodes, which take every group to `until`."""
        return group_episodes.string_together(
            order, self._lengths, self._begins, self._bounds, drawn_to, until, key
        )
