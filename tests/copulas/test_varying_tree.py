import copy
import dataclasses
import pickle
import warnings

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats
from support import P_VALUE, SIGMAS, assert_mean, self_exciting

import fgm
from fgm._copulas import VaryingBurstTree
from fgm._fitting.bursts import Positions
from fgm._process.process import process_of

RNG = np.random.default_rng(1)
LONG_MEMORY = fgm.Process(fgm.Exponential(1), 0.3, copula="gaussian", hurst=0.85)
LOGS = {
    "independent": RNG.exponential(size=4000),
    "bursty": self_exciting(6000, seed=1),
    "long memory": LONG_MEMORY.sample(5000, rng=1),
}
AWKWARD = {
    "one": [5],
    "two": [2, 1],
    "a handful": [3, 1, 4, 1, 5, 9, 2],
    "zeros": np.zeros(300),
    "constant": np.full(777, 0.1),
    "alternating": np.tile([1, 9], 512),
    "one gap": np.r_[np.zeros(400), 7, np.zeros(400)],
    "stretches": np.repeat([1, 0, 7, 0, 3], 200),
    "rising": np.arange(5000),
    "falling": np.arange(5000)[::-1],
    "signed": RNG.normal(size=300).cumsum(),
    "vast": np.tile([1e308, -1e308, 5e-324, 1.7e308, 1e308, 0], 50),
    "vast trend": np.linspace(0, 1.7e308, 400),
    "tiny": 5e-324 * np.arange(200),
}


def varying(iets, distribution="empirical"):
    return fgm.fit(iets, distribution, match="bursts", vary=True)


def drifting(iets, episode, variances):
    drift = np.array(variances, "<f8").tobytes()
    tree = VaryingBurstTree.of(np.asarray(iets), episode=episode, hurst=0.8, drift=drift)
    return process_of(fgm.Empirical(iets), tree)


# A strong drift over a steep log: a start that ignored the drift would show at once.
STEEP = np.exp(np.linspace(0, 3, 96)) * RNG.uniform(0.8, 1.2, 96)
DRIFTING = drifting(STEEP, 8, [0.1, 0.1, 0.1, 0.7])


@pytest.mark.parametrize("iets", AWKWARD.values(), ids=AWKWARD)
def test_any_log_gives_its_own_values(iets):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the log trends")
        process = varying(iets)
    run = process.sample(40 * len(iets), rng=1)
    assert np.isin(run, iets).all()
    assert np.unique(run).size > 0.9 * np.unique(iets).size


def test_every_position_has_the_logs_distribution():
    rows = DRIFTING.sample((6000, 20), rng=1)
    for column in rows.T[[0, 7, 8, 19]]:
        counts = np.bincount(np.searchsorted(np.sort(STEEP), column), minlength=STEEP.size)
        assert stats.chisquare(counts).pvalue > P_VALUE


def test_a_distribution_on_top_is_kept():
    process = varying(LOGS["long memory"], stats.gamma(0.5))
    first = process.sample((3000, 1), rng=1)[:, 0]
    assert stats.kstest(first, "gamma", (0.5,)).pvalue > P_VALUE


def test_episodes_correlate_as_their_drift_does():
    paces = DRIFTING.sample((4000, 80), rng=1).reshape(-1, 10, 8).mean(axis=2)
    next_one, _, _, far = (stats.spearmanr(paces[:, 0], paces[:, k])[0] for k in (1, 2, 4, 8))
    drift = 0.1 / 2 + 0.1 * 3 / 4 + 0.7 * 7 / 8  # the terms that two neighbours share
    assert 0.7 * drift < next_one < drift
    assert abs(far) < SIGMAS / np.sqrt(len(paces))


def test_a_stationary_start_stays_level():
    edges = 20_000
    window = 8 * STEEP.mean()
    network = fgm.temporal_network(np.c_[:edges, :edges], DRIFTING, 8 * window, rng=1)
    for number in range(8):
        inside = network.time // window == number
        assert assert_mean(np.bincount(network.source[inside], minlength=edges), 8) < 0.06


