"""How long a log's slow and fast spells last: what a varying burst tree has to know.

The log is cut into blocks, and the ranks of their mean intervals are examined. Ranks keep one huge
gap from passing for a slow spell. docs/method.md gives the reasons for the rules.
"""

import math
from typing import NamedTuple

import numpy as np

from fgm._copulas.varying_tree import NO_LONG_MEMORY
from fgm._fitting.spectrum import Spectrum, fit_spectrum
from fgm._support.types import Floats, Integers

_SHORTEST_LOG = 64  # intervals; a shorter one is not examined
_FEWEST_BLOCKS = 32
_MOST_BLOCKS = 1024
_SMALLEST_BLOCK = 4  # intervals, where the log has enough
_SHORTEST_EPISODE = 4  # blocks

# Longer episodes would differ too little from the whole log, and so from each other.
_FEWEST_EPISODES = 4
# A log that shows no steady level tells little of other runs, so these stay close to it.
_EPISODES_IF_UNSETTLED = 2
# In the log's length. Picking an episode takes time, and more once the tree outgrows the cache.
_MOST_EPISODES_UNDER_DRIFT = 32
_MOST_EPISODES_IN_LARGE_LOG = 16
_SHORTEST_EPISODE_IN_LARGE_LOG = 1024  # intervals
_LARGE_LOG = range(1 << 16, 1 << 18)  # Beyond it, the usual rules give episodes that long.
_EPISODES_NEAR_HURST_1 = 8

_LARGEST_HURST = 0.9
# Shares of the episodes' variance that may lie between whole runs. More would leave too little of
# the log's own variety within one run.
_MOST_BETWEEN_RUNS = 0.75
_MOST_BETWEEN_RUNS_IF_UNSETTLED = 0.3
# The correlation of two episodes' pace, over that of the drift which picked them. It is lower
# under long memory, where paces are skewed. Both were measured on made-up sources.
_PICKING_EFFICIENCY = 0.85
_PICKING_EFFICIENCY_UNDER_LONG_MEMORY = 0.7
# In lengths of the log. One log says nothing of longer times, and an end to the memory lets a long
# run settle on the log's mean.
_LONGEST_SPELL = 16
_NOTICEABLE_LOSS = 0.15  # of the variance of a run's duration

_PARTS_FOR_TREND = 16
_SMOOTH_SHARE = 0.5  # of the variance between those parts, which a parabola must explain
_NOTICEABLE_TREND = 0.1  # the range of the mean interval over the log's quarters, over the mean

_CHANCE = 2.5  # standard errors
_LONGER_SCALE = 8  # episodes, over which their independence is checked


class Persistence(NamedTuple):
    """The fields of `VaryingBurstTree`, and whether the log only trends."""

    episode: int
    hurst: float = NO_LONG_MEMORY
    drift: tuple[float, ...] = ()
    trends: bool = False


