"""New orders for the intervals of many groups at once, each with its own or a borrowed memory."""

import numpy as np

from fgm._copulas import BurstTree
from fgm._kernels.keys import draw_key
from fgm._kernels.sampler import Sampler
from fgm._support.threads import run_tasks
from fgm._support.types import Floats, Integers
from fgm._surrogates.intervals.lag_one import LagOneOrder

SHORTEST_TREE = 200  # intervals; fewer have too few bursts that look alike


class Reorderer:
    """Moves `sizes` within their stretches, which lie within groups. A stretch's first stays.

    Parameters
    ----------
    sizes : array
        The interval before each event, for one group after another.
    counts : array
        The number of each group's events.
    firsts : array
        The position at which each stretch begins. Every group begins one.
    match : str
        As in `fit`. With "bursts", a long stretch follows its own burst tree, and the others keep
        their rank memory.
    retunes : bool
        Whether each order tunes the memory anew, which is closer and slower.
    """

    def __init__(
        self, sizes: Floats, counts: Integers, firsts: Integers, match: str, *, retunes: bool
    ) -> None:
        self._size = sizes.size
        lengths = np.diff(firsts, append=sizes.size)
        has_tree = (lengths > SHORTEST_TREE) & (match == "bursts")
        spans = [
            slice(first + 1, first + length)
            for first, length in np.c_[firsts, lengths][has_tree].tolist()
        ]
        self._trees = [(span, BurstTree.of(sizes[span]).position_sampler()) for span in spans]
        self._others: Integers | None = None  # the positions that need a lag-1 order; None for all
        if has_tree.any() and not retunes:  # With it, the seeds of `surrogate` count on them all.
            group_of_stretch = np.searchsorted(np.cumsum(counts), firsts, "right")
            needs_it = np.bincount(group_of_stretch[~has_tree], minlength=counts.size) > 0
            self._others = np.flatnonzero(np.repeat(needs_it, counts))
            sizes = sizes[self._others]
            counts = counts[needs_it]
            firsts = np.searchsorted(self._others, firsts[needs_it[group_of_stretch]])
        self._lag_one = None
        if sizes.size:
            by_rank = match != "memory"
            self._lag_one = LagOneOrder(sizes, counts, firsts, by_rank=by_rank, retunes=retunes)

    def order(self, rng: np.random.Generator, workers: int) -> Integers:
        """The position that each place takes its interval from."""
        if self._lag_one is not None and self._others is None:
            order = self._lag_one.order(rng, workers)
        else:
            order = np.arange(self._size)
            if self._lag_one is not None and self._others is not None:
                order[self._others] = self._others[self._lag_one.order(rng, workers)]

        def follow_tree(task: tuple[slice, Sampler, int]) -> None:
            span, sampler, key = task
            positions = np.empty(span.stop - span.start)
            sampler.fill(key, 0, positions)
            order[span] = span.start + positions

        run_tasks(follow_tree, [(*tree, draw_key(rng)) for tree in self._trees], workers)
        return order
