"""Events and their rate, over time."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fgm._measures.instants import instants
from fgm._process.rate import Rate
from fgm._support import zones
from fgm.plot._axes import POINTS, new_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def raster(times: Any, *, labels: Iterable[object] | None = None, ax: Axes | None = None) -> Axes:
    """Draw a tick for each event, in a row for each sequence.

    Parameters
    ----------
    times : array_like, EventLog, or a list of them
        Event times, as numbers or datetimes.
    labels : sequence, array or Index, optional
        A name for each row.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What it drew into.

    See Also
    --------
    compare : This and five more pictures.

    Examples
    --------
    >>> ax = fgm.plot.raster([[0, 1, 5], [2, 3]], labels=["a", "b"])
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['a', 'b']
    """
    several = isinstance(times, list | tuple) and len(times) > 0 and np.ndim(times[0]) == 1
    rows = list(map(np.asarray, times if several else np.atleast_2d(times)))
    if isinstance(labels, str):
        labels = [labels]
    names = [] if labels is None else list(map(str, labels))
    if labels is not None and len(names) != len(rows):
        raise ValueError(f"labels must name each of {len(rows)} sequences, got {len(names)}")
    ax = ax or new_axes(figsize=(8, 1.2 + 0.4 * min(len(rows), 15)))
    for index, row in enumerate(rows):
        ax.vlines(row, index - 0.4, index + 0.4, color=f"C{index}", linewidth=0.6)
    ax.set(xlabel="time", ylim=(len(rows) - 0.5, -0.5))
    ax.set_yticks(range(len(names)), names, parse_math=False)
    return ax


def rate(rate: Rate, times: ArrayLike | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw a rate's level over time, or over one period.

    Parameters
    ----------
    rate : Rate
        Such as `fgm.fit_rate` gives.
    times : array_like or EventLog, optional
        Events, whose counts are drawn on the same scale.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        What it drew into.

    See Also
    --------
    fgm.fit_rate : The rate that event times follow.

    Examples
    --------
    >>> times = fgm.example_log()["time"]
    >>> fgm.plot.rate(fgm.fit_rate(times, period="day"), times).get_xlabel()
    'hour of the day'
    """
    if not isinstance(rate, Rate):
        raise TypeError(f"rate must be a fgm.Rate, got a {type(rate).__name__}; see fit_rate")
    ax = ax or new_axes(figsize=(8, 3))
    edges = rate.edges
    span = edges[-1] - edges[0]
    calendar = {86400: (3600, "hour of the day"), 604800: (86400, "days since Thursday 00:00")}
    unit, label = calendar.get(span if rate.periodic and not edges[0] else 0, (1, "time"))
    ax.stairs(rate.levels, edges / unit, baseline=None, label="rate")
    if times is not None:
        values = zones.local(instants(times)[0], rate.tz)
        if rate.periodic:
            values = edges[0] + (values - edges[0]) % span
        counts, bins = np.histogram(values, min(4 * rate.levels.size, 168), (edges[0], edges[-1]))
        scale = np.average(rate.levels, weights=np.diff(edges)) / (counts.mean() or 1)
        ax.plot((bins[:-1] + bins[1:]) / 2 / unit, counts * scale, label="events", **POINTS)
        ax.legend()
    ax.set(xlabel=label, ylabel="level", ylim=(0, None))
    return ax
