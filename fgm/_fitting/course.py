"""A log's own course: bins of any width, joined until their rates differ by more than chance."""

import numpy as np

from fgm._process.rate import Rate, levels_at
from fgm._process.rate_algebra import unrolled
from fgm._support.types import Floats, Integers

_MOST_CELLS = 1 << 17
_MOST_BINS = 1 << 20
_MOST_FOR_EVENT = 1.5
_RUN = 8  # intervals in each of the runs whose lengths show how bursty the log is
_MEDIAN_SQUARED_NORMAL = 0.455


def fit_course(times: Floats, cycle: Rate | None) -> Rate:
    """`times` are sorted. A cycle shows detail that no one period has enough events for."""
    # The last event belongs inside, with the tick that it stands for.
    steps = np.diff(times)
    start, end = times[0], times[-1] + steps[steps > 0].min()
    if cycle is None or (end - start) / cycle.edges[1] > _MOST_BINS:
        edges, levels = _blocks(times)
        edges[-1] = end
    else:
        laid_out = unrolled(cycle, start, end)
        steady = laid_out.rescale(laid_out.edges)
        slow, factors = _blocks(laid_out.rescale(times))
        borders = np.interp(slow[1:-1], steady, laid_out.edges)
        edges = np.union1d(borders, laid_out.edges)
        levels = factors[np.searchsorted(borders, edges[:-1], "right")]
        levels *= levels_at(laid_out, edges[:-1])
        changes = np.diff(levels, prepend=-1) != 0
        edges, levels = edges[np.append(changes, True)], levels[changes]
    return Rate(edges, levels / np.average(levels, weights=np.diff(edges)))


def _blocks(times: Floats) -> tuple[Floats, Floats]:
    """The edges from the first time to the last, and the rate between them."""
    firsts = np.flatnonzero(np.diff(times, prepend=-np.inf))
    moments, weights = times[firsts], np.diff(firsts, append=times.size)
    # The events at a border count half to each side.
    counted = np.cumsum(weights) - weights / 2
    borders = _first_borders(moments)
    penalty = _dispersion(moments, counted) * max(np.log(moments.size), 5)
    borders = borders[_merge(moments[borders], counted[borders], penalty)]
    edges, counts = moments[borders], np.diff(counted[borders])
    _empty_the_gaps(edges, counts, borders, weights)
    return edges, counts / np.diff(edges)


def _first_borders(moments: Floats) -> Integers:
    """Every moment; or of many, evenly spaced ones and those around the longest gaps."""
    if moments.size <= _MOST_CELLS:
        return np.arange(moments.size)
    even = np.linspace(0, moments.size - 1, _MOST_CELLS // 2).astype(np.intp)
    longest = np.argpartition(np.diff(moments), -_MOST_CELLS // 8)[-_MOST_CELLS // 8 :]
    return np.unique(np.concatenate([even, longest, longest + 1]))


def _dispersion(moments: Floats, counted: Floats) -> float:
    """How much more than Poisson counts vary between short neighbouring runs."""
    counts = np.diff(counted[::_RUN])
    if counts.size < 4:
        return 1.0
    changes = np.diff(np.log(counts) - np.log(np.diff(moments[::_RUN])))
    squares = changes**2 / (1 / counts[1:] + 1 / counts[:-1])
    return max(float(np.median(squares)) / _MEDIAN_SQUARED_NORMAL, 1.0)


def _merge(edges: Floats, counted: Floats, penalty: float) -> Integers:
    """The borders that are each worth `penalty` in Poisson log-likelihood. The weakest go first."""

    def likelihood(low: Integers, high: Integers) -> Floats:
        count = counted[high] - counted[low]
        return np.asarray(count * (np.log(count) - np.log(edges[high] - edges[low])))

    kept, level = np.arange(edges.size), penalty / 64
    # Without it, a run of equal worths would lose one border a round.
    tie_breaks = np.random.default_rng(0).random(edges.size) * 1e-3
    while True:
        alone = likelihood(kept[:-1], kept[1:])
        worth = alone[:-1] + alone[1:] - likelihood(kept[:-2], kept[2:])
        # Two or three events that happen to be close are no rate, however close they are.
        counts = np.diff(counted[kept])
        rises = np.diff(counts / np.diff(edges[kept])) > 0
        worth = np.minimum(worth, _MOST_FOR_EVENT * np.where(rises, counts[1:], counts[:-1]))
        worth += tie_breaks[kept[1:-1]]
        around = np.pad(worth, 1, constant_values=np.inf)
        goes = (worth < level) & (worth < around[:-2]) & (worth <= around[2:])
        if level == penalty and not goes.any():
            return kept
        if goes.sum() <= goes.size / 16:
            level = min(2 * level, penalty)
        kept = kept[~np.pad(goes, 1)]


def _empty_the_gaps(edges: Floats, counts: Floats, borders: Integers, weights: Integers) -> None:
    """A bin that is one long interval hands the events at its ends to its neighbours."""
    rates = counts / np.diff(edges)
    lull = 2 * rates[1:-1] < np.minimum(rates[:-2], rates[2:])
    gaps = np.flatnonzero(lull & (np.diff(borders)[1:-1] == 1)) + 1
    counts[gaps] = 0
    for side, border in (-1, gaps), (1, gaps + 1):
        halves = weights[borders[border]] / 2
        counts[gaps + side] += halves
        # The neighbour grows by as much as keeps its rate.
        edges[border] -= side * halves / rates[gaps + side]
