"""Which real row each synthetic event gets.

The rows stand in queues, in the log's order: one queue for each group and each bin of the time of
day. An event takes the next row of its queue, and a queue that runs out starts another pass.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np

from fgm._process.rate import Rate
from fgm._support.types import Floats, Integers
from fgm._surrogates.storable import require, require_array, storable
from fgm._surrogates.traces import patterns
from fgm._surrogates.traces.cells import standard_ranks

# What a row goes with: the log's order, or the interval before or after it.
Tie = Literal["order", "before", "after"]
TIES: tuple[Tie, ...] = ("order", "before", "after")

# More stretches follow a trend more closely, but leave the burst tree less to rearrange.
_MOST_STRETCHES = 16
_SHORTEST_STRETCH = 48
# A correlation counts if it is this strong, and this many standard errors from 0.
_WEAKEST_TIE = 0.1
_STANDARD_ERRORS = 4


def stretch_counts(sizes: Integers) -> Integers:
    """Into how many stretches of about equal length to cut so many rows."""
    return np.clip(sizes // _SHORTEST_STRETCH, 1, _MOST_STRETCHES)


def stretch_starts(numbers: Integers, sizes: Integers) -> Integers:
    """The first row of a stretch, by its number among those of `sizes` rows."""
    return -(-numbers * sizes // stretch_counts(sizes))


def stretches_at(places: Integers, sizes: Integers) -> Integers:
    """The number of the stretch that holds a place among `sizes` rows."""
    return places * stretch_counts(sizes) // sizes


@storable("row order")
@dataclass(frozen=True, eq=False, kw_only=True)
class RowOrder:
    """The queues of a log's rows. It never changes; a `RowPicker` holds the state of a run."""

    groups: Integers  # of each row
    bins: Integers  # of each row
    bin_starts: Floats  # phases from 0 to 1
    axis: Rate | None = None  # the cycle or the course that has those phases; None for one bin
    tie: Tie = "order"
    interval_ranks: Floats | None = None  # of the interval that each row is tied to

    def __post_init__(self) -> None:
        size = np.size(self.groups)
        require_array(self.groups, "the rows' groups", "i", least=0, below=size)
        require(size and np.bincount(self.groups).all(), "each group has rows")
        require_array(self.bin_starts, "the bins", "f", least=0, below=1.5)
        require(self.bin_starts[:1].tolist() == [0], "the bins start at 0")
        require((np.diff(self.bin_starts) > 0).all(), "the bins are in order")
        bins = self.bin_starts.size
        require_array(self.bins, "the rows' bins", "i", size=size, least=0, below=bins)
        require(isinstance(self.axis, Rate | None), "the bins have an axis")
        require(self.tie in TIES, "the rows have a known tie")
        if self.tie != "order":
            require_array(self.interval_ranks, "the ranks", "f", size=size)

    @classmethod
    def in_one_bin(cls, groups: Integers) -> Self:
        return cls(groups=groups, bins=np.zeros_like(groups), bin_starts=np.zeros(1))

    def in_bins(self, axis: Rate, starts: Floats, phases: Floats) -> Self:
        """`phases` are those of the rows."""
        if starts.size == 1:
            return self
        return replace(self, axis=axis, bin_starts=starts, bins=patterns.bins_at(starts, phases))

    @cached_property
    def _keys(self) -> Integers:
        return self.groups * self.bin_starts.size + self.bins

    @cached_property
    def rows(self) -> Integers:
        """The rows of one queue after another."""
        return np.argsort(self._keys, kind="stable")

    @cached_property
    def _queue_keys(self) -> Integers:
        return np.unique(self._keys)

    @cached_property
    def starts(self) -> Integers:
        """Where each queue begins in `rows`."""
        return np.searchsorted(self._keys[self.rows], self._queue_keys)

    @cached_property
    def sizes(self) -> Integers:
        return np.diff(self.starts, append=self.rows.size)

    @cached_property
    def stretches(self) -> Integers:
        """A number for the stretch of a queue that each row lies in."""
        queues = np.repeat(np.arange(self.sizes.size), self.sizes)
        places = np.arange(self.rows.size) - self.starts[queues]
        numbers = queues * _MOST_STRETCHES + stretches_at(places, self.sizes[queues])
        stretches = np.empty(self.rows.size, dtype=np.intp)
        stretches[self.rows] = np.unique(numbers, return_inverse=True)[1]
        return stretches

    @cached_property
    def rows_by_interval(self) -> Integers:
        """As `rows`, but each stretch is sorted by the rows' intervals."""
        ranks = np.zeros(self.rows.size) if self.interval_ranks is None else self.interval_ranks
        return np.lexsort((ranks, self.stretches))

    @cached_property
    def quantiles(self) -> Floats:
        """Where each row's interval stands among those of its stretch, between 0 and 1."""
        stretches = self.stretches[self.rows_by_interval]
        ranks = np.arange(stretches.size) - np.searchsorted(stretches, stretches)
        quantiles = np.empty(stretches.size)
        quantiles[self.rows_by_interval] = (ranks + 0.5) / np.bincount(stretches)[stretches]
        return quantiles

    @cached_property
    def rows_before(self) -> Integers:
        """The row before each in its group; for a group's first, itself."""
        before = patterns.neighbours(self.groups)[0]
        return np.where(before < 0, np.arange(before.size), before)

    def queues_of(self, groups: Integers, phases: Floats | None) -> Integers:
        """For a bin in which a group has no row, its nearest bin that has one."""
        count = self.bin_starts.size
        keys = self._queue_keys
        if phases is None or count == 1:
            return np.searchsorted(keys, groups * count)
        bins = patterns.bins_at(self.bin_starts, phases)
        first = np.searchsorted(keys, groups * count)
        last = np.searchsorted(keys, (groups + 1) * count) - 1
        found = np.searchsorted(keys, groups * count + bins)
        # The last bin of a cycle is next to the first.
        later = np.where(found > last, first, found)
        earlier = np.where(found > first, found - 1, last)
        is_later_nearer = (keys[later] - bins) % count <= (bins - keys[earlier]) % count
        return np.where(is_later_nearer, later, earlier)


