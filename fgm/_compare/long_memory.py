"""How much more whole logs differ, under long memory, than their own blocks suggest."""

import math
from collections.abc import Sequence

import numpy as np

from fgm._measures import scales
from fgm._support.types import Floats

SHORT_MEMORY = 0.5
_LARGEST_HURST = 0.9  # Nearer to 1, no gap at all would be beyond chance.
_CANDIDATES = np.linspace(0.25, 1, 76)
_FREQUENCY_EXPONENT = 0.65
_FEWEST_FREQUENCIES = 4
_MOST_FREQUENCIES = 64  # Only the slowest changes tell how whole logs differ.
# In standard errors: how far H must lie above a half to count, and two estimates apart to disagree.
_EVIDENCE = 1.5
_DISAGREEMENT = 2.5


def estimate_hurst(values: Floats) -> tuple[float, float]:
    """The Hurst exponent of the ranks and its standard error, by the local Whittle estimator.

    Robinson, "Gaussian semiparametric estimation of long range dependence".
    """
    count = min(int(values.size**_FREQUENCY_EXPONENT), _MOST_FREQUENCIES, values.size // 2)
    ranks = scales.mid_ranks(np.nan_to_num(values))
    if count < _FEWEST_FREQUENCIES or ranks.min() == ranks.max():
        return SHORT_MEMORY, 0.0
    power = np.abs(np.fft.rfft(ranks - ranks.mean())[1 : count + 1]) ** 2
    log_frequencies = np.log(np.arange(1, count + 1))
    log_frequencies -= log_frequencies.mean()
    misfits = np.exp((2 * _CANDIDATES[:, None] - 1) * log_frequencies) @ power
    return float(_CANDIDATES[misfits.argmin()]), 0.5 / math.hypot(*log_frequencies)


def common_hurst(pair: Sequence[Floats]) -> float:
    """The Hurst exponent to allow for, if the two came from one source."""
    estimates, errors = zip(*map(estimate_hurst, pair), strict=True)
    error_of_gap = math.hypot(*errors)
    error_of_mean = error_of_gap / 2
    hurst = sum(estimates) / 2
    if max(estimates) - min(estimates) > _DISAGREEMENT * error_of_gap:
        # A source with long memory does not give a log without it.
        hurst = min(estimates)
    if hurst <= SHORT_MEMORY + _EVIDENCE * error_of_mean:
        return SHORT_MEMORY
    # Too small a value costs more than too large a one.
    return float(min(hurst + error_of_mean, _LARGEST_HURST))


def widening_of_blocks(hurst: float, blocks: float) -> float:
    """The standard deviation of a log's mean, over that which resampling its blocks gives.

    Of the variance of a block's mean, a share ``blocks**(2 H - 2)`` is common to the whole log.
    The bootstrap sees only the rest, and divides it by the number of blocks.
    """
    common = blocks ** (2 * hurst - 2)
    return math.sqrt(blocks * common / (1 - common)) if blocks > 1 else math.inf
