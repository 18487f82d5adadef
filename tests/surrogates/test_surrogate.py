"""One sequence, or groups without a rate."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import SIGMAS, pearson

import fgm
from fgm._surrogates.intervals import sequences

# Most of these surrogates keep one lag of a log that has more.
pytestmark = pytest.mark.filterwarnings("ignore:the surrogate is far:fgm.FgmWarning")

DAY = 86400
PROCESS = fgm.Process(stats.geom(0.02), 0.5, copula="gaussian")
IETS = PROCESS.sample(4000, rng=1).astype(int)
TIMES = 1000 + np.append(0, IETS.cumsum())


def sessions(seed):
    """They start by day, and the steps within one last as long at any hour."""
    rng = np.random.default_rng(seed)
    starts = rng.integers(0, 30, 3000) * DAY + rng.triangular(6, 10, 22, 3000) * 3600
    steps = [rng.choice([1, 2, 20], size).cumsum() for size in rng.geometric(0.3, starts.size)]
    return np.sort(np.concatenate(list(map(np.add, starts.astype(int), steps))))


def by_hour(times):
    return np.bincount(times.astype(int) % DAY // 3600, minlength=24)


@pytest.mark.parametrize("rate", ["day", "week", "log"])
def test_a_rate_keeps_the_hours_and_the_short_intervals(log_with, rate):
    log = log_with({"time": sessions(1)})
    made = fgm.surrogate(log, rate=rate, rng=1)
    assert (len(made), made.times.dtype) == (len(log), log.times.dtype)
    assert np.corrcoef(by_hour(made.times), by_hour(log.times))[0, 1] > 0.97
    assert by_hour(made.times)[:5].sum() == 0
    assert stats.ks_2samp(made.intervals(), log.intervals()).statistic < 0.03
    assert np.isin(made.times, log.times).mean() < 0.1
    if rate == "log":
        assert log.times[0] <= made.times[0] and made.times[-1] <= log.times[-1]


def test_the_memory_holds_on_the_changed_clock(log_with):
    rate = fgm.Rate([0, DAY / 2, DAY], [0.2, 1.8], periodic=True)
    process = fgm.Process(fgm.Exponential(100), -0.2)
    log = log_with({"time": process.events(30 * DAY, rate=rate, rng=2).round(3)})
    assert pearson(log.intervals()) > 0
    for options in {"rate": "day"}, {"rate": rate}, {"rate": DAY, "distribution": "exponential"}:
        made = fgm.surrogate(log, rng=1, **options)
        memory = pearson(np.diff(rate.rescale(made)))
        assert memory == pytest.approx(-0.2, abs=SIGMAS * (2 / len(log)) ** 0.5)


def test_a_cycle_runs_for_any_duration_in_pieces(log_with, monkeypatch):
    monkeypatch.setattr(sequences, "PIECE", 500)
    log = log_with({"time": np.unique(sessions(2))})
    made = fgm.surrogate(log, rate="day", duration=timedelta(days=150), rng=1)
    assert made.intervals().min() == 1
    assert 149 * DAY < made.times[-1] - log.times[0] < 150 * DAY
    assert len(made) / len(log) == pytest.approx(5, rel=0.05)
    with pytest.warns(fgm.FgmWarning, match="its worst times are too mild"):
        assert len(fgm.surrogate(log, rate="day", n=30_000, match="bursts", rng=1)) == 30_001


def test_a_cycle_goes_on_across_a_change_of_the_clocks(log_with):
    dates = pd.to_datetime(sessions(3), unit="s", origin="2024-02-01")
    log = log_with({"time": dates}, tz="Europe/Paris")
    made = fgm.surrogate(log, rate="day", duration=120 * DAY, rng=1)
    local = pd.DatetimeIndex(made.times, tz="UTC").tz_convert("Europe/Paris")
    summer = np.bincount(local[local.month >= 4].hour, minlength=24)
    assert summer[:6].sum() == 0
    assert np.corrcoef(summer, np.bincount(dates.hour, minlength=24))[0, 1] > 0.97


@pytest.mark.parametrize("length", [{"n": 3000}, {"duration": 90_000}])
def test_pieces_give_what_one_go_gives(log_with, monkeypatch, length):
    log = log_with({"time": TIMES, "who": np.resize(list("aaabbc"), TIMES.size)}, by="who")
    whole = fgm.surrogate(log, rng=1, **length)
    monkeypatch.setattr(sequences, "PIECE", 100)
    assert fgm.surrogate(log, rng=1, **length).to_pandas().equals(whole.to_pandas())


@pytest.mark.parametrize("ties", ["keep", "merge"])
def test_a_family_is_rounded_like_the_log(log_with, ties):
    times = np.random.default_rng(4).exponential(30, 20_000).cumsum() // 20 * 20
    log = log_with({"time": times.astype(int)})
    made = fgm.surrogate(log, distribution="exponential", ties=ties, rng=1)
    real, iets = log.intervals(ties), made.intervals()
    assert "multiples of 20" in made.notes[0]
    assert (iets.size, (iets % 20).any()) == (real.size, False)
    assert stats.ks_2samp(real, iets).statistic < 0.02


@pytest.mark.parametrize("speed", [4, 7, 0.5])
@pytest.mark.parametrize("rate", [None, "log"])
def test_speed_divides_every_interval(log_with, speed, rate):
    log = log_with({"time": pd.to_datetime(TIMES, unit="s")})
    plain, fast = (fgm.surrogate(log, rate=rate, speed=x, rng=1) for x in (1, speed))
    assert fast.times[0] == log.times[0]
    np.testing.assert_allclose(fast.intervals(), plain.intervals() / speed, atol=2e-9)
    trace = fgm.surrogate(log, rate=rate, speed=speed, timestamps="ms", rng=1).to_pandas()
    expected = np.append(0, fast.intervals().cumsum()) * 1000
    np.testing.assert_allclose(trace["timestamp"], expected, atol=0.501)
    assert 4000 < fgm.surrogate(log, speed=speed, duration=5000, rng=1).intervals().sum() < 5000


def test_a_log_of_intervals_stays_one(log_with):
    log = log_with({"interval": IETS})
    made = fgm.surrogate(log, rate="log", rng=1)
    assert list(made.to_pandas()) == ["interval"]
    assert made.intervals().sum() == pytest.approx(IETS.sum(), abs=2)
    assert (fgm.surrogate(log, speed=2, method="shuffle").intervals() * 2).sum() == IETS.sum()
    stamps = fgm.surrogate(log, timestamps="s", match="bursts").to_pandas()["timestamp"]
    assert sorted(np.diff(stamps)) == sorted(IETS)


@pytest.mark.parametrize(
    "options", [{}, {"match": "bursts"}, {"method": "shuffle"}, {"by": "who"}, {"n": 300_000}]
)
def test_a_carried_row_followed_the_same_interval(log_with, options):
    options, rows = dict(options), np.arange(TIMES.size)
    log = log_with({"time": TIMES, "row": rows, "who": rows // 2001}, by=options.pop("by", None))
    made = fgm.surrogate(log, carry={"row": "source"}, rng=1, **options)
    assert made.times.tolist() == fgm.surrogate(log, rng=1, **options).times.tolist()
    frame = made.to_pandas()
    for _, group in frame.groupby(frame.get("who", np.zeros(len(frame)))):
        assert np.diff(group["time"]).tolist() == IETS[group["source"][1:] - 1].tolist()
    if options.keys() & {"match", "method"}:
        assert sorted(frame["source"]) == rows.tolist()


@pytest.mark.parametrize("options", [{"distribution": "exponential"}, {"rate": "log"}])
def test_carried_cells_keep_their_distribution_and_their_tie(log_with, options):
    sizes = np.append(0, IETS**2)
    log = log_with({"time": np.append(0, (IETS**2).cumsum()), "size": sizes}, carry="size")
    made = fgm.surrogate(log, match="rank", rng=1, **options)
    carried = made.to_pandas()["size"][1:]
    assert stats.spearmanr(made.intervals(), carried).statistic > 0.9
    assert stats.ks_2samp(carried, sizes).statistic < 0.06
    assert "not anonymised" in made.notes[-1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rate": "month"}, "'log', 'day', 'week'"),
        ({"rate": "week"}, "less than one period"),
        ({"rate": "log", "n": 5}, "takes no n"),
        ({"rate": "log", "duration": 1e9}, "runs for any duration"),
        ({"speed": 0}, "speed must be greater"),
        ({"timestamps": "us"}, "'s', 'ms'"),
        ({"n": 5, "duration": 5}, "not both"),
        ({"n": 1e15}, "in pieces"),
        ({"rate": "day", "duration": 1e17}, "in pieces"),
        ({"by": "who"}, "already read"),
    ],
)
def test_refusals(log_with, options, cause):
    with pytest.raises((TypeError, ValueError, MemoryError), match=cause):
        fgm.surrogate(log_with({"time": TIMES}), **options)


@pytest.mark.parametrize("rate", ["day", "week", "log"])
def test_the_flights(real_data, rate):
    log = fgm.read_events(real_data / "flights_bts_2001_sample.json")
    made = fgm.surrogate(log, rate=rate, rng=1)
    hours = [by_hour(each.times.astype("M8[s]")) for each in (log, made)]
    assert np.corrcoef(*hours)[0, 1] >= 0.97
    assert stats.ks_2samp(made.intervals(), log.intervals()).statistic <= 0.05
    assert not (made.intervals() % 60).any()
