"""A stationary sequence of IETs with a given distribution and memory."""

from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from fgm import _allocation, _calibration, _checks, _storage, _threads
from fgm._calibration import Target
from fgm._conditional import Conditional, conditional
from fgm._copulas.base import Copula
from fgm._distributions.base import Distribution
from fgm._distributions.coerce import as_distribution
from fgm._kernels.clocks import Source
from fgm._kernels.keys import draw_key
from fgm._kernels.sampler import Sampler
from fgm._profiles.base import NoVarianceError
from fgm._strata import Strata
from fgm._stream import Stream
from fgm._timeline import Timeline
from fgm._types import AnyDistribution, Floats, Seed, Size

METHODS = ("fast", "inverse")
# For runs shorter than this, the general checks would cost more than the drawing.
_SHORT = 4096


class _Samplers(dict[str, Sampler]):
    """By method, each built on first use."""

    def __init__(self, marginal: Distribution, copula: Copula) -> None:
        self._marginal, self._copula = marginal, copula

    def __missing__(self, method: str) -> Sampler:
        fast = _checks.choice("method", method, METHODS) == "fast"
        quantile = self._marginal._fast if fast else self._marginal._exact
        return self.setdefault(method, Sampler(self._copula._chain(fast), quantile))


class Process:
    """A stationary sequence of interevent times (IETs) with a given distribution and memory.

    It is immutable, and threads may share it.

    Parameters
    ----------
    dist : distribution
        One of fgm's, or any univariate one of `scipy.stats`.
    memory : float or sequence of float
        The Pearson correlation M of consecutive IETs, within `memory_bounds`. A sequence sets
        lags 1, 2, ... and needs the Gaussian copula. Zero gives independent IETs, also where
        the variance is infinite.
    rank_memory : float or sequence of float
        Spearman's correlation, in place of `memory`. It needs no moments.
    copula : {"fgm", "iterated_fgm", "gaussian"}
        From the narrowest range of memory to the widest.

    References
    ----------
    Jo, Lee, Hiraoka and Jung, "Copula-based algorithm for generating bursty time series".

    Examples
    --------
    >>> process = fgm.Process(fgm.Exponential(100), 0.1)
    >>> process.copula
    FGM(r=0.4)
    >>> process.sample((2, 5), rng=1).shape
    (2, 5)
    """

    _dist: AnyDistribution
    _marginal: Distribution
    _measure: str
    _target: float | tuple[float, ...]
    _copula: Copula
    _samplers: _Samplers

    def __init__(
        self,
        dist: AnyDistribution,
        memory: Target | None = None,
        *,
        rank_memory: Target | None = None,
        copula: str = "fgm",
    ) -> None:
        if (memory is None) == (rank_memory is None):
            found = "neither" if memory is None else "both"
            raise TypeError(f"give exactly one of memory and rank_memory, got {found}")
        measure = "memory" if rank_memory is None else "rank_memory"
        target = _calibration.check_target(measure, memory if rank_memory is None else rank_memory)
        kind, marginal = _calibration.copula_kind(copula), as_distribution(dist)
        targets = target if isinstance(target, tuple) else (target,)
        fitted = _calibration.calibrate(marginal, measure, targets, kind)
        vars(self).update(
            _dist=dist,
            _marginal=marginal,
            _measure=measure,
            _target=target,
            _copula=fitted,
            _samplers=_Samplers(marginal, fitted),
        )

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Process is immutable; make a new one")

    def __repr__(self) -> str:
        return (
            f"Process({self._marginal}, {self._measure}={self._target}, "
            f"copula={self._copula.name!r})"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        fields = _storage.storable(self._dist), self._measure, self._target, self._copula.name
        return _storage.restore_process, (_storage.FORMAT_VERSION, *fields)

    def __deepcopy__(self, memo: object) -> "Process":
        return self

    @property
    def distribution(self) -> AnyDistribution:
        """The distribution, as it was given."""
        return self._dist

    @property
    def copula(self) -> Any:
        """The copula, with its `name` and parameters: `r`; `gamma` and `omega`; or `rho`."""
        return self._copula

    @property
    def memory(self) -> float | tuple[float, ...] | None:
        """M, given or implied; None where it is not the target and does not exist."""
        return self._correlation("memory")

    @property
    def rank_memory(self) -> float | tuple[float, ...] | None:
        """Spearman's correlation, given or implied; None for a constant distribution."""
        return self._correlation("rank_memory")

    @property
    def _lags(self) -> int:
        return len(self._target) if isinstance(self._target, tuple) else 1

    def _correlation(self, measure: str) -> float | tuple[float, ...] | None:
        if measure == self._measure:
            return self._target
        try:
            values: list[float] = self._by_lag(measure, np.arange(1, self._lags + 1)).tolist()
        except NoVarianceError:
            return None
        return tuple(values) if isinstance(self._target, tuple) else values[0]

    def _by_lag(self, measure: str, lags: ArrayLike) -> Floats:
        given = np.abs(_checks.points("lags", lags))
        _checks.require("lags", given, (given == given.round()) & (given < 2**62), "whole numbers")
        profile = _calibration.profile_for(self._marginal, measure)
        result = np.ones(given.shape)
        result[given > 0] = self._copula._autocorrelation(profile, given[given > 0].astype(np.intp))
        return result[()]

    def autocorrelation(self, lags: ArrayLike) -> Floats:
        """The exact Pearson correlation of IETs `lags` apart, in the shape of `lags`."""
        return self._by_lag("memory", lags)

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
        """Draws IETs.

        Parameters
        ----------
        size : int or (int, int)
            ``n``, or ``(sequences, n)`` for independent rows. A shorter run is a prefix of a
            longer one.
        method : {"fast", "inverse"}
            The vector kernels, or the paper's inverse transform step for step. The law is the
            same; the values for a seed are not.
        rng : optional
            Whatever `numpy.random.default_rng` takes. A Generator advances.
        workers : int
            Threads; -1 uses every processor. The result does not depend on it.
        out : ndarray, optional
            A C-contiguous float64 array of shape `size` to fill.
        first : int
            The number of the first row, so that an ensemble can be made in parts.

        Returns
        -------
        ndarray
        """
        sampler = self._samplers[str(method)]
        plain = type(workers) is type(first) is int and workers == 1 and first == 0 and out is None
        if plain and type(size) is int and 0 <= size < _SHORT:
            out = np.empty(size)
            sampler.fill(draw_key(rng), 0, out)
            return out
        shape = _checks.shape(size)
        first, workers = _checks.whole("first", first), _checks.thread_count(workers)
        if out is None:
            out = _allocation.empty(shape)
        else:
            _allocation.check_out(out, shape)
        _threads.fill(sampler, draw_key(rng), first, out, workers)
        return out

    def stream(self, rng: Seed = None) -> Stream:
        """An endless iterator, with ``take(n)``, over what `sample` gives for this `rng`.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(100), 0.1)
        >>> stream = process.stream(rng=1)
        >>> [next(stream), *stream.take(2)] == process.sample(3, rng=1).tolist()
        True
        """
        return Stream(self._samplers["fast"], draw_key(rng), self)

    def events(
        self, duration: float, *, start: float = 0.0, stationary: bool = True, rng: Seed = None
    ) -> Floats:
        """The event times in ``[start, start + duration)``, in order.

        Parameters
        ----------
        duration, start : float
        stationary : bool
            If true, the process has been running for ever, so the expected count in any window
            is its length over the mean IET. If false, there is an event at `start`.
        rng : optional
            Whatever `numpy.random.default_rng` takes.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(100), 0.1)
        >>> print(process.events(1000, start=50, stationary=False, rng=1)[0])
        50.0
        """
        timeline = Timeline.single(self, start, duration, stationary, rng)
        timeline.require_room(timeline.duration, 17)
        return timeline.advance(timeline.end)[0].times

    @cached_property
    def _strata(self) -> Strata:
        return Strata(self._marginal)

    def _source(self, stationary: bool) -> Source:
        return self._strata.source(self._samplers["fast"], stationary)

    def _after(self, given: ArrayLike) -> Conditional:
        if self._lags > 1:
            raise ValueError(
                f"this process remembers {self._lags} lags, so one given IET does not settle the "
                "law of the next; a Process with the first lag alone has the same law of pairs"
            )
        return conditional(self._marginal, self._copula, given)

    def conditional_pdf(self, tau: ArrayLike, given: ArrayLike) -> Floats:
        """The density (or probability) of the next IET at `tau`, after an IET of `given`."""
        return self._after(given).pdf(_checks.points("tau", tau))[()]

    def conditional_cdf(self, tau: ArrayLike, given: ArrayLike) -> Floats:
        """The probability that the next IET is at most `tau`, after an IET of `given`."""
        return self._after(given).cdf(_checks.points("tau", tau))[()]

    def conditional_ppf(self, q: ArrayLike, given: ArrayLike) -> Floats:
        """The inverse of `conditional_cdf`."""
        return self._after(given).ppf(_checks.probabilities("q", q))[()]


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
    """Draws interevent times with a given distribution and memory coefficient.

    Short for ``Process(dist, memory, copula=copula).sample(size, ...)``; see those two for the
    arguments. Equal distributions share their tables from call to call.

    Examples
    --------
    >>> iets = fgm.generate(fgm.Exponential(100), 0.1, 1_000_000, rng=1)
    >>> round(fgm.memory_coefficient(iets), 2)
    0.1
    """
    process = Process(dist, memory, copula=copula)
    return process.sample(size, method=method, rng=rng, workers=workers)
