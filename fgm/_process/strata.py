"""Slices a distribution by rank, to draw from it length-biased and to foresee event counts."""

import math
from functools import cached_property

import numpy as np

from fgm._distributions.base import Marginal
from fgm._kernels.clocks import IntervalSource
from fgm._kernels.sampler import Sampler
from fgm._quantiles.ranks import normal_tail
from fgm._support.types import Floats

_LOWER_STRATA = 16
_STRATA_IN_OCTAVE = 4
_UNCHECKED_SHARE = 1e-3
_LOG_NEGLIGIBLE = math.log(1e-18)


def _far_tail(marginal: Marginal) -> tuple[float, float]:
    """The log survival value at which to stop, and the power of 1 / s that Q follows there."""
    points: list[tuple[float, float]] = []
    largest = -math.inf
    for score, value in marginal.walk_tail(1):
        if value > 0:
            points.append((math.log(normal_tail(score)), math.log(value)))
            largest = max(largest, sum(points[-1]))
            if sum(points[-1]) < largest + _LOG_NEGLIGIBLE:
                return points[-1][0], 0.0
    if not points:
        raise ValueError(f"event times need IETs that are not all zero, but {marginal} has none")
    (near, near_value), (far, far_value) = (points[0], *points)[-2:]
    return far, (far_value - near_value) / (near - far) if near > far else math.inf


def require_no_negatives(marginal: Marginal) -> None:
    lowest = marginal.support[0]
    if lowest < 0:
        raise ValueError(
            f"event times need IETs of at least 0, but {marginal} has negative values, "
            f"down to {lowest:g}"
        )


class Strata:
    def __init__(self, marginal: Marginal) -> None:
        require_no_negatives(marginal)
        self._marginal, lowest = marginal, marginal.support[0]
        log_last, self._tail_index = _far_tail(marginal)
        count = math.ceil(-log_last / math.log(2) * _STRATA_IN_OCTAVE)
        lower = np.linspace(0, -0.5, _LOWER_STRATA + 1)
        upper = np.geomspace(0.5, math.exp(log_last), count + 1)
        # The last stratum is all that lies beyond; its ceiling is its smallest value.
        self._inner = np.concatenate([lower[:-1], upper])
        self._outer = np.concatenate([lower[1:], upper[1:], [0.0]])
        self._masses = np.abs(self._outer - self._inner)
        self._ceilings = marginal.quantile_map(fast=True)(np.append(self._outer[:-1], upper[-1]))
        self._typical = np.append(lowest, self._ceilings[:-1]) / 2 + self._ceilings / 2
        self._partial_means = np.append(0, np.cumsum(self._masses * self._typical))
        self._survival = np.append(np.cumsum(self._masses[::-1])[::-1], 0)

    @cached_property
    def _tail_weight(self) -> float:
        """The far tail's share of the mean, times the mean."""
        if not self._tail_index < 1 - 1e-9:
            raise ValueError(
                f"a stationary start needs a finite mean IET, but that of {self._marginal} is "
                "infinite; use a cutoff, or stationary=False for an event at the start"
            )
        weight = float(self._masses[-1] * self._ceilings[-1] / (1 - self._tail_index))
        if weight > _UNCHECKED_SHARE * self._partial_means[-2]:
            self._check_mean(weight)
        return weight

    def _check_mean(self, tail_weight: float) -> None:
        """The far tail is extrapolated, which only the distribution's own mean can confirm."""
        most = float((self._masses * self._ceilings)[:-1].sum()) + tail_weight
        least = 2 * (self._partial_means[-2] + tail_weight) - most
        mean = self._marginal.distribution.mean()
        if not least - 0.01 * tail_weight <= mean <= most + 0.01 * tail_weight:
            raise ValueError(
                f"a stationary start needs a finite mean IET that can be computed, but the "
                f"quantiles of {self._marginal} give about {(least + most) / 2:.4g} where its own "
                f"is {mean:.4g}; use stationary=False for an event at the start"
            )

    def source(self, sampler: Sampler, stationary: bool) -> IntervalSource:
        weights = self._masses * self._ceilings
        power = 0.0
        if stationary:
            weights[-1] = self._tail_weight
            power = self._tail_index / (1 - self._tail_index)
        cumulative = np.cumsum(weights)
        cumulative /= cumulative[-1]
        return IntervalSource(sampler, cumulative, self._inner, self._outer, self._ceilings, power)

    def expected_counts(self, durations: Floats, stationary: bool) -> Floats:
        """Roughly, to size arrays. After an event, IETs count only up to the duration."""
        if stationary:
            return np.asarray(durations / (self._partial_means[-2] + self._tail_weight))
        k = np.searchsorted(self._typical[:-1], durations)
        return np.asarray(durations / (self._partial_means[k] + self._survival[k] * durations))
