"""The burst tree of a log as a copula.

Jo, Hiraoka and Kivelä, "Burst-tree decomposition of time series reveals the structure of temporal
correlations".
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from fgm._copulas.base import Copula
from fgm._kernels import burst_tree
from fgm._kernels.burst_chain import BurstChain, BurstSampler
from fgm._kernels.lookups import SortedMap
from fgm._kernels.maps import Map
from fgm._kernels.sampler import Chain, Sampler
from fgm._quantiles.order import sorted_with_positions
from fgm._support import allocation
from fgm._support.types import Floats, Integers

_MOST_INTERVALS = 2**31 - 2
_BYTES_WHILE_BUILDING = 100


@dataclass(frozen=True, repr=False)
class BurstTree(Copula):
    """Each block of ranks is the log's own, with bursts that look alike exchanged."""

    name = "burst_tree"
    intervals: bytes  # as little-endian doubles, which compare, hash and pickle anywhere

    @classmethod
    def of(cls, iets: Floats, **fields: Any) -> Self:
        if iets.size > _MOST_INTERVALS:
            raise ValueError(f"a burst tree holds up to {_MOST_INTERVALS:,} intervals")
        allocation.require_room(iets.size, _BYTES_WHILE_BUILDING, "intervals", "fit a part of them")
        return cls(iets.astype("<f8", copy=False).tobytes(), **fields)

    def __post_init__(self) -> None:
        if not self.intervals or len(self.intervals) % 8:
            raise ValueError("a burst tree needs one or more intervals, of 8 bytes each")

    def __repr__(self) -> str:
        return f"BurstTree({self.size} intervals)"

    @property
    def size(self) -> int:
        """The number of intervals in the log."""
        return len(self.intervals) // 8

    @property
    def _iets(self) -> Floats:
        return np.frombuffer(self.intervals, "<f8").astype(np.float64, copy=False)

    @cached_property
    def positions(self) -> Integers:
        """Where each rank's interval stands in the log."""
        return sorted_with_positions(self._iets)[1]

    def _tree(self) -> burst_tree.TreeNodes:
        return burst_tree.TreeNodes(self._iets, self.positions)

    @cached_property
    def _chain(self) -> Chain:
        return BurstChain(self._tree())

    def chain(self, fast: bool) -> Chain:
        return self._chain

    def sampler(self, chain: Chain, quantile: Map) -> Sampler:
        if isinstance(quantile, SortedMap) and quantile.size == self.size:
            return BurstSampler(chain, quantile)
        return Sampler(chain, quantile)

    def position_sampler(self) -> Sampler:
        """Draws, in place of each interval, where it stands in the log."""
        return BurstSampler(self._chain, SortedMap(self.positions.astype(np.float64)))
