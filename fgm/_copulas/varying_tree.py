"""A burst tree whose runs differ as those of the log's source would."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fgm._copulas.burst_tree import BurstTree
from fgm._kernels.burst_episodes import MOST_TERMS, EpisodeChain, PersistentEpisodeChain
from fgm._kernels.sampler import Chain
from fgm._support.types import Floats

NO_LONG_MEMORY = 0.5  # as a Hurst exponent


@dataclass(frozen=True, repr=False)
class VaryingBurstTree(BurstTree):
    """A row of episodes, each a stretch of a fresh arrangement of the burst tree.

    Attributes
    ----------
    episode : int
        The number of intervals in an episode.
    hurst : float
        The Hurst exponent that the drift was made for; 0.5 for no long memory.
    drift : bytes
        Little-endian doubles that add up to 1: the variances of normal terms that last 1, 2, 4,
        ... episodes. The larger their sum is, the slower the episode. With no terms the episodes
        are independent.
    """

    name = "varying_burst_tree"
    episode: int
    hurst: float
    drift: bytes

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (isinstance(self.episode, int) and 1 <= self.episode <= self.size):
            raise ValueError(f"episode must be from 1 to {self.size}, got {self.episode!r}")
        if not NO_LONG_MEMORY <= self.hurst < 1:
            raise ValueError(f"hurst must be at least 0.5 and below 1, got {self.hurst!r}")
        if len(self.drift) % 8 or len(self.drift) > 8 * MOST_TERMS:
            raise ValueError(f"drift must hold up to {MOST_TERMS} variances, of 8 bytes each")
        variances = self._drift_variances
        if variances.size and not (variances.min() >= 0 and abs(variances.sum() - 1) < 1e-9):
            raise ValueError(f"the variances of drift must add up to 1, got {variances}")

    def __repr__(self) -> str:
        return (
            f"VaryingBurstTree({self.size} intervals, episode={self.episode}, hurst={self.hurst:g})"
        )

    @property
    def _drift_variances(self) -> Floats:
        return np.frombuffer(self.drift, "<f8").astype(np.float64)

    @cached_property
    def _chain(self) -> Chain:
        if not self.drift:
            return EpisodeChain(self._tree(), self.episode)
        halves = self._iets[self.positions] / 2  # Their differences cannot overflow.
        gaps = (halves - halves[0]) / (halves[-1] - halves[0] or 1)
        return PersistentEpisodeChain(self._tree(), self.episode, gaps, self._drift_variances)
