"""How long a log's slow and fast spells last: what a varying burst tree has to know."""

from typing import NamedTuple

import numpy as np

from fgm._support.types import Floats

_EPISODES_IN_LOG = 8
_BLOCKS = 32


class Persistence(NamedTuple):
    episode: int
    hurst: float
    notes: tuple[str, ...] = ()


def estimate_persistence(iets: Floats) -> Persistence:
    """From the slope of the Allan variance of the logarithm of blocks' durations."""
    episode = max(iets.size // _EPISODES_IN_LOG, 1)
    if iets.size < 8 * _BLOCKS or iets.min() < 0:
        return Persistence(episode, 0.5)
    times = np.append(0, np.cumsum(iets / (iets.max() or 1)))
    lengths = iets.size // _BLOCKS * np.array([1, 2, 4, 8])
    variances = []
    for length in lengths:
        levels = np.log(times[length:] - times[:-length] + 1e-9)
        variances.append(np.mean((levels[length:] - levels[:-length]) ** 2) + 1e-18)
    hurst = 1 + np.polyfit(np.log(lengths), np.log(variances), 1)[0] / 2
    if hurst < 0.62 or max(variances) < 1e-12:
        return Persistence(episode, 0.5)
    return Persistence(episode, round(min(float(hurst), 0.9), 2))
