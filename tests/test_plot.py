import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from scipy import stats
from support import PROCESSES, SIGMAS, pearson, self_exciting

import fgm
from fgm import plot

PROCESS = fgm.Process(fgm.Exponential(100), 0.25)
IETS = PROCESS.sample(200_000, rng=1)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def largest_misfit(points, curve, count):
    """In standard errors, over the well-filled bins of a logarithmic histogram."""
    x, seen, expected = np.intersect1d(points.get_xdata(), curve.get_xdata(), return_indices=True)
    ratio = (x[1:] / x[:-1]).min() ** 0.5
    counts = count * x * (ratio - 1 / ratio)
    seen, expected = points.get_ydata()[seen] * counts, curve.get_ydata()[expected] * counts
    return (np.abs(seen - expected) / np.sqrt(expected))[expected > 20].max()


def test_the_distribution_lies_on_the_right_model_only():
    right = plot.iet_distribution(IETS, PROCESS).lines
    wrong = plot.iet_distribution(IETS, stats.expon(scale=110)).lines
    assert largest_misfit(*right, IETS.size) < SIGMAS < largest_misfit(*wrong, IETS.size)


def test_conditional_distributions_lie_on_the_right_model_only():
    right = plot.conditional_distribution(IETS, PROCESS).lines
    wrong = plot.conditional_distribution(IETS, fgm.Process(fgm.Exponential(100), 0.15)).lines
    for pair in (slice(0, 2), slice(2, 4)):
        misfits = [largest_misfit(*lines[pair], IETS.size / 10) for lines in (right, wrong)]
        assert misfits[0] < SIGMAS < misfits[1]


def test_correlation_by_lag():
    _, data, model = plot.autocorrelation(IETS, PROCESS, lags=3).lines
    np.testing.assert_allclose(data.get_ydata(), [pearson(IETS, lag) for lag in (1, 2, 3)])
    np.testing.assert_allclose(model.get_ydata(), [1 / 4, 1 / 12, 1 / 36])
    model = plot.autocorrelation(IETS[:100], PROCESS, lags=2, rank=True).lines[-1]
    np.testing.assert_allclose(model.get_ydata(), [1 / 3, 1 / 9])


def test_burst_trains_into_given_axes():
    ax = pyplot.subplots()[1]
    assert plot.burst_trains([1, 1, 9, 9, 2, 9], 2, ax=ax) is ax
    assert ax.lines[0].get_xydata().tolist() == [[1, 1], [2, 0.5], [3, 0.25]]


def test_raster():
    ax = plot.raster([[0, 1, 5], [2, 3]], labels=["a", "b"])
    ticks = [[segment[0, 0] for segment in row.get_segments()] for row in ax.collections]
    assert ticks == [[0, 1, 5], [2, 3]]
    days = np.array(["1970-01-02", "1970-01-04"], "datetime64[s]")
    assert [segment[0, 0] for segment in plot.raster(days).collections[0].get_segments()] == [1, 3]


@pytest.mark.parametrize(
    "process",
    [
        PROCESSES["three_lags"],
        PROCESSES["empirical"],
        fgm.Process(fgm.PowerLaw(2), rank_memory=0.2),
    ],
    ids=["three_lags", "zeros", "no_mean"],
)
def test_compare_fills_every_panel(process):
    axes = plot.compare(process.sample(500, rng=1), process, rng=2)
    assert [ax.has_data() and bool(ax.get_xlabel()) for ax in axes.flat] == [True] * 6


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: plot.iet_distribution([1, -1, 2]), "log=False"),
        (lambda: plot.iet_distribution([0, 3, 3]), "two different values"),
        (lambda: plot.conditional_distribution([1, 2, 3], given=9), "within the data"),
        (lambda: plot.raster([[1], [2]], labels=["a"]), "each of 2"),
        (lambda: plot.compare(IETS, PROCESS, ax=[None]), "six axes"),
    ],
)
def test_refusals(draw, cause):
    with pytest.raises(ValueError, match=cause):
        draw()


def test_labels_stay_text():
    for ax in (
        fgm.plot.raster([1, 2], labels=["$x^$"]),
        fgm.plot.rank_memory(np.arange(30) % 7, np.arange(30), label="$x^$"),
    ):
        ax.figure.canvas.draw()
        texts = ax.get_legend().get_texts() if ax.get_legend() else ax.get_yticklabels()
        assert texts[-1].get_text() == "$x^$"


def test_a_burst_tree_fills_all_six_panels():
    iets = self_exciting(2000, seed=1)
    axes = fgm.plot.compare(iets, fgm.fit(iets, match="bursts"), rng=1).ravel()
    data, model = (line.get_ydata() for line in axes[4].lines[-2:])
    np.testing.assert_allclose(model, data, atol=0.06)
    assert len(axes[2].lines) == 4


def test_plots_by_scale_show_the_measures_and_take_further_models():
    iets = self_exciting(2000, seed=1)
    ax = fgm.plot.fano_factor(iets, fgm.fit(iets), rng=1)
    fgm.plot.fano_factor(iets, iets[::-1], label="reversed", ax=ax)
    assert [line.get_label() for line in ax.lines] == ["data", "model", "reversed"]
    windows, shown = ax.lines[0].get_data()
    np.testing.assert_allclose(shown, fgm.fano_factor(np.append(0, iets.cumsum()), windows))
    lags, shown = fgm.plot.rank_memory(iets).lines[0].get_data()
    np.testing.assert_allclose(shown, [fgm.rank_memory(iets, lag) for lag in lags], atol=0.01)


def test_a_rate_beside_its_events():
    rate = fgm.Rate([0, 43_200, 86_400], [0.5, 1.5], periodic=True)
    times = fgm.Process(fgm.Exponential(10), 0).events(864_000, rate=rate, rng=1)
    hours, levels = fgm.plot.rate(rate, times).lines[0].get_data()
    np.testing.assert_allclose(levels, np.where(hours < 12, 0.5, 1.5), rtol=0.06)


@pytest.mark.parametrize("kind", [np.array, pd.Index, pd.Series, iter])
def test_raster_takes_labels_of_any_kind(kind):
    ax = plot.raster([[0, 1, 5], [2, 3]], labels=kind([7, 8]))
    assert [label.get_text() for label in ax.get_yticklabels()] == ["7", "8"]


def test_two_logs_side_by_side():
    axes = plot.compare(IETS[:2000], 2 * IETS[:2000]).ravel()
    assert [ax.has_data() and bool(ax.get_xlabel()) for ax in axes] == [True] * 6
    steps, shares = axes[1].lines[1].get_data()
    np.testing.assert_allclose(shares, (2 * IETS[:2000, None] >= steps).mean(axis=0))
    plot.compare([1, 1, 1], [0, 0, 2])[0, 0].figure.canvas.draw()


def test_two_networks_side_by_side():
    log = fgm.example_log()[:1000]
    one_way = log[log["sender"] < log["receiver"]]
    axes = plot.compare(log, one_way, by=["sender", "receiver"]).ravel()
    data, other = (line.get_ydata() for line in axes[2].lines)
    assert data[-1] > 0.5 and not other.any()
    assert "triangles" in axes[4].get_ylabel()
