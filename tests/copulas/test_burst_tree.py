import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import signal, stats
from support import P_VALUE, SIGMAS, assert_mean, pearson, self_exciting

import fgm
from fgm._fitting.bursts import Positions
from fgm._kernels.burst_chain import BurstSampler
from fgm._kernels.sampler import Sampler
from fgm._process.process import model_of

RNG = np.random.default_rng(1)
BURSTY = self_exciting(12_000, seed=1)
LOGS = {
    "bursty": BURSTY,
    "independent": RNG.exponential(size=3100),
    "smooth": np.exp(signal.lfilter([0.4], [1, -0.92], RNG.normal(size=3100))),
    "alternating": 9 + signal.lfilter([1], [1, 0.7], RNG.normal(size=4000)),
}
AWKWARD = {
    "one": [5],
    "two": [2, 1],
    "zeros": [0, 0, 0],
    "constant": np.full(500, 2.5),
    "stretches": np.repeat([1, 0, 7, 0, 3], 200),
    "rising": np.arange(100_000),
    "falling": np.arange(100_000)[::-1],
    "signed": RNG.normal(size=99),
    "vast": [1e308, -1e308, 5e-324, 1.7e308, 1e308, 0],
}


def bursts(iets, distribution="empirical"):
    return fgm.fit(iets, distribution, match="bursts")


def pairs(iets):
    return iets[:-1] + 1j * iets[1:]


@pytest.mark.parametrize("iets", (LOGS | AWKWARD).values(), ids=LOGS | AWKWARD)
def test_each_block_has_the_logs_own_intervals(iets):
    blocks = bursts(iets).sample(3 * len(iets), rng=1).reshape(3, -1)
    assert_array_equal(np.sort(blocks), np.tile(np.sort(iets), (3, 1)))


@given(st.lists(st.integers(0, 30), min_size=1, max_size=400), st.integers(1, 70))
def test_climbing_finds_what_a_long_walk_remembers(iets, step):
    process = bursts(iets)
    stream = process.stream(rng=2)
    pieces = [stream.take(step) for _ in range(2 * len(iets) // step + 1)]
    whole = process.sample(step * len(pieces), rng=2)
    assert_array_equal(np.concatenate(pieces), whole)
    assert_array_equal(np.sort(whole[: len(iets)]), np.sort(iets))


@pytest.mark.parametrize("name", LOGS)
def test_few_neighbours_stay_together(name):
    process = bursts(LOGS[name])
    first, second = (pairs(process.sample(LOGS[name].size, rng=seed)) for seed in (1, 2))
    assert np.isin(first, pairs(LOGS[name])).mean() < 0.05
    assert np.isin(first, second).mean() < 0.6


def test_busy_periods_move_by_more_than_a_rotation():
    def likeness(a, b):
        a, b = (stats.zscore(np.histogram(np.cumsum(x), 200)[0]) for x in (a, b))
        return max(np.mean(a * np.roll(b, shift)) for shift in range(200))

    first, second = bursts(BURSTY).sample((2, BURSTY.size), rng=1)
    assert max(likeness(first, BURSTY), likeness(first, second)) < 0.7
    assert likeness(np.roll(BURSTY, 5000), BURSTY) > 0.7


@pytest.mark.parametrize("name", LOGS)
def test_correlations_and_trains_follow_the_log(name):
    iets = LOGS[name]
    runs = bursts(iets).sample((9, iets.size), rng=1)
    for lag in (1, 2, 16):
        made = np.median([pearson(stats.rankdata(run), lag) for run in runs])
        assert made == pytest.approx(
            pearson(stats.rankdata(iets), lag), abs=SIGMAS / iets.size**0.5
        )
    for gap in np.quantile(iets, [0.5, 0.9]):
        real, *made = ((fgm.burst_train_sizes(x, gap) ** 2).sum() for x in (iets, *runs))
        assert np.median(made) == pytest.approx(real, rel=0.1)


@pytest.mark.parametrize("size", [1, 7, 300])
def test_every_position_has_the_distribution_on_top(size):
    rows = bursts(BURSTY[:size], stats.gamma(0.5)).sample((20_000, 9), rng=1)
    for column in rows.T[[0, 3, 8]]:
        assert stats.kstest(column, "gamma", (0.5,)).pvalue > P_VALUE


@pytest.mark.parametrize("distribution", ["empirical", "exponential"])
def test_a_stationary_start_stays_level_across_blocks(distribution):
    process, edges = bursts(BURSTY[:40], distribution), 20_000
    mean = process.distribution.mean()
    network = fgm.temporal_network(np.c_[:edges, :edges], process, 60 * mean, rng=1)
    for window in range(12):
        inside = network.time // (5 * mean) == window
        assert assert_mean(np.bincount(network.source[inside], minlength=edges), 5) < 0.1


def test_threads_share_a_row_by_blocks():
    process = bursts(BURSTY)
    for size in (400_003, (3, 100_001)):
        assert_array_equal(process.sample(size, rng=1, workers=4), process.sample(size, rng=1))


def test_positions_name_the_intervals_drawn():
    iets = BURSTY.round(1)
    process = bursts(iets)
    positions = Positions(process, rng=3).take(iets.size + 50)
    assert_array_equal(iets[positions], process.sample(positions.size, rng=3))
    assert_array_equal(np.sort(positions[: iets.size]), np.arange(iets.size))


def test_members_without_a_meaning_say_so():
    process = bursts(BURSTY)
    assert (process.copula.name, process.memory, process.rank_memory) == ("burst_tree", None, None)
    for call in (process.conditional_pdf, process.conditional_cdf, process.conditional_ppf):
        with pytest.raises(ValueError, match="burst_tree copula has no formula"):
            call(0.5, BURSTY[0])
    with pytest.raises(ValueError, match="measure them on a sample"):
        process.autocorrelation(1)
    with pytest.raises(ValueError, match='match="bursts"'):
        fgm.Process(fgm.Exponential(1), 0.1, copula="burst_tree")
    for options in ({"lags": 2}, {"copula": "gaussian"}):
        with pytest.raises(ValueError, match="its own copula"):
            fgm.fit(BURSTY, match="bursts", **options)


def test_the_fit_keeps_its_own_copy():
    iets = BURSTY.copy()
    process = bursts(iets)
    iets[:] = 0
    restored = pickle.loads(pickle.dumps(process))
    assert_array_equal(restored.sample(99, rng=1), bursts(BURSTY).sample(99, rng=1))


def test_a_damaged_stream_is_refused():
    stream = bursts([1, 2, 3]).stream(1)
    stream.__setstate__((2, 1, 1, [9.0, 0.0], []))
    with pytest.raises(ValueError, match="damaged"):
        next(stream)


@pytest.mark.parametrize("iets", (LOGS | AWKWARD).values(), ids=LOGS | AWKWARD)
def test_the_shortcut_to_the_logs_values_changes_none(iets):
    model = model_of(bursts(iets))
    assert isinstance(model.samplers["fast"], BurstSampler)
    plain = Sampler(model.copula.chain(fast=True), model.marginal.quantile_map(fast=True))
    quick, expected = np.empty((2, 2, 20_000))
    model.samplers["fast"].fill(7, 0, quick)
    plain.fill(7, 0, expected)
    assert_array_equal(quick, expected)