@pytest.mark.parametrize("name", LOGS)
def test_pieces_threads_copies_and_pickles_agree(name):
    process = varying(LOGS[name])
    whole = process.sample(300_000, rng=2)
    assert_array_equal(process.sample(whole.size, rng=2, workers=3), whole)
    stream = process.stream(rng=2)
    pieces = []
    for size in (1, 5, 70, 1300, 64, 9000, 3):
        pieces.append(stream.take(size))
        pieces.append([next(stream)])
        stream = pickle.loads(pickle.dumps(copy.copy(stream)))
    pieces = np.concatenate(pieces)
    assert_array_equal(pieces, whole[: pieces.size])
    rows = process.sample((3, 700), rng=2)
    assert_array_equal(process.sample((1, 700), rng=2, first=2)[0], rows[2])


def test_windows_of_a_network_agree_with_the_whole():
    edges = np.c_[:200, :200]
    whole = fgm.temporal_network(edges, DRIFTING, 400, rng=1)
    windows = fgm.temporal_network_windows(edges, DRIFTING, 400, window=37, rng=1)
    assert_array_equal(np.concatenate([each.time for each in windows]), whole.time)


@pytest.mark.parametrize("name", LOGS)
def test_a_long_run_neither_copies_the_log_nor_repeats_itself(name):
    iets = LOGS[name]
    process = varying(iets)
    positions = Positions(process, rng=3).take(50 * iets.size)
    assert_array_equal(iets[positions], process.sample(positions.size, rng=3))
    assert np.mean(np.diff(positions) == 1) < 0.05
    stretches = np.lib.stride_tricks.sliding_window_view(positions, 20) @ RNG.integers(
        2**40, size=20
    )
    assert np.unique(stretches).size > 0.99 * stretches.size


def test_runs_of_independent_intervals_differ_by_the_standard_error():
    iets = LOGS["independent"]
    means = varying(iets).sample((400, iets.size), rng=1).mean(axis=1)
    assert_mean(means, iets.mean())
    assert means.std() == pytest.approx(iets.std() / np.sqrt(iets.size), rel=0.2)


def test_runs_under_long_memory_differ_about_as_the_sources_do():
    logs = LONG_MEMORY.sample((200, 5000), rng=5)
    true = logs.mean(axis=1).std()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the log trends")
        processes = [varying(log) for log in logs[:15]]
    made = [each.sample((30, 5000), rng=k).mean(axis=1).std() for k, each in enumerate(processes)]
    assert 0.6 * true < np.median(made) < 1.4 * true  # Independent episodes give about 0.3.
    assert np.median([each.copula.hurst for each in processes]) == pytest.approx(0.85, abs=0.1)


def test_the_copula_is_rebuilt_from_its_fields():
    process = varying(LOGS["long memory"])
    assert process.copula.name == "varying_burst_tree"
    assert f"hurst={process.copula.hurst}" in repr(process)
    rebuilt = VaryingBurstTree(**dataclasses.asdict(process.copula))
    again = process_of(process.distribution, rebuilt)
    assert_array_equal(again.sample(999, rng=1), process.sample(999, rng=1))


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("intervals", b""),
        ("episode", 0),
        ("episode", 97),
        ("episode", 2.5),
        ("hurst", float("nan")),
        ("drift", b"abc"),
        ("drift", np.array([0.5, 0.1], "<f8").tobytes()),
        ("drift", np.array([1.5, -0.5], "<f8").tobytes()),
    ],
)
def test_damaged_fields_are_refused(field, value):
    with pytest.raises(ValueError, match=field):
        dataclasses.replace(DRIFTING.copula, **{field: value})


@pytest.mark.parametrize("state", [[1, 8, 0, 0, 0], [1, 0, 16, 0, 0], [1, 0, 0, 97, 0]])
def test_a_damaged_stream_is_refused(state):
    stream = DRIFTING.stream(1)
    stream.__setstate__((2, 1, 1, list(map(float, state)), []))
    with pytest.raises(ValueError, match="damaged"):
        next(stream)


def test_the_other_matches_vary_already():
    iets = LOGS["independent"]
    assert repr(fgm.fit(iets, vary=True)) == repr(fgm.fit(iets))
    with pytest.raises(TypeError, match="vary"):
        fgm.fit(iets, match="bursts", vary="no")
