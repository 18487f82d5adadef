"""Six pictures of a log beside a model or another log."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fgm._compare.inputs import Inputs, prepare, read_intervals
from fgm._compare.interval_measures import QUEUE_QUANTILE
from fgm._compare.views import id_view
from fgm._kernels.keys import as_generator
from fgm._measures import bursts, scales
from fgm._process.process import Process, model_of
from fgm._support import checks
from fgm._support.types import Floats, Seed
from fgm.plot._axes import brief, draw_by_scale, draw_tails, new_axes
from fgm.plot._densities import conditional_distribution, iet_distribution
from fgm.plot._events import raster
from fgm.plot._memory import autocorrelation, burst_trains, draw_fano_factor, draw_rank_memory
from fgm.plot._networks import draw_network

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PANELS = 6
_FEWEST_INTERVALS = 6
_RASTER_INTERVALS_OF_PROCESS = 149
_RASTER_INTERVALS_OF_LOG = 499
_LOADS = np.linspace(0.1, 0.9, 9)


def compare(iets: Any, model: Any, *, rng: Seed = None, ax: Any = None, **options: Any) -> Any:
    """Draw six pictures of data beside a model or another log.

    Beside a `Process`, they show the events, the two densities, the two correlations by lag, and
    the burst trains. Beside a log or a `LogModel`, they show the events, the intervals, the rank
    memory, the Fano factor, the trains and the queue. For networks, they show the gaps on a link,
    the handovers, the time to an answer (or the weights, without direction), the wedges, the
    triangles, and an epidemic.

    Parameters
    ----------
    iets : array_like, EventLog, TemporalNetwork, or whatever `read_events` takes
        The data. A plain array of numbers holds intervals.
    model : Process, LogModel, or any of the above
        What to hold against the data. A band spans the runs of a `LogModel`.
    rng : optional
        For the model's runs: whatever `numpy.random.default_rng` takes.
    ax : array of six Axes, optional
        Where to draw. The default is a new figure.
    **options
        Those of `fgm.compare`, such as ``by=`` and ``links=``.

    Returns
    -------
    array of matplotlib.axes.Axes
        The six axes.

    See Also
    --------
    fgm.compare : The same two in figures, with verdicts.

    Examples
    --------
    >>> iets = fgm.generate(fgm.Exponential(100), 0.2, 5000, rng=1)
    >>> fgm.plot.compare(iets, fgm.fit(iets), rng=2).shape
    (2, 3)
    """
    if ax is not None and np.size(ax) != _PANELS:
        raise ValueError(f"ax must hold six axes, got {np.size(ax)}")
    if isinstance(model, Process):
        data = checks.durations(read_intervals(iets, **options), _FEWEST_INTERVALS)
        ax = _six_axes(ax)
        _draw_process(data, model, rng, np.ravel(ax))
    else:
        links = options.pop("links", None)
        inputs = prepare(iets, model, as_generator(rng), **options)
        ax = _six_axes(ax)
        draw_pair(inputs, links, np.ravel(ax))
    return ax


def _six_axes(ax: Any) -> Any:
    return new_axes(2, 3, figsize=(13, 7.5)) if ax is None else ax


def _draw_first_events(ax: Axes, data: Floats, other: Floats, label: str) -> None:
    times = [np.append(0, np.cumsum(iets)) for iets in (data, other[: data.size])]
    raster(times, labels=["data", label], ax=ax)
    ax.set_xlabel(f"time of the first {data.size + 1} events")


def _draw_process(iets: Floats, model: Process, rng: Seed, panels: Any) -> None:
    shown = iets[:_RASTER_INTERVALS_OF_PROCESS]
    _draw_first_events(panels[0], shown, model.sample(shown.size, rng=rng), "model")
    bins = min(30, 5 + math.isqrt(iets.size) // 2)
    iet_distribution(iets, model, bins=bins, ax=panels[1])
    conditional_distribution(iets, model, bins=bins * 2 // 3, ax=panels[2])
    lags = min(10, iets.size // 3)
    has_memory = 0 < model_of(model).marginal.var() < math.inf
    autocorrelation(iets, model if has_memory else None, lags=lags, ax=panels[3])
    autocorrelation(iets, model, lags=lags, rank=True, ax=panels[4])
    burst_trains(iets, float(np.median(iets)), model, rng=rng, ax=panels[5])


def draw_pair(inputs: Inputs, links: str | None, panels: Any) -> None:
    """For a log beside another log, or beside the runs of a model."""
    label = "other" if inputs.run_count == 1 else "model"
    view = id_view(inputs, links, notes=[])
    if view is not None and "triangles" in view.measures:
        networks = [view.of(run) for run in inputs.runs]
        directed = "answered" in view.measures
        draw_network(view.of(inputs.data), networks, label, panels, directed=directed)
    else:
        _draw_intervals(inputs.data.iets, [run.iets for run in inputs.runs], label, panels)


def _draw_intervals(data: Floats, runs: Sequence[Floats], label: str, panels: Any) -> None:
    events, intervals, lags, fano, trains, queue = panels
    _draw_first_events(events, data[:_RASTER_INTERVALS_OF_LOG], runs[0], label)
    draw_tails(intervals, lambda iets: iets, data, runs, label).set_xlabel("interevent time")
    draw_rank_memory(lags, data, runs, label)
    draw_fano_factor(fano, data, runs, label)

    gap = float(np.median(data))
    draw_tails(trains, lambda iets: bursts.burst_train_sizes(iets, gap), data, runs, label)
    trains.set_xlabel(f"events in a train (gaps up to {brief(gap)})")

    services = _LOADS * data.mean()

    def times_in_queue(iets: Floats) -> Floats:
        return np.array([scales.time_in_queue(iets, each, QUEUE_QUANTILE) for each in services])

    draw_by_scale(queue, _LOADS, times_in_queue, data, runs, label)
    queue.set(xscale="linear", yscale="log", xlabel="load", ylabel="time in queue, 99th percentile")
