"""Tells short memory from long in a series, by fitting simple spectra to its periodogram.

A spectrum is white noise plus up to two components. A component's correlation decays either
exponentially (short memory) or like a power (long memory). The parameters lie on a grid, and the
choice with the best Whittle likelihood wins, after a price for each component.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from fgm._support.types import Floats, Integers

# Above 1 a series is not stationary: it trends or wanders.
_HURSTS = (0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1.0, 1.1, 1.25, 1.5)
_STRENGTHS = tuple(2.0**power for power in (*range(-1, 15), 16, 18, 20, 23))
_BANDS_IN_OCTAVE = 2
# In log-likelihood. Akaike's criterion would ask 2; at 3, noise seldom passes for memory.
_UNSETTLED_HURST = 1.1
_UNSETTLED_DECAY_TIME = 1 / 8  # of the series
_PRICE_OF_COMPONENT = 3.0
_SHORTEST_FOR_TWO_COMPONENTS = 512  # values; a shorter series cannot tell them apart


class Component(NamedTuple):
    strength: float  # its power at the lowest frequency, over that of the white noise
    decay_time: float = 0.0  # in steps of the series; 0 for long memory
    hurst: float = 0.0  # 0 for short memory

    def unsettled(self, size: int) -> bool:
        """Whether a series of this length ends before the component shows a steady level."""
        return self.hurst >= _UNSETTLED_HURST or self.decay_time >= _UNSETTLED_DECAY_TIME * size


class Spectrum(NamedTuple):
    white: float  # the variance of the white noise
    components: list[Component]


class _SpectrumGrid(NamedTuple):
    """The spectra to choose from, averaged over bands of frequencies."""

    band_starts: Integers
    components: list[Component]  # The first has no strength, and stands for none.
    choices: Integers  # two components each, by number
    inverses: Floats  # by choice and band
    penalties: Floats  # the part of each choice's cost that does not depend on the series


def _power(component: Component, frequencies: Floats) -> Floats:
    sines = np.sin(np.pi * frequencies)
    if component.decay_time:
        decay = math.exp(-1 / component.decay_time)
        shape = 1 / ((1 - decay) ** 2 + 4 * decay * sines**2)
    else:
        shape = sines ** (1 - 2 * component.hurst)
    return np.asarray(component.strength * shape / shape[0])


@functools.cache
def _grid(size: int) -> _SpectrumGrid:
    frequencies = np.arange(1, size // 2) / size
    octaves = np.arange(0, math.log2(frequencies.size), 1 / _BANDS_IN_OCTAVE)
    band_starts = np.unique(np.round(2**octaves).astype(np.intp)) - 1
    band_sizes = np.diff(band_starts, append=frequencies.size)

    decay_times = [2.0**power for power in range(-1, size.bit_length() - 2)]
    short = [Component(s, decay_time=time) for s in _STRENGTHS for time in decay_times]
    long = [Component(s, hurst=hurst) for s in _STRENGTHS for hurst in _HURSTS]
    components = [Component(0.0), *short, *long]
    powers = np.array([_power(component, frequencies) for component in components])
    powers = np.add.reduceat(powers, band_starts, axis=1) / band_sizes

    # Of two components, the first has short memory.
    firsts = 1 + len(short) if size >= _SHORTEST_FOR_TWO_COMPONENTS else 1
    choices = np.column_stack(np.triu_indices(firsts, m=len(components)))
    spectra = 1 + powers[choices[:, 0]] + powers[choices[:, 1]]
    prices = _PRICE_OF_COMPONENT * np.count_nonzero(choices, axis=1)
    penalties = np.einsum("cb,b->c", np.log(spectra), band_sizes.astype(float)) + prices
    return _SpectrumGrid(band_starts, components, choices, 1 / spectra, penalties)


def fit_spectrum(series: Floats) -> Spectrum:
    """The series must vary. Its length should be a power of two, so that few grids are made."""
    grid = _grid(series.size)
    periodogram = np.abs(np.fft.rfft(series)[1 : series.size // 2]) ** 2 / series.size
    by_band = np.add.reduceat(periodogram, grid.band_starts)
    if not by_band.any():
        return Spectrum(0.0, [])
    # Not a matrix product, whose rounding may depend on the number of threads.
    whites = np.einsum("cb,b->c", grid.inverses, by_band) / periodogram.size
    best = np.argmin(periodogram.size * np.log(whites) + grid.penalties)
    components = [grid.components[number] for number in grid.choices[best] if number]
    return Spectrum(float(whites[best]), components)
