"""A stationary sequence of IETs with a given distribution and memory."""

from __future__ import annotations

from typing import Any, NoReturn, cast

import numpy as np
from numpy.typing import ArrayLike

from fgm._copulas import BurstTree, LongMemory
from fgm._copulas.base import Copula, CopulaParameters, NoFormulaError, PairLaw
from fgm._distributions.coerce import as_marginal
from fgm._kernels.keys import draw_key
from fgm._process import calibration, filling, storage
from fgm._process.calibration import Target
from fgm._process.conditional import Conditional
from fgm._process.model import ProcessModel
from fgm._process.rate import Rate
from fgm._process.stream import Stream
from fgm._process.timeline import Timeline
from fgm._quantiles.profile import NoVarianceError
from fgm._support import allocation, checks
from fgm._support.public import public
from fgm._support.types import AnyDistribution, Floats, Seed, Size

# For runs shorter than this, the general checks would cost more than the drawing.
_SHORT = 4096


@public
class Process:
    """A stationary sequence of interevent times (IETs) with a given distribution and memory.

    Making a process finds the copula's parameters once; its methods then draw from it. It is
    immutable, it can be pickled, and threads may share it.

    Parameters
    ----------
    dist : distribution
        The distribution of the IETs: one of fgm's, or any univariate one of `scipy.stats`.
    memory : float or sequence of float
        The Pearson correlation M of consecutive IETs, within `memory_bounds`. A sequence sets
        lags 1, 2, and so on up to 100, and needs the Gaussian copula. Zero gives independent
        IETs, also where the variance is infinite.
    rank_memory : float or sequence of float
        Spearman's correlation, in place of `memory`. It needs no moments.
    copula : {"fgm", "iterated_fgm", "gaussian"}
        How each IET depends on the one before. The Farlie-Gumbel-Morgenstern (FGM) copula is
        the paper's, and reaches the least memory; the Gaussian one reaches the most.
        `fit` makes one more kind from data, the burst tree.
    hurst : float, optional
        For the Gaussian copula: long memory, with correlations that fall like
        ``lag ** (2 * hurst - 2)`` from a positive one at lag 1. Between 0.5 and 1.

    See Also
    --------
    generate : Makes a process and draws from it in one call.
    fit : Makes a process from observed intervals.
    memory_bounds : The range of `memory` that a copula can reach.

    References
    ----------
    Jo, Lee, Hiraoka and Jung, "Copula-based algorithm for generating bursty time series".

    Examples
    --------
    >>> process = fgm.Process(fgm.Exponential(100), 0.1)
    >>> process.copula
    FGM(r=0.4)
    >>> process.sample(4, rng=1).round(1).tolist()
    [84.1, 158.2, 20.4, 73.7]
    """

    _dist: AnyDistribution
    _options: dict[str, Any]  # the other arguments, which say how to make it again
    _model: ProcessModel

    def __init__(
        self,
        dist: AnyDistribution,
        memory: Target | None = None,
        *,
        rank_memory: Target | None = None,
        copula: str = "fgm",
        hurst: float | None = None,
    ) -> None:
        if copula == BurstTree.name:
            raise ValueError('a burst tree comes from data: use fit(iets, dist, match="bursts")')
        if hurst is not None and copula != LongMemory.name:
            raise ValueError(f'hurst needs copula="gaussian", got {copula!r}')
        if (memory is None) == (rank_memory is None):
            found = "neither" if memory is None else "both"
            raise TypeError(f"give exactly one of memory and rank_memory, got {found}")
        measure = "memory" if rank_memory is None else "rank_memory"
        target = calibration.check_target(measure, memory if rank_memory is None else rank_memory)
        kind, marginal = calibration.copula_kind(copula), as_marginal(dist)
        targets = target if isinstance(target, tuple) else (target,)
        fitted = calibration.calibrate(marginal, measure, targets, kind)
        options: dict[str, Any] = {measure: target, "copula": fitted.name}
        if hurst is not None:
            fitted = LongMemory.extending(fitted, hurst)
            options["hurst"] = fitted.hurst
        vars(self).update(_dist=dist, _options=options, _model=ProcessModel(marginal, fitted))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Process is immutable; make a new one")

    def __repr__(self) -> str:
        options = ", ".join(f"{name}={value!r}" for name, value in self._options.items())
        return f"Process({self._model.marginal}, {options})"

    def __getstate__(self) -> tuple[int, object, dict[str, Any]]:
        return storage.FORMAT_VERSION, storage.stored_distribution(self._dist), self._options

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        storage.check_version(state[0], "process")
        dist, options = storage.restored_distribution(state[1]), state[2]
        make = Process if isinstance(options["copula"], str) else process_of
        vars(self).update(vars(make(dist, **options)))

    def __deepcopy__(self, memo: object) -> Process:
        return self

    @property
    def distribution(self) -> Any:
        """The distribution, as it was given."""
        return self._dist

    @property
    def copula(self) -> CopulaParameters:
        """The copula, with its ``name`` and its parameters.

        Those are ``r`` for FGM, ``gamma`` and ``omega`` for iterated FGM, and ``rho`` for the
        Gaussian copula, with ``hurst`` under long memory. Its other members are internal.
        """
        return cast(CopulaParameters, self._model.copula)

    @property
    def memory(self) -> float | tuple[float, ...] | None:
        """M, given or implied; None where it does not exist, and for a burst tree."""
        return self._correlation("memory")

    @property
    def rank_memory(self) -> float | tuple[float, ...] | None:
        """Spearman's correlation, given or implied; None for a constant or a burst tree."""
        return self._correlation("rank_memory")

    def _correlation(self, measure: str) -> float | tuple[float, ...] | None:
        target: float | tuple[float, ...] | None = self._options.get(measure)
        if target is not None:
            return target
        target = self._options.get("memory", self._options.get("rank_memory"))
        lags = np.arange(len(target) if isinstance(target, tuple) else 1) + 1
        try:
            values: list[float] = self._model.correlations(measure, lags).tolist()
        except (NoVarianceError, NoFormulaError):
            return None
        return tuple(values) if isinstance(target, tuple) else values[0]

    def autocorrelation(self, lags: ArrayLike) -> Floats:
        """The exact Pearson correlation of IETs that lie some lags apart.

        Parameters
        ----------
        lags : int or array_like of int
            Distances in the sequence: 1 means consecutive IETs.

        Returns
        -------
        float or ndarray
            The correlations, in the shape of `lags`.

        Raises
        ------
        ValueError
            If the variance is infinite, or for a burst tree, which has no formula.

        See Also
        --------
        fgm.memory_coefficient : Measures the same on a sample.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(100), 0.1)
        >>> process.autocorrelation([1, 2, 3]).round(4).tolist()
        [0.1, 0.0133, 0.0018]
        """
        return self._model.correlations("memory", lags)

    def sample(
        self,
        size: Size,
        *,
        method: str = "fast",
        rng: Seed = None,
        workers: int = 1,
        out: Floats | None = None,
        first: int = 0,
    ) -> Floats:
        """Draws interevent times.

        Parameters
        ----------
        size : int or (int, int)
            ``n`` for one sequence, or ``(sequences, n)`` for independent rows. For a given seed,
            a shorter run is the beginning of a longer one.
        method : {"fast", "xoshiro", "inverse"}
            How to draw. All three give the same law, but each gives other values for a seed.
            ``"fast"`` uses vector instructions and the Philox generator. ``"xoshiro"`` uses the
            cheaper xoshiro256++, which pays on rows of some hundreds of values or more; for a
            burst tree it is the same as ``"fast"``. ``"inverse"`` is the paper's algorithm, step
            for step.
        rng : int, SeedSequence or Generator, optional
            The seed: whatever `numpy.random.default_rng` takes. A Generator advances.
        workers : int
            The number of threads; -1 uses every processor. The result does not depend on it.
        out : ndarray, optional
            A C-contiguous float64 array of shape `size` to fill.
        first : int
            The number of the first row, so that an ensemble can be made in parts.

        Returns
        -------
        ndarray
            The IETs, as float64, in the shape `size`.

        See Also
        --------
        stream : The same values, as many as are asked for.
        events : Event times over a duration.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(100), 0.1)
        >>> process.sample((2, 3), rng=1).round(1).tolist()
        [[84.1, 158.2, 20.4], [23.0, 17.7, 26.3]]
        >>> iets = process.sample(1_000_000, method="xoshiro", rng=1)
        >>> round(fgm.memory_coefficient(iets), 2)
        0.1
        """
        sampler = self._model.samplers[str(method)]
        plain = type(workers) is type(first) is int and workers == 1 and first == 0 and out is None
        if plain and type(size) is int and 0 <= size < _SHORT:
            out = np.empty(size)
            sampler.fill(draw_key(rng), 0, out)
            return out
        shape = checks.shape(size)
        first, workers = checks.whole("first", first), checks.thread_count(workers)
        if out is None:
            out = allocation.empty(shape)
        else:
            allocation.check_out(out, shape)
        filling.fill(sampler, draw_key(rng), first, out, workers)
        return out

    def stream(self, rng: Seed = None) -> Stream:
        """An endless iterator over the IETs that `sample` gives for the same seed.

        Parameters
        ----------
        rng : int, SeedSequence or Generator, optional
            The seed: whatever `numpy.random.default_rng` takes. A Generator advances.

        Returns
        -------
        Stream
            ``next(stream)`` gives one IET, and ``stream.take(n)`` an array of them.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(100), 0.1)
        >>> stream = process.stream(rng=1)
        >>> round(next(stream), 1)
        84.1
        >>> stream.take(2).round(1).tolist()
        [158.2, 20.4]
        """
        return Stream(self._model.samplers["fast"], draw_key(rng), self)

    def events(
        self,
        duration: float,
        *,
        start: float = 0.0,
        stationary: bool = True,
        rng: Seed = None,
        rate: Rate | None = None,
    ) -> Floats:
        """Draws the event times in ``[start, start + duration)``.

        Parameters
        ----------
        duration : float
            The length of time to cover, in the unit of the IETs.
        start : float
            The time at which it begins.
        stationary : bool
            If true, the process has been running for ever, so the expected count in any window
            is its length over the mean IET. If false, there is an event at `start`.
        rng : int, SeedSequence or Generator, optional
            The seed: whatever `numpy.random.default_rng` takes. A Generator advances.
        rate : Rate, optional
            Speeds time up and slows it down. The distribution and the memory then hold for the
            intervals of ``rate.rescale(times)``, not for those of the times themselves.

        Returns
        -------
        ndarray
            The times, in order.

        See Also
        --------
        fgm.temporal_network : Such a sequence on every edge of a network.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(100), 0.1)
        >>> process.events(400, start=50, stationary=False, rng=1).round(1).tolist()
        [50.0, 134.1, 292.2, 312.6, 386.4]
        """
        timeline = Timeline.single(self._model, start, duration, stationary, rng, rate)
        timeline.require_room(timeline.duration, 17)
        return timeline.advance(timeline.end)[0].times

    def _after(self, given: ArrayLike) -> Conditional:
        if isinstance(self._model.copula, PairLaw) and not self._model.copula.markov:
            raise ValueError(
                "this process remembers several lags, so one given IET does not "
                "settle the law of the next; a Process with the first lag alone has the same law "
                "of pairs"
            )
        return self._model.after(given)

    def conditional_pdf(self, tau: ArrayLike, given: ArrayLike) -> Floats:
        """The density of the next IET, given the one before.

        Parameters
        ----------
        tau : float or array_like
            A length of the next IET.
        given : float or array_like
            The IET before it. The two arguments broadcast.

        Returns
        -------
        float or ndarray
            The density at `tau`, or the probability for a discrete distribution.

        Raises
        ------
        ValueError
            With several lags, `hurst` or a burst tree, where one IET does not settle the next.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(100), 0.1)
        >>> process.conditional_pdf(10, given=[5, 500]).round(4).tolist()
        [0.0117, 0.0062]
        """
        return self._after(given).pdf(checks.points("tau", tau))[()]

    def conditional_cdf(self, tau: ArrayLike, given: ArrayLike) -> Floats:
        """The probability that the next IET is at most `tau`, given the one before.

        Parameters
        ----------
        tau : float or array_like
            A length of the next IET.
        given : float or array_like
            The IET before it. The two arguments broadcast.

        Returns
        -------
        float or ndarray
            The probability.

        Raises
        ------
        ValueError
            With several lags, `hurst` or a burst tree, where one IET does not settle the next.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(100), 0.1)
        >>> process.conditional_cdf(100, given=[5, 500]).round(4).tolist()
        [0.7161, 0.5404]
        """
        return self._after(given).cdf(checks.points("tau", tau))[()]

    def conditional_ppf(self, q: ArrayLike, given: ArrayLike) -> Floats:
        """A quantile of the next IET, given the one before: the inverse of `conditional_cdf`.

        Parameters
        ----------
        q : float or array_like
            A probability, from 0 to 1.
        given : float or array_like
            The IET before it. The two arguments broadcast.

        Returns
        -------
        float or ndarray
            The length that the next IET stays within, with probability `q`.

        Raises
        ------
        ValueError
            With several lags, `hurst` or a burst tree, where one IET does not settle the next.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(100), 0.1)
        >>> process.conditional_ppf(0.5, given=[5, 500]).round(1).tolist()
        [53.2, 90.4]
        """
        return self._after(given).ppf(checks.probabilities("q", q))[()]


