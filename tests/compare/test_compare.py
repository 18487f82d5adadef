import json
import pickle

import numpy as np
import pytest
from scipy import stats
from support import pearson, self_exciting

import fgm

IETS = self_exciting(8000, seed=2)
MEASURES = ["rate", "distribution", "memory", "rank", "lags", "fano", "trains", "queue"]


def test_a_lag_one_model_fails_where_the_burst_tree_passes():
    lag_one = fgm.compare(IETS, fgm.fit(IETS), rng=1)
    assert list(lag_one) == MEASURES
    assert {"fano", "queue"} <= set(lag_one.differing)
    assert not {"distribution", "memory"} & set(lag_one.differing)
    queue = lag_one["queue"]
    assert queue["verdict"] == "too low"
    assert queue["low"] < queue["other"] < queue["high"] < queue["data"]
    assert queue["ratio"] == pytest.approx(queue["other"] / queue["data"])
    assert fgm.compare(IETS, fgm.fit(IETS, match="bursts"), rng=1).differing == []


def test_the_numbers_against_numpy_and_scipy():
    other = 1.5 * self_exciting(5000, seed=3).round(2)
    found = fgm.compare(IETS, other, rng=1)
    assert found["distribution"]["other"] == pytest.approx(stats.ks_2samp(IETS, other).statistic)
    assert found["distribution"]["verdict"] == "differs"
    assert found["memory"]["difference"] == pytest.approx(pearson(other) - pearson(IETS))
    lag = int(found["lags"]["at"].split()[1])
    assert found["lags"]["other"] == pytest.approx(pearson(stats.rankdata(other), lag))
    assert found["lags"]["low"] is None


@pytest.mark.parametrize("n", [60, 1500])
@pytest.mark.parametrize("against", ["the model", "another run"])
def test_chance_is_seldom_called_a_difference(n, against):
    process = fgm.Process(stats.lognorm(1), 0.3, copula="gaussian")
    rows = process.sample((30, n), rng=1)
    others = [process] * 15 if against == "the model" else rows[15:]
    alarms = [fgm.compare(*pair, rng=2).differing for pair in zip(rows[:15], others, strict=True)]
    assert sum(map(len, alarms)) <= 0.04 * 15 * len(MEASURES)


def test_a_shuffle_is_told_from_its_log():
    found = fgm.compare(IETS, np.random.default_rng(1).permutation(IETS), rng=1)
    assert found["distribution"]["other"] == 0
    assert {"rank", "fano", "trains", "queue"} <= set(found.differing)


def test_ticks_subtracted_from_other_times_are_the_same_values():
    ticks = np.random.default_rng(1).integers(1, 4, 500)
    first, second = (np.diff(start + np.cumsum(ticks) / 10) for start in (0, 1000))
    assert fgm.compare(first, second)["distribution"]["other"] == 0


def test_what_is_undefined_says_so_and_nothing_is_nan():
    found = fgm.compare(np.ones(200), np.ones((2, 200)))
    verdicts = [row["verdict"] for row in found.values()]
    assert verdicts == ["close", "close", *["undefined"] * 3, *["close"] * 3]
    assert fgm.compare([1, 2, 4], [3, 1, 2])["fano"]["verdict"] == "undefined"
    json.dumps(dict(found), allow_nan=False)


def test_it_prints_and_pickles():
    found = fgm.compare(IETS[:500], fgm.fit(IETS), rng=1)
    assert [line.split()[0] for line in str(found).splitlines()[2:]] == MEASURES
    assert "15 runs of 500 intervals" in str(found)
    assert (
        pickle.loads(pickle.dumps(found)) == found == fgm.compare(IETS[:500], fgm.fit(IETS), rng=1)
    )
    assert b"fgm._" not in pickle.dumps(found)


@pytest.mark.parametrize(
    ("iets", "other", "cause"),
    [
        ([1, 2], IETS, "iets must hold at least 3"),
        ([0, 0, 0], IETS, "not all of them zero"),
        (IETS, [1, -2, 3], "other must be intervals"),
        (IETS, [1, np.nan, 3], "other must be a number"),
        (IETS, fgm.Process(stats.norm(), 0.1), "negative values"),
    ],
)
def test_refusals(iets, other, cause):
    with pytest.raises(ValueError, match=cause):
        fgm.compare(iets, other)
