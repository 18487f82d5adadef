"""A stationary sequence of IETs with a given distribution and memory."""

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
        From the narrowest range of memory to the widest. `fit` makes one more, the burst tree.
    hurst : float, optional
        For the Gaussian copula: long memory, with correlations that fall like
        ``lag ** (2 * hurst - 2)`` from a positive one at lag 1. Between 0.5 and 1.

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

    def __deepcopy__(self, memo: object) -> "Process":
        return self

    @property
    def distribution(self) -> Any:
        """The distribution, as it was given."""
        return self._dist

    @property
    def copula(self) -> CopulaParameters:
        """The copula, with its `name` and parameters: `r`; `gamma` and `omega`; `rho`; `hurst`."""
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
        """The exact Pearson correlation of IETs `lags` apart, in the shape of `lags`."""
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
        """An endless iterator, with ``take(n)``, over what `sample` gives for this `rng`.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(100), 0.1)
        >>> stream = process.stream(rng=1)
        >>> [next(stream), *stream.take(2)] == process.sample(3, rng=1).tolist()
        True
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
        """The event times in ``[start, start + duration)``, in order.

        Parameters
        ----------
        duration, start : float
        stationary : bool
            If true, the process has been running for ever, so the expected count in any window
            is its length over the mean IET. If false, there is an event at `start`.
        rng : optional
            Whatever `numpy.random.default_rng` takes.
        rate : Rate, optional
            Varies the rate. The IETs and their memory then hold for ``rate.rescale(times)``.

        Examples
        --------
        >>> process = fgm.Process(fgm.Exponential(100), 0.1)
        >>> print(process.events(1000, start=50, stationary=False, rng=1)[0])
        50.0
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
        """The density (or probability) of the next IET at `tau`, after an IET of `given`."""
        return self._after(given).pdf(checks.points("tau", tau))[()]

    def conditional_cdf(self, tau: ArrayLike, given: ArrayLike) -> Floats:
        """The probability that the next IET is at most `tau`, after an IET of `given`."""
        return self._after(given).cdf(checks.points("tau", tau))[()]

    def conditional_ppf(self, q: ArrayLike, given: ArrayLike) -> Floats:
        """The inverse of `conditional_cdf`."""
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
