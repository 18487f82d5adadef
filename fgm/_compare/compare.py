"""A log beside a model, or beside another log."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fgm._compare.comparison import MATCHING, UNDEFINED, Comparison, Row
from fgm._compare.yardstick import Measure, Yardstick
from fgm._kernels.keys import as_generator
from fgm._measures.distances import ks_distance
from fgm._measures.instants import Log
from fgm._process.process import Process, model_of
from fgm._process.strata import require_no_negatives
from fgm._support import checks
from fgm._support.public import public
from fgm._support.types import Floats, Seed

# Fewer runs of a long log keep the wait short; chance matters less there.
_MOST_RUNS, _FEWEST_RUNS, _VALUES_IN_ALL_RUNS = 15, 5, 3_000_000
_DEVIATIONS = 3.5  # beyond chance, for the worst of several points
_DISTANCE_TOLERANCE = 0.05


def intervals_of(name: str, given: Any) -> Floats:
    """Rows of intervals from a log, a sequence or several."""
    values = checks.points(name, given.intervals() if isinstance(given, Log) else given)
    if values.ndim not in (1, 2) or values.shape[-1] < 3 or values.size == 0:
        raise ValueError(f"{name} must hold at least 3 intervals in a row, got {values.shape}")
    checks.require(name, values, (values >= 0) & (values < 1e290), "intervals, from 0 and finite")
    return np.atleast_2d(values)


def _resampled(iets: Floats, rng: np.random.Generator) -> Floats:
    """Long blocks from random places, which keep most of the dependence."""
    block = math.ceil(iets.size ** (2 / 3))
    starts = rng.integers(iets.size, size=iets.size // block + 1)
    places = (starts[:, None] + np.arange(block)).ravel()[: iets.size]
    return np.asarray(iets.take(places, mode="wrap"))


class _Runs:
    """The measures of several sequences, taken one at a time."""

    def __init__(self, runs: Iterator[Floats], yardstick: Yardstick, ordered: Floats) -> None:
        measured, self.distances, self.mutual, means = [], [], [], []
        previous = None
        for run in runs:
            measured.append(yardstick(run))
            means.append(run.mean())
            current = np.sort(run)
            self.distances.append(ks_distance(ordered, current))
            if previous is not None:
                self.mutual.append(ks_distance(previous, current))
            previous = current
        self.mean = float(np.median(means))
        self.values = {name: np.array([each[name] for each in measured]) for name in measured[0]}


def _spread(values: Any) -> dict[str, Any]:
    ends = {"low": float(min(values)), "high": float(max(values))} if len(values) > 1 else {}
    return {"other": float(np.median(values)), **ends}


def _distribution_row(runs: _Runs, scatter: Callable[[], _Runs]) -> Row:
    distance = float(np.median(runs.distances))
    verdict = MATCHING[0]
    if distance > _DISTANCE_TOLERANCE:
        # Between two runs of one process, the distance seldom passes 2.5 times its median.
        verdict = "differs" if distance > 2.5 * np.median(scatter().mutual) else MATCHING[1]
    return Row(verdict, "KS distance", 0.0, **_spread(runs.distances), difference=distance)


def _row(
    name: str, measure: Measure, data: Floats, runs: Floats, scatter: Callable[[], _Runs]
) -> Row:
    def scaled(values: Floats) -> Floats:
        # The floor makes two zeros agree: a clock's counts do not vary at all.
        return np.log(np.maximum(values, 1e-12)) if measure.is_ratio else values

    errors = np.median(scaled(runs), axis=0) - scaled(data)
    if np.isnan(errors).all():
        return Row(UNDEFINED)
    sizes = np.nan_to_num(np.abs(errors))
    matters = sizes > (math.log(measure.tolerance) if measure.is_ratio else measure.tolerance)
    verdict = MATCHING[0]
    if matters.any():
        # The data scatter like one run, and so does the median of these, less.
        deviation = scaled(scatter().values[name]).std(axis=0, ddof=1) * math.sqrt(
            1 + 1 / len(runs)
        )
        verdict = "" if (matters & ~(sizes <= _DEVIATIONS * deviation)).any() else MATCHING[1]
    worst = int(np.where(np.isnan(errors), -1, sizes).argmax())
    error = float(errors[worst])
    return Row(
        verdict or ("too high" if error > 0 else "too low"),
        measure.points[worst],
        float(data[worst]),
        **_spread(runs[:, worst]),
        difference=None if measure.is_ratio else error,
        ratio=math.exp(error) if measure.is_ratio else None,
    )


@public
def compare(iets: ArrayLike, other: Process | ArrayLike, *, rng: Seed = None) -> Comparison:
    """Holds a model or another log against a log, on the distribution and six measures of memory.

    They are Pearson's and Spearman's correlation at lag 1 (``memory``, ``rank``), Spearman's at
    longer ``lags``, the ``fano`` factor by window, the size of burst ``trains``, and the time in a
    ``queue``. Each is taken at several points, and the worst is shown.

    Parameters
    ----------
    iets : array_like or EventLog
        The data's intervals, in order.
    other : Process, array_like or EventLog
        A model, from which runs of the data's length are drawn; or intervals, in one row or many.
    rng : optional
        Whatever `numpy.random.default_rng` takes.

    Examples
    --------
    >>> iets = fgm.generate(fgm.Exponential(1), 0.8, 5000, copula="gaussian", rng=1)
    >>> fgm.compare(iets, fgm.fit(iets, match="bursts"), rng=2).differing
    []
    >>> fgm.compare(iets, fgm.Process(fgm.Exponential(1), 0), rng=2)["queue"]["verdict"]
    'too low'
    """
    rows, generator = intervals_of("iets", iets), as_generator(rng)
    if len(rows) > 1 or not rows.any():
        raise ValueError("iets must be one sequence of intervals, not all of them zero")
    data = np.ascontiguousarray(rows[0])
    count = min(max(_VALUES_IN_ALL_RUNS // data.size, _FEWEST_RUNS), _MOST_RUNS)
    if isinstance(other, Process):
        require_no_negatives(model_of(other).marginal)
        given, length = None, data.size
        drawn: Iterator[Floats] = (other.sample(length, rng=generator) for _ in range(count))
    else:
        given = intervals_of("other", other)
        drawn, length = map(np.ascontiguousarray, given), given.shape[1]
    yardstick, ordered = Yardstick(data, min(data.size, length)), np.sort(data)
    runs = _Runs(drawn, yardstick, ordered)

    @cache
    def scatter() -> _Runs:
        """How runs vary by chance. Where there are too few to tell, resampling stands in."""
        if given is None or len(given) >= _FEWEST_RUNS:
            return runs
        shorter = min(given[0], data, key=len)
        return _Runs((_resampled(shorter, generator) for _ in range(count)), yardstick, ordered)

    found = {"distribution": _distribution_row(runs, scatter)}
    for name, values in yardstick(data).items():
        found[name] = _row(name, yardstick.measures[name], values, runs.values[name], scatter)
    several = f"{len(runs.distances)} runs of " if len(runs.distances) > 1 else ""
    heading = (
        f"Data: {data.size:,} intervals, mean {data.mean():.4g}. "
        f"Other: {several}{length:,} intervals, mean {runs.mean:.4g}."
    )
    return Comparison(heading, {name: row._asdict() for name, row in found.items()})
