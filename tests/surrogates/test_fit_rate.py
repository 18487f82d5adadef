from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import SIGMAS

import fgm
from fgm._fitting.rates import cycle_strengths

DAY = 86400


def thinned(level, span, count, seed=1):
    """Poisson events at a level of at most 1, made without fgm."""
    rng = np.random.default_rng(seed)
    times = np.sort(rng.uniform(0, span, count))
    return times[rng.random(count) < level(times)]


def wave(times):
    return 0.5 + 0.4 * np.sin(2 * np.pi * times / DAY)


def mean_levels(rate, borders):
    return np.diff(rate.rescale(borders)) / np.diff(borders)


@pytest.mark.parametrize("period", [DAY, "day", timedelta(days=1), np.timedelta64(24, "h"), "week"])
def test_a_cycle_is_recovered(period):
    times = thinned(wave, 15.4 * DAY, 80_000)
    found = mean_levels(fgm.fit_rate(times, period=period), np.linspace(0, DAY, 7))
    expected = 2 * wave(np.arange(DAY) + 0.5).reshape(6, -1).mean(axis=1)
    assert found.mean() == pytest.approx(1)
    assert (abs(found - expected) < SIGMAS * np.sqrt(6 * expected / times.size)).all()


@pytest.mark.filterwarnings("ignore:.*do not confirm:fgm.FgmWarning")
@pytest.mark.parametrize("periods", [2.5, 8, 300])
def test_bursts_make_no_cycle(periods):
    process = fgm.Process(stats.lognorm(2), rank_memory=0.8, copula="gaussian")
    logs = process.sample((20, 5000), rng=2).cumsum(axis=1)
    cycles = sum(fgm.fit_rate(times, period=times[-1] / periods).levels.size > 1 for times in logs)
    assert cycles <= 1  # Each has a chance of 0.005.


def test_growth_and_rounding_make_no_cycle():
    growing = thinned(lambda times: times / times[-1], 6 * DAY, 400_000)
    hourly = thinned(np.ones_like, 20 * DAY, 20_000) // 3600 * 3600
    for times in growing, hourly, hourly // DAY * DAY:
        assert fgm.fit_rate(times, period="day").levels.tolist() == [1]


def test_days_follow_the_local_clock():
    clock = thinned(lambda times: times % DAY // 3600 == 9, 60 * DAY, 50_000)
    local = pd.to_datetime(clock, unit="s", origin="2024-03-01").tz_localize("Europe/Paris")
    offsets = [pd.Timestamp(moment.isoformat()).to_pydatetime() for moment in local.floor("s")]
    for times in local, pd.Series(local), offsets:
        rate = fgm.fit_rate(times, period="day")
        assert (rate.levels[9], rate.levels.size) == (pytest.approx(24), 24)
    assert (fgm.fit_rate(local.tz_convert("UTC"), period="day").levels[7:9] > 5).all()


def test_the_course_has_few_bins_and_empty_gaps():
    def level(times):
        return np.array([0.2, 1, 0, 0.5])[(times // 250).astype(int)]

    times = thinned(level, 1000, 20_000)
    rate = fgm.fit_rate(times[::-1])
    assert rate.edges[0] == times[0] and times[-1] < rate.edges[-1] < 1000
    np.testing.assert_allclose(rate.edges[1:-1], [250, 500, 750], atol=2)
    np.testing.assert_allclose(rate.levels, np.array([0.2, 1, 0, 0.5]) / 0.425, rtol=SIGMAS * 0.032)
    assert fgm.fit_rate(thinned(np.ones_like, 1000, 300_000)).levels.size <= 3


def test_the_course_of_a_sparse_log_has_its_cycle():
    times = thinned(lambda times: wave(times) * (1 + (times > 200 * DAY)) / 2, 400 * DAY, 8000)
    levels = mean_levels(fgm.fit_rate(times), np.arange(2, 799) * DAY / 2).reshape(2, -1, 2)
    expected = np.outer([2 / 3, 4 / 3], [1 + 1.6 / np.pi, 1 - 1.6 / np.pi])
    np.testing.assert_allclose(levels.mean(axis=1), expected, rtol=SIGMAS * 0.04)


def test_the_strength_of_cycles(log_with):
    weekdays = thinned(lambda times: wave(times) * (times // DAY % 7 < 5), 70 * DAY, 50_000)
    strengths = cycle_strengths(log_with({"time": weekdays}))[0]
    assert strengths == pytest.approx({"daily_cycle": 0.8 / 2**0.5, "weekly_cycle": 0.4**0.5}, 0.05)
    steady = thinned(np.ones_like, 5 * DAY, 5000)
    assert cycle_strengths(log_with({"time": steady})) == (
        {"daily_cycle": 0, "weekly_cycle": None},
        [],
    )


@pytest.mark.parametrize(
    ("times", "period", "cause"),
    [
        ([1], None, "at least 2"),
        ([3, 3], None, "span a length"),
        ([0, 5, 9], 20, "less than one period"),
        ([0, 5, 9], 0, "greater than 0"),
        ([0, 5, 9], "month", "'day', 'week'"),
        ([1.7e12, 1.8e12], "day", "finer unit"),
        ([0, 5, 9], 1e-300, "too short"),
    ],
)
def test_refusals(times, period, cause):
    with pytest.raises(ValueError, match=cause):
        fgm.fit_rate(times, period=period)


def nine_to_one(times):
    return np.where(times % DAY < DAY / 2, 1, 1 / 9)


def test_a_cycle_that_cannot_be_confirmed_is_doubted():
    with pytest.warns(fgm.FgmWarning, match="1.5 periods do not confirm a daily.*fold=True"):
        rate = fgm.fit_rate(thinned(nine_to_one, 1.5 * DAY, 9000), period="day")
    assert rate.levels.tolist() == [1]
    assert fgm.fit_rate(thinned(np.ones_like, 1.5 * DAY, 9000), period="day").levels.size == 1


@pytest.mark.parametrize("days", [1, 1.5])
def test_a_known_cycle_can_be_folded(days):
    rate = fgm.fit_rate(thinned(nine_to_one, days * DAY, 9000), period="day", fold=True)
    np.testing.assert_allclose(rate.levels, [1.8, 0.2], atol=SIGMAS * 0.011)


def test_what_a_folded_log_does_not_cover_is_silent():
    with pytest.warns(fgm.FgmWarning, match="cover 50% of one period"):
        rate = fgm.fit_rate(thinned(np.ones_like, DAY / 2, 9000), period="day", fold=True)
    assert rate.levels.tolist() == [2, 0]


def test_a_model_says_when_it_fills_a_weekend():
    times = thinned(lambda times: wave(times) * (times // DAY % 7 < 5), 11 * DAY, 30_000)
    with pytest.warns(fgm.FgmWarning, match='nearly empty.*rate="week"'):
        fgm.fit_log(times)
    run = fgm.fit_log(times, rate="week", fold=True).sample(duration="21d", rng=1)
    assert set(run.times // DAY % 7) == set(range(5))