def find_tie(order: RowOrder, times: Floats, scores: Floats) -> RowOrder:
    """Ties the rows to the interval before or after them, if their cells depend on that.

    The order of the rows keeps all that changes slowly, so only what is left within a stretch
    counts. Going with an interval breaks up neighbouring rows, so must be worth that loss.
    """
    if not scores.size:
        return order
    residuals = patterns.without_means(scores, order.stretches)
    before, after = patterns.neighbours(order.groups)
    ranks_before = standard_ranks(patterns.intervals_to(before, times))
    ranks_after = standard_ranks(patterns.intervals_to(after, times))
    tie_before = np.abs(ranks_before @ residuals).max() / times.size
    tie_after = np.abs(ranks_after @ residuals).max() / times.size
    pairs = residuals[before >= 0] * residuals[before[before >= 0]]
    tie_to_neighbour = pairs.sum(axis=0).max() / times.size
    needed = max(least_correlation(times.size), tie_to_neighbour / 2)
    if max(tie_before, tie_after) < needed:
        return order
    if tie_before >= tie_after:
        return replace(order, tie="before", interval_ranks=ranks_before)
    return replace(order, tie="after", interval_ranks=ranks_after)


def least_correlation(rows: int) -> float:
    """The weakest correlation that is both real and large enough to matter."""
    return float(max(_WEAKEST_TIE, _STANDARD_ERRORS / np.sqrt(rows)))


class RowPicker:
    """Hands out the rows of one run. With `skips_first`, a queue's first event uses none up."""

    def __init__(self, order: RowOrder, *, skips_first: bool = False) -> None:
        self._order = order
        self._taken = np.full(order.sizes.size, -1 if skips_first else 0, dtype=np.int64)

    def pick(
        self, groups: Integers, phases: Floats | None, sources: Integers
    ) -> tuple[Integers, Integers]:
        """For events in time order: their rows, and the pass through the log that each is from.

        `sources` are the real rows that followed the events' intervals, or ones like them.
        """
        order = self._order
        queues = order.queues_of(groups, phases)
        sizes = order.sizes[queues]
        passes, places = np.divmod(self._take_turns(queues), sizes)
        if order.tie == "order":
            return order.rows[order.starts[queues] + places], passes
        if order.tie == "after":
            following = patterns.neighbours(groups)[1]
            sources = np.where(following < 0, sources, order.rows_before[sources[following]])
        # In the stretch that is due, take the row whose interval has the rank of the source's.
        stretches = stretches_at(places, sizes)
        first = stretch_starts(stretches, sizes)
        lengths = stretch_starts(stretches + 1, sizes) - first
        places = first + (order.quantiles[sources] * lengths).astype(np.intp)
        return order.rows_by_interval[order.starts[queues] + places], passes

    def _take_turns(self, queues: Integers) -> Integers:
        """How many events have come to its queue before each."""
        by_queue = np.argsort(queues, kind="stable")
        ordered = queues[by_queue]
        turns = np.empty(queues.size, dtype=np.int64)
        turns[by_queue] = np.arange(queues.size) - np.searchsorted(ordered, ordered)
        turns += self._taken[queues]
        self._taken += np.bincount(queues, minlength=self._taken.size)
        return np.maximum(turns, 0)
