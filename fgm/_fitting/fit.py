"""From observed IETs to a Process."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fgm._copulas import COPULAS
from fgm._distributions.base import Distribution
from fgm._distributions.coerce import as_marginal
from fgm._fitting import reach
from fgm._fitting.bursts import burst_process_with_notes
from fgm._fitting.families import fit_distribution
from fgm._measures.correlation import memory_coefficient, rank_memory
from fgm._process import calibration
from fgm._process.process import Process
from fgm._quantiles.profile import NoVarianceError
from fgm._support import checks
from fgm._support.doubt import doubt
from fgm._support.public import public
from fgm._support.types import AnyDistribution

_MEASURES = {"memory": ("memory", memory_coefficient), "rank": ("rank_memory", rank_memory)}
MATCHES = (*_MEASURES, "bursts")


@public
def fit(
    iets: ArrayLike,
    distribution: str | type[Distribution] | AnyDistribution = "empirical",
    *,
    match: str = "memory",
    copula: str = "auto",
    lags: int = 1,
    resolution: float | None = None,
    vary: bool = False,
) -> Process:
    """The Process with the data's distribution and memory.

    Parameters
    ----------
    iets : array_like
        Interevent times, in order; see `interevent_times`.
    distribution : str, family or distribution
        "empirical" draws the data's own values. "exponential", "powerlaw", "cutoff", or a
        continuous `scipy.stats` family (or its name) is fitted by maximum likelihood to all the
        data; ``tau_min`` is the smallest value. "best" takes the lowest AIC among those three,
        gamma, Weibull and lognormal. "zipf" is the discrete power law, for whole numbers. A
        distribution with its parameters is used as it is.
    match : {"memory", "rank", "bursts"}
        Match Pearson's or Spearman's correlation; under heavy tails prefer "rank". "bursts"
        matches memory at every time scale, by the data's burst tree. That process, and any pickle
        of it, holds the data's intervals.
    copula : {"auto", "fgm", "iterated_fgm", "gaussian"}
        "auto" takes FGM where it reaches, and else the Gaussian copula.
    lags : int
        How many lags to match; more than one needs the Gaussian copula.
    resolution : float, optional
        The tick that the times were rounded to. A continuous family is then fitted as the law of
        the intervals before rounding, and zeros are ordinary data. Data without zeros may have
        had their ties merged.

    Warns
    -----
    FgmWarning
        Where a continuous family is fitted to a coarse grid without `resolution`, or the nearest
        memory that the model can have differs from the data's by more than chance.

    Examples
    --------
    >>> iets = fgm.generate(fgm.Exponential(60), 0.5, 100_000, copula="gaussian", rng=1)
    >>> process = fgm.fit(iets, "exponential")
    >>> round(process.distribution.mu, -1), round(process.memory, 1), process.copula.name
    (60.0, 0.5, 'gaussian')
    """
    process, notes = fit_with_notes(
        iets, distribution, match=match, copula=copula, lags=lags, resolution=resolution, vary=vary
    )
    for note in notes:
        doubt(note)
    return process


def fit_with_notes(
    iets: ArrayLike,
    distribution: Any = "empirical",
    *,
    match: str = "memory",
    copula: str = "auto",
    lags: int = 1,
    resolution: float | None = None,
    vary: bool = False,
) -> tuple[Process, list[str]]:
    """As `fit`, but returns what that would warn of."""
    checks.choice("match", match, MATCHES)
    lags = checks.whole("lags", lags, 1)
    vary = checks.flag("vary", vary)
    if resolution is not None:
        resolution = checks.real("resolution", resolution, above=0)
    if match == "bursts":
        if copula not in ("auto", "burst_tree") or lags != 1:
            raise ValueError('match="bursts" has its own copula, so it takes no copula or lags')
        values = checks.series("iets", iets, 1).astype(np.float64, copy=False)
        dist, notes = fit_distribution(values, distribution, resolution)
        process, tree_notes = burst_process_with_notes(values, dist, vary=vary)
        return process, [*notes, *tree_notes]
    checks.choice("copula", copula, ["auto", *COPULAS])
    measure, estimate = _MEASURES[match]
    values = checks.series("iets", iets, lags + 2).astype(np.float64, copy=False)
    measured = tuple(estimate(values, lag) for lag in range(1, lags + 1))
    dist, notes = fit_distribution(values, distribution, resolution)
    marginal = as_marginal(dist, "distribution")
    try:
        profile = calibration.profile_for(marginal, measure)
    except NoVarianceError as error:
        raise ValueError(f'{error}: fit with match="rank"') from None
    kind = COPULAS["gaussian" if copula == "auto" else copula]
    targets = reach.nearest(profile, measured, kind, values.size)
    if copula == "auto":
        copula = "fgm" if "fgm" in calibration.reaching(profile, targets) else "gaussian"
    target: dict[str, Any] = {measure: targets if lags > 1 else targets[0]}
    process = Process(dist, **target, copula=copula)
    missed = [
        f"the data's {measure}{f' at lag {lag}' if lags > 1 else ''} is {wanted:.4g}, but the "
        f"nearest that the model reaches with {marginal} is {taken:.4g}; a shuffle of the data "
        "may come closer"
        for lag, (wanted, taken) in enumerate(zip(measured, targets, strict=True), 1)
        if reach.differs(wanted, taken, values.size)
    ]
    return process, [*notes, *missed[:1]]
