"""Processes that follow the burst tree of a log."""

import numpy as np

from fgm._copulas import BurstTree, VaryingBurstTree
from fgm._fitting.persistence import estimate_persistence, trend_notes
from fgm._kernels.keys import draw_key
from fgm._process.process import Process, model_of, process_of
from fgm._process.stream import Stream
from fgm._support.types import AnyDistribution, Floats, Integers, Seed


def burst_process(iets: Floats, dist: AnyDistribution, *, vary: bool = False) -> Process:
    return burst_process_with_notes(iets, dist, vary=vary)[0]


def burst_process_with_notes(
    iets: Floats, dist: AnyDistribution, *, vary: bool
) -> tuple[Process, list[str]]:
    """The process, and what its user should be told."""
    notes: list[str] = []
    if vary:
        found = estimate_persistence(iets)
        drift = np.array(found.drift, "<f8").tobytes()
        tree: BurstTree = VaryingBurstTree.of(
            iets, episode=found.episode, hurst=found.hurst, drift=drift
        )
        if found.trends:
            notes = trend_notes(iets)
    else:
        tree = BurstTree.of(iets)
    tree.chain(fast=True)  # A fit does its work now, not on the first draw.
    return process_of(dist, tree), notes


class Positions:
    """Where in the log each interval of ``process.stream(rng)`` comes from."""

    def __init__(self, process: Process, rng: Seed) -> None:
        tree = model_of(process).copula
        if not isinstance(tree, BurstTree):
            raise TypeError(f"only a burst tree draws from positions in a log, got {process}")
        self._stream = Stream(tree.position_sampler(), draw_key(rng), process)

    def take(self, n: int) -> Integers:
        return self._stream.take(n).astype(np.intp)
