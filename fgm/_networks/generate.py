"""Makes a temporal network, whole or window by window."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fgm._kernels.buckets import Buckets, name_ends
from fgm._networks.edges import edge_array, edge_models, edge_scales
from fgm._networks.result import TemporalNetwork
from fgm._process.process import Process
from fgm._process.rate import Rate
from fgm._process.timeline import SequenceTimes, Timeline
from fgm._support import allocation, threads
from fgm._support.public import public
from fgm._support.types import Floats, Integers, Seed

_BUCKETS_IN_TASK = 64
_MOST_SLACK = 1.2  # A result keeps the whole array that it is a view of.


class NetworkRun:
    """Draws every edge's events, and merges them by time."""

    def __init__(
        self, edges: Any, process: Process | Iterable[Process], time_scale: ArrayLike, **timing: Any
    ) -> None:
        pairs = edge_array(edges)
        models, which = edge_models(process, len(pairs))
        self.timeline = Timeline(models, which, edge_scales(time_scale, which.size), **timing)
        self._bytes_each = 16 + max(2 * pairs.itemsize, 9)
        self._label_type = pairs.dtype
        # Each event carries a tag through the sort: both its ends if they fit, which saves looking
        # them up, and else its edge's number. Ties under a rate are ordered by that number.
        self._packed = None if self.timeline.changed else _packed_ends(pairs)
        # A copy, since the caller may change the edges between two windows.
        self._pairs = pairs[:0] if self._packed is not None else np.array(pairs, order="C")

    def windows(self, window: float) -> Iterator[TemporalNetwork]:
        ends = self.timeline.window_ends(window)
        self.timeline.require_room(min(window, self.timeline.duration), self._bytes_each)
        return map(self.until, ends)

    def until(self, end: float) -> TemporalNetwork:
        start = self.timeline.now
        self.timeline.require_room(end - start, self._bytes_each)
        return self._merge(self.timeline.advance_steady(end), start, end)

    def whole(self) -> TemporalNetwork:
        timeline = self.timeline
        timeline.require_room(timeline.duration, self._bytes_each)
        return self._merge(timeline.whole_steady(), timeline.start, timeline.end)

    def _merge(self, parts: list[SequenceTimes], start: float, end: float) -> TemporalNetwork:
        """Empties `parts`, so that their memory is free before the ends need theirs."""
        timeline = self.timeline
        total = sum(part.times.size for part in parts)
        allocation.require_room(total, self._bytes_each, "events", "use shorter windows")
        time, tags = self._columns(total)
        low, high = timeline.reading(start), timeline.reading(end)
        buckets = Buckets(low, high, [part.times for part in parts], time, tags)
        targets = None if self._packed is None else _spare_array(parts, total)
        while parts:
            self._place(parts.pop(0), buckets)
        spans = threads.split(len(buckets), -(-len(buckets) // _BUCKETS_IN_TASK))
        threads.run_tasks(lambda span: buckets.sort(*span, targets), spans, timeline.workers)
        if targets is not None:
            return TemporalNetwork(
                tags.view(self._label_type), targets.view(self._label_type), time
            )
        if timeline.changed:
            _order_ties(timeline.changed.put_back(time), tags)
        return TemporalNetwork(*_ends(self._pairs, tags), time)

    def _columns(self, size: int) -> tuple[Floats, Integers]:
        """For the times and the tags."""
        if self._packed is None:
            return np.empty(size), np.empty(size, np.intp)
        # The result keeps both, and one large array takes fewer page faults than two.
        time, tags = np.empty((2, size))
        return time, tags.view(np.intp)

    def _place(self, part: SequenceTimes, buckets: Buckets) -> None:
        stop = part.first + part.counts.size
        if self._packed is None:
            tags = np.arange(part.first, stop, dtype=np.intp)
        else:
            tags = self._packed[part.first : stop]
        buckets.place(part.times, part.counts, tags)


def _spare_array(parts: list[SequenceTimes], size: int) -> Integers:
    """To write once the parts are placed: their own memory if it fits, since new memory is slow."""
    room = parts[0].times.base if parts else None
    if room is not None and size <= room.size <= _MOST_SLACK * size:
        return room[:size].view(np.intp)
    return np.empty(size, np.intp)


def _packed_ends(pairs: NDArray[Any]) -> Integers | None:
    """Each edge in one word, with its target in the upper half; None unless all labels fit."""
    if pairs.dtype not in (np.int64, np.uint64) or np.dtype(np.intp).itemsize != 8:
        return None
    if pairs.view(np.uint64).max(initial=0) >= 2**32:  # Negative labels too.
        return None
    return pairs.astype("<u4", order="C").view("<i8").ravel().astype(np.intp, copy=False)


def _ends(pairs: NDArray[Any], edge: Integers) -> tuple[NDArray[Any], NDArray[Any]]:
    """The labels of each event's edge. Numbers take the place of `edge`, to save an array."""
    if pairs.dtype.kind not in "iuf" or not pairs.itemsize == edge.itemsize == 8:
        return pairs[:, 0][edge], pairs[:, 1][edge]
    targets = np.empty(edge.size, np.uint64)
    name_ends(pairs.view(np.uint64), edge.view(np.uint64), targets)
    return edge.view(pairs.dtype), targets.view(pairs.dtype)


def _order_ties(time: Floats, edge: Integers) -> None:
    """Two readings can round to one time. Ties go by edge, so that parts merge to the whole."""
    tied = np.flatnonzero(time[1:] == time[:-1])
    if (edge[tied] > edge[tied + 1]).any():
        rows = np.union1d(tied, tied + 1)
        edge[rows] = edge[rows[np.lexsort((edge[rows], time[rows]))]]


@public
def temporal_network(
    edges: Iterable[Any],
    process: Process | Iterable[Process],
    duration: float,
    *,
    rng: Seed = None,
    workers: int = 1,
    first: int = 0,
    time_scale: ArrayLike = 1.0,
    start: float = 0.0,
    stationary: bool = True,
    rate: Rate | None = None,
) -> TemporalNetwork:
    """Makes a temporal network, in which each edge fires by its own independent sequence.

    Parameters
    ----------
    edges : array of shape (m, 2), iterable of pairs, or NetworkX graph
        The labels at the two ends of each edge. They come back as they were given.
    process : Process, or one for each edge
        What the intervals between an edge's events are drawn from.
    duration : float
        The length of time to cover. Events lie in ``[start, start + duration)``.
    rng : int, SeedSequence or Generator, optional
        The seed: whatever `numpy.random.default_rng` takes. A Generator advances.
    workers : int
        The number of threads; -1 uses every processor. The result does not depend on it.
    first : int
        The number of the first edge, so that a network can be made in parts.
    time_scale : float, or one for each edge
        Multiplies an edge's intervals: at 2 it fires half as often.
    start : float
        The time at which the network begins.
    stationary : bool
        If true, every edge has been running for ever. If false, each has an event at `start`.
    rate : Rate, optional
        Speeds time up and slows it down, for every edge alike.

    Returns
    -------
    TemporalNetwork
        All events, in order of time.

    See Also
    --------
    temporal_network_windows : The same events in pieces, for a network too large for memory.
    Process.events : The times of a single sequence.

    Examples
    --------
    >>> process = fgm.Process(fgm.Exponential(10), 0.2)
    >>> network = fgm.temporal_network([("a", "b"), ("b", "c")], process, 30, rng=3)
    >>> network.time.round(1).tolist()
    [0.4, 4.2, 11.5, 14.5, 14.8, 20.3, 21.9, 22.5]
    >>> network.source.tolist()
    ['b', 'a', 'b', 'a', 'a', 'a', 'b', 'a']
    """
    timing = {"start": start, "duration": duration, "stationary": stationary, "rate": rate}
    run = NetworkRun(edges, process, time_scale, **timing, rng=rng, first=first, workers=workers)
    return run.whole()


@public
def temporal_network_windows(
    edges: Iterable[Any],
    process: Process | Iterable[Process],
    duration: float,
    window: float,
    *,
    rng: Seed = None,
    workers: int = 1,
    first: int = 0,
    time_scale: ArrayLike = 1.0,
    start: float = 0.0,
    stationary: bool = True,
    rate: Rate | None = None,
) -> Iterator[TemporalNetwork]:
    """Gives the events of `temporal_network`, one window of time after another.

    Memory holds one window's events and a few words for each edge.

    Parameters
    ----------
    edges : array of shape (m, 2), iterable of pairs, or NetworkX graph
        The labels at the two ends of each edge. They come back as they were given.
    process : Process, or one for each edge
        What the intervals between an edge's events are drawn from.
    duration : float
        The length of time to cover. Events lie in ``[start, start + duration)``.
    window : float
        The length of each window. The last may be shorter.
    rng : int, SeedSequence or Generator, optional
        The seed: whatever `numpy.random.default_rng` takes. A Generator advances.
    workers : int
        The number of threads; -1 uses every processor. The result does not depend on it.
    first : int
        The number of the first edge, so that a network can be made in parts.
    time_scale : float, or one for each edge
        Multiplies an edge's intervals: at 2 it fires half as often.
    start : float
        The time at which the network begins.
    stationary : bool
        If true, every edge has been running for ever. If false, each has an event at `start`.
    rate : Rate, optional
        Speeds time up and slows it down, for every edge alike.

    Returns
    -------
    iterator of TemporalNetwork
        One for each window, drawn when it is asked for.

    See Also
    --------
    temporal_network : All events at once.

    Examples
    --------
    >>> process = fgm.Process(fgm.Exponential(10), 0.2)
    >>> windows = fgm.temporal_network_windows([(0, 1), (1, 2)], process, 1000, 250, rng=1)
    >>> [len(window) for window in windows]
    [52, 61, 42, 55]
    >>> len(fgm.temporal_network([(0, 1), (1, 2)], process, 1000, rng=1))
    210
    """
    timing = {"start": start, "duration": duration, "stationary": stationary, "rate": rate}
    run = NetworkRun(edges, process, time_scale, **timing, rng=rng, first=first, workers=workers)
    return run.windows(window)
