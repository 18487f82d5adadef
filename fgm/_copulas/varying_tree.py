"""A burst tree whose runs differ as those of the log's source would."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fgm._copulas.burst_tree import BurstTree
from fgm._kernels.burst_episodes import EpisodeChain, PersistentEpisodeChain
from fgm._kernels.sampler import Chain
from fgm._support.types import Floats

NO_LONG_MEMORY = 0.5  # as a Hurst exponent

# The slowest term of the drift lasts 2**9 episodes. One log says nothing of longer times, and an
# end to the memory lets a long run settle on the log's mean.
_OCTAVES = 10


def drift_variances(hurst: float) -> Floats:
    """The variance of the term that lasts 1, 2, 4, ... episodes. They add up to 1."""
    variances = 2.0 ** ((2 * hurst - 2) * np.arange(_OCTAVES))
    return np.asarray(variances / variances.sum())


@dataclass(frozen=True, repr=False)
class VaryingBurstTree(BurstTree):
    """Episodes of `episode` ranks, each a stretch of a fresh arrangement of the burst tree.

    With `hurst` above 0.5, slow episodes tend to follow slow ones, and fast ones fast.
    """

    name = "varying_burst_tree"
    episode: int
    hurst: float

    def __post_init__(self) -> None:
        size = self._iets.size
        if not (isinstance(self.episode, int) and 1 <= self.episode <= size):
            raise ValueError(f"an episode must have 1 to {size} intervals, got {self.episode!r}")
        if not NO_LONG_MEMORY <= self.hurst < 1:
            raise ValueError(f"hurst must be at least 0.5 and below 1, got {self.hurst!r}")

    def __repr__(self) -> str:
        size = self._iets.size
        return f"VaryingBurstTree({size} intervals, episode={self.episode}, hurst={self.hurst:g})"

    @cached_property
    def _chain(self) -> Chain:
        if self.hurst == NO_LONG_MEMORY:
            return EpisodeChain(self._tree(), self.episode)
        halves = self._iets[self.positions] / 2  # Their differences cannot overflow.
        gaps = (halves - halves[0]) / (halves[-1] - halves[0] or 1)
        return PersistentEpisodeChain(self._tree(), self.episode, gaps, drift_variances(self.hurst))
