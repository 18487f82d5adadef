"""From observed IETs to a Process."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fgm._copulas import COPULAS, BurstTree, VaryingBurstTree
from fgm._distributions.base import Distribution
from fgm._distributions.coerce import as_marginal
from fgm._fitting import attainable
from fgm._fitting.bursts import burst_process_with_notes
from fgm._fitting.families import fit_distribution
from fgm._fitting.rank_check import rank_memory_notes
from fgm._measures.correlation import memory_coefficient, rank_memory
from fgm._process import calibration
from fgm._process.process import Process
from fgm._quantiles.profile import NoVarianceError
from fgm._support import checks
from fgm._support.doubt import doubt
from fgm._support.public import public
from fgm._support.types import AnyDistribution, Floats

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
    """Fits a `Process` to interevent times: their distribution and their memory.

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
        What memory to keep. "memory" is Pearson's correlation M of consecutive intervals, and
        "rank" is Spearman's, which is the safer one under a heavy tail. "bursts" keeps memory at
        every time scale, by the data's burst tree. That process, and any pickle of it, holds the
        data's intervals.
    copula : {"auto", "fgm", "iterated_fgm", "gaussian"}
        "auto" takes FGM where it can have the data's memory, and else the Gaussian copula.
    lags : int
        How many lags to match; more than one needs the Gaussian copula.
    resolution : float, optional
        The tick that the times were rounded to. A continuous family is then fitted as the law of
        the intervals before rounding, and zeros are ordinary data. Data without zeros may have
        had their ties merged.
    vary : bool
        For ``match="bursts"``. If false, each run of the data's length is a rearrangement of the
        data, and lasts as long: a null model for a test. If true, runs differ as other logs from
        the same source would, and a long run has better and worse spells than the data.
        ``process.copula.hurst`` is then the Hurst exponent that was taken, 0.5 for no long
        memory. The other matches vary either way.

    Returns
    -------
    Process

    Warns
    -----
    FgmWarning
        If matching M gives a rank memory far from the data's; if the nearest memory that the
        model can have differs from the data's by more than chance; if a continuous family is
        fitted to a coarse grid without `resolution`; or if ``vary=True`` meets data that trend.

    See Also
    --------
    fit_log : A model of a whole log, with its daily cycle, its ids and its other columns.
    compare : How far a fitted process is from the data.

    Examples
    --------
    >>> iets = fgm.generate(fgm.Exponential(60), 0.5, 100_000, copula="gaussian", rng=1)
    >>> process = fgm.fit(iets, "exponential")
    >>> round(process.distribution.mu, -1), round(process.memory, 1), process.copula.name
    (60.0, 0.5, 'gaussian')

    Runs of a burst tree all last equally long, unless they vary:

    >>> log = iets[:1000].round()
    >>> fgm.fit(log, match="bursts").sample((3, 1000), rng=1).sum(axis=1)
    array([58403., 58403., 58403.])
    >>> fgm.fit(log, match="bursts", vary=True).sample((3, 1000), rng=1).sum(axis=1)
    array([56842., 57315., 55413.])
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
    check_ranks: bool = True,
) -> tuple[Process, list[str]]:
    """As `fit`, but returns what that would warn of.

    Without `check_ranks` it saves the time of looking for a rank memory that is made up.
    """
    checks.choice("match", match, MATCHES)
    lags = checks.whole("lags", lags, 1)
    vary = checks.flag("vary", vary)
    if resolution is not None:
        resolution = checks.real("resolution", resolution, above=0)
    if match == "bursts":
        own_name = VaryingBurstTree.name if vary else BurstTree.name
        if copula not in ("auto", BurstTree.name, own_name) or lags != 1:
            raise ValueError('match="bursts" has its own copula, so it takes no copula or lags')
        values = checks.series("iets", iets, 1).astype(np.float64, copy=False)
        dist, notes = fit_distribution(values, distribution, resolution)
        process, memory_notes = burst_process_with_notes(values, dist, vary=vary)
    else:
        checks.choice("copula", copula, ["auto", *COPULAS])
        measure, estimate = _MEASURES[match]
        values = checks.series("iets", iets, lags + 2).astype(np.float64, copy=False)
        measured = tuple(estimate(values, lag) for lag in range(1, lags + 1))
        dist, notes = fit_distribution(values, distribution, resolution)
        process, memory_notes = _match_correlations(values, dist, measure, measured, copula)
        if check_ranks and match == "memory" and not memory_notes:
            memory_notes = rank_memory_notes(values, process)
    return process, [*notes, *memory_notes]


def _match_correlations(
    iets: Floats, dist: AnyDistribution, measure: str, measured: tuple[float, ...], copula: str
) -> tuple[Process, list[str]]:
    """The process nearest to the data's `measure` at lags 1, 2, ..., and any doubt about it."""
    marginal = as_marginal(dist, "distribution")
    try:
        profile = calibration.profile_for(marginal, measure)
    except NoVarianceError as error:
        raise ValueError(f'{error}: fit with match="rank"') from None
    kind = COPULAS["gaussian" if copula == "auto" else copula]
    targets = attainable.nearest(profile, measured, kind, iets.size)
    if copula == "auto":
        copula = "fgm" if "fgm" in calibration.reaching(profile, targets) else "gaussian"
    several = len(targets) > 1
    target: dict[str, Any] = {measure: targets if several else targets[0]}
    process = Process(dist, **target, copula=copula)

    notes = []
    for lag, (wanted, taken) in enumerate(zip(measured, targets, strict=True), 1):
        if attainable.differs(wanted, taken, iets.size):
            where = f" at lag {lag}" if several else ""
            notes.append(
                f"the data's {measure}{where} is {wanted:.4g}, but the nearest that the model "
                f"reaches with {marginal} is {taken:.4g}; a shuffle of the data may come closer"
            )
            break
    return process, notes
