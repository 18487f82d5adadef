"""A model's rows keep their order, their time of day and their ties, and other times move."""

import pickle

import numpy as np
import pandas as pd
import pytest
from made_up_traces import token_queue
from scipy.stats import ks_2samp, spearmanr

import fgm

both_kinds = pytest.mark.parametrize("vary", [True, False])


def bursty_times(size, seed=1):
    return np.cumsum(np.random.default_rng(seed).lognormal(0, 1, size)).round(3)


def median_of(model, measure, runs=9, **options):
    return np.median([measure(run.to_pandas()) for run in model.samples(runs, rng=1, **options)], 0)


def test_rows_come_in_order_with_new_intervals():
    log = pd.DataFrame({"time": bursty_times(2000), "row": np.arange(2000)})
    model = fgm.fit_log(log, carry="row", vary=False)
    run = model.sample(rng=1).to_pandas()
    assert run["row"].tolist() == log["row"].tolist()
    made = np.diff(run["time"]).round(3)
    real = np.diff(log["time"]).round(3)
    assert sorted(made) == sorted(real)
    assert np.mean(made == real) < 0.2
    assert model.sample(n=4500, rng=1).to_pandas()["row"].tolist() == list(np.arange(4500) % 2000)


@both_kinds
def test_large_requests_still_meet_the_busy_time(vary):
    rng = np.random.default_rng(2)
    is_peak = np.abs(np.arange(4000) - 2900) < 400
    times = np.cumsum(rng.exponential(np.where(is_peak, 0.7, 1)))
    log = pd.DataFrame({"time": times, "size": rng.exponential(np.where(is_peak, 150, 100))})
    real = token_queue(log["time"], log["size"])
    assert token_queue(log["time"], rng.permutation(log["size"])) < real / 3
    model = fgm.fit_log(log, carry="size", vary=vary)
    made = median_of(model, lambda run: token_queue(run["time"], run["size"]))
    assert 1 / 1.3 < made / real < 1.3


def test_runs_with_rows_vary_as_much_as_those_without():
    log = pd.DataFrame({"time": bursty_times(1500), "row": np.arange(1500)})
    counts = [
        [len(run) for run in fgm.fit_log(log, carry=carry).samples(60, rng=1)]
        for carry in (None, "row")
    ]
    plain, with_rows = np.std(counts, axis=1)
    assert 0.6 < with_rows / plain < 1.6  # Each has a standard error of 9%.
    assert np.mean(counts[1]) == pytest.approx(1500, abs=4 * with_rows / np.sqrt(60))
    made = fgm.fit_log(log, carry="row").sample(n=15_000, rng=1).intervals()
    assert ks_2samp(made, np.diff(log["time"])).statistic < 0.02


@both_kinds
def test_the_mean_rate_holds_in_a_run_that_sees_only_the_busy_start(vary):
    times = np.cumsum(np.random.default_rng(1).exponential(np.linspace(0.2, 2, 4000)))
    model = fgm.fit_log(pd.DataFrame({"time": times, "size": times**2}), carry="size", vary=vary)
    assert median_of(model, len, runs=21, duration=100, mean_rate=10) == pytest.approx(1000, 0.2)


def is_night(times):
    minutes = 60 * times.dt.hour + times.dt.minute
    return (minutes >= 22 * 60 + 30) | (minutes < 6 * 60)


@pytest.fixture(scope="module")
def nights():
    log = fgm.example_log()
    noise = np.random.default_rng(1).gamma(9, 1 / 9, len(log))
    return log.assign(size=np.where(is_night(log["time"]), 1000, 100) * noise)


@pytest.mark.parametrize(
    ("fitting", "sampling"),
    [
        ({}, {}),
        ({"vary": False, "rate": "day"}, {}),
        ({}, {"start": "2025-01-06 15:00", "duration": "60d"}),
        ({}, {"mean_rate": 0.05, "duration": "3d"}),
        ({}, {"rate": fgm.Rate([0, 86400, 864000], [20, 0.5])}),
        ({"rate": "log"}, {}),
        ({"match": "rank"}, {}),
    ],
)
def test_sizes_keep_their_time_of_day(nights, fitting, sampling):
    def sizes(frame):
        return frame["size"].groupby(is_night(frame["time"])).mean()

    model = fgm.fit_log(nights, carry="size", **fitting)
    assert median_of(model, sizes, runs=3, **sampling) == pytest.approx(sizes(nights), rel=0.1)


