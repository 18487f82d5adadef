"""Memory by lag, by window and by train."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fgm._compare.series import intervals_of
from fgm._copulas.base import NoFormulaError
from fgm._measures import bursts, correlation, scales
from fgm._process.process import Process, model_of
from fgm._support import checks
from fgm._support.types import Floats, Seed
from fgm.plot._axes import POINTS, RUN_LENGTH, brief, draw_by_scale, new_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RUNS = 9


def autocorrelation(
    iets: ArrayLike,
    model: Process | None = None,
    *,
    lags: int = 10,
    rank: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw the correlation of the intervals at each lag, and that of a model.

    Parameters
    ----------
    iets : array_like
        Interevent times, in order.
    model : Process, optional
        Its correlations are drawn as a line.
    lags : int
        The largest lag.
    rank : bool
        Spearman's correlation in place of Pearson's.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What it drew into.

    See Also
    --------
    rank_memory : Over lags up to a tenth of the data's length.

    Examples
    --------
    >>> process = fgm.Process(fgm.Exponential(100), 0.2)
    >>> iets = process.sample(5000, rng=1)
    >>> ax = fgm.plot.autocorrelation(iets, process, lags=2)
    >>> ax.lines[-1].get_ydata().round(3).tolist()
    [0.2, 0.053]
    """
    steps = np.arange(1, checks.whole("lags", lags, 1) + 1)
    estimate = correlation.rank_memory if rank else correlation.memory_coefficient
    measured = [estimate(iets, lag) for lag in steps.tolist()]
    ax = ax or new_axes()
    ax.axhline(0, color="0.8", linewidth=1)
    ax.plot(steps, measured, label="data", **POINTS)
    if model is not None:
        try:
            expected = model_of(model).correlations("rank_memory" if rank else "memory", steps)
        except NoFormulaError:
            run = model.sample(max(np.size(iets), RUN_LENGTH), rng=0)
            expected = scales.correlations(
                (scales.mid_ranks if rank else correlation.unit_range)(run), steps
            )
        ax.plot(steps, expected, label="model", linewidth=1)
    ax.set(xlabel="lag", ylabel="Spearman correlation" if rank else "Pearson correlation")
    ax.locator_params(axis="x", integer=True)
    ax.legend()
    return ax


