"""A model of one sequence: what its runs keep, and how long and how dense they are."""

import tracemalloc
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from support import SIGMAS

import fgm

DAY = 86400
HOUR = 3600
MONDAY = np.datetime64("2024-03-04", "s")


def poisson(count, mean, seed=1):
    return np.random.default_rng(seed).exponential(mean, count).cumsum()


def trains(seed=1):
    """Trains of 10 events on average, made without fgm."""
    rng = np.random.default_rng(seed)
    return np.where(rng.random(3000) < 1 / 10, rng.exponential(9.1, 3000), 0.1).cumsum()


def office_hours(days=42, weekdays=7):
    """Poisson events from 9 to 17 o'clock."""
    seconds = poisson(days * 600, DAY / 600).astype(int)
    working = (seconds % DAY // HOUR >= 9) & (seconds % DAY // HOUR < 17)
    return MONDAY + seconds[working & (seconds // DAY % 7 < weekdays) & (seconds < days * DAY)]


def assert_mean(values, expected):
    error = np.std(values) / len(values) ** 0.5
    assert abs(np.mean(values) - expected) < SIGMAS * error < 0.25 * expected


@pytest.fixture(scope="module")
def steady():
    return fgm.fit_log(poisson(5000, 2))


@pytest.fixture(scope="module")
def office():
    return fgm.fit_log(office_hours())


def test_runs_of_a_poisson_log_vary_as_poisson_counts_do(steady):
    counts = [len(run) for run in steady.samples(300, duration=1000, rng=1)]
    assert np.var(counts) / np.mean(counts) == pytest.approx(1, abs=SIGMAS * (2 / 300) ** 0.5)
    assert len({len(run) for run in steady.samples(5, rng=1)}) > 1


def test_without_variation_a_run_rearranges_the_log():
    times = poisson(3000, 1000).astype(int)
    run = fgm.fit_log(times, vary=False, rate=None).sample(rng=1)
    assert (run.times[0], run.times[-1]) == (times[0], times[-1])
    assert sorted(run.intervals()) == sorted(np.diff(times)) != run.intervals().tolist()


def test_a_long_run_without_variation_is_doubted():
    with pytest.warns(fgm.FgmWarning, match="10 times the log's events"):
        fgm.fit_log(poisson(500, 1), vary=False).sample(n=5000, rng=1)


@pytest.mark.parametrize("options", [{}, {"vary": False}, {"match": "rank"}])
def test_a_short_run_starts_at_a_random_moment(options):
    times = trains()
    runs = fgm.fit_log(times, **options).samples(400, duration=20, rng=1)
    assert_mean([len(run) for run in runs], 20 / np.diff(times).mean())  # From an event: 29.
    assert max(run.times.max(initial=0) for run in runs) < times[0] + 20


@pytest.mark.filterwarnings("ignore::fgm.FgmWarning")
def test_so_does_a_short_surrogate_where_it_matters():
    times = trains()
    counts = [len(fgm.surrogate(times, duration=2, match="bursts", rng=k)) for k in range(60)]
    assert abs(np.mean(counts) - 2) < SIGMAS * np.std(counts) / 60**0.5 < 3  # From an event: 10.
    assert fgm.surrogate(poisson(500, 1), duration=20, rng=1).times[0] == poisson(500, 1)[0]


@pytest.mark.parametrize("n", [0, 1, 7, 3000, 150_000])
@pytest.mark.parametrize("by", [None, "user"])
def test_n_events_exactly_with_or_without_a_duration(n, by):
    frame = pd.DataFrame({"time": office_hours(14)}).assign(user=lambda rows: rows.index % 9)
    model = fgm.fit_log(frame, by=by)
    assert len(model.sample(n=n, rng=1)) == n
    run = model.sample(n=n, duration="3d", start="2025-06-02", rng=1)
    seconds = (run.times - np.datetime64("2025-06-02")) / np.timedelta64(1, "s")
    assert seconds.size == n
    assert set(seconds % DAY // HOUR) <= set(range(9, 17))
    if n >= 3000:
        np.testing.assert_allclose(np.bincount((seconds // DAY).astype(int)), [n / 3] * 3, rtol=0.2)


@pytest.mark.parametrize(
    "duration", ["90min", "1.5h", "1h30m", "5400s", "5400", 5400, timedelta(hours=1.5)]
)
def test_spellings_of_a_duration(steady, duration):
    expected = steady.sample(duration=np.timedelta64(90, "m"), rng=1).times
    assert 5380 < np.ptp(expected) < 5400
    assert steady.sample(duration=duration, rng=1).times.tolist() == expected.tolist()


def test_the_cycle_is_found_and_follows_the_calendar(office):
    assert "a daily cycle" in str(office)
    weekly = fgm.fit_log(office_hours(70, weekdays=5))
    assert "a weekly cycle" in str(weekly)
    run = pd.DatetimeIndex(weekly.sample(start="2031-05-03 15:00", duration="2w", rng=1).times)
    assert run[0].date() == date(2031, 5, 5)  # It starts on a Saturday.
    assert set(run.day_of_week) == set(range(5))
    assert set(run.hour) == set(range(9, 17))


@pytest.mark.parametrize(
    "start", ["2025-07-01 12:00", "2025-07-01T10:00Z", datetime(2025, 7, 1, 10, tzinfo=UTC)]
)
def test_a_start_is_on_the_clock_of_the_log(start):
    local = pd.DatetimeIndex(office_hours(20)).tz_localize("Europe/Paris")
    times = fgm.fit_log(local).sample(start=start, duration="12h", rng=1).times
    assert {str(hour)[-2:] for hour in times.astype("M8[h]")} == {"10", "11", "12", "13", "14"}


def test_the_mean_rate_is_that_of_the_run(office):
    runs = office.samples(40, start="2025-01-06 16:00", duration="2h", mean_rate=0.5, rng=1)
    assert_mean([len(run) for run in runs], 3600)
    assert runs[0].times[-1] < np.datetime64("2025-01-06T17:00")
    assert runs[0].intervals().min() < 0.1  # The log's own tick is a second.


@pytest.mark.parametrize("speed", [1, 3])
def test_a_rate_multiplies_the_models_own(office, speed):
    options = {"start": "2025-01-06 08:00", "duration": 4 * HOUR / speed, "timestamps": "s"}
    spike = fgm.Rate(np.array([0.5, 2, 3]) * HOUR / speed, [10, 0])
    runs = office.samples(60, rate=spike, speed=speed, rng=1, **options)
    hours = [np.bincount((run.times * speed // HOUR).astype(int), minlength=4) for run in runs]
    before, during, off, after = np.transpose(hours)
    assert not (before.any() or off.any())
    assert_mean(during, 250)
    assert_mean(after, 25)


def test_a_rate_may_have_dates_or_repeat(office):
    dated = fgm.Rate(np.array(["2025-01-06T00", "2025-01-07T00"], "M8[s]"), [0])
    first = office.sample(start="2025-01-06", n=10, rate=dated, rng=1).times[0]
    assert str(first).startswith("2025-01-07T09")
    pulses = fgm.Rate([0, 100, 700], [7, 0], periodic=True)
    assert (office.sample(rate=pulses, timestamps="s", rng=1).times % 700 < 100).all()
    with pytest.warns(fgm.FgmWarning, match="lies outside"):
        office.sample(duration="1d", rate=dated, rng=1)


@pytest.mark.parametrize("options", [{"n": 300_000}, {"duration": "7d", "timestamps": "ms"}])
def test_chunks_are_the_run(steady, options):
    pieces = [piece.times for piece in steady.chunks(rng=1, **options)]
    assert len(pieces) > 1
    assert np.array_equal(np.concatenate(pieces), steady.sample(rng=1, **options).times)


@pytest.mark.parametrize("by", [None, "user"])
def test_the_memory_of_chunks_does_not_grow(by):
    frame = pd.DataFrame({"time": office_hours()}).assign(user=lambda rows: rows.index % 9)
    model = fgm.fit_log(frame, by=by)

    def peak(days):
        tracemalloc.start()
        count = sum(map(len, model.chunks(duration=days * DAY, rng=1)))
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert count == pytest.approx(200 * days, rel=0.05)
        return used

    assert peak(8000) < peak(2000) + 2e6  # The further times alone would take 9.6 MB.


def test_runs_do_not_depend_on_threads_or_parts(steady):
    runs = [run.times.tolist() for run in steady.samples(5, n=50, rng=3)]
    assert len(set(map(tuple, runs))) == 5
    in_parts = steady.samples(3, n=50, rng=3, first=2, workers=2)
    assert [run.times.tolist() for run in in_parts] == runs[2:]


@pytest.mark.parametrize("make", [fgm.surrogate, lambda log, **o: fgm.fit_log(log, **o).sample()])
def test_regular_logs(make):
    hourly = MONDAY + np.arange(48) * HOUR
    assert make(hourly).times.tolist() == hourly.tolist()
    weekdays = pd.bdate_range("2024-01-01", periods=60).to_numpy()
    assert np.array_equal(make(weekdays, rate="week").times, weekdays)


@pytest.mark.filterwarnings("ignore:the surrogate is far")
@pytest.mark.parametrize("by", [None, "who"])
def test_a_rate_keeps_the_dead_time(by):
    rng = np.random.default_rng(1)
    iets = 500 + rng.exponential(np.repeat([40, 600, 100, 900], 1000)).astype(int)
    frame = pd.DataFrame({"time": iets.cumsum(), "who": "a"})
    model = fgm.fit_log(frame, by=by, rate="log", vary=False)
    for run in fgm.surrogate(frame, by=by, rate="log", rng=1), model.sample(rng=1):
        assert run.intervals().min() == 500
        assert len(run) == pytest.approx(iets.size, abs=10)


def test_a_model_writes_the_unit_that_it_read(tmp_path):
    frame = pd.DataFrame({"timestamp_ms": poisson(2000, 250).astype(int)})
    run = fgm.fit_log(frame, unit="ms", vary=False).sample(rng=1)
    run.write(tmp_path / "run.csv")
    written = pd.read_csv(tmp_path / "run.csv")["timestamp_ms"]
    assert sorted(np.diff(written)) == sorted(np.diff(frame["timestamp_ms"]))
    with pytest.warns(fgm.FgmWarning, match="counts seconds, though the log counts ms"):
        in_seconds = fgm.surrogate(frame, unit="ms", match="bursts", rng=1)
    assert in_seconds.to_pandas()["timestamp_ms"].iloc[-1] == written.iloc[-1] / 1000


@pytest.mark.parametrize("name", ["timestamp_ms", "timeMillis", "Time (us)"])
def test_a_name_that_belies_seconds_is_doubted(name):
    frame = pd.DataFrame({name: poisson(300, 250).astype(int)})
    for call in fgm.fit_log, lambda log: fgm.surrogate(log, match="bursts", timestamps="s"):
        with pytest.warns(fgm.FgmWarning, match="taken to count seconds"):
            call(frame)
    assert len(fgm.fit_log(frame, unit="s").sample(n=5)) == 5


def test_a_surrogate_warns_when_it_is_far_off():
    rng = np.random.default_rng(1)
    times = rng.exponential(np.repeat(rng.lognormal(0, 1, 60), 200)).cumsum()
    with pytest.warns(fgm.FgmWarning, match='far from the log in .*queue.*match="bursts"'):
        fgm.surrogate(times, match="rank", rng=1)
    assert len(fgm.surrogate(times, match="bursts", rng=1)) == times.size


TIMES = [3, 4, 9, 20, 22]


@pytest.mark.parametrize(
    "source",
    [
        TIMES,
        np.array(TIMES[::-1], np.float32),
        pd.Series(TIMES),
        np.array(TIMES, "m8[s]"),
        MONDAY + TIMES,
        [datetime(2024, 1, 1, tzinfo=UTC) + timedelta(seconds=time) for time in TIMES],
        [f"2024-01-01 10:00:{time:02}" for time in TIMES],
    ],
)
def test_what_is_in_memory_is_a_log(source):
    assert sorted(fgm.surrogate(source, match="bursts", rng=1).intervals()) == [1, 2, 5, 11]
    assert len(fgm.fit_log(source).sample(n=9, rng=1)) == 9


def test_a_network_is_a_log_of_its_links():
    network = fgm.TemporalNetwork(
        np.array([1, 1, 2, 1, 2]), np.full(5, "z"), np.array(TIMES, float)
    )
    for run in fgm.surrogate(network, rng=1), fgm.fit_log(network, vary=False).sample(rng=1):
        assert {key: len(link) for key, link in run.groups.items()} == {
            ("1", "z"): 3,
            ("2", "z"): 2,
        }


def test_intervals_taken_for_times_are_doubted():
    iets = np.random.default_rng(1).exponential(1, 300)
    with pytest.warns(fgm.FgmWarning, match="intervals=True"):
        fgm.fit_log(iets, vary=False)
    run = fgm.fit_log(iets, intervals=True).sample(n=1000, rng=1)
    assert len(run) == 1000
    assert set(run.intervals()) <= set(iets)


@pytest.mark.parametrize(
    ("log", "options", "cause"),
    [
        ([1], {}, "two events"),
        ([], {}, "at least 1"),
        ([2, 2, 2], {}, "two different times"),
        ([1, np.nan, 3], {}, "finite"),
        (TIMES, {"match": "lags"}, "'auto', 'memory'"),
        (TIMES, {"vary": "no"}, "True or False"),
        (TIMES, {"fold": True}, "needs a period"),
        (TIMES, {"distribution": "nope"}, "scipy.stats family"),
        (TIMES, {"rate": "day"}, "less than one period"),
    ],
)
def test_refusals_to_fit(log, options, cause):
    with pytest.raises((TypeError, ValueError), match=cause) as caught:
        fgm.fit_log(log, **options)
    assert "--" not in str(caught.value)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"duration": "2 fortnights"}, "like 90s, 2h"),
        ({"duration": "-1h"}, "like 90s, 2h"),
        ({"duration": np.nan}, "finite"),
        ({"n": -1}, "at least 0"),
        ({"n": 5, "duration": 0}, "no room"),
        ({"n": 5, "duration": 5, "mean_rate": 1}, "settle the rate"),
        ({"n": 5, "duration": "1h", "start": "2025-01-01"}, "rate is 0"),
        ({"mean_rate": 5, "duration": "1h", "start": "2025-01-01"}, "rate is 0"),
        ({"n": 5, "rate": fgm.Rate([0, 1], [0], periodic=True)}, "all 0"),
        ({"n": 5, "rate": fgm.Rate([0, HOUR, DAY], [1, 0], periodic=True)}, "no event"),
        ({"rate": "day"}, "when the model is fitted"),
        ({"start": "next week"}, "must be a date"),
        ({"start": 5}, "must be one"),
        ({"start": "2025-01-01T00:00Z"}, "no time zone"),
        ({"start": "9999-12-30"}, "year 9999"),
        ({"duration": 1e17}, "in pieces"),
    ],
)
def test_refusals_to_sample(office, options, cause):
    with pytest.raises((TypeError, ValueError, MemoryError), match=cause):
        office.sample(**options)


def test_a_minute_of_the_azure_trace(real_data):
    model = fgm.fit_log(real_data / "llm_requests_azure_code_2023.csv")
    assert_mean([len(run) for run in model.samples(400, duration="60s", rng=1)], 154)


def test_a_model_remembers_that_its_log_trends():
    with pytest.warns(fgm.FgmWarning, match="trends"):
        model = fgm.fit_log(poisson(3000, 1) ** 2, rate=None)
    assert "Note: the log trends" in str(model)