def test_sizes_keep_their_time_of_day_where_the_rate_is_flat():
    seconds = np.sort(np.random.default_rng(1).integers(0, 10 * 86400, 3000))
    log = pd.DataFrame({"time": pd.to_datetime(seconds, unit="s")})
    model = fgm.fit_log(log.assign(size=np.where(is_night(log["time"]), 1000, 100)), carry="size")
    run = model.sample(start="2025-01-06 15:00", rng=1).to_pandas()
    assert run["size"][is_night(run["time"])].mean() == pytest.approx(1000, rel=0.03)


def test_the_night_is_that_of_the_logs_own_clock(nights):
    model = fgm.fit_log(nights, carry="size", tz="America/New_York")
    run = model.sample(start="2024-12-01", rng=1).to_pandas()
    at_night = is_night(run["time"].dt.tz_convert("America/New_York"))
    assert run["size"][at_night].mean() == pytest.approx(1000, rel=0.1)


def test_sizes_that_ignore_the_hour_stay_in_order_under_a_cycle():
    log = fgm.example_log()
    run = fgm.fit_log(log, carry=["size", "sender"]).sample(n=len(log), rng=1).to_pandas()
    assert run["size"].tolist() == log["size"].tolist()


@both_kinds
@pytest.mark.parametrize("side", [slice(1, None), slice(None, -1)], ids=["before", "after"])
@pytest.mark.parametrize("by", [None, "user"])
def test_a_size_stays_tied_to_the_interval_beside_it(vary, side, by):
    rng = np.random.default_rng(3)
    parts = []
    for user in range(3 if by else 1):
        times = bursty_times(1000, seed=user)
        sizes = rng.normal(0, 1, 1000) + np.linspace(0, 2, 1000)
        sizes[side] += np.log(np.diff(times))
        parts.append(pd.DataFrame({"time": times, "user": user, "size": sizes}))

    def ties(frame):
        rows = frame[frame["user"].astype(int) == 0] if by else frame
        sizes = rows["size"].to_numpy()
        return spearmanr(sizes[side], np.diff(rows["time"]))[0], spearmanr(sizes, rows["time"])[0]

    model = fgm.fit_log(pd.concat(parts), time="time", by=by, carry="size", vary=vary)
    assert median_of(model, ties, runs=5) == pytest.approx(ties(parts[0]), abs=0.12)


def test_each_id_gets_its_own_rows():
    log = fgm.example_log().assign(owner=lambda frame: frame["sender"])
    run = fgm.fit_log(log, by="sender", carry="owner").sample(duration="60d", rng=1).to_pandas()
    assert (run["owner"] == run["sender"]).all()


def test_a_list_of_intervals_keeps_its_rows_in_order():
    log = pd.DataFrame({"interval": np.diff(bursty_times(301)), "row": np.arange(300)})
    run = fgm.fit_log(log, carry="row", vary=False).sample(rng=1).to_pandas()
    assert run["row"].tolist() == log["row"].tolist()


@both_kinds
@pytest.mark.parametrize("rate", ["auto", "log"])
def test_ridgecrests_magnitudes(real_data, vary, rate):
    def ties(frame):
        sizes = frame["M"].to_numpy()
        intervals = frame["time_string"].diff().dt.total_seconds()[1:]
        return spearmanr(sizes[1:], intervals)[0], spearmanr(sizes[1:], sizes[:-1])[0]

    path = real_data / "earthquakes_ridgecrest_2019.csv"
    model = fgm.fit_log(path, carry="M", vary=vary, rate=rate)
    assert median_of(model, ties) == pytest.approx([-0.31, 0.39], abs=0.15)


@pytest.fixture(scope="module")
def requests():
    rng = np.random.default_rng(4)
    millis = np.rint(1000 * bursty_times(300)).astype(np.int64)
    took = rng.integers(0, 5000, 300)
    start = pd.Timestamp("2024-03-01 23:55") + pd.to_timedelta(millis, "ms")
    return pd.DataFrame({"start": start, "end": start + pd.to_timedelta(took, "ms"), "took": took})


def in_ms(durations):
    return (durations / pd.Timedelta("1ms")).tolist()


def unix(dates, unit):
    return (dates - pd.Timestamp(0)) // pd.Timedelta(1, unit)


