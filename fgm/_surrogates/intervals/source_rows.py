"""Finds, for each synthetic interval, the position of a real one like it."""

from collections.abc import Callable

import numpy as np

from fgm._copulas import BurstTree
from fgm._distributions.empirical import Empirical
from fgm._fitting.bursts import Positions
from fgm._process.process import Process, model_of
from fgm._support.types import Floats, Integers
from fgm._surrogates.intervals.draws import PIECE, SeededProcess

# Takes a run's intervals, piece after piece.
PositionFinder = Callable[[Floats], Integers]


def position_finder(
    iets: Floats, source: SeededProcess | Floats, skip: int, rng: np.random.Generator
) -> PositionFinder:
    """For the intervals of `source` after the first `skip`, among the real `iets`."""
    if not isinstance(source, SeededProcess):
        return _of_like_intervals(iets, None, 0, rng)
    if not isinstance(model_of(source.process).copula, BurstTree) or source.merges:
        return _of_like_intervals(iets, source.process, source.tick, rng)
    # A burst tree knows where each interval of its stream came from.
    positions = Positions(source.process, source.seed)
    for done in range(0, skip, PIECE):
        positions.take(min(PIECE, skip - done))
    return lambda synthetic: positions.take(synthetic.size)


def _of_like_intervals(
    iets: Floats, process: Process | None, tick: float, rng: np.random.Generator
) -> PositionFinder:
    """`process` draws the synthetic intervals, and they are rounded to `tick`, unless that is 0."""
    mixed = rng.permutation(iets.size)
    ascending = mixed[np.argsort(iets[mixed], kind="stable")]
    values, firsts, counts = np.unique(iets[ascending], return_index=True, return_counts=True)
    used: Integers = np.zeros(counts.size, np.intp)

    def of_equal_value(synthetic: Floats) -> Integers:
        """Equal values take turns, so a reordering of the intervals uses each position once."""
        order = np.argsort(synthetic, kind="stable")
        kinds = values.searchsorted(synthetic[order])
        turns: Integers = used[kinds] + np.arange(kinds.size) - np.searchsorted(kinds, kinds)
        used[:] += np.bincount(kinds, minlength=used.size)
        found = np.empty(order.size, np.intp)
        found[order] = ascending[firsts[kinds] + turns % counts[kinds]]
        return found

    if process is None or process.distribution == Empirical(iets):
        return of_equal_value
    law = process.distribution

    def of_equal_rank(synthetic: Floats) -> Integers:
        """So the cells keep their distribution, however well the model fits."""
        below = law.cdf(np.nextafter(synthetic - tick / 2, -np.inf))
        above = law.cdf(synthetic + tick / 2)
        ranks = below + (above - below) * rng.random(synthetic.size)
        return np.asarray(ascending.take((ranks * iets.size).astype(np.intp), mode="clip"))

    return of_equal_rank
