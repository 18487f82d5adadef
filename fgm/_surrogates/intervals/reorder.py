"""New orders for the intervals of many groups at once, each with its own or a borrowed memory."""

import itertools

import numpy as np

from fgm._distributions.empirical import Empirical
from fgm._fitting.bursts import Positions, burst_process
from fgm._kernels import many_groups
from fgm._quantiles.order import stable_order
from fgm._support.threads import run_tasks
from fgm._support.types import Floats, Integers
from fgm._surrogates.intervals.sequence_fit import SHORTEST_GROUP

SHORTEST_TREE = 200  # intervals; fewer have too few bursts that look alike
_HALVINGS = 7  # of the range of a strength, which is then known to within 0.01
_EVENTS_IN_TASK = 1 << 17


class Reorderer:
    """Moves `sizes` within their stretches, which lie within groups. A stretch's first stays.

    The order is that of a Gaussian autoregression. Its strength is tuned until the reordered
    intervals show the lag-1 correlation that the real ones do, measured in the same way, so the
    bias of short samples cancels. Short groups of like length (by octave) are tuned together, as
    one pool. With ``match="bursts"``, a long stretch follows its own burst tree instead.

    Parameters
    ----------
    sizes : array
        The interval before each event, for one group after another.
    counts : array
        The number of each group's events.
    firsts : array
        The position at which each stretch begins. Every group begins one.
    """

    def __init__(
        self, sizes: Floats, counts: Integers, firsts: Integers, match: str, *, retunes: bool
    ) -> None:
        self._counts = counts
        self._bounds = np.append(firsts, sizes.size)
        self._ascending = _ascending_after_firsts(sizes, self._bounds)
        octaves = counts.size + np.frexp(counts - 1)[1]
        self._pools = np.where(counts - 1 < SHORTEST_GROUP, octaves, np.arange(counts.size))
        self._group_firsts = np.cumsum(counts) - counts
        self._scores = self._standard_scores(sizes, by_rank=match != "memory")
        self._wanted = self._memories(self._scores)
        self._trees = [
            (slice(start, end), burst_process(sizes[start:end], Empirical(sizes[start:end])))
            for start, end in np.c_[firsts + 1, self._bounds[1:]][
                np.diff(self._bounds) > SHORTEST_TREE
            ].tolist()
            if match == "bursts"
        ]
        self._strengths = None
        if not retunes:
            noise = np.random.default_rng(0).standard_normal(sizes.size)
            self._strengths = self._tuned(noise, workers=1)

    def order(self, rng: np.random.Generator, workers: int) -> Integers:
        """The position that each place takes its interval from."""
        noise = rng.standard_normal(self._ascending.size)
        strengths = self._tuned(noise, workers) if self._strengths is None else self._strengths
        order = self._following(noise, strengths, workers)
        for span, tree in self._trees:
            order[span] = span.start + Positions(tree, rng).take(span.stop - span.start)
        return order

    def longest(self, counts: Integers) -> Integers:
        """The positions of so many of the longest intervals of each stretch."""
        ends = np.repeat(self._bounds[1:], counts)
        back = np.arange(ends.size) - np.repeat(np.cumsum(counts) - counts, counts)
        return np.asarray(self._ascending[ends - 1 - back])

    def _standard_scores(self, sizes: Floats, *, by_rank: bool) -> Floats:
        """Within each group; 0 for its first event, which ends no interval."""
        values = np.delete(sizes, self._group_firsts)
        counts = self._counts - 1
        if by_rank:
            pools = np.repeat(self._pools, counts)
            values = many_groups.mid_ranks(values, pools, stable_order(values))
        scores = many_groups.standardised(values, np.append(0, np.cumsum(counts)))
        return np.insert(scores, np.cumsum(counts) - counts, 0)

    def _memories(self, scores: Floats) -> Floats:
        """For each pool, the sum of the products of consecutive scores."""
        sums = many_groups.lag_products(scores, np.append(self._group_firsts, scores.size))
        return np.asarray(np.bincount(self._pools, sums), np.float64)

    def _tuned(self, noise: Floats, workers: int) -> Floats:
        """The strength of each pool, by bisection."""
        strengths = np.zeros(self._wanted.size)
        for halving in range(1, _HALVINGS + 1):
            found = self._memories(self._scores[self._following(noise, strengths, workers)])
            strengths += np.sign(self._wanted - found) / 2**halving
        return strengths

    def _following(self, noise: Floats, strengths: Floats, workers: int) -> Integers:
        group_bounds = np.append(self._group_firsts, noise.size)
        normals = many_groups.autoregress(noise, strengths[self._pools], group_bounds)
        order = np.empty_like(self._ascending)
        cuts = np.searchsorted(self._bounds, np.arange(0, noise.size, _EVENTS_IN_TASK))
        cuts = np.unique(np.append(cuts, self._bounds.size - 1))

        def follow(stretches: tuple[int, int]) -> None:
            bounds = self._bounds[stretches[0] : stretches[1] + 1]
            many_groups.follow_ranks(normals, bounds, self._ascending, order)

        run_tasks(follow, list(itertools.pairwise(cuts.tolist())), workers)
        return order


def _ascending_after_firsts(sizes: Floats, bounds: Integers) -> Integers:
    """For each stretch its first position, and then the others from the shortest interval on."""
    keys = sizes.copy()
    keys[bounds[:-1]] = 0  # Being first, it then comes before any other 0.
    stretches = np.repeat(np.arange(bounds.size - 1), np.diff(bounds))
    return many_groups.gather_by_part(stable_order(keys), stretches, bounds)