# A stored stream names this method.
public(Process.stream)


def process_of(dist: AnyDistribution, copula: Copula) -> Process:
    """A process whose copula comes ready, rather than from a wanted correlation."""
    process, model = Process.__new__(Process), ProcessModel(as_marginal(dist), copula)
    vars(process).update(_dist=dist, _options={"copula": copula}, _model=model)
    return process


def model_of(process: Process) -> ProcessModel:
    """The one way into a process for the rest of the package."""
    return process._model


@public
def generate(
    dist: AnyDistribution,
    memory: Target,
    size: Size,
    *,
    copula: str = "fgm",
    method: str = "fast",
    rng: Seed = None,
    workers: int = 1,
) -> Floats:
    """Draws interevent times (IETs) with a given distribution and memory coefficient.

    Short for ``Process(dist, memory, copula=copula).sample(size, ...)``. Equal distributions share
    their tables, so only the first call with each is slow.

    Parameters
    ----------
    dist : distribution
        The distribution of the IETs: one of fgm's, or any univariate one of `scipy.stats`.
    memory : float or sequence of float
        The Pearson correlation M of consecutive IETs, within `memory_bounds`. A sequence sets
        lags 1, 2, and so on, and needs the Gaussian copula.
    size : int or (int, int)
        ``n`` for one sequence, or ``(sequences, n)`` for independent rows. For a given seed,
        a shorter run is the beginning of a longer one.
    copula : {"fgm", "iterated_fgm", "gaussian"}
        How each IET depends on the one before. The Farlie-Gumbel-Morgenstern (FGM) copula is
        the paper's, and reaches the least memory; the Gaussian one reaches the most.
    method : {"fast", "xoshiro", "inverse"}
        How to draw. All three give the same law, but each gives other values for a seed.
        ``"fast"`` uses vector instructions and the Philox generator. ``"xoshiro"`` uses the
        cheaper xoshiro256++, which pays on rows of some hundreds of values or more; for a
        burst tree it is the same as ``"fast"``. ``"inverse"`` is the paper's algorithm, step
        for step.
    rng : int, SeedSequence or Generator, optional
        The seed: whatever `numpy.random.default_rng` takes. A Generator advances.
    workers : int
        The number of threads; -1 uses every processor. The result does not depend on it.

    Returns
    -------
    ndarray
        The IETs, as float64, in the shape `size`.

    See Also
    --------
    Process : More ways to give the memory, and streams and event times.
    memory_coefficient : Measures M.

    Examples
    --------
    >>> iets = fgm.generate(fgm.Exponential(100), 0.1, 1_000_000, rng=1)
    >>> round(float(iets.mean())), round(fgm.memory_coefficient(iets), 2)
    (100, 0.1)
    """
    process = Process(dist, memory, copula=copula)
    return process.sample(size, method=method, rng=rng, workers=workers)