SPELLINGS = {
    "dates": (lambda ends: ends, lambda ends: ends),
    "text": (lambda ends: ends.dt.strftime("%d/%m/%Y %H:%M:%S.%f"), lambda ends: ends),
    "unix ms": (lambda ends: unix(ends, "ms"), lambda ends: pd.to_datetime(ends, unit="ms")),
    "unix ns": (lambda ends: unix(ends, "ns"), lambda ends: pd.to_datetime(ends, unit="ns")),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_an_end_time_moves_with_its_start(requests, spelling):
    write, read = SPELLINGS[spelling]
    model = fgm.fit_log(requests.assign(end=write(requests["end"])), time="start", carry="all")
    run = pickle.loads(pickle.dumps(model)).sample(n=700, start="2030-01-01", rng=1).to_pandas()
    assert in_ms(read(run["end"]) - run["start"]) == run["took"].tolist()


def test_an_end_time_beside_timestamps_and_at_another_speed(requests):
    model = fgm.fit_log(requests, time="start", carry="all")
    run = model.sample(speed=3, timestamps="ms", rng=1).to_pandas()
    assert (run["end"] - run["timestamp"]).tolist() == run["took"].tolist()
    run = model.sample(speed=7, rng=1).to_pandas()
    assert (run["end"] >= run["start"]).all()
    assert in_ms(run["end"] - run["start"]) == pytest.approx(run["took"].tolist(), abs=1)


def test_end_times_in_a_zone_and_with_gaps(requests, tmp_path):
    log = requests.assign(**{c: requests[c].dt.tz_localize("Asia/Tokyo") for c in ("start", "end")})
    log.loc[::7, "end"] = pd.NaT
    log.to_csv(tmp_path / "log.csv", index=False)
    model = fgm.fit_log(tmp_path / "log.csv", time="start", carry="all")
    model.sample(n=300, rng=1).write(tmp_path / "run.csv")
    run = pd.read_csv(tmp_path / "run.csv", parse_dates=["start", "end"])
    np.testing.assert_array_equal(
        in_ms(run["end"] - run["start"]), in_ms(log["end"] - log["start"])
    )


def test_plain_end_times_keep_their_unit(requests):
    starts = np.rint(in_ms(requests["start"] - requests["start"][0])).astype(int)
    log = pd.DataFrame({"t": starts, "end": starts + requests["took"], "took": requests["took"]})
    run = fgm.fit_log(log, time="t", unit="ms", carry="all").sample(n=700, rng=1).to_pandas()
    assert (run["end"] - run["t"]).tolist() == run["took"].tolist()


def test_a_day_and_a_time_of_day_follow_the_event():
    log = fgm.example_log()[:1000]
    later = log["time"] + pd.Timedelta("90s")
    log = log.assign(billed=log["time"].dt.strftime("%Y-%m-%d"), read=later.dt.strftime("%X"))
    model = fgm.fit_log(log, time=["time"], carry=["billed", "read"])
    run = model.sample(start="2030-01-01", rng=1).to_pandas()
    assert (run["billed"] == run["time"].dt.floor("D")).all()
    assert (run["read"] == (run["time"] + pd.Timedelta("90s")).dt.strftime("%X")).all()


def test_what_only_looks_like_a_time_stays_as_it_is():
    rng = np.random.default_rng(5)
    others = {
        "number": np.arange(500) + 3,
        "response_time": rng.exponential(250, 500),
        "took": [f"00:00:{second:02}" for second in rng.integers(0, 60, 500)],
        "version": ["1.2.10", "1.3.11"] * 250,
    }
    log = pd.DataFrame({"time": 3600 + np.cumsum(rng.uniform(0.9, 1.1, 500)), **others})
    for times in log["time"], log["time"] - 3600:
        model = fgm.fit_log(log.assign(time=times), time="time", carry="all", vary=False)
        assert model.sample(rng=1).to_pandas()[list(others)].equals(log[list(others)])


@pytest.mark.parametrize(
    ("column", "rate", "words"),
    [
        ({"hash_ids": lambda log: [[0, n] for n in log["chat"]]}, None, 'prefixes="hash_ids"'),
        ({"session_id": lambda log: log["chat"]}, None, 'sessions="session_id"'),
        ({"end": lambda log: log["time"] + pd.Timedelta("5s")}, None, "copied unchanged"),
        ({"load": lambda log: log["size"] + log.index / 10}, None, "change over time"),
        ({"load": lambda log: log["size"] * (1 + 9 * is_night(log["time"]))}, "day", "the cycle"),
    ],
)
def test_surrogate_warns_where_its_cells_mislead(column, rate, words):
    log = fgm.example_log().assign(**column)
    with pytest.warns(fgm.FgmWarning, match=words):
        fgm.surrogate(log, time="time", carry=list(column), match="bursts", rate=rate, rng=1)


def test_surrogate_does_not_warn_of_ordinary_cells(recwarn):
    log = fgm.example_log().assign(row=range(5196))
    fgm.surrogate(log, carry="all", match="bursts", rate="day", rng=1)
    assert not recwarn.list