def estimate_persistence(iets: Floats) -> Persistence:
    if iets.size < _SHORTEST_LOG:
        return Persistence(episode=max(iets.size // _FEWEST_EPISODES, 1))
    sizes = _block_sizes(iets.size)
    paces = _block_means(iets, sizes)
    ranks = _ranks(paces)
    spectrum = fit_spectrum(ranks)
    if any(each.hurst or each.unsettled(paces.size) for each in spectrum.components):
        large = iets.size in _LARGE_LOG
        most_episodes = _MOST_EPISODES_IN_LARGE_LOG if large else _MOST_EPISODES_UNDER_DRIFT
        in_blocks = _under_long_memory(ranks, spectrum, most_episodes)
    else:
        # By how much each block lasts longer than it would at the log's mean pace.
        delays = sizes * (paces - np.average(paces, weights=sizes))
        in_blocks = _under_short_memory(delays, spectrum)
    episode = in_blocks.episode * iets.size // paces.size
    if iets.size in _LARGE_LOG:
        episode = max(episode, _SHORTEST_EPISODE_IN_LARGE_LOG)
    return in_blocks._replace(episode=episode)


def _under_short_memory(delays: Floats, spectrum: Spectrum) -> Persistence:
    """With the episode in blocks."""
    holding = _blocks_to_hold(spectrum, delays.size)
    episode = _lengthened_until_independent(delays, holding)
    if episode != holding:
        return Persistence(episode)
    # Independent episodes vary too little, for two reasons: memory is cut at their ends, and they
    # all come from one log. A term that lasts two episodes makes up for that.
    cut_memory = sum(each.strength * each.decay_time for each in spectrum.components)
    power = 1 + sum(each.strength for each in spectrum.components)
    loss = cut_memory / (power * episode) + episode / delays.size
    if loss < _NOTICEABLE_LOSS:
        return Persistence(episode)
    shared = round(min(loss / (1 - loss) / _PICKING_EFFICIENCY, 1), 2)
    return Persistence(episode, drift=(1 - shared, shared))


def _under_long_memory(ranks: Floats, spectrum: Spectrum, most_episodes: int) -> Persistence:
    """With the episode in blocks."""
    slowest = max(spectrum.components, key=lambda each: (each.hurst, each.decay_time))
    hurst = min(slowest.hurst or _LARGEST_HURST, _LARGEST_HURST)
    unsettled = any(each.unsettled(ranks.size) for each in spectrum.components)
    trends = unsettled and _changes_smoothly(ranks)
    if unsettled:
        episode = ranks.size // _EPISODES_IF_UNSETTLED
        most = _MOST_BETWEEN_RUNS_IF_UNSETTLED
    else:
        # Short episodes differ most, but as H nears 1 the log's longest spells must stay whole.
        count = np.interp(slowest.hurst, [0.85, 0.95], [most_episodes, _EPISODES_NEAR_HURST_1])
        episode = max(round(ranks.size / count), _blocks_to_hold(spectrum, ranks.size))
        most = _MOST_BETWEEN_RUNS

    # The log cannot show how runs differ, so its spectrum is carried on below the lowest frequency.
    # For fractional Gaussian noise, this is the power at 1 / n over n times the mean's variance.
    constant = math.gamma(2 * hurst + 1) * math.sin(math.pi * hurst) * math.tau ** (1 - 2 * hurst)
    between_runs = spectrum.white * slowest.strength / (constant * ranks.size)
    between_episodes = _PICKING_EFFICIENCY_UNDER_LONG_MEMORY * _variance_of_means(ranks, episode)
    share = most if between_runs >= most * between_episodes else between_runs / between_episodes
    drift = _drift_variances(hurst, share, episode / ranks.size)
    return Persistence(episode, hurst, drift, trends)


def _drift_variances(hurst: float, between_runs: float, episode: float) -> tuple[float, ...]:
    """Of terms that last 1, 2, 4, ... episodes, which is `episode` times the log's length.

    They add up to 1, and give a mean over the log's length about the variance `between_runs`.
    """
    spells = episode * 2.0 ** np.arange(round(math.log2(_LONGEST_SPELL / episode)) + 1)
    lasting = spells ** (2 * hurst - 2)  # the variance of the terms that last at least so long
    variances = lasting - np.append(lasting[1:], 0)
    kept_in_mean = np.where(spells < 1, spells - spells**2 / 3, 1 - 1 / (3 * spells))
    lasting = np.minimum(lasting * between_runs / np.sum(variances * kept_in_mean), 1).round(3)
    lasting[0] = 1
    return tuple((lasting - np.append(lasting[1:], 0)).tolist())


def _block_sizes(size: int) -> Integers:
    """A power of two of them, as nearly equal as they can be."""
    most = min(max(size // _SMALLEST_BLOCK, _FEWEST_BLOCKS), _MOST_BLOCKS)
    count = 1 << (most.bit_length() - 1)
    return np.diff(np.arange(count + 1) * size // count)


def _block_means(iets: Floats, sizes: Integers) -> Floats:
    """Scaled to lie from -1 to 1."""
    scale = max(iets.max(), -iets.min()) or 1.0
    means = np.add.reduceat(iets / scale, np.cumsum(sizes) - sizes) / sizes
    return np.asarray(means.round(14))  # Rounding errors of a regular log are no pattern.


def _ranks(values: Floats) -> Floats:
    """Centred on 0. Ties share their mean rank."""
    ordered = np.sort(values)
    doubled = np.searchsorted(ordered, values, "left") + np.searchsorted(ordered, values, "right")
    return np.asarray((doubled - values.size) / 2)


def _blocks_to_hold(spectrum: Spectrum, blocks: int) -> int:
    """An episode's length for the spectrum's short memory, as for a block bootstrap.

    The powers are from Politis and White, "Automatic block-length selection for the dependent
    bootstrap". The factor is larger than theirs, since queues and trains need whole bursts.
    """
    decay_time = max((each.decay_time for each in spectrum.components), default=0.0)
    length: int = round(2 * decay_time ** (2 / 3) * blocks ** (1 / 3))
    return min(max(length, _SHORTEST_EPISODE), blocks // _FEWEST_EPISODES)


def _variance_of_means(series: Floats, length: int) -> float:
    """Over all stretches of this length, going round from the end to the start."""
    centred = series - series.mean()
    sums = np.cumsum(np.concatenate([centred, centred[:length]]))
    return float(np.mean((sums[length:] - sums[:-length]) ** 2)) / length**2


def _lengthened_until_independent(delays: Floats, length: int) -> int:
    """Doubles the episodes while a variance ratio shows that they depend on each other.

    This catches what the spectra cannot express, such as a cycle or a clock that makes up for
    its delays.
    """
    while True:
        longer = min(_LONGER_SCALE * length, delays.size // _FEWEST_EPISODES)
        if longer < 2 * length:
            return length
        # For independent episodes, these two have the same expectation.
        near, far = (
            _variance_of_means(delays, span) * span / (1 - span / delays.size)
            for span in (length, longer)
        )
        error = math.sqrt(4 / 3 * (longer - length) / delays.size)  # of the ratio's logarithm
        factor = math.exp(_CHANCE * error)
        if near / factor <= far <= near * factor:
            return length
        length *= 2


def _changes_smoothly(ranks: Floats) -> bool:
    levels = ranks.reshape(_PARTS_FOR_TREND, -1).mean(axis=1)
    steps = np.arange(levels.size)
    smooth = np.polyval(np.polyfit(steps, levels, 2), steps)
    return bool(smooth.var() > _SMOOTH_SHARE * levels.var())


def trend_notes(iets: Floats) -> list[str]:
    """For a log that trends: a warning, unless the change is too small to matter."""
    means = [float(np.sum(part / part.size)) for part in np.array_split(iets, 4)]
    if max(means) - min(means) < _NOTICEABLE_TREND * abs(sum(mean / 4 for mean in means)):
        return []
    listed = ", ".join(f"{mean:.3g}" for mean in means)
    note = (
        f"the log trends without settling (the mean intervals of its quarters are "
        f"{listed}), so it cannot show how other runs would differ; the model takes "
        f"H = {_LARGEST_HURST} and moves among the log's own levels, without continuing a trend. "
        "Fit a steadier or longer log, or rearrange this one with vary=False"
    )
    return [note]
