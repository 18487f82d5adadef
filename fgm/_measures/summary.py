"""The basic measures of a sequence at once: one sort for a long one, microseconds for a short."""

import math
from typing import NamedTuple

import numpy as np

from fgm._kernels import summaries
from fgm._measures.correlation import memory_coefficient
from fgm._quantiles.profile import Increments, Profile
from fgm._quantiles.ranks import Rank
from fgm._support.types import Floats


class Summary(NamedTuple):
    """None stands for a measure that is undefined."""

    n_intervals: int
    mean: float | None = None
    burstiness: float | None = None
    memory: float | None = None
    rank_memory: float | None = None
    local_variation: float | None = None
    ties: float | None = None


class BoundsProfile(Profile):
    """As much of the values' profile as the copulas' bounds need. It cannot calibrate one."""

    def __init__(self, second: float, third: float, lowest_correlation: float) -> None:
        super().__init__((second, third))
        self._lowest_correlation = lowest_correlation

    def _find_increments(self) -> Increments:
        none = np.empty(0)
        return Increments(Rank(none, none), none, self._lowest_correlation)


def summarise(iets: Floats) -> tuple[Summary, BoundsProfile | None]:
    """Takes a log's intervals, which are finite and not negative. Equal ones have no outline."""
    n = iets.size
    if n == 0:
        return Summary(0), None
    iets = np.ascontiguousarray(iets)
    with np.errstate(over="ignore"):
        mean = float(iets.sum()) / n
        ties = (n - int(np.count_nonzero(iets))) / n
    if math.isinf(2 * n * mean):
        raise ValueError("the intervals add up to more than a float can hold; use a larger unit")
    if n == 1 or ties == 1:
        return Summary(n, mean, ties=ties), None
    ordered, ranks = summaries.sort_and_rank(iets)
    if ordered[0] == ordered[-1]:
        return Summary(n, mean, -1.0, local_variation=0.0, ties=ties), None
    deviation, *outline = summaries.shape_of(ordered)
    rank_memory = summaries.rank_correlation(ranks)
    correlated = not math.isnan(rank_memory)
    summary = Summary(
        n,
        mean,
        burstiness=(deviation - mean) / (deviation + mean),
        memory=memory_coefficient(iets) if correlated else None,
        rank_memory=rank_memory if correlated else None,
        local_variation=3 * summaries.squared_contrasts(iets) / (n - 1),
        ties=ties,
    )
    return summary, BoundsProfile(*outline)
