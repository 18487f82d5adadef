"""A surrogate test: a statistic on a log, and on rearrangements of it."""

from __future__ import annotations

import dataclasses
import math
import numbers
import reprlib
from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np

from fgm._kernels.keys import as_generator
from fgm._logs.arrays import as_log
from fgm._logs.events import Events
from fgm._logs.log import EventLog, events_of, log_of
from fgm._logs.sequences import owners_of, take_rows
from fgm._support import checks
from fgm._support.doubt import doubt
from fgm._support.progress import progress_line
from fgm._support.public import public
from fgm._support.types import Floats, Seed
from fgm._surrogates.api import fit_log
from fgm._surrogates.model import LogModel, fitted_of

_ALTERNATIVES = ("two-sided", "greater", "less")
_NULLS = ("shuffle", "memory", "rank")
_FEWEST_EVENTS = 3  # Two intervals are the fewest that have another order.
# Adding up the same intervals in another order moves a statistic by less than this share of it.
_ROUNDING = 1e-9
_USUAL_RANGE = (0.025, 0.975)


@public
@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class SurrogateTestResult:
    """What `surrogate_test` found. The names are those of `scipy.stats.permutation_test`.

    Attributes
    ----------
    statistic : float
        Its value on the log.
    pvalue : float
        The chance of so extreme a value, if the null hypothesis holds.
    null_distribution : ndarray
        Its value on each surrogate.
    alternative : str
        Which side counted as extreme.

    See Also
    --------
    surrogate_test

    Examples
    --------
    >>> iets = fgm.generate(fgm.Exponential(1), 0.25, 1000, rng=1)
    >>> found = fgm.surrogate_test(iets, fgm.rank_memory, count=99, intervals=True, rng=2)
    >>> found.pvalue, found.null_distribution.shape
    (0.02, (99,))
    """

    statistic: float
    pvalue: float
    null_distribution: Floats
    alternative: str

    def __repr__(self) -> str:
        count = self.null_distribution.size
        low, high = np.quantile(self.null_distribution, _USUAL_RANGE, method="nearest")
        return (
            f"statistic  {self.statistic:.4g}\n"
            f"null       {low:.4g} to {high:.4g} in 95% of {count:,} surrogates\n"
            f"pvalue     {self.pvalue:.3g} ({self.alternative})"
        )


@public
def surrogate_test(
    log: Any,
    statistic: Callable[[Any], float],
    *,
    count: int = 999,
    null: Literal["shuffle", "memory", "rank"] | LogModel = "shuffle",
    alternative: Literal["two-sided", "greater", "less"] = "two-sided",
    rng: Seed = None,
    **reading: Any,
) -> SurrogateTestResult:
    """Test whether a statistic of a log is more extreme than its surrogates explain.

    Parameters
    ----------
    log : array_like, EventLog, TemporalNetwork, or whatever `read_events` takes
        An array holds event times, such as spike times, unless ``intervals=True``.
    statistic : callable
        Gives one number. If `log` is an array, it gets an array of the same kind: sorted times, or
        intervals. Otherwise it gets an `EventLog`.
    count : int
        The number of surrogates. The p-value is at least 1 / (count + 1), and twice that if it
        is two-sided.
    null : {"shuffle", "memory", "rank"} or LogModel
        "shuffle" puts the intervals of each id in a random order, after its real first event.
        Carried cells move with the interval before them. Its null hypothesis is that the intervals
        are independent, and the p-value is exact. "memory" and "rank" also keep Pearson's or
        Spearman's correlation of consecutive intervals; their p-values tend to be too large. A
        model of your own can keep more, such as a daily cycle, but its p-value is not exact.
    alternative : {"two-sided", "greater", "less"}
        Whether a large statistic counts as extreme, a small one, or either.
    rng : optional
        Whatever `numpy.random.default_rng` takes.
    **reading
        Options of `read_events`, such as ``by=``, where `log` has yet to be read.

    Returns
    -------
    SurrogateTestResult
        With ``statistic``, ``pvalue`` and ``null_distribution``.

    See Also
    --------
    compare : Verdicts on many ready-made measures.

    Examples
    --------
    >>> times = fgm.Process(fgm.Exponential(0.1), 0.25).events(100, rng=1)
    >>> fgm.surrogate_test(times, lambda t: fgm.fano_factor(t, 1.0), alternative="greater", rng=2)
    statistic  1.688
    null       0.7405 to 1.274 in 95% of 999 surrogates
    pvalue     0.001 (greater)
    """
    if not callable(statistic):
        raise TypeError(f"statistic must be a function, got {reprlib.repr(statistic)}")
    count = checks.whole("count", count, 1)
    checks.choice("alternative", alternative, _ALTERNATIVES)
    generator = as_generator(rng)
    real = as_log(log, **reading)
    if len(real) < _FEWEST_EVENTS:
        raise ValueError(f"a test takes at least {_FEWEST_EVENTS} events, got {len(real)}")
    argument = _kind_of_argument(log, real)
    observed = _evaluate(statistic, argument(real), "the log")
    draw = _drawer(real, null)

    values = np.empty(count)
    with progress_line("testing") as show:
        for index in range(count):
            values[index] = _evaluate(statistic, argument(draw(generator)), "a surrogate")
            show((index + 1) / count)
    return SurrogateTestResult(
        observed, _p_value(observed, values, alternative), values, alternative
    )


