"""False alarms, power and the order of two logs. benchmarks/verdicts.py has the full table."""

import numpy as np
import pytest
from scipy import stats
from support import SIGMAS, self_exciting

import fgm
from fgm._compare.long_memory import estimate_hurst, widening_of_blocks

MIRROR = {"too low": "too high", "too high": "too low"}
MILD = fgm.Process(fgm.Exponential(1), 0.2)
LONG = fgm.Process(fgm.Exponential(1), 0.3, copula="gaussian", hurst=0.9)


def assert_mirrored(first, second, **options):
    forth, back = fgm.compare(first, second, **options), fgm.compare(second, first, **options)
    assert list(forth) == list(back)
    for name, row in forth.items():
        assert back[name]["verdict"] == MIRROR.get(row["verdict"], row["verdict"]), name
        assert back[name]["at"] == row["at"]
        if row["ratio"] is not None:
            assert back[name]["ratio"] == pytest.approx(1 / row["ratio"])
    return forth


@pytest.mark.parametrize("length", [150, 1000, 4000])
def test_either_order_gives_the_same_verdicts(length):
    found = assert_mirrored(self_exciting(1000, seed=1), MILD.sample(length, rng=2) / 2)
    assert found.differing


def test_ridgecrest_has_a_longer_queue_than_its_shuffle(real_intervals):
    iets = real_intervals["ridgecrest"]
    for seed in range(2):
        shuffled = np.random.default_rng(seed).permutation(iets)
        assert assert_mirrored(iets, shuffled, rng=seed)["queue"]["verdict"] == "too low"


@pytest.mark.parametrize(("process", "n", "rate"), [(MILD, 200, 0.1), (LONG, 2000, 0.3)])
def test_two_samples_of_one_source_seldom_differ(process, n, rate):
    trials = 16
    rows = process.sample((2 * trials, n), rng=1)
    alarms = sum(bool(fgm.compare(*pair).differing) for pair in rows.reshape(trials, 2, n))
    assert alarms <= stats.binom.ppf(0.95, trials, rate)


def test_a_rate_a_tenth_off_is_caught():
    rows = MILD.sample((8, 5000), rng=1)
    found = [fgm.compare(first, second / 1.1)["rate"] for first, second in rows.reshape(4, 2, -1)]
    assert [row["verdict"] for row in found].count("too high") >= 3
    assert found[0]["ratio"] == pytest.approx(1.1 * rows[0].mean() / rows[1].mean())


def test_a_short_log_is_too_short_to_tell():
    first, second = MILD.sample((2, 40), rng=1)
    found = fgm.compare(first, 1.2 * second * first.mean() / second.mean())
    assert found["rate"]["verdict"] == "too short to tell"
    assert "within chance" not in [row["verdict"] for row in found.values()]
    assert found.differing == []
    assert fgm.compare(first, 50 * second)["rate"]["verdict"] == "too low"


def test_a_long_log_can_be_within_chance():
    iets = MILD.sample(4000, rng=1)
    assert fgm.compare(iets, 1.052 * iets)["rate"]["verdict"] == "within chance"


def test_the_unit_changes_no_verdict():
    first, second = self_exciting(1000, seed=1), MILD.sample(1000, rng=2) / 5
    found = [fgm.compare(first * unit, second * unit) for unit in (1, 1e-15, 1e15)]
    verdicts = [[row["verdict"] for row in each.values()] for each in found]
    assert verdicts[0] == verdicts[1] == verdicts[2]


@pytest.mark.parametrize(("process", "hurst"), [(MILD, 0.5), (LONG, 0.9)])
def test_the_estimate_of_long_memory(process, hurst):
    estimates, errors = np.transpose(
        [estimate_hurst(x) for x in process.sample((30, 20_000), rng=1)]
    )
    assert estimates.mean() == pytest.approx(hurst, abs=SIGMAS * errors[0] / 30**0.5)
    assert estimates.std() == pytest.approx(errors[0], rel=0.5)


def test_the_widening_against_the_covariance_of_fractional_noise():
    blocks, hurst = 12, 0.8
    lags = np.abs(np.subtract.outer(range(blocks), range(blocks)))
    powers = [np.abs(lags + step) ** (2 * hurst) for step in (-1, 0, 1)]
    of_mean = np.mean((powers[0] - 2 * powers[1] + powers[2]) / 2)
    of_bootstrap = (1 - of_mean) / blocks
    assert widening_of_blocks(hurst, blocks) == pytest.approx((of_mean / of_bootstrap) ** 0.5)
