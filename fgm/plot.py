"""Pictures of event sequences and their models. They need the ``plot`` extra.

Points show data and lines a model. Each function draws into ``ax``, or into a new figure, and
returns what it drew into.
"""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fgm._compare.compare import intervals_of
from fgm._copulas.base import NoFormulaError
from fgm._distributions.coerce import as_marginal
from fgm._distributions.empirical import Empirical
from fgm._measures import bursts, correlation, scales
from fgm._measures.instants import instants
from fgm._process.process import Process, model_of
from fgm._process.rate import Rate
from fgm._support import checks, zones
from fgm._support.extras import needs_extra
from fgm._support.types import AnyDistribution, Floats, Seed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "autocorrelation",
    "burst_trains",
    "compare",
    "conditional_distribution",
    "fano_factor",
    "iet_distribution",
    "rank_memory",
    "raster",
    "rate",
]

_POINTS: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 4}
_RASTER_EVENTS = 149
# Intervals drawn for a model's line, where it has no formula or is held against data.
_RUN_LENGTH = 200_000
_RUNS = 9


def _new_axes(rows: int = 1, columns: int = 1, **options: Any) -> Any:
    with needs_extra("plot", "fgm.plot"):
        from matplotlib import pyplot
    return pyplot.subplots(rows, columns, layout="constrained", **options)[1]


def _brief(value: float) -> str:
    """Three digits, but 1750 rather than 1.75e+03."""
    return f"{float(f'{value:.3g}'):g}"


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
    ax: "Axes",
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
    seen, widths = shares > 0, np.diff(edges)
    (points,) = ax.plot(centres[seen], (shares / widths)[seen], label=label, **_POINTS)
    if cdf is not None:
        expected = np.diff(cdf(edges))
        # Far below one event a bin, the curve would only stretch the axis.
        shown = expected > 0.01 / values.size
        style = curve_style or {"color": points.get_color()}
        ax.plot(centres[shown], (expected / widths)[shown], linewidth=1, **style)
    ax.set(xscale="log" if log else "linear", yscale="log")
    ax.legend()


def raster(times: Any, *, labels: Sequence[str] | None = None, ax: "Axes | None" = None) -> "Axes":
    """A tick for each event. `times` is one sequence of numbers or datetimes, or several."""
    several = isinstance(times, list | tuple) and len(times) > 0 and np.ndim(times[0]) == 1
    rows = list(map(np.asarray, times if several else np.atleast_2d(times)))
    if labels is not None and len(labels) != len(rows):
        raise ValueError(f"labels must name each of {len(rows)} sequences, got {len(labels)}")
    ax = ax or _new_axes(figsize=(8, 1.2 + 0.4 * min(len(rows), 15)))
    for index, row in enumerate(rows):
        ax.vlines(row, index - 0.4, index + 0.4, color=f"C{index}", linewidth=0.6)
    ax.set(xlabel="time", ylim=(len(rows) - 0.5, -0.5))
    ax.set_yticks(range(len(labels or ())), labels or [], parse_math=False)
    return ax