def burst_trains(
    iets: ArrayLike,
    dt: float,
    model: Process | None = None,
    *,
    rng: Seed = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the share of burst trains that have at least each size.

    Parameters
    ----------
    iets : array_like
        Interevent times, in order.
    dt : float
        The longest gap within a train.
    model : Process, optional
        Its line comes from one long run.
    rng : optional
        For the model's runs: whatever `numpy.random.default_rng` takes.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What it drew into.

    See Also
    --------
    fgm.burst_train_sizes : The sizes themselves.

    Examples
    --------
    >>> ax = fgm.plot.burst_trains([1, 1, 9, 9, 2, 9], dt=2)
    >>> ax.lines[0].get_xydata().tolist()
    [[1.0, 1.0], [2.0, 0.5], [3.0, 0.25]]
    """
    sizes = bursts.burst_train_sizes(iets, dt)
    series = [(sizes, {"label": "data", **POINTS})]
    if model is not None:
        run = model.sample(max(int(sizes.sum()), RUN_LENGTH), rng=rng)
        series.append((bursts.burst_train_sizes(run, dt), {"label": "model", "linewidth": 1}))
    ax = ax or new_axes()
    for trains, style in series:
        distinct, counts = np.unique(trains, return_counts=True)
        ax.loglog(distinct, counts[::-1].cumsum()[::-1] / trains.size, **style)
    ax.set(xlabel=f"events in a train (gaps up to {brief(dt)})", ylabel="share at least this large")
    ax.legend()
    return ax


def _runs(data: Floats, model: Process | ArrayLike | None, rng: Seed) -> Floats:
    if isinstance(model, Process):
        return model.sample((min(_RUNS, _RUNS * RUN_LENGTH // data.size + 1), data.size), rng=rng)
    return np.empty((0, 0)) if model is None else intervals_of("model", model)


def fano_factor(
    iets: ArrayLike,
    model: Process | ArrayLike | None = None,
    *,
    label: str = "model",
    rng: Seed = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the Fano factor by window, from a third of the mean interval to a tenth of the span.

    Parameters
    ----------
    iets : array_like
        Interevent times, in order.
    model : Process or array_like, optional
        A model, or intervals in one row or several. A band spans the runs.
    label : str
        The model's name in the legend. To add a model, draw into the same `ax` with another label.
    rng : optional
        For the model's runs: whatever `numpy.random.default_rng` takes.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What it drew into.

    See Also
    --------
    fgm.fano_factor : The values themselves.

    Examples
    --------
    >>> process = fgm.Process(fgm.Exponential(100), 0.2)
    >>> iets = process.sample(5000, rng=1)
    >>> ax = fgm.plot.fano_factor(iets, process, rng=2)
    >>> ax = fgm.plot.fano_factor(iets, iets[::-1], label="reversed", ax=ax)
    >>> [line.get_label() for line in ax.lines]
    ['data', 'model', 'reversed']
    """
    data = checks.durations(iets, 10)
    if not data.any():
        raise ValueError("iets is all zeros, so there is no window to count in")
    runs = _runs(data, model, rng)
    return draw_fano_factor(ax or new_axes(), data, runs, label)


def draw_fano_factor(ax: Axes, data: Floats, runs: Sequence[Floats] | Floats, label: str) -> Axes:
    windows = data.mean() * np.geomspace(1 / 3, data.size / 10, 25)

    def measure(run: Floats) -> Floats:
        times = np.append(0, np.cumsum(run))
        return np.array([scales.fano_of_sorted(times, window) for window in windows])

    draw_by_scale(ax, windows, measure, data, runs, label)
    # A very short or perfectly regular log may have no value that a log axis could show.
    is_positive = any(np.greater(line.get_ydata(), 0).any() for line in ax.lines)
    ax.set(xlabel="window", ylabel="Fano factor of counts")
    ax.set_yscale("log" if is_positive else "linear")
    return ax


def rank_memory(
    iets: ArrayLike,
    model: Process | ArrayLike | None = None,
    *,
    label: str = "model",
    rng: Seed = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw Spearman's correlation over logarithmic lags, up to a tenth of the data's length.

    Parameters
    ----------
    iets : array_like
        Interevent times, in order.
    model : Process or array_like, optional
        A model, or intervals in one row or several. A band spans the runs.
    label : str
        The model's name in the legend. To add a model, draw into the same `ax` with another label.
    rng : optional
        For the model's runs: whatever `numpy.random.default_rng` takes.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What it drew into.

    See Also
    --------
    autocorrelation : At each of the first lags.

    Examples
    --------
    >>> process = fgm.Process(fgm.Exponential(100), 0.2)
    >>> iets = process.sample(5000, rng=1)
    >>> ax = fgm.plot.rank_memory(iets, process, rng=2)
    >>> int(ax.lines[0].get_xdata()[-1])
    500
    """
    data = checks.series("iets", iets, 20).astype(np.float64, copy=False)
    if data.min() == data.max():
        raise ValueError("iets is constant, so its correlation is undefined")
    runs = _runs(data, model, rng)
    return draw_rank_memory(ax or new_axes(), data, runs, label)


def draw_rank_memory(ax: Axes, data: Floats, runs: Sequence[Floats] | Floats, label: str) -> Axes:
    lags = np.unique(np.geomspace(1, max(data.size / 10, 1), 25).round().astype(np.intp))

    def measure(run: Floats) -> Floats:
        return scales.correlations(scales.mid_ranks(run), lags)

    draw_by_scale(ax, lags, measure, data, runs, label)
    ax.set(xlabel="lag", ylabel="Spearman correlation")
    return ax
