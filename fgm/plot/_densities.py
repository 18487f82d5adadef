"""The distribution of the intervals, alone and after a given one."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fgm._copulas.base import NoFormulaError
from fgm._distributions.coerce import as_marginal
from fgm._distributions.empirical import Empirical
from fgm._process.process import Process, model_of
from fgm._support import checks
from fgm._support.types import AnyDistribution, Floats
from fgm.plot._axes import POINTS, RUN_LENGTH, brief, new_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _rows(iets: ArrayLike) -> Floats:
    values = checks.numeric("iets", iets)
    if values.ndim not in (1, 2):
        raise ValueError(f"iets must be a sequence, or rows of them, got shape {values.shape}")
    return checks.series("iets", values.ravel(), 2).astype(float).reshape(-1, values.shape[-1])


def _bin_edges(values: Floats, bins: int, log: bool) -> Floats:
    if log:
        checks.require("iets", values, values >= 0, "at least 0 unless log=False")
        values = values[values > 0]
    if values.size == 0 or values.min() == values.max():
        raise ValueError("iets needs two different values to bin (above zero, unless log=False)")
    # A bin holds its right edge and not its left, as a difference of the cdf does.
    edges: Floats = (np.geomspace if log else np.linspace)(
        values.min(), values.max(), checks.whole("bins", bins, 1) + 1
    )
    edges[0] = np.nextafter(edges[0], -math.inf)
    return edges


def _draw_density(
    ax: Axes,
    values: Floats,
    cdf: Callable[[Floats], Floats] | None,
    edges: Floats,
    log: bool,
    label: str,
    curve_style: dict[str, Any] | None = None,
) -> None:
    """The model is averaged over the same bins, so that a perfect match lies on its line."""
    centres = np.sqrt(edges[:-1]) * np.sqrt(edges[1:]) if log else (edges[:-1] + edges[1:]) / 2
    shares = np.diff(np.searchsorted(np.sort(values), edges, "right")) / values.size
    seen = shares > 0
    widths = np.diff(edges)
    (points,) = ax.plot(centres[seen], (shares / widths)[seen], label=label, **POINTS)
    if cdf is not None:
        expected = np.diff(cdf(edges))
        # Far below one event a bin, the curve would only stretch the axis.
        shown = expected > 0.01 / values.size
        style = curve_style or {"color": points.get_color()}
        ax.plot(centres[shown], (expected / widths)[shown], linewidth=1, **style)
    ax.set(xscale="log" if log else "linear", yscale="log")
    ax.legend()


def iet_distribution(
    iets: ArrayLike,
    model: Process | AnyDistribution | None = None,
    *,
    bins: int = 30,
    log: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the density of the intervals, and that of a model.

    Zeros cannot be shown on a logarithmic axis, so the legend gives their share.

    Parameters
    ----------
    iets : array_like
        Interevent times, in one row or several.
    model : Process or distribution, optional
        Its density is averaged over the same bins.
    bins : int
        The number of bins.
    log : bool
        Logarithmic bins and axis, or linear ones.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What it drew into.

    See Also
    --------
    conditional_distribution : The same after a given interval.

    Examples
    --------
    >>> process = fgm.Process(fgm.Exponential(100), 0.2)
    >>> iets = process.sample(5000, rng=1)
    >>> ax = fgm.plot.iet_distribution(iets, process)
    >>> [line.get_label() for line in ax.lines]
    ['data', 'model']
    """
    values = _rows(iets).ravel()
    edges = _bin_edges(values, bins, log)
    zeros = (values == 0).mean()
    law = model.distribution if isinstance(model, Process) else model
    cdf = None if law is None else as_marginal(law, "model").distribution.cdf
    ax = ax or new_axes()
    label = f"data ({100 * zeros:.2g}% zeros not shown)" if log and zeros else "data"
    _draw_density(ax, values, cdf, edges, log, label, {"label": "model"})
    ax.set(xlabel=r"interevent time $\tau$", ylabel=r"$P(\tau)$")
    return ax


def conditional_distribution(
    iets: ArrayLike,
    model: Process | None = None,
    *,
    given: ArrayLike | None = None,
    bins: int = 30,
    log: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the density of an interval after a short or a long one, as in the paper's figures.

    Parameters
    ----------
    iets : array_like
        Interevent times in order, in one row or several.
    model : Process, optional
        Its densities are drawn as lines.
    given : float or array_like, optional
        The values of the interval before; by default the 10th and the 90th percentile. Each
        stands for the tenth of the data that is closest in rank, or for less in a tail.
    bins : int
        The number of bins.
    log : bool
        Logarithmic bins and axis, or linear ones.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What it drew into.

    See Also
    --------
    iet_distribution : The density of all intervals.

    Examples
    --------
    >>> process = fgm.Process(fgm.Exponential(100), 0.2)
    >>> iets = process.sample(5000, rng=1)
    >>> ax = fgm.plot.conditional_distribution(iets, process, given=[10, 100, 300])
    >>> len(ax.get_legend().get_texts())
    3
    """
    rows = _rows(iets)
    edges = _bin_edges(rows, bins, log)
    earlier, later = rows[:, :-1].ravel(), rows[:, 1:].ravel()
    ordered = np.sort(earlier)
    values = np.quantile(ordered, [0.1, 0.9], method="nearest") if given is None else given
    values = np.unique(checks.points("given", values))
    inside = (values >= ordered[0]) & (values <= ordered[-1])
    checks.require("given", values, inside, f"within the data, {ordered[0]:g} to {ordered[-1]:g}")
    ax = ax or new_axes()
    for value in values:
        middle = (ordered.searchsorted(value) + ordered.searchsorted(value, "right") - 1) // 2
        half_width = np.min([ordered.size // 20, middle, ordered.size - 1 - middle])
        low, high = ordered[middle - half_width], ordered[middle + half_width]
        near = (earlier >= low) & (earlier <= high)
        cdf = None if model is None else _given(model, value, low, high)
        _draw_density(ax, later[near], cdf, edges, log, rf"$\tau_i \approx$ {brief(value)}")
    ax.set(xlabel=r"next interevent time $\tau_{i+1}$", ylabel=r"$P(\tau_{i+1} \mid \tau_i)$")
    return ax


def _long_run(model: Process) -> Floats:
    """Always the same one, as a formula would be."""
    return model.sample((RUN_LENGTH // 5000, 5000), rng=0)


def _given(
    model: Process, value: float, low: float, high: float
) -> Callable[[Floats], Floats] | None:
    try:
        return model_of(model).after(value).cdf
    except NoFormulaError:
        run = _long_run(model)
        later = run[:, 1:][(run[:, :-1] >= low) & (run[:, :-1] <= high)]
        return Empirical(later).cdf if later.size else None
