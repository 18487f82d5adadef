"""Where a distribution meets a copula: from a wanted correlation to the copula's parameter."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from fgm._copulas import COPULAS
from fgm._copulas.base import Calibrated, Copula
from fgm._distributions.base import Marginal
from fgm._distributions.coerce import as_marginal
from fgm._quantiles.moments import MismatchError
from fgm._quantiles.profile import NoVarianceError, Profile
from fgm._quantiles.uniform import UNIFORM
from fgm._support import checks
from fgm._support.doubt import doubt
from fgm._support.public import public
from fgm._support.types import AnyDistribution, Floats

Target: TypeAlias = float | Sequence[float] | Floats


def copula_kind(name: str) -> type[Calibrated]:
    return COPULAS[checks.choice("copula", name, COPULAS)]


def check_target(measure: str, target: Any) -> float | tuple[float, ...]:
    if not isinstance(target, list | tuple) and np.ndim(target) == 0:
        return checks.real(measure, target)
    if len(target) == 0:
        raise ValueError(f"{measure} must hold at least one value, got none")
    return tuple(checks.real(measure, value) for value in target)


def profile_for(marginal: Marginal, measure: str) -> Profile:
    """The profile whose correlation is `measure`: "memory" or "rank_memory"."""
    try:
        profile = marginal.profile(of_ranks=measure != "memory")
        profile.l_moments  # noqa: B018 (a profile finds a missing variance on first use)
    except NoVarianceError as error:
        low, high = marginal.support
        way_out = "rank_memory (Spearman) needs no variance" if low < high else "use memory=0"
        raise NoVarianceError(
            f"{marginal} has no memory coefficient, because {error}; {way_out}"
        ) from None
    except MismatchError as error:
        way_out = "; rank_memory (Spearman) needs no moments" if measure == "memory" else ""
        raise MismatchError(
            f"{marginal} cannot be calibrated, because {error} (before any loc and scale){way_out}"
        ) from None
    return profile


def reaching(profile: Profile, targets: Sequence[float]) -> list[str]:
    """The names of the copulas that reach each of the correlations at lags 1, 2, ..."""
    return [
        name
        for name, kind in COPULAS.items()
        if len(targets) <= kind.most_lags and all(kind.reaches(profile, m) for m in targets)
    ]


def _despite_ties(
    marginal: Marginal, profile: Profile, kind: type[Calibrated], target: float
) -> float:
    """A rank memory that only the rounding of a continuous law puts out of reach is approached."""
    if kind.reaches(profile, target) or not kind.reaches(UNIFORM, target):
        return target
    nearest = kind.bounds(profile)[target > 0] * (0.999 if target > 0 else 0.99)
    doubt(
        f"rank_memory will be {nearest:.4g}, off by {abs(target - nearest):.2g}: many values of "
        f"{marginal} are equal in float64, and those ties narrow the {kind.name} copula's range"
    )
    return nearest


def calibrate(
    marginal: Marginal, measure: str, targets: tuple[float, ...], kind: type[Calibrated]
) -> Copula:
    if len(targets) > kind.most_lags:
        widest = max(COPULAS.values(), key=lambda other: other.most_lags)
        raise ValueError(
            f"{measure} sets {len(targets)} lags, but the {kind.name} copula takes "
            f"{kind.most_lags}; copula={widest.name!r} takes up to {widest.most_lags}"
        )
    # Independence needs no variance.
    profile = profile_for(marginal, measure) if any(targets) else UNIFORM
    if measure != "memory" and not marginal.discrete:
        targets = tuple(_despite_ties(marginal, profile, kind, target) for target in targets)
    for target in targets:
        if not kind.reaches(profile, target):
            low, high = kind.bounds(profile)
            others = " or ".join(map(repr, reaching(profile, [target])))
            lowest = profile.increments.lowest_correlation
            allowed = f"this distribution allows {lowest:.6g} to below 1"
            if others:
                way_out = f"use copula={others}"
            elif marginal.discrete:
                way_out = f"no copula reaches it: {allowed}, though a shuffle of a sample may"
            else:
                way_out = f"no method reaches it: {allowed}"
            if abs(target) == 1:  # The rounded limits would seem to allow it.
                way_out += f"; at exactly {target:g} each value would settle the next"
            raise ValueError(
                f"{measure} = {target} is out of reach: the {kind.name} copula gives {low:.6g} to "
                f"{high:.6g} for {marginal}; {way_out}"
            )
    return kind.calibrate(profile, targets)


@public
def memory_bounds(dist: AnyDistribution, copula: str = "fgm") -> tuple[float, float]:
    """The lowest and highest memory coefficient that a copula gives a distribution.

    Parameters
    ----------
    dist : distribution
        One of fgm's, or of `scipy.stats`. Its variance must be finite.
    copula : {"fgm", "iterated_fgm", "gaussian"}
        From the narrowest range to the widest.

    Returns
    -------
    low, high : float
        `Process` accepts both.

    Examples
    --------
    >>> fgm.memory_bounds(fgm.Exponential(100))
    (-0.25, 0.25)
    """
    return copula_kind(copula).bounds(profile_for(as_marginal(dist), "memory"))