def iet_distribution(
    iets: ArrayLike,
    model: Process | AnyDistribution | None = None,
    *,
    bins: int = 30,
    log: bool = True,
    ax: "Axes | None" = None,
) -> "Axes":
    """The density of IETs in logarithmic bins, or linear ones, and that of a model.

    `iets` may hold several rows. Zeros cannot be shown on a logarithmic axis; the legend gives
    their share.
    """
    values = _rows(iets).ravel()
    edges, zeros = _bin_edges(values, bins, log), (values == 0).mean()
    law = model.distribution if isinstance(model, Process) else model
    cdf = None if law is None else as_marginal(law, "model").distribution.cdf
    ax = ax or _new_axes()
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
    ax: "Axes | None" = None,
) -> "Axes":
    """The density of an IET after one near each `given` value, as in the paper's figures.

    Near means the tenth of the data closest in rank, narrowed in a tail. By default `given` is
    the 10th and the 90th percentile.
    """
    rows = _rows(iets)
    edges, earlier, later = _bin_edges(rows, bins, log), rows[:, :-1].ravel(), rows[:, 1:].ravel()
    ordered = np.sort(earlier)
    values = np.quantile(ordered, [0.1, 0.9], method="nearest") if given is None else given
    values = np.unique(checks.points("given", values))
    inside = (values >= ordered[0]) & (values <= ordered[-1])
    checks.require("given", values, inside, f"within the data, {ordered[0]:g} to {ordered[-1]:g}")
    ax = ax or _new_axes()
    for value in values:
        middle = (ordered.searchsorted(value) + ordered.searchsorted(value, "right") - 1) // 2
        reach = np.min([ordered.size // 20, middle, ordered.size - 1 - middle])
        low, high = ordered[middle - reach], ordered[middle + reach]
        near = (earlier >= low) & (earlier <= high)
        cdf = None if model is None else _given(model, value, low, high)
        _draw_density(ax, later[near], cdf, edges, log, rf"$\tau_i \approx$ {_brief(value)}")
    ax.set(xlabel=r"next interevent time $\tau_{i+1}$", ylabel=r"$P(\tau_{i+1} \mid \tau_i)$")
    return ax


def _long_run(model: Process) -> Floats:
    """Always the same one, as a formula would be."""
    return model.sample((_RUN_LENGTH // 5000, 5000), rng=0)


def _given(
    model: Process, value: float, low: float, high: float
) -> Callable[[Floats], Floats] | None:
    try:
        return model_of(model).after(value).cdf
    except NoFormulaError:
        run = _long_run(model)
        later = run[:, 1:][(run[:, :-1] >= low) & (run[:, :-1] <= high)]
        return Empirical(later).cdf if later.size else None


def autocorrelation(
    iets: ArrayLike,
    model: Process | None = None,
    *,
    lags: int = 10,
    rank: bool = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """Pearson's correlation of IETs by lag, or Spearman's if `rank`, and a model's."""
    steps = np.arange(1, checks.whole("lags", lags, 1) + 1)
    estimate = correlation.rank_memory if rank else correlation.memory_coefficient
    measured = [estimate(iets, lag) for lag in steps.tolist()]
    ax = ax or _new_axes()
    ax.axhline(0, color="0.8", linewidth=1)
    ax.plot(steps, measured, label="data", **_POINTS)
    if model is not None:
        try:
            expected = model_of(model).correlations("rank_memory" if rank else "memory", steps)
        except NoFormulaError:
            run = model.sample(max(np.size(iets), _RUN_LENGTH), rng=0)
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
    ax: "Axes | None" = None,
) -> "Axes":
    """The share of trains with at least each size; a model's comes from a run drawn with `rng`."""
    sizes = bursts.burst_train_sizes(iets, dt)
    series = [(sizes, {"label": "data", **_POINTS})]
    if model is not None:
        run = model.sample(max(int(sizes.sum()), _RUN_LENGTH), rng=rng)
        series.append((bursts.burst_train_sizes(run, dt), {"label": "model", "linewidth": 1}))
    ax = ax or _new_axes()
    for trains, style in series:
        distinct, counts = np.unique(trains, return_counts=True)
        ax.loglog(distinct, counts[::-1].cumsum()[::-1] / trains.size, **style)
    ax.set(
        xlabel=f"events in a train (gaps up to {_brief(dt)})", ylabel="share at least this large"
    )
    ax.legend()
    return ax


def _runs(data: Floats, model: Process | ArrayLike | None, rng: Seed) -> Floats:
    if isinstance(model, Process):
        return model.sample((min(_RUNS, _RUNS * _RUN_LENGTH // data.size + 1), data.size), rng=rng)
    return np.empty((0, 0)) if model is None else intervals_of("model", model)


def _draw_by_scale(
    ax: "Axes",
    steps: ArrayLike,
    measure: Callable[[Floats], Floats],
    data: Floats,
    runs: Floats,
    label: str,
) -> None:
    if not any(line.get_label() == "data" for line in ax.lines):
        ax.plot(steps, measure(data), label="data", zorder=3, **_POINTS)
    if len(runs):
        measured = np.array([measure(run) for run in runs])
        (line,) = ax.plot(steps, np.median(measured, axis=0), label=label, linewidth=1)
        low, high = measured.min(axis=0), measured.max(axis=0)
        ax.fill_between(steps, low, high, color=line.get_color(), alpha=0.15, linewidth=0)
    ax.set_xscale("log")
    for text in ax.legend().get_texts():
        text.set_parse_math(False)


def fano_factor(
    iets: ArrayLike,
    model: Process | ArrayLike | None = None,
    *,
    label: str = "model",
    rng: Seed = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """The Fano factor by window, from a third of the mean IET to a tenth of the data's span.

    `model` is a Process or intervals; a band spans its runs. Draw into the same `ax` again, with
    another `label`, to add a model.
    """
    data = checks.durations(iets, 10)
    if not data.any():
        raise ValueError("iets is all zeros, so there is no window to count in")
    windows = data.mean() * np.geomspace(1 / 3, data.size / 10, 25)

    def measure(run: Floats) -> Floats:
        times = np.append(0, np.cumsum(run))
        return np.array([scales.fano_of_sorted(times, window) for window in windows])

    runs, ax = _runs(data, model, rng), ax or _new_axes()
    _draw_by_scale(ax, windows, measure, data, runs, label)
    ax.set(xlabel="window", ylabel="Fano factor of counts", yscale="log")
    return ax


def rank_memory(
    iets: ArrayLike,
    model: Process | ArrayLike | None = None,
    *,
    label: str = "model",
    rng: Seed = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Spearman's correlation over logarithmic lags, up to a tenth of the data's length.

    The other arguments are those of `fano_factor`.
    """
    data = checks.series("iets", iets, 20).astype(np.float64, copy=False)
    if data.min() == data.max():
        raise ValueError("iets is constant, so its correlation is undefined")
    lags = np.unique(np.geomspace(1, data.size / 10, 25).round().astype(np.intp))

    def measure(run: Floats) -> Floats:
        return scales.correlations(scales.mid_ranks(run), lags)

    runs, ax = _runs(data, model, rng), ax or _new_axes()
    _draw_by_scale(ax, lags, measure, data, runs, label)
    ax.set(xlabel="lag", ylabel="Spearman correlation")
    return ax


def rate(rate: Rate, times: ArrayLike | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """The level over time or over one period, and the counts of any `times` on its scale."""
    if not isinstance(rate, Rate):
        raise TypeError(f"rate must be a fgm.Rate, got a {type(rate).__name__}; see fit_rate")
    ax = ax or _new_axes(figsize=(8, 3))
    edges, span = rate.edges, rate.edges[-1] - rate.edges[0]
    calendar = {86400: (3600, "hour of the day"), 604800: (86400, "days since Thursday 00:00")}
    unit, label = calendar.get(span if rate.periodic and not edges[0] else 0, (1, "time"))
    ax.stairs(rate.levels, edges / unit, baseline=None, label="rate")
    if times is not None:
        values = zones.local(instants(times)[0], rate.tz)
        if rate.periodic:
            values = edges[0] + (values - edges[0]) % span
        counts, bins = np.histogram(values, min(4 * rate.levels.size, 168), (edges[0], edges[-1]))
        scale = np.average(rate.levels, weights=np.diff(edges)) / (counts.mean() or 1)
        ax.plot((bins[:-1] + bins[1:]) / 2 / unit, counts * scale, label="events", **_POINTS)
        ax.legend()
    ax.set(xlabel=label, ylabel="level", ylim=(0, None))
    return ax


def compare(iets: ArrayLike, model: Process, *, rng: Seed = None, ax: Any = None) -> Any:
    """Six pictures of data beside a model. `ax` and the result hold six axes."""
    values = checks.durations(iets, 6)
    if not isinstance(model, Process):
        raise TypeError(f"model must be a Process, such as fgm.fit(iets), got {model!r}")
    ax = _new_axes(2, 3, figsize=(13, 7.5)) if ax is None else ax
    if np.size(ax) != 6:
        raise ValueError(f"ax must hold six axes, got {np.size(ax)}")
    panels = np.ravel(ax)
    shown = values[:_RASTER_EVENTS]
    times = [np.append(0, np.cumsum(run)) for run in (shown, model.sample(shown.size, rng=rng))]
    raster(times, labels=["data", "model"], ax=panels[0]).set_xlabel(
        f"time of the first {shown.size + 1} events"
    )
    bins = min(30, 5 + math.isqrt(values.size) // 2)
    iet_distribution(values, model, bins=bins, ax=panels[1])
    conditional_distribution(values, model, bins=bins * 2 // 3, ax=panels[2])
    lags = min(10, values.size // 3)
    has_memory = 0 < model_of(model).marginal.var() < math.inf
    autocorrelation(values, model if has_memory else None, lags=lags, ax=panels[3])
    autocorrelation(values, model, lags=lags, rank=True, ax=panels[4])
    burst_trains(values, float(np.median(values)), model, rng=rng, ax=panels[5])
    return ax