def _kind_of_argument(given: Any, log: EventLog) -> Callable[[EventLog], Any]:
    """What the statistic gets of a log. Arrays are copies, which it may change."""
    is_array = isinstance(given, list | tuple | range) or hasattr(given, "dtype")
    events = events_of(log)
    if not is_array or events.keys or events.columns:
        return lambda each: each
    if events.style.holds_intervals:
        return lambda each: each.intervals()
    return lambda each: each.times.copy()


def _evaluate(statistic: Callable[[Any], float], argument: Any, where: str) -> float:
    value: Any = statistic(argument)
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if not isinstance(value, numbers.Real | np.bool_) or isinstance(value, np.timedelta64):
        raise TypeError(f"statistic must give one real number, got {reprlib.repr(value)}")
    if math.isnan(value):
        raise ValueError(f"the statistic is NaN for {where}, so there is no p-value")
    return float(value)


def _drawer(log: EventLog, null: str | LogModel) -> Callable[[np.random.Generator], EventLog]:
    if not isinstance(null, LogModel):
        if checks.choice("null", null, _NULLS) == "shuffle":
            return partial(_shuffled, events_of(log))
        null = fit_log(log, match=null, rate=None, vary=False)
    elif fitted_of(null).repeats_its_load:
        doubt(
            "the runs of a burst tree that does not vary are so alike that a p-value is often too "
            'small; fit the null model with match="rank", or with vary=True'
        )
    model = null
    return lambda rng: model.sample(rng=rng)


def _shuffled(events: Events, rng: np.random.Generator) -> EventLog:
    """Each group's intervals in a uniformly random order."""
    owners = owners_of(events)
    rows = np.argsort(owners, kind="stable")  # one group after another
    is_first = np.diff(owners[rows], prepend=-1) != 0
    keys = rng.permutation(rows.size) + 1
    if not events.style.holds_intervals:
        keys[is_first] = 0
    order = np.argsort(owners[rows] * (rows.size + 1) + keys)
    if events.style.holds_intervals:
        return log_of(take_rows(events, rows[order]))

    values = events.values[rows]
    steps = np.diff(values, prepend=values[0])
    steps[is_first] = 0
    elapsed = np.cumsum(steps[order])
    firsts = np.flatnonzero(is_first)[np.cumsum(is_first) - 1]
    times = values[firsts] + (elapsed - elapsed[firsts])
    by_time = np.argsort(times, kind="stable")
    shuffled = take_rows(events, rows[order][by_time])
    return log_of(dataclasses.replace(shuffled, values=times[by_time]))


def _p_value(observed: float, values: Floats, alternative: str) -> float:
    """The log counts as one of the arrangements, and a tie counts against it."""
    ties = np.isclose(values, observed, rtol=_ROUNDING, atol=0)
    if ties.all():
        doubt("the statistic is the same for every surrogate, so this test cannot find anything")
    greater = (1 + np.count_nonzero(ties | (values > observed))) / (values.size + 1)
    less = (1 + np.count_nonzero(ties | (values < observed))) / (values.size + 1)
    if alternative == "two-sided":
        return float(min(1, 2 * min(greater, less)))
    return float(greater if alternative == "greater" else less)
