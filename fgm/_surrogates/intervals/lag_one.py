"""Orders with the real correlation of consecutive intervals, for many groups at once."""

import itertools

import numpy as np

from fgm._kernels import many_groups
from fgm._kernels.ordering import order_by_label
from fgm._quantiles.order import stable_order
from fgm._support.threads import run_tasks
from fgm._support.types import Floats, Integers
from fgm._surrogates.intervals.sequence_fit import SHORTEST_GROUP

_HALVINGS = 7  # of the range of a strength, which is then known to within 0.01
_EVENTS_IN_TASK = 1 << 17
_EVENTS_IN_BATCH = 1 << 14  # So many are sorted within the cache.


class LagOneOrder:
    """Takes the arguments of `Reorderer`.

    The order is that of a Gaussian autoregression. Its strength is tuned until the reordered
    intervals show the lag-1 correlation that the real ones do, measured in the same way, so the
    bias of short samples cancels. Short groups of like length (by octave) are tuned together, as
    one pool.
    """

    def __init__(
        self, sizes: Floats, counts: Integers, firsts: Integers, *, by_rank: bool, retunes: bool
    ) -> None:
        self._stretch_bounds = np.append(firsts, sizes.size)
        self._group_bounds = np.append(0, np.cumsum(counts))
        octaves = counts.size + np.frexp(counts - 1)[1]
        is_short = counts - 1 < SHORTEST_GROUP
        self._pools = np.where(is_short, octaves, np.arange(counts.size))
        # Only the order within a pool matters, so any batches of whole pools will do.
        batches = np.where(is_short, 0, 1 + self._group_bounds[:-1] // _EVENTS_IN_BATCH)
        by_size = _order_in_batches(sizes, np.repeat(batches, counts))
        self._ascending = many_groups.gather_by_part(by_size, self._stretch_bounds)
        if by_rank:
            sizes = many_groups.mid_ranks(sizes, by_size, self._group_bounds, self._pools)
        del by_size
        self._scores = many_groups.standardised(sizes, self._group_bounds)
        self._wanted = self._memories(np.arange(sizes.size))
        self._strengths = None
        if not retunes:
            self._strengths = self._tuned(np.random.default_rng(0).standard_normal(sizes.size), 1)
            del self._scores

    def order(self, rng: np.random.Generator, workers: int) -> Integers:
        noise = rng.standard_normal(self._ascending.size)
        strengths = self._tuned(noise, workers) if self._strengths is None else self._strengths
        return self._following(noise, strengths, workers)

    def _memories(self, order: Integers) -> Floats:
        """For each pool, the sum of the products of consecutive scores in this order."""
        sums = many_groups.lag_products(self._scores, order, self._group_bounds)
        return np.asarray(np.bincount(self._pools, sums), np.float64)

    def _tuned(self, noise: Floats, workers: int) -> Floats:
        """The strength of each pool, by bisection."""
        strengths = np.zeros(self._wanted.size)
        for halving in range(1, _HALVINGS + 1):
            found = self._memories(self._following(noise, strengths, workers))
            strengths += np.sign(self._wanted - found) / 2**halving
        return strengths

    def _following(self, noise: Floats, strengths: Floats, workers: int) -> Integers:
        normals = many_groups.autoregress(noise, strengths[self._pools], self._group_bounds)
        order = np.empty_like(self._ascending)
        bounds = self._stretch_bounds
        cuts = np.searchsorted(bounds, np.arange(0, noise.size, _EVENTS_IN_TASK))
        cuts = np.unique(np.append(cuts, bounds.size - 1))

        def follow(stretches: tuple[int, int]) -> None:
            some = bounds[stretches[0] : stretches[1] + 1]
            many_groups.follow_ranks(normals, some, self._ascending, order)

        run_tasks(follow, list(itertools.pairwise(cuts.tolist())), workers)
        return order


def _order_in_batches(sizes: Floats, batches: Integers) -> Integers:
    """The positions of one batch after another, each from its smallest size to its largest."""
    counts = np.bincount(batches)
    order = order_by_label(batches, counts)
    for positions in np.split(order, np.cumsum(counts)[:-1]):
        positions[:] = positions[stable_order(sizes[positions])]
    return order
