"""From the name of a distribution to its fit: which family, and by which likelihood."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from fgm._distributions.empirical import Empirical
from fgm._distributions.named import FAMILIES, scipy_family
from fgm._fitting import likelihood, rounded, scipy_families
from fgm._fitting.likelihood import Fitted
from fgm._fitting.resolution import coarseness, find_resolution, in_ticks
from fgm._fitting.ticks import TickCounts
from fgm._support.types import AnyDistribution, Floats

_SCIPY_CANDIDATES = ("gamma", "weibull_min", "lognorm")
# Both are values of `coarseness`.
_NOTICEABLE_GRID = 1e-3  # worth the slower likelihood of rounded times
_COARSE_GRID = 1e-2  # worth a warning


def _family_of(choice: Any) -> Any:
    if not isinstance(choice, str) or choice == "best":
        return choice
    family = Empirical if choice == "empirical" else FAMILIES.get(choice) or scipy_family(choice)
    if family is None:
        names = ", ".join(map(repr, ["empirical", "best", *FAMILIES]))
        raise ValueError(f"distribution must be {names} or a scipy.stats family, got {choice!r}")
    return family


def takes_resolution(choice: Any) -> bool:
    """Whether this `distribution` of `fit` is a continuous family, or a choice among some."""
    family = _family_of(choice)
    of_scipy = hasattr(family, "freeze") and hasattr(family, "pdf")
    return of_scipy or family in ("best", *FAMILIES.values())


def _fit_unrounded(family: Any, iets: Floats) -> Fitted:
    if family in likelihood.ESTIMATORS:
        return likelihood.ESTIMATORS[family](iets)
    return scipy_families.continuous(family, iets)


def _lowest_aic(estimate: Callable[[Any], Fitted]) -> Fitted:
    fits = [estimate(FAMILIES["exponential"])]
    for family in (FAMILIES["powerlaw"], FAMILIES["cutoff"], *map(scipy_family, _SCIPY_CANDIDATES)):
        try:
            fits.append(estimate(family))
        except ValueError:  # The exponential has fitted, so a candidate may drop out.
            continue
    return min(fits, key=lambda fit: fit.aic)


def _fit_continuous(family: Any, iets: Floats, resolution: float | None) -> Fitted:
    if resolution is not None:
        ticks = in_ticks(iets, resolution)
        if not ticks.all() or coarseness(iets, resolution) > _NOTICEABLE_GRID:
            estimate = partial(rounded.of_family, counts=TickCounts(ticks), resolution=resolution)
            return _lowest_aic(estimate) if family == "best" else estimate(family)
    if family == "best":
        # Every candidate must explain every value, or their likelihoods could not be compared.
        return _lowest_aic(
            partial(_fit_unrounded, iets=likelihood.positive(iets, "a choice by AIC"))
        )
    return _fit_unrounded(family, iets)


def _with_grid_note(fitted: Fitted, iets: Floats) -> Fitted:
    tick = find_resolution(iets)
    if tick is None or coarseness(iets, tick) < _COARSE_GRID:
        return fitted
    note = (
        f"the IETs lie on a coarse grid, of multiples of {tick:g}, which biases the fit of a "
        f"continuous law; if the times were rounded, pass resolution={tick:.15g}"
    )
    if tick == 1 and np.min(iets) == 1:
        note += '; for a discrete power law, fit "zipf"'
    return dataclasses.replace(fitted, notes=(note,))


def fit_distribution(
    iets: Floats, choice: Any, resolution: float | None
) -> tuple[AnyDistribution, tuple[str, ...]]:
    """The distribution, and what its user should be told."""
    family = _family_of(choice)
    if family is Empirical:
        return Empirical(iets), ()
    if takes_resolution(family):
        fitted = _fit_continuous(family, iets, resolution)
        if resolution is None:
            fitted = _with_grid_note(fitted, iets)
        return fitted.distribution, fitted.notes
    if not hasattr(family, "freeze"):
        return family, ()
    if family.name != "zipf":
        raise ValueError(
            f"scipy.stats.{family.name} is discrete, and of those only zipf can be fitted; pass "
            "the distribution with its parameters, or use the empirical one"
        )
    return scipy_families.zipf(iets), ()
